"""A life table that follows another area's result, as ages follow the damage that was computed.

The project holds the table as it was last written, and `followed` brings that up to date.
`life_review` calls it, so no analysis reads old ages. A table that the user edits stops following.
"""

import hashlib
import importlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from core.areas import AREAS
from core.arrays import Ints
from core.errors import Cure, InputError, Problem
from core.life.data import LifeData
from core.life.lives import Lives
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent, remembered
from core.records import exclusions
from core.records.settings import LIFE_TABLE, LifeSettings, LinkSettings
from core.tables.table import Table


@dataclass(frozen=True, eq=False)
class LinkedLife:
    """What the source knows of the life, with the failures on record allowed for.

    `groups` gives each row of the table its group in `lives`, and `new_groups` that of a unit
    fitted in its place. `description` is a sentence that says what the life rests on.
    """

    lives: Lives
    groups: Ints
    new_groups: Ints
    description: str
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True, eq=False)
class LinkedAges:
    """A life table whose first column names the units, with its (role, column) pairs.

    `life` is given the records in use. It is None if only failures can say how long units last.
    """

    table: Table
    roles: tuple[tuple[str, str], ...]
    life: Callable[[LifeData, Progress], LinkedLife] | None = None

    @property
    def age(self) -> str:
        return dict(self.roles)["age"]


FOR_FLEET = "life-for-fleet"
"""The code of the note that a linked life is left to Fleet."""

_ages = Recent[LinkedAges](3)
_UNLINK = Cure("Keep the ages as they are", lambda p: p.without_settings(LinkSettings.SECTION))


@remembered(8)
def table_digest(table: Table) -> str:
    said = [(c.name, c.unit, c.values.tolist()) for c in table.columns]
    return hashlib.sha256(repr(said).encode()).hexdigest()


def linking(project: Project, area: str, source: str) -> Project:
    """With the life table, as it stands, marked as that which this source wrote."""
    return project.with_settings(
        LinkSettings(area, source, table_digest(project.tables[LIFE_TABLE]))
    )


def link_inputs(project: Project) -> tuple[Any, ...]:
    """All that a linked table depends on: the tables and settings of its area. Cheap."""
    link = project.get(LinkSettings)
    if not link.area:
        return ()
    held = project.tables, project.settings
    further = [name for area in AREAS if area.folder == link.area for name in area.link_settings]
    return link.source, *(
        {k: v for k, v in h.items() if k.startswith(f"{link.area}.") or k in further} for h in held
    )


def follows(project: Project) -> bool:
    """Whether the life table is linked, and stands as the link wrote it."""
    link, table = project.get(LinkSettings), project.tables.get(LIFE_TABLE)
    return bool(link.area) and table is not None and table_digest(table) == link.written


def _linked_ages(project: Project, progress: Progress) -> LinkedAges:
    link = project.get(LinkSettings)
    area = next((area for area in AREAS if area.folder == link.area and area.link), None)
    try:
        if area is None:
            raise InputError("This release cannot follow it.", code="unknown-name")
        module, function = area.link.split(":")
        build = getattr(importlib.import_module(module), function)
        return _ages.get(link_inputs(project), lambda: build(project, link.source, progress))
    except InputError as refusal:
        message = f"The ages follow the {link.area.title()} tab, which has no result. {refusal}"
        raise InputError(message, code="link-broken", cures=[_UNLINK]) from None


def followed(project: Project, progress: Progress = SILENT) -> Project:
    """With a linked life table up to date. The very same project if there is nothing to change."""
    if not follows(project):
        return project
    ages, link = _linked_ages(project, progress), project.get(LinkSettings)
    old, new, settings = project.tables[LIFE_TABLE], ages.table, project.get(LifeSettings)
    if table_digest(new) == link.written:
        return project
    same_columns = [(c.name, c.unit) for c in old.columns] == [
        (c.name, c.unit) for c in new.columns
    ]
    if same_columns and old.columns[0].texts().tolist() == new.columns[0].texts().tolist():
        kept = exclusions.after_edit(settings.exclusions, old, new)
    else:
        kept = exclusions.after_refresh(settings.exclusions, old, new, progress)
    if not same_columns:
        settings = replace(settings, roles=ages.roles, usage_unit=new.column(ages.age).unit)
    project = project.with_table(LIFE_TABLE, new).with_settings(replace(settings, exclusions=kept))
    return linking(project, link.area, link.source)


def link_problems(project: Project, progress: Progress = SILENT) -> list[Problem]:
    """A note of who uses a linked life, or a warning if the user has edited the table."""
    link = project.get(LinkSettings)
    if not link.area:
        return []
    if follows(project):
        message = (
            f"Only Fleet uses the life that the {link.area.title()} tab gives. Likelihood and "
            "Sampler go by the failures alone."
        )
        return [Problem(message, "note", code=FOR_FLEET)] * gives_life(project, progress)
    again = Cure("Follow it again", lambda p: followed(linking(p, link.area, link.source)))
    message = f"The table was edited here, so it no longer follows the {link.area.title()} tab."
    return [Problem(message, code="link-edited", cures=(again, _UNLINK))]


def gives_life(project: Project, progress: Progress = SILENT) -> bool:
    """Whether the ages come with a life, which Fleet then uses."""
    if not follows(project):
        return False
    ages, settings = _linked_ages(project, progress), followed(project).get(LifeSettings)
    return ages.life is not None and ("age", ages.age) in settings.roles


def linked_life(project: Project, data: LifeData, progress: Progress = SILENT) -> LinkedLife | None:
    """The life that goes with linked ages, for their records `data`, if their source knows one."""
    life = _linked_ages(project, progress).life if gives_life(project, progress) else None
    return life(data, progress) if life else None
