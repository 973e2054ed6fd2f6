"""A usage log summed for each unit: load times sliding distance, to wear."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.damage.forms import WEAR_LOG, note_unused
from core.damage.formulas import archard_wear, strut_stroke
from core.damage.inputs import positive
from core.damage.outcomes import failed_units
from core.damage.results.phrases import plural
from core.damage.scatter import MOST_GROUPS
from core.damage.settings import WearSettings
from core.errors import Cure, Problem
from core.formatting import number
from core.progress import SILENT, Progress
from core.project.project import Project
from core.tables.levels import Classes
from core.tables.roles.reader import RoleReader
from core.tables.roles.words import plain_name
from core.units import KILOGRAMS, METRES, NEWTONS

_MASS_UNITS = {
    **{unit: unit for unit in KILOGRAMS},
    "lbs": "lb",
    "pounds": "lb",
    "tonnes": "t",
}
_FORCE_UNITS = {unit.casefold(): unit for unit in NEWTONS} | {"lb": "lbf", "lbs": "lbf"}
ALL_UNITS = "All units"
SYNTHETIC_SEAL = WearSettings(wear_rate=2e-4, load=1500.0, distance=100.0, stiffness=400.0)
"""The constants that the example's log was generated with."""


@dataclass(frozen=True, eq=False)
class UnitWear:
    """One entry a unit: `wear` in mm³, `sliding` in m, and `hours` if the log has them.

    `groups` indexes `group_names`. `failed` is None where the log has no status. `landings`
    counts the events, whatever they are; `event` is the word for one, and is blank if the rows
    are mere stretches of sliding.
    """

    names: tuple[str, ...]
    groups: Ints
    group_names: tuple[str, ...]
    wear: Floats
    sliding: Floats
    landings: Floats
    hours: Floats | None
    failed: Flags | None
    event: str
    problems: tuple[Problem, ...]

    @property
    def events(self) -> str:
        return plural(self.event)

    @property
    def use(self) -> Floats:
        """What life is counted in: events, or without them metres."""
        return self.landings if self.event else self.sliding

    @property
    def has_failed(self) -> Flags:
        return np.zeros(len(self.names), dtype=bool) if self.failed is None else self.failed


def unit_wear(project: Project, progress: Progress = SILENT) -> UnitWear:
    """Wear of each unit at the end of its rows of the log, which are in order of time."""
    settings, problems = project.get(WearSettings), list[Problem]()
    cells = WEAR_LOG.reader(project, problems, progress)
    cells.require("the log: each row a unit, its sliding distance and its load")
    if len(cells) and not {"mass", "sliding"} & cells.columns.keys():
        cells.report("no column is recognised as the sliding distance or the landing mass.")
    cells.finish()

    units = cells.classes("unit")
    counts = _count_role(project)
    landings = cells.numbers(counts) if cells.has(counts) else np.ones(len(cells))
    if cells.has(counts):
        cells.doubt_running_total(counts, units, landings)
    if counts != "events" and cells.has("events"):
        cells.report("it is not used.", "events", "note")
    by_mass = "mass" in cells.columns and (cells.has("mass") or not cells.has("sliding"))
    if by_mass:
        amount = cells.numbers("mass", zero=False) * _kilograms(cells, settings)
        if cells.has("sliding"):
            cells.report("it is not used, since the masses give the sliding.", "sliding", "note")
    else:
        unit = cells.unit_among("sliding", {name: name for name in METRES}, "m")
        amount = cells.numbers("sliding") * METRES[unit]
        cells.doubt_running_total("sliding", units, amount)
    groups, group_names = _groups(cells, units)
    hours = _hours(cells, units, settings) if cells.has("hours") else None
    failed, loads = failed_units(cells, units), _row_loads(cells, settings)
    note_unused(cells)
    cells.finish()

    if by_mass:
        stroke = strut_stroke(amount, 1e3 * positive(settings.stiffness, "strut stiffness"))
        amount = landings * stroke * positive(settings.slides, "sliding per stroke")
    sliding = units.total(amount)
    wear_rate = positive(settings.wear_rate, "specific wear rate")
    load = positive(settings.load, "normal load") if loads is None else loads
    wear = units.total(archard_wear(wear_rate, load, amount))
    if failed is not None:
        unused = failed & ((wear == 0) | (False if hours is None else hours == 0))
        cause = "this unit failed with no wear or no hours on record. Add its usage, or delete it."
        cells.faults(unused[units.of_row], "status", cause)
        cells.finish()
    ours, example = ((s.wear_rate, s.load, s.stiffness) for s in (settings, SYNTHETIC_SEAL))
    if ours == example and not cells.table.synthetic:
        problems.append(
            Problem(
                "The wear rate, load and stiffness are the example's. Enter yours.",
                code="example-constants",
            )
        )
    totals = wear, sliding, units.total(landings), hours
    event = event_word(project) if by_mass or cells.has(counts) or settings.event else ""
    return UnitWear(units.names, groups, group_names, *totals, failed, event, tuple(problems))


