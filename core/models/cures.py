"""The edits that settle problems with a stress-life model."""

from dataclasses import replace

from core.errors import Cure
from core.models.settings import ModelsSettings, Term
from core.project.project import Project
from core.records.source import excluding

COUNT_RAMP_SURVIVORS = Cure(
    "Count the survivors too",
    lambda project: project.changing(ModelsSettings, ramp_fit="censored"),
    ("--ramp-fit", "censored"),
)


CONSTANT_SCATTER = Cure(
    "Use constant scatter",
    lambda project: project.changing(ModelsSettings, scatter="constant"),
    ("--scatter", "constant"),
)


def using_model(spoken: str, **chosen: str | None) -> Cure:
    """`chosen` are settings, each with an option of its name. None leaves one as it is."""
    fields = {name: value for name, value in chosen.items() if value is not None}
    return Cure(
        f"Use the {spoken}",
        lambda project: project.changing(ModelsSettings, **fields),
        tuple(word for name, value in fields.items() for word in (f"--{name}", value)),
    )


def using_arrhenius(column: str, is_main_stress: bool) -> Cure:
    def edit(project: Project) -> Project:
        if is_main_stress:
            return project.changing(ModelsSettings, law="arrhenius")
        terms = project.get(ModelsSettings).terms
        changed = (replace(t, law="arrhenius") if t.column == column else t for t in terms)
        return project.changing(ModelsSettings, terms=tuple(changed))

    # A further term's law is part of its own --term, which no added option can change.
    return Cure("Use the Arrhenius law", edit, ("--law", "arrhenius") if is_main_stress else ())


def dropping_block(column: str, level: str, spoken: str) -> Cure:
    return Cure(
        f"Drop {spoken} for a known fault",
        lambda project: excluding(project, column, level, "dropped for a known fault"),
        ("--drop-block", level),
    )


def adding_term(column: str) -> Cure:
    def edit(project: Project) -> Project:
        others = (term for term in project.get(ModelsSettings).terms if term.column != column)
        return project.changing(ModelsSettings, terms=(*others, Term(column, "category")))

    return Cure(f"Make “{column}” a term", edit, ("--term", f"{column}:category"))
