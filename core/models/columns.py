"""Which columns of the life table carry the stresses, the blocks and the ramp loads."""

import re
from dataclasses import dataclass, replace

from core.models.settings import Law, ModelsSettings, TemperatureUnit, Term
from core.project.project import Project
from core.records.settings import LIFE_TABLE
from core.records.source import free_columns
from core.tables.table import Column, Table

_TEMPERATURE_UNITS: dict[str, TemperatureUnit] = {
    **dict.fromkeys(("celsius", "centigrade", "degc", "°c", "℃"), "C"),
    **dict.fromkeys(("fahrenheit", "degf", "°f", "℉"), "F"),
    **dict.fromkeys(("rankine", "degr", "°r"), "R"),
    **dict.fromkeys(("kelvin", "degk", "°k"), "K"),
}
_LETTERS: dict[str, TemperatureUnit] = {"c": "C", "k": "K", "f": "F", "r": "R"}
_TEMPERATURE = {"temperature", "temp", *_TEMPERATURE_UNITS}
_STRESS = {
    *("stress", "load", "pressure", "voltage", "volts", "kv", "ratio", "sr", "strain", "force"),
    *("torque", "psi", "ksi", "mpa", "humidity", "amplitude", *_TEMPERATURE),
}
_REACHED = {"reached", "achieved", "attained", "ramp", "burst"}
_BLOCK = {"block", "batch", "lot", "spool"}


@dataclass(frozen=True)
class StressColumns:
    """The settings' choices with every guess made. "" means that there is no such column."""

    stress: Term | None
    further: tuple[Term, ...]
    block: str
    ramp_load: str

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.further if self.stress is None else (self.stress, *self.further)


def chosen_columns(project: Project) -> StressColumns:
    """Cheap: it reads names and a few cells, never whole columns."""
    settings, table = project.get(ModelsSettings), project.tables.get(LIFE_TABLE)
    if table is None:
        return StressColumns(None, (), "", "")
    taken = {settings.stress, *(term.column for term in settings.terms)}
    free = [table.column(name) for name in free_columns(project)]
    numeric = [c for c in free if holds_numbers(c) and c.name not in taken]
    stress, block, ramp_load = settings.stress, settings.block, settings.ramp_load
    if ramp_load is None:
        ramp_load = next((c.name for c in numeric if _words(c) & _REACHED), "")
    if stress is None:
        likely = [c for c in numeric if _words(c) & _STRESS and c.name != ramp_load]
        stress = min(likely, key=lambda c: "target" not in _words(c)).name if likely else ""
    if block is None:
        block = next((c.name for c in free if _words(c) & _BLOCK and c.name != stress), "")
    main = Term(stress, settings.law, settings.temperature_unit, settings.service_stress)
    return StressColumns(
        _completed(table, main, "power") if stress else None,
        tuple(_completed(table, term, None) for term in settings.terms),
        block,
        ramp_load,
    )


def holds_numbers(column: Column) -> bool:
    """Judged from the first cells, so that one mistyped cell is reported and not passed over."""
    if column.kind != "text":
        return column.kind == "number"
    head = [cell for cell in column.values[:20] if cell]
    return 2 * sum(bool(re.fullmatch(r"[+-]?[\d.,]+", cell)) for cell in head) > len(head)


def is_temperature(column: Column) -> bool:
    return bool(_words(column) & _TEMPERATURE)


def stated_temperature_unit(column: Column) -> TemperatureUnit | None:
    """The unit that the column's name or heading gives, if any."""
    units = {**_TEMPERATURE_UNITS, **_LETTERS}
    return next((unit for word, unit in units.items() if word in _words(column)), None)


def is_stress_ratio(name: str) -> bool:
    return bool(_split(name) & {"ratio", "sr"})


def _completed(table: Table, term: Term, usual: Law | None) -> Term:
    if term.column not in table.names:
        return replace(term, law=term.law or "power", temperature_unit=term.temperature_unit or "C")
    column, law = table.column(term.column), term.law
    if law is None:
        if is_temperature(column):
            law = "arrhenius"
        elif usual or (holds_numbers(column) and _words(column) & _STRESS):
            law = "power"
        elif holds_numbers(column) and not _words(column) & {*_BLOCK, "site", "fleet", "group"}:
            law = "log-linear"
        else:
            law = "category"
    unit = term.temperature_unit or stated_temperature_unit(column) or "C"
    return replace(term, law=law, temperature_unit=unit)


def _words(column: Column) -> set[str]:
    return _split(column.name) | _split(column.unit.casefold())


def _split(text: str) -> set[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    return set(re.findall(r"°?[^\W\d_]+|[℃℉]", spaced))
