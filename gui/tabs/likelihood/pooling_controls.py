"""How groups are pooled: the fields that the Likelihood and Sampler tabs share."""

from dataclasses import replace
from typing import Any

from core.likelihood.settings import LikelihoodSettings
from core.likelihood.study import split_column
from core.models.settings import Term
from core.pooling.settings import PoolingSettings
from core.pooling.study import pooling_terms
from core.project.project import Project
from core.records.source import free_columns, has_life_data
from gui.tabs.models.model_controls import LAWS, TEMPERATURE_UNITS, column_options
from gui.widgets.controls import Binding, Controls

_MOST_TERMS = 3


def add_group_column(controls: Controls) -> None:
    def put(project: Project, name: str) -> Project:
        """The shapes were those of the old column's groups."""
        changed = project.changing(PoolingSettings, own_shapes=())
        return changed.changing(LikelihoodSettings, split_column=name)

    controls.choice(
        "Compare by",
        Binding("split_column", split_column, put),
        lambda project: [(name, name) for name in free_columns(project)],
        beside=True,
    )


def add_pooling_terms(controls: Controls) -> None:
    for slot in range(_MOST_TERMS):
        _add_term(controls, slot)


def _add_term(outer: Controls, slot: int) -> None:
    def terms(project: Project) -> tuple[Term, ...]:
        return pooling_terms(project) if has_life_data(project) else ()

    def term(project: Project) -> Term:
        return (*terms(project)[slot:], Term(""))[0]

    def field(name: str) -> Binding:
        def put(project: Project, value: Any) -> Project:
            changed = Term(value) if name == "column" else replace(term(project), **{name: value})
            every = *terms(project)[:slot], changed, *terms(project)[slot + 1 :]
            return project.changing(PoolingSettings, terms=tuple(t for t in every if t.column))

        return Binding(f"pooling_term_{slot + 1}_{name}", lambda p: getattr(term(p), name), put)

    controls = outer.group(when=lambda project: slot <= len(terms(project)))
    title = "and for" if slot else "Allow for"
    tip = "A stress or other column that acts on life, so that the groups are compared fairly."
    controls.choice(title, field("column"), column_options, beside=True, tip=tip)
    controls.choice(
        "acts as",
        field("law"),
        [*LAWS, ("category", "Category")],
        beside=True,
        when=lambda project: bool(term(project).column),
    )
    controls.choice(
        "in",
        field("temperature_unit"),
        TEMPERATURE_UNITS,
        beside=True,
        when=lambda project: term(project).law == "arrhenius",
    )
