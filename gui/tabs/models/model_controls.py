"""The controls that choose the model and the service conditions."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from core.formatting import labelled
from core.life.distributions.families import FAMILIES
from core.models.columns import chosen_columns
from core.models.settings import ModelsSettings, Term, with_stress
from core.project.project import Project
from core.records.settings import LIFE_TABLE
from core.records.source import free_columns
from core.units import TEMPERATURE_SYMBOLS
from gui.widgets.controls import Binding, Controls, Options, as_percent, bind
from gui.widgets.fields import Limits
from gui.widgets.reading_control import in_usage_unit

MOST_TERMS = 4
LAWS = [("power", "Power"), ("arrhenius", "Arrhenius"), ("log-linear", "Log-linear")]
TEMPERATURE_UNITS = list(TEMPERATURE_SYMBOLS.items())
FAMILY_OPTIONS = [(family.name, family.title) for family in FAMILIES.values()]
POSITIVE = Limits(above=0)


def column_options(project: Project) -> Options:
    return [("", "None"), *((name, name) for name in free_columns(project))]


def guessed(field: str, read: Callable[[Project], Any]) -> Binding:
    """Shows the guess until the user chooses."""
    return replace(bind(ModelsSettings, field), get=read)


def _stress(project: Project) -> Term:
    return chosen_columns(project).stress or Term("")


def _unit_of(project: Project, term: Term) -> str:
    if term.law == "arrhenius":
        return TEMPERATURE_SYMBOLS[term.temperature_unit or "C"]
    table = project.tables.get(LIFE_TABLE)
    return table.column(term.column).unit if table and term.column in table.names else ""


def add_model_controls(controls: Controls) -> None:
    controls.heading("Model")
    stress = Binding("stress", lambda project: _stress(project).column, with_stress)
    controls.choice("Stress", stress, column_options, beside=True)
    controls.choice(
        "Law",
        guessed("law", lambda project: _stress(project).law),
        LAWS,
        beside=True,
        tip="Log life is a straight line in log stress (power), in 1 / absolute temperature "
        "(Arrhenius), or in the stress itself (log-linear).",
        when=lambda project: bool(_stress(project).column),
    )
    controls.choice(
        "Temperature in",
        guessed("temperature_unit", lambda project: _stress(project).temperature_unit),
        TEMPERATURE_UNITS,
        beside=True,
        when=lambda project: _stress(project).law == "arrhenius",
    )
    controls.choice("Life family", bind(ModelsSettings, "family"), FAMILY_OPTIONS, beside=True)
    controls.choice(
        "Scatter",
        bind(ModelsSettings, "scatter"),
        [("constant", "Constant"), ("varying", "Varies with stress")],
        beside=True,
        tip="Whether lives scatter alike at every stress, on a log scale.",
        when=lambda project: bool(_stress(project).column),
    )
    further = controls.fold("Further terms")
    further.hint("Another stress, or a category such as site or fleet.")
    for slot in range(MOST_TERMS):
        _add_term(further, slot)


def _term(project: Project, slot: int) -> Term:
    further = chosen_columns(project).further
    return further[slot] if slot < len(further) else Term("")


def _term_field(slot: int, field: str) -> Binding:
    def put(project: Project, value: Any) -> Project:
        terms = list(project.get(ModelsSettings).terms)
        if field == "column":
            terms[slot : slot + 1] = [Term(value)] if value else []
        elif slot < len(terms):
            terms[slot] = replace(terms[slot], **{field: value})
        return project.changing(ModelsSettings, terms=tuple(terms))

    return Binding(f"term_{slot + 1}_{field}", lambda p: getattr(_term(p, slot), field), put)


def _add_term(controls: Controls, slot: int) -> None:
    def unused(project: Project) -> Options:
        taken = {term.column for term in chosen_columns(project).terms}
        taken.discard(_term(project, slot).column)
        return [option for option in column_options(project) if option[0] not in taken]

    group = controls.group(lambda project: slot <= len(project.get(ModelsSettings).terms))
    group.choice(f"Term {slot + 1}", _term_field(slot, "column"), unused, beside=True)
    group.choice(
        "acts as",
        _term_field(slot, "law"),
        [*LAWS, ("category", "Category")],
        beside=True,
        when=lambda project: bool(_term(project, slot).column),
    )
    group.choice(
        "in",
        _term_field(slot, "temperature_unit"),
        TEMPERATURE_UNITS,
        beside=True,
        when=lambda project: _term(project, slot).law == "arrhenius",
    )


def add_ramp_controls(controls: Controls) -> None:
    controls.heading("Ramp")
    load = guessed("ramp_load", lambda project: chosen_columns(project).ramp_load)
    tip = "The column with the load at which each ramp failure broke."
    controls.choice("Load reached", load, column_options, beside=True, tip=tip)


def add_ramp_comparison_controls(controls: Controls) -> None:
    controls.choice(
        "Fit strength to",
        bind(ModelsSettings, "ramp_fit"),
        [("censored", "All units"), ("failures-only", "Failures only")],
        beside=True,
        tip="“Failures only” hugely overstates ramp failure. It changes only the comparison.",
    )
    controls.number(
        in_usage_unit("Left-censor at"),
        bind(ModelsSettings, "left_censor_time"),
        POSITIVE,
        tip="The left-censored model counts ramp failures and earlier hold failures as “failed by "
        "this time”.",
    )


def add_confidence(controls: Controls) -> None:
    confidence = as_percent(bind(ModelsSettings, "confidence"))
    controls.number("Confidence (%)", confidence, Limits(low=60, high=99.99))


def add_reference_strength(controls: Controls) -> None:
    controls.number(
        lambda project: labelled("Reference strength", _unit_of(project, _stress(project))),
        bind(ModelsSettings, "reference_strength"),
        POSITIVE,
        blank="optional",
        tip="The stress at which the stress ratio is 1. Life there is t_ref.",
        when=lambda project: _stress(project).law == "power",
    )


def add_service_controls(controls: Controls, levels_of: Callable[[str], tuple[str, ...]]) -> None:
    """`levels_of` gives the levels of a category, by its column."""

    def title(project: Project, term: Term) -> str:
        return labelled(term.column, _unit_of(project, term))

    controls.heading("In service")
    controls.number(
        lambda project: title(project, _stress(project)),
        bind(ModelsSettings, "service_stress"),
        blank="lowest tested",
        when=lambda project: bool(_stress(project).column),
    )

    def add_term(slot: int) -> None:
        controls.number(
            lambda project: title(project, _term(project, slot)),
            _term_field(slot, "service"),
            blank="lowest tested",
            when=lambda project: _term(project, slot).law not in (None, "category"),
        )
        controls.choice(
            lambda project: _term(project, slot).column,
            _term_field(slot, "service_level"),
            lambda p: [(None, "The first"), *((v, v) for v in levels_of(_term(p, slot).column))],
            beside=True,
            when=lambda project: _term(project, slot).law == "category",
        )

    for slot in range(MOST_TERMS):
        add_term(slot)
    mission = bind(ModelsSettings, "mission_life")
    controls.number(in_usage_unit("Mission life"), mission, POSITIVE, blank="longest test")
    controls.number(
        "Target reliability (%)",
        as_percent(bind(ModelsSettings, "target_reliability")),
        Limits(low=1, high=100 - 1e-10),
        tip="The highest load is the one that still meets this target.",
    )
    controls.choice(
        "Bound",
        bind(ModelsSettings, "service_bound"),
        [("calibrated", "Calibrated"), ("likelihood-ratio", "Likelihood ratio")],
        beside=True,
        tip="With few failures the likelihood-ratio bound is too hopeful. The calibrated one "
        "corrects it by simulating the test.",
    )
