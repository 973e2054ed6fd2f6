"""The life table's test conditions as terms of a model, each with its law and unit."""

from dataclasses import dataclass, replace
from typing import cast

from core.models.settings import Law, ModelsSettings, TemperatureUnit, Term
from core.project.project import Project
from core.records.settings import LIFE_TABLE
from core.records.stresses import condition_columns
from core.tables.roles import concepts
from core.tables.roles.headings import temperature_unit_in
from core.tables.roles.values import holds_numbers
from core.tables.roles.words import symbols
from core.tables.table import Column, Table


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
    found = condition_columns(project)
    stress = found["stress"]
    main = Term(stress, settings.law, settings.temperature_unit, settings.service_stress)
    return StressColumns(
        completed_term(table, main, "power") if stress else None,
        tuple(completed_term(table, term) for term in settings.terms),
        found["block"],
        found["ramp_load"],
    )


def stated_temperature_unit(column: Column) -> TemperatureUnit | None:
    """The unit that the column's name or heading gives, if any."""
    unit = temperature_unit_in(column)
    return cast(TemperatureUnit, unit[-1]) if unit else None


def is_stress_ratio(name: str) -> bool:
    return bool(concepts.STRESS_RATIO.score(" ".join(symbols(name))))


def completed_term(table: Table, term: Term, usual: Law | None = None) -> Term:
    """With its law and unit guessed, where they are not given."""
    if term.column not in table.names:
        return replace(term, law=term.law or "power", temperature_unit=term.temperature_unit or "C")
    column, law = table.column(term.column), term.law
    if law is None:
        if concepts.TEMPERATURE(column):
            law = "arrhenius"
        elif usual or (holds_numbers(column) and concepts.STRESS(column)):
            law = "power"
        elif holds_numbers(column) and not (concepts.BLOCK(column) or concepts.GROUPING(column)):
            law = "log-linear"
        else:
            law = "category"
    unit = term.temperature_unit or stated_temperature_unit(column) or "C"
    return replace(term, law=law, temperature_unit=unit)
