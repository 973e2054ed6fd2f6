"""What reading a log has found, in words."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.engines.logs.gaps import MISSING_CODE, Gap
from core.engines.logs.roles import PRESSURE_ROLES, EngineRoles, Units
from core.engines.logs.units import AS_GIVEN, kelvins_per_degree
from core.engines.settings import EngineSettings
from core.errors import Cure, InputError, Problem
from core.formatting import counted, number
from core.project.project import Project
from core.tables.table import Table
from core.units import KILOPASCALS
from core.wording import listed

_USUAL_AMBIENT_KELVIN = 170, 500


def assumed_absolute(table: Table, roles: EngineRoles, chosen: Units) -> Iterator[Problem]:
    bare = {unit.casefold(): unit for unit in KILOPASCALS}
    columns = {r: table.column(getattr(roles, r)) for r in PRESSURE_ROLES if not getattr(chosen, r)}
    if columns := {role: c for role, c in columns.items() if c.unit.casefold() in bare}:
        names = listed(f"“{c.name}” in {c.unit}" for c in columns.values())
        yield Problem(
            f"Taken as absolute, since the header does not say: {names}. For a gauge pressure, "
            "choose the gauge unit.",
            "note",
            code="pressure-taken-as-absolute",
            cures=tuple(
                units_cure(f"“{c.name}” is in {unit}", {role: unit})
                for role, c in columns.items()
                for unit in [f"{bare[c.unit.casefold()]} gauge"]
            ),
        )


def units_cure(label: str, units: Mapping[str, str], detail: str = "") -> Cure:
    """Sets the units of these roles."""

    def edit(project: Project) -> Project:
        chosen = replace(project.get(EngineSettings).units, **units)
        return project.changing(EngineSettings, units=chosen)

    pairs = ((f"--{role.replace('_', '-')}-unit", unit) for role, unit in units.items())
    return Cure(label, edit, tuple(word for pair in pairs for word in pair), detail)


def codes_found(gaps: list[Gap]) -> Iterator[Problem]:
    if coded := [gap for gap in gaps if gap.cause.startswith(MISSING_CODE)]:
        first, others = coded[0], len({gap.column for gap in coded}) - 1
        more = f" Codes stand in {counted(others, 'other column')} too." if others else ""
        yield Problem(
            f"In {counted(len(first.rows), 'row')}, “{first.column}” is {first.cause}, so it is "
            f"taken as missing.{more} If it is a true reading, alter its last digit in the file.",
            row=int(first.rows[0]),
            column=first.column,
            code="missing-code",
        )


def nothing_usable(table: Table, gaps: list[Gap]) -> InputError:
    if not gaps:
        return InputError("The log has no rows.", code="no-rows")
    worst = max(gaps, key=lambda gap: len(gap.rows))
    return InputError(
        f"No row of the log can be used: “{worst.column}” is {worst.cause} in "
        f"{number(len(worst.rows))} of {counted(len(table), 'row')}. Check the columns and "
        "their units.",
        int(worst.rows[0]),
        worst.column,
        code="no-rows",
    )


def unit_doubts(
    roles: EngineRoles, units: Units, like: str, log_ambient: Floats, log_ratio: Floats
) -> Iterator[Problem]:
    ambient = float(np.exp(log_ambient.mean())) * kelvins_per_degree(like)
    coldest, hottest = _USUAL_AMBIENT_KELVIN
    if units.ambient == AS_GIVEN:
        if ambient < coldest:
            yield Problem(
                f"“{roles.ambient}” is about {number(ambient, 3)}, too low for an absolute "
                "temperature of air. If it is in °C or °F, give its unit.",
                code="unit-doubtful",
            )
    elif not coldest <= ambient <= hottest:
        yield Problem(
            f"Read in {units.ambient}, “{roles.ambient}” is about {number(ambient, 3)} K, which "
            "is not a temperature of outside air. Check its unit.",
            code="unit-doubtful",
        )
    if not 0 < (mean := float(log_ratio.mean())) < np.log(100):
        yield Problem(
            f"The pressure ratio “{roles.pressure_out}” / “{roles.pressure_in}” is about "
            f"{number(float(np.exp(min(mean, 700))), 3)}, which no compressor gives. Check their "
            "units, and that they are not swapped.",
            code="unit-doubtful",
        )


def repeated_times(table: Table, roles: EngineRoles, rows: Ints) -> Iterator[Problem]:
    if len(rows):
        cure = "" if roles.engine else " If the log holds several engines, choose their column."
        yield Problem(
            f"“{roles.time}” repeats for the same engine in {counted(len(rows), 'row')}, first in "
            f"{table.place(int(rows.min())).lower()}. All are used, in the file's order.{cure}",
            "note" if roles.engine else "warning",
            int(rows.min()),
            roles.time,
            code="repeated-time",
        )
