"""Who the running units are: their names, sites and usage rates."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Flags, Floats, Ints, Texts
from core.errors import Problem
from core.fleet.settings import FleetSettings, UnitRate
from core.fleet.withdrawn import withdrawals
from core.formatting import counted
from core.life.data import LifeData
from core.project.project import Project
from core.records.roles import LifeRoles
from core.tables.roles.cells import CellReader
from core.tables.roles.findings import Findings
from core.tables.table import Table
from core.wording import listed, shortened

NO_SITE = "(no site)"
NO_RATE, IDLE, EDITED, FILLED = "No rate", "Idle", "Edited", "Assumed"


@dataclass(frozen=True, eq=False)
class Inventory:
    """One entry for each running record still in service, in the order of the data.

    `records` index the life data and `rows` its table. `serials` is blank unless the serial
    belongs to that entry alone. `sites` is None where there is no site column. `withdrawn`
    counts the sound units that have left service, as the columns `withdrawn_by` say.
    """

    records: Ints
    rows: Ints
    names: Texts
    serials: Texts
    sites: Texts | None
    ages: Floats
    counts: Floats
    withdrawn: int
    withdrawn_by: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.records)

    def key(self, entry: int) -> UnitRate:
        """What a typed rate knows this entry by, with the rate itself left at zero."""
        if self.serials[entry]:
            return UnitRate(0.0, self.serials[entry])
        return UnitRate(0.0, "", int(self.rows[entry]), float(self.ages[entry]))

    def find(self, key: UnitRate) -> int | None:
        if key.serial:
            found = np.flatnonzero(self.serials == key.serial)
        else:
            found = np.flatnonzero((self.rows == key.row) & (self.ages == key.age))
        return int(found[0]) if len(found) else None

    def listed(self, entries: Ints, most: int = 3) -> str:
        """'12, 61 and 77', or '12, 61, 77 and 4 more'."""
        names = (shortened(name, 24) for name in self.names[entries[:most]])
        return listed(names, most, total=len(entries))


def inventory_of(
    data: LifeData,
    table: Table,
    site_column: str | None,
    roles: LifeRoles,
    settings: FleetSettings,
) -> Inventory:
    gone, told_by = withdrawals(data, table, roles, settings.removal_reasons)
    records = np.flatnonzero(data.running & (data.count > 0) & (settings.include_withdrawn | ~gone))
    rows = records if data.rows is None else data.rows[records]
    given = [""] * len(records) if data.serials is None else data.serials[records]
    uses: dict[str, int] = {}
    for serial in given:
        uses[serial] = uses.get(serial, 0) + 1
    serials = [serial if uses[serial] == 1 else "" for serial in given]
    names = [
        own or (f"{serial} (row {row + 1})" if serial else f"Row {row + 1}")
        for own, serial, row in zip(serials, given, rows.tolist(), strict=True)
    ]
    sites = None
    if site_column:
        sites = np.array([s or NO_SITE for s in table.texts(site_column)[rows]], dtype=object)
    return Inventory(
        records,
        rows,
        np.array(names, dtype=object),
        np.array(serials, dtype=object),
        sites,
        data.lower[records],
        data.count[records],
        round(float(data.count @ gone)),
        told_by,
    )


@dataclass(frozen=True, eq=False)
class Rates:
    """Usage a year for each entry of an inventory, NaN where there is none, with a remark on each.

    `source` completes "Rates come from ...".
    """

    values: Floats
    remarks: Texts
    source: str
    problems: tuple[Problem, ...]

    @property
    def unknown(self) -> Flags:
        return np.isnan(self.values)

    @property
    def idle(self) -> Flags:
        return self.values == 0


def rates_of(
    inventory: Inventory,
    data: LifeData,
    table: Table,
    settings: FleetSettings,
    rate_role: str | None,
) -> Rates:
    """A typed rate wins over the chosen source, and the common rate fills what is left.

    `rate_role` names the column that the Data tab reads as usage a year. From "data", it serves
    the units whose dates give no rate.
    """
    values, remarks = np.full(len(inventory), np.nan), np.full(len(inventory), "", dtype=object)
    if settings.rate_source == "none":
        return Rates(values, remarks, "", ())
    sources = []
    if settings.rate_source == "data" and data.rates is not None:
        values = data.rates[inventory.records]
        sources += [] if np.isnan(values).all() else ["the dated records"]
    column = {"data": rate_role, "column": settings.rate_column}.get(settings.rate_source)
    if column and (missing := np.isnan(values)).any():
        values[missing] = _column_rates(table, column, inventory.rows[missing])
        sources.append(f"the column “{column}”")
    if settings.common_rate is not None and np.isnan(values).any():
        sources.append("the common rate")
        if not np.isnan(values).all():
            remarks[np.isnan(values)] = FILLED
        values[np.isnan(values)] = settings.common_rate
    strays = []
    for typed in settings.unit_rates:
        if (entry := inventory.find(typed)) is None:
            strays.append(typed.serial or f"row {(typed.row or 0) + 1}")
        else:
            values[entry], remarks[entry] = typed.rate, EDITED
    remarks[values == 0] = IDLE
    remarks[np.isnan(values)] = NO_RATE
    problems = []
    if strays:
        problems.append(
            Problem(
                f"Not in use: {counted(len(strays), 'edited rate')} ({', '.join(strays[:5])}), "
                "as the unit is no longer running or its row has changed. Type the rate again, "
                "or clear the edited rates.",
                code="unused-rates",
            )
        )
    sources += ["your edits"] if len(strays) < len(settings.unit_rates) else []
    return Rates(values, remarks, " and ".join(sources), tuple(problems))


def _column_rates(table: Table, name: str, rows: Ints) -> Floats:
    """Only the running units' own rows are read, so no other cell can stop the forecast."""
    cause = "“{}” is not a usage a year. Correct it, or choose another column."
    causes = dict.fromkeys(("not-a-number", "negative"), cause)
    cells = CellReader(Findings(table), rows, causes=causes)
    rates = cells.numbers(name, needed=False)
    cells.finish()
    return rates


def typed_rate(project: Project, key: UnitRate) -> float | None:
    """The rate typed for the unit that `Inventory.key` names."""
    rates = project.get(FleetSettings).unit_rates
    return next((typed.rate for typed in rates if replace(typed, rate=0.0) == key), None)


def with_typed_rate(project: Project, key: UnitRate, rate: float | None) -> Project:
    """None goes back to the rate from the chosen source."""
    kept = [t for t in project.get(FleetSettings).unit_rates if replace(t, rate=0.0) != key]
    added = [] if rate is None else [replace(key, rate=float(rate))]
    return project.changing(FleetSettings, unit_rates=(*kept, *added))
