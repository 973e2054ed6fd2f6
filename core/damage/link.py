"""A calculator's result as the units' age in the life analyses, with what it knows of the life."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

import numpy as np

from core.arrays import Flags, Ints
from core.damage import forms
from core.damage.failure_life import failure_lives
from core.damage.fatigue.history import HISTORY
from core.damage.fatigue.study import fatigue_damage
from core.damage.inputs import position, positive, sources_of
from core.damage.measured.columns import READINGS
from core.damage.measured.crossing import as_lives
from core.damage.measured.study import measured_wear
from core.damage.results import linked
from core.damage.results.measured import MeasuredWear
from core.damage.results.wear import WEAR_UNIT
from core.damage.settings import FailureSettings, PowerSettings, TerrainSettings, WearSettings
from core.damage.severity.power import power_damage
from core.damage.severity.terrain import terrain_severity
from core.damage.wear.usage_log import unit_wear
from core.errors import InputError
from core.life.data import LifeData
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.link import LinkedAges, LinkedLife, follows, linking
from core.records.settings import LinkSettings
from core.records.source import with_life_table
from core.tables.table import Column, Table
from core.wording import capitalised

Clock = Literal["measured", "wear", "terrain", "cycles", "power"]
NO_STATUS = "With no status column, every unit goes to the Data tab as still running."
MOST_SCATTER = 3.0
_AREA = "damage"


@dataclass(frozen=True, eq=False)
class _SentUnits:
    """A row for each unit. `further` holds more columns, each with its life role.

    `fails_at` is the age by which half fail, if the calculator knows it.
    """

    read_from: Sequence[forms.Form]
    names: tuple[str, ...]
    age: Column
    failed: Flags | None
    further: list[tuple[str, Column]] = field(default_factory=list)
    fails_at: float | None = None
    groups: Ints | None = None
    measured: MeasuredWear | None = None


def with_damage_as_age(project: Project, clock: Clock, progress: Progress = SILENT) -> Project:
    """With life data, in place of any there was, that follows this calculator from now on."""
    ages = linked_ages(project, clock, progress)
    given = {role: [name for r, name in ages.roles if r == role] for role, _ in ages.roles}
    unit = ages.table.column(ages.age).unit
    project = with_life_table(project, ages.table, roles=given, failures="exact", usage_unit=unit)
    return linking(project, _AREA, clock)


def linked_clock(project: Project) -> str | None:
    """The calculator that the life data follows, if any."""
    link = project.get(LinkSettings)
    return link.source if link.area == _AREA and follows(project) else None


def has_failure_level(project: Project, clock: Clock) -> bool:
    """Whether the calculator says at what age units fail, so that a scatter about it applies."""
    by_threshold = clock == "wear" and project.get(WearSettings).threshold is not None
    return by_threshold or clock in ("cycles", "power")


def linked_ages(project: Project, clock: str, progress: Progress = SILENT) -> LinkedAges:
    clocks = tuple(_CLOCKS)
    units = _CLOCKS[clocks[position(clock, clocks, "calculator")]](project, progress)
    age, ended = units.age, np.zeros(len(units.names), dtype=bool)
    ended = ended if units.failed is None else units.failed
    if (unused := ended & (age.values == 0)).any():
        name = units.names[int(unused.argmax())]
        raise InputError(
            f"{name} failed with no usage on record. Add its usage, or delete it.",
            code="failed-without-usage",
        )
    roles = [
        ("serial", Column.of("Unit", units.names)),
        ("age", age),
        ("status", Column.of("Status", ["Failed" if end else "Running" for end in ended])),
        *units.further,
    ]
    notes = ["This table follows the Damage tab: make changes there."]
    table = Table(
        tuple(_tidied(column) for _, column in roles),
        tuple(
            # Without its digest, the source is a credit and not a file to refresh the ages from.
            replace(source, name=f"{age.name} from {source.name}", sha256="")
            for source in sources_of(*(project.tables.get(form.key) for form in units.read_from))
        ),
        notes=(*notes, NO_STATUS) if units.failed is None else tuple(notes),
    )
    pairs = tuple((role, column.name) for role, column in roles)
    if units.measured is not None:
        return LinkedAges(table, pairs, partial(_measured_life, units.measured))
    if units.fails_at is None:
        return LinkedAges(table, pairs)
    return LinkedAges(table, pairs, partial(_failure_life, units, project.get(FailureSettings)))


def _tidied(column: Column) -> Column:
    """Numbers to eight digits, since the Data tab shows every digit that a cell holds."""
    if column.kind != "number":
        return column
    return Column.of(column.name, [float(f"{v:.8g}") for v in column.values.tolist()], column.unit)


def _failure_life(
    units: _SentUnits, settings: FailureSettings, data: LifeData, progress: Progress
) -> LinkedLife:
    assert units.fails_at is not None
    if not 0.01 <= settings.scatter <= MOST_SCATTER:
        raise InputError("The scatter at failure must be from 1 to 300 %.", code="bad-setting")
    groups = np.zeros(len(units.names), dtype=np.int64) if units.groups is None else units.groups
    stated = units.fails_at, settings.scatter
    lives = failure_lives(*stated, data, groups[data.rows], int(groups.max()) + 1, progress)
    said, problems = linked.of_failure_life(units.age, *stated, data, lives, np.unique(groups))
    return LinkedLife(lives, groups, groups, said, problems)


def _measured_life(result: MeasuredWear, _: LifeData, progress: Progress) -> LinkedLife:
    """The readings already hold all that the failures could say."""
    count, stress = len(result.log.names), result.log.stress
    stresses, of_unit = None, np.zeros(count, dtype=np.int64)
    if stress is not None:
        stresses, of_unit = np.unique(stress.regressor(stress.values), return_inverse=True)
    progress.check()
    lives = as_lives(result.prediction.units, result.prediction.new_units(stresses))
    return LinkedLife(lives, np.arange(count), count + of_unit, *linked.of_measured_life(result))


def _measured(project: Project, progress: Progress) -> _SentUnits:
    """A unit that is worn out fails where its path reached the limit."""
    result = measured_wear(project, progress)
    log, ages, worn = result.log, result.usage.copy(), np.flatnonzero(result.worn_out)
    if len(worn):
        crossed = result.prediction.units.take(worn).life(0.5, ages[worn] / 1000, progress)
        ages[worn] = np.minimum(crossed, ages[worn])
    further = [("unused", Column.of("Latest reading", log.sizes[result.readings.latest]))]
    if log.rates is not None:
        further.insert(0, ("rate", Column.of("Usage a year", log.rates)))
    if log.seen is not None and not np.isnat(log.seen).any():
        further.append(("date", Column.of("Date", log.seen)))
    age = Column.of("Usage", ages, log.usage_unit)
    return _SentUnits((READINGS,), log.names, age, result.worn_out, further, measured=result)


def _wear(project: Project, progress: Progress) -> _SentUnits:
    units, settings = unit_wear(project, progress), project.get(WearSettings)
    counted = capitalised(units.events) if units.event else "Sliding"
    counted = counted if counted not in ("Hours", "Status") else "Events"
    further = [("unused", Column.of(counted, units.use, "" if units.event else "m"))]
    if units.hours is not None:
        further.insert(0, ("unused", Column.of("Hours", units.hours, "h")))
    if len(units.group_names) > 1:
        groups = [units.group_names[at] for at in units.groups]
        further.insert(0, ("group", Column.of("Group", groups)))
    if settings.per_year is not None:
        each = units.wear / np.where(units.use > 0, units.use, np.nan)
        further.append(
            ("rate", Column.of("Wear a year", each * positive(settings.per_year, "use")))
        )
    limit = None if settings.threshold is None else positive(settings.threshold, "threshold")
    age = Column.of("Wear", units.wear, WEAR_UNIT)
    return _SentUnits(
        (forms.WEAR_LOG,), units.names, age, units.failed, further, limit, units.groups
    )


def _cycles(project: Project, progress: Progress) -> _SentUnits:
    result = fatigue_damage(project, progress)
    records, age, further = result.records, Column.of("Damage", result.so_far, "lives"), []
    if result.per_year is not None:
        further.append(("rate", Column.of("Damage a year", result.per_run * result.per_year)))
    return _SentUnits((HISTORY,), records.names, age, records.failed, further, 1.0)


def _power(project: Project, progress: Progress) -> _SentUnits:
    """The hours are those that were run, never the what-if's."""
    result, component = power_damage(project, progress), project.get(PowerSettings).sent_component
    units, exposure = result.yearly.units, result.exposure
    totals = np.column_stack([units.total(damage) for damage in exposure.damage[:-1].T])
    if component is None:
        damage = totals.max(axis=1)
    else:
        damage = totals[:, position(component, result.rates.components, "component")]
    years = units.total(np.ones(len(units.of_row)))
    further = [
        ("rate", Column.of("Damage a year", damage / years)),
        ("unused", Column.of("Hours", units.total(exposure.hours[:-1].sum(axis=1)), "h")),
        ("unused", Column.of("Years", years)),
    ]
    age = Column.of("Damage", damage, "lives")
    return _SentUnits(
        (forms.HOURS, forms.RATES), units.names, age, result.yearly.failed, further, 1.0
    )


def _terrain(project: Project, progress: Progress) -> _SentUnits:
    """Without a fleet, each profile stands for a vehicle that has driven the distance."""
    result = terrain_severity(project, progress)
    usage = result.fleet or result.profiles
    age = Column.of("Equivalent distance", usage.effective, f"equivalent {result.unit}".strip())
    further = [("unused", Column.of("Distance", usage.distance, result.unit))]
    if (per_year := project.get(TerrainSettings).per_year) is not None:
        rates = usage.severity * positive(per_year, "distance a year")
        further.append(("rate", Column.of("Equivalent distance a year", rates)))
    read_from = forms.VEHICLES, forms.PROFILES, forms.SURFACES, forms.ROUGHNESS
    return _SentUnits(read_from, usage.names, age, usage.failed, further)


_CLOCKS = {
    "measured": _measured,
    "wear": _wear,
    "terrain": _terrain,
    "cycles": _cycles,
    "power": _power,
}