def _count_role(project: Project) -> str:
    """Other events count only in a log of distances: a mass is multiplied by landings alone."""
    of_landings = {"mass", "landings"} & WEAR_LOG.columns(project).keys()
    return "landings" if of_landings or not project.get(WearSettings).row_loads else "events"


def event_word(project: Project) -> str:
    """The user's, or else that of the log's headings. Blank if it counts no events."""
    columns = WEAR_LOG.columns(project)
    if own := project.get(WearSettings).event.strip():
        return own
    said = plain_name(columns.get(_count_role(project), "")).split()
    if plurals := [word for word in said if word.endswith("s")]:
        return plurals[-1].removesuffix("es" if plurals[-1].endswith("sses") else "s")
    return "landing" if "mass" in columns else "event" if said else ""


def _row_loads(cells: RoleReader, settings: WearSettings) -> Floats | None:
    """In N. None if one load serves every row."""
    if not cells.has("load"):
        return None
    if not settings.row_loads:
        edit = partial(Project.changing, kind=WearSettings, row_loads=True)
        cells.findings.say(
            f"The column “{cells.columns['load']}” is not used: every row has the one load F.",
            "warning",
            code="loads-unused",
            cures=[Cure("Use each row's load", edit)],
        )
        return None
    if settings.load is not None:
        cells.report(f"each row's load is used, not {number(settings.load)} N.", "load", "note")
    if not cells.stated_unit("load", _FORCE_UNITS):
        cells.report("it names no unit, so it is read in N.", "load", "note")
    return cells.numbers("load", "load") * NEWTONS[cells.unit_among("load", _FORCE_UNITS, "N")]


def _kilograms(cells: RoleReader, settings: WearSettings) -> float:
    if settings.mass_unit is not None:
        stated = _MASS_UNITS.get(cells.stated_unit("mass", _MASS_UNITS).casefold())
        if stated not in (None, settings.mass_unit):
            cause = f"its heading says {stated}, but it is read in {settings.mass_unit} as chosen."
            cells.report(cause, "mass", "warning")
        return KILOGRAMS[settings.mass_unit]
    if not cells.stated_unit("mass", _MASS_UNITS):
        cells.report("it names no unit, so it is read in kg. Choose the unit.", "mass", "note")
    return KILOGRAMS[cells.unit_among("mass", _MASS_UNITS, "kg")]


def _groups(cells: RoleReader, units: Classes) -> tuple[Ints, tuple[str, ...]]:
    if not cells.has("group") or not len(units):
        return np.zeros(len(units), dtype=np.int64), (ALL_UNITS,)
    groups = cells.classes("group")
    if len(groups) > MOST_GROUPS:
        cause = f"it has more than {MOST_GROUPS} groups. Choose another column, or none."
        cells.report(cause, "group")
    of_unit = groups.of_row[units.first_rows()]
    expected = of_unit[units.of_row]
    cells.faults(
        (groups.of_row != expected)
        & (np.minimum(groups.of_row, expected) >= 0)
        & (units.of_row >= 0),
        "group",
        lambda at: (
            f"this unit began in “{groups.names[expected[at]]}”. Correct the cell, give a "
            "part that was replaced a name of its own, or choose no group column."
        ),
    )
    return of_unit, groups.names


def _hours(cells: RoleReader, units: Classes, settings: WearSettings) -> Floats:
    readings = cells.numbers("hours")
    if settings.hours_are == "each":
        cells.doubt_running_total("hours", units, readings)
        return units.total(readings)
    order = np.argsort(units.of_row, kind="stable")
    same_unit = np.diff(units.of_row[order]) == 0
    fell = np.zeros(len(cells), dtype=bool)
    fell[order[1:]] = same_unit & (np.diff(readings[order]) < 0)
    cells.faults(
        fell,
        "hours",
        "the unit's hours fall here. Correct them or, if they are not a running total, "
        "choose “Hours of each row”.",
    )
    named = units.of_row >= 0
    totals = np.zeros(len(units))
    np.fmax.at(totals, units.of_row[named], readings[named])
    first, rows = units.first_rows(), units.total(np.ones(len(cells)))
    late = np.zeros(len(cells), dtype=bool)
    late[first] = (rows >= 10) & (readings[first] > 0.5 * totals)
    cells.faults(
        late,
        "hours",
        lambda at: (
            f"this unit's log begins at {number(readings[at])} of its "
            f"{number(totals[units.of_row[at]])} h. Any wear before that is not counted."
        ),
        "warning",
    )
    return totals
