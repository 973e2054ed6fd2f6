"""Reads a later file as the model's training log was read."""

from dataclasses import replace

from core.engines.fitting.model import FIRST_CANDIDATE, EngineModel
from core.engines.logs.log import EngineLog
from core.engines.logs.reading import read_log
from core.engines.logs.roles import MEASURED_ROLES, Units
from core.engines.logs.units import AS_GIVEN, unit_for
from core.errors import InputError, Problem
from core.progress import Progress
from core.tables.table import Table


def has_no_header(table: Table) -> bool:
    return table.names == tuple(f"Column {n + 1}" for n in range(len(table.columns)))


def read_monitored_log(model: EngineModel, table: Table, progress: Progress) -> EngineLog:
    """Columns are found by name, or by place if the file has no header."""
    if not model.layers:
        raise InputError(
            "No model has been kept. Train one on an earlier log first.", code="no-kept-model"
        )
    notes, headers = [], dict(model.headers)
    if has_no_header(table) and len(table.columns) == len(headers):
        named = zip(table.columns, headers, strict=True)
        table = replace(table, columns=tuple(replace(c, name=name) for c, name in named))
        notes.append("The later file has no header: its columns are taken in the training order.")
    sensors = [model.variables[t].name for t in model.used_terms() if t >= FIRST_CANDIDATE]
    needed = [*model.roles.named().values(), *sensors]
    present = {name.casefold() for name in table.names}
    if lacking := [f"“{name}”" for name in needed if name.casefold() not in present]:
        raise InputError(
            f"The later file has no column {', '.join(lacking)}, which the model needs. Give it "
            "the training log's column names, or train again without what it lacks.",
            code="column-missing",
        )
    for name in sensors:
        then, now = headers[name], table.column(name).unit
        if then and now and then.casefold() != now.casefold():
            raise _other_unit(name, then, now)
    units = Units(*(_unit(model, table, role) for role in MEASURED_ROLES))
    unstated = [
        f"“{name}” in {unit}"
        for role in MEASURED_ROLES
        if not table.column(name := getattr(model.roles, role)).unit
        and (unit := getattr(units, role)) != AS_GIVEN
    ]
    if unstated:
        notes.append(f"The later file is read in the training units: {', '.join(unstated)}.")
    log = read_log(
        table, model.roles, units, sensors, model.atmosphere_kpa, model.units.response, progress
    )
    return replace(
        log,
        problems=(*log.problems, *(Problem(note, "note", code="import-note") for note in notes)),
    )


def _unit(model: EngineModel, table: Table, role: str) -> str:
    """The later header's unit if it says something new, and otherwise the training log's."""
    name, trained = getattr(model.roles, role), getattr(model.units, role)
    then, now = dict(model.headers)[name], table.column(name).unit
    stated = unit_for(role, now)
    # The user may have corrected the old header, as from bar to bar gauge.
    if not now or now == then or (stated and stated == unit_for(role, then)):
        return str(trained)
    if stated is None or trained == AS_GIVEN:
        raise _other_unit(name, "an unstated unit" if trained == AS_GIVEN else trained, now)
    return stated


def _other_unit(name: str, then: str, now: str) -> InputError:
    return InputError(
        f"“{name}” is in {now} in the later file, but the model was trained with it in {then}. "
        "Put both files in one unit.",
        column=name,
        code="unit-mismatch",
    )
