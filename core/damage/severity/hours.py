"""The table of hours: a row for each unit and year, and one for the maker's profile."""

import re
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.damage.forms import RATES
from core.damage.inputs import position
from core.damage.outcomes import failed_units
from core.damage.severity.rates import setting_name
from core.formatting import number
from core.tables.levels import Classes, classes_of, name_key
from core.tables.roles.reader import RoleReader
from core.wording import listed

_MAKER = re.compile(r"\b(maker|manufacturer|oem|design|assumed|reference|nominal)", re.IGNORECASE)
_HOURS_IN_A_YEAR = 366 * 24


@dataclass(frozen=True, eq=False)
class YearlyHours:
    """`hours[row, setting]` of the fleet's rows. The maker's row is held apart, if there is one."""

    units: Classes
    years: tuple[str, ...]
    labels: tuple[str, ...]
    hours: Floats
    failed: Flags | None
    maker: str | None
    maker_hours: Floats | None


def read_hours(cells: RoleReader, settings: tuple[str, ...], maker: str | None) -> YearlyHours:
    """`maker` names the maker's row: None to recognise it by its name, "" if there is none."""
    hours = _by_setting(cells, settings)
    units, years = cells.classes("unit"), cells.texts("year")
    names = cells.texts("unit")
    labels = [
        f"{name} ({year})" if year and name else name
        for name, year in zip(names, years, strict=True)
    ]
    cells.forbid_repeats(classes_of(labels), "unit")
    totals = hours.sum(axis=1)
    cells.faults(
        totals > _HOURS_IN_A_YEAR,
        "unit",
        lambda at: (
            f"{number(totals[at])} h is more than a year holds. Each row is read as one year, "
            "so its calendar figures are wrong."
        ),
        "warning",
    )
    cells.finish()

    if maker is None:
        likely = [name for name in units.names if _MAKER.search(name)]
        if len(likely) > 1:
            cells.report(f"{listed(likely)} could each be the maker's profile. Choose one.")
        maker = likely[0] if likely else ""
    assumed = units.of_row == (position(maker, units.names, "unit") if maker else -1)
    if assumed.sum() > 1:
        cells.shared_fault(assumed, ["unit"], "the maker's profile must be a single row.")
    if assumed.all():
        cells.report("it has only the maker's profile. Add a row for each unit and year.")
    cells.finish()

    cells.keep(~assumed)
    fleet = classes_of(names[~assumed])
    in_time = None
    if cells.has("year"):
        dated = cells.table.numbers_where_readable(cells.columns["year"])[0][cells.rows]
        in_time = None if np.isnan(dated).any() else dated
    failed = failed_units(cells, fleet, in_time)
    cells.finish()
    return YearlyHours(
        fleet,
        tuple(years[~assumed]),
        tuple(label for label, skip in zip(labels, assumed, strict=True) if not skip),
        hours[~assumed],
        failed,
        names[assumed][0] if maker else None,
        hours[assumed][0] if maker else None,
    )


def _by_setting(cells: RoleReader, settings: tuple[str, ...]) -> Floats:
    keys, found = [name_key(setting) for setting in settings], dict[int, Floats]()
    for column in cells.table.columns:
        name, setting = column.name, setting_name(column.name)
        if name in cells.columns.values():
            continue
        if name_key(setting) not in keys:
            if np.isnan(cells.table.numbers_where_readable(name)[0]).all():
                if not column.blanks().all():
                    cells.report("it holds no numbers and is not used.", (name,), "note")
                continue
            cells.report(
                f"“{setting}” is not a setting in the {RATES.title} table, which has "
                f"{listed(settings, 12)}. Rename or delete the column, or add the setting there.",
                (name,),
            )
        elif (at := keys.index(name_key(setting))) in found:
            cells.report(f"the setting “{setting}” has two columns. Keep one.", (name,))
        else:
            if column.unit.casefold() not in ("", "h", "hr", "hrs", "hours", "h/year"):
                cells.report(f"it is in “{column.unit}”. Give hours.", (name,))
            found[at] = cells.numbers((name,))
    for at, key in enumerate(keys):
        if at not in found and keys.index(key) == at:
            cause = f"add a column “Hours at {settings[at]}”, with 0 where there are none."
            cells.report(cause, code="setting-without-hours")
    return np.column_stack([found.get(at, np.zeros(len(cells))) for at in range(len(settings))])
