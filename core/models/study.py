"""A life test as the models see it: records, their stresses, and the failures on the ramp."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError, Problem
from core.formatting import counted, number
from core.life.data import LifeData
from core.life.distributions.families import Family, family_named
from core.life.likelihood import informative_records
from core.models.columns import StressColumns, chosen_columns, stated_temperature_unit
from core.models.cures import using_arrhenius
from core.models.other_stresses import other_stress_problems
from core.models.ramp import RampFailures, fit_strength, strength_records
from core.models.regression.covariates import Covariate, spell_conditions
from core.models.regression.fit import Regression, fit_regression
from core.models.settings import Law, ModelsSettings, Term
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
from core.records.settings import LIFE_TABLE
from core.records.source import life_inputs, life_reading, role_column
from core.tables.roles.cells import CellReader
from core.tables.roles.concepts import TEMPERATURE
from core.tables.roles.findings import Findings
from core.tables.table import Table

_CAUSES = {
    "not-a-number": "“{}” is not a number. Correct it, or change the column.",
    "blank-cell": "the {what} is missing. Fill it in, exclude the row, or leave the column out.",
}


@dataclass(frozen=True, eq=False)
class StressLevels:
    """The distinct combinations of the covariates, in order, and the one each record has."""

    conditions: Floats
    of_record: Ints

    def __len__(self) -> int:
        return len(self.conditions)


@dataclass(frozen=True, eq=False)
class Study:
    """`data` holds the units that reached their load. With `has_stress`, it is `covariates[0]`.

    `ramp_rows` are the table rows of the `ramp` failures. `law_fault` locates a stress at which
    its law is not defined, which stops that law and no other model. `rival_laws` are those that
    suit the stress.
    """

    data: LifeData
    covariates: tuple[Covariate, ...]
    has_stress: bool = True
    ramp: RampFailures | None = None
    ramp_rows: Ints | None = None
    law_fault: Problem | None = None
    problems: tuple[Problem, ...] = ()
    varying_scatter: bool = False
    rival_laws: tuple[Law, ...] = ()

    @property
    def stress(self) -> Covariate | None:
        return self.covariates[0] if self.has_stress else None

    @cached_property
    def levels(self) -> StressLevels:
        codes = np.zeros(len(self.data), dtype=np.int64)
        first = np.zeros(1, dtype=np.int64)
        for covariate in self.covariates:
            distinct, own = np.unique(covariate.values, return_inverse=True)
            _, codes = np.unique(codes * len(distinct) + own, return_inverse=True)
            first = np.empty(codes.max() + 1, dtype=np.int64)
            first[codes] = np.arange(len(codes))
        values = [np.empty((len(first), 0)), *(c.values[first, None] for c in self.covariates)]
        return StressLevels(np.hstack(values), codes)

    def fit(
        self, data: LifeData, terms: Sequence[Covariate], family: Family, progress: Progress
    ) -> Regression:
        """A regression with this study's kind of scatter. The stress leads the `terms`."""
        return fit_regression(data, terms, family, progress, varying_scatter=self.varying_scatter)

    def level_name(self, level: int) -> str:
        return spell_conditions(self.covariates, self.levels.conditions[level]) or "All units"

    def strength_records(self) -> LifeData:
        """Ramp failures, and the other units as survivors of their target load."""
        assert self.ramp is not None
        targets, where = np.unique(self.covariates[0].values, return_inverse=True)
        count = np.bincount(where, self.data.count).astype(float)
        return strength_records(self.ramp, targets, count)


_studies: Recent[Study] = Recent()
_fits: Recent[Regression] = Recent(24)


def study_inputs(project: Project) -> Any:
    """Cheap and comparable: all that `read_study` depends on."""
    columns = chosen_columns(project)
    terms = tuple((t.column, t.law, t.temperature_unit) for t in columns.terms)
    settings = project.get(ModelsSettings)
    chosen = settings.stress, settings.scatter, columns.block, columns.ramp_load
    return life_inputs(project), terms, columns.stress is None, chosen


def read_study(project: Project, progress: Progress = SILENT) -> Study:
    """The project's life data with the columns chosen in its `ModelsSettings`."""
    return _studies.get(study_inputs(project), lambda: _read(project, progress))


def fit_law(study: Study, family: str | Family, progress: Progress = SILENT) -> Regression:
    """The regression on all the study's terms."""
    if fault := study.law_fault:
        raise InputError.of(fault)
    family = family_named(family)
    return _fits.get(
        (study, family), lambda: study.fit(study.data, study.covariates, family, progress)
    )


def fit_ramp(study: Study, progress: Progress = SILENT) -> Regression:
    """Weibull strength with the survivors censored at their target: the one fit to predict by."""
    return _fits.get(
        (study, "ramp"), lambda: fit_strength(study.strength_records(), progress=progress)
    )


def project_law(project: Project, progress: Progress = SILENT) -> tuple[Study, Regression]:
    study = read_study(project, progress)
    return study, fit_law(study, project.get(ModelsSettings).family, progress)


def _read(project: Project, progress: Progress) -> Study:
    reading, table = life_reading(project, progress), project.tables[LIFE_TABLE]
    columns, data, problems = chosen_columns(project), reading.data, list(reading.problems)
    names = [table.column(term.column).name for term in columns.terms]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(
            f"“{repeated[0]}” is chosen twice. Remove it from the further terms.", code="role-clash"
        )
    if not (kept := informative_records(data)).all():
        if idle := float(data.count[~kept].sum()):
            text = f"Left out for having no time on test: {counted(idle, 'unit')}."
            problems.append(Problem(text, "note", code="rows-left-out"))
        data = data.take(kept)
    assert data.rows is not None
    covariates = tuple(read_covariate(table, term, data.rows) for term in columns.terms)
    problems += temperature_caveats(table, columns) + other_stress_problems(project, columns, data)
    if problems and problems[-1].severity == "error":
        raise InputError.of(problems[-1])
    ramp, ramp_rows = None, np.asarray(reading.ramp_rows, dtype=np.int64)
    count = np.ones(len(ramp_rows))
    if len(ramp_rows) and (count_column := role_column(project, "count")):
        count = _numbers(table, count_column, ramp_rows, "count")
        ramp_rows, count = ramp_rows[count > 0], count[count > 0]
    if len(ramp_rows) and columns.stress is not None:
        ramp = _ramp_failures(table, columns, ramp_rows, count, problems)
    elif len(ramp_rows):
        left = counted(float(count.sum()), "ramp failure")
        problems.append(
            Problem(
                f"Without a stress column, every figure leaves out the {left}. Choose one.",
                code="ramp-left-out",
            )
        )
    fault = law_fault(table, covariates, data.rows)
    has_stress = columns.stress is not None
    varying = has_stress and project.get(ModelsSettings).scatter == "varying"
    scatter_and_laws = varying, _rival_laws(table, columns.stress)
    return Study(
        data, covariates, has_stress, ramp, ramp_rows, fault, tuple(problems), *scatter_and_laws
    )


def _rival_laws(table: Table, stress: Term | None) -> tuple[Law, ...]:
    """Arrhenius suits only a temperature, and a power law only a scale with a true zero."""
    if stress is None:
        return ()
    heat = stress.law == "arrhenius" or TEMPERATURE(table.column(stress.column))
    return ("arrhenius" if heat else "power"), "log-linear"


def read_covariate(table: Table, term: Term, rows: Ints) -> Covariate:
    """Only these rows are judged: an excluded row may hold anything."""
    column = table.column(term.column)
    if term.law == "category":
        cells = CellReader(Findings(table), rows, causes=_CAUSES)
        cells.require_filled(column.name, "category")
        cells.finish()
        labels = column.values if column.kind == "number" else column.texts()
        return Covariate.category(column.name, labels[rows])
    values = _numbers(table, column.name, rows, "stress")
    law, temperature_unit = term.law or "power", term.temperature_unit or "C"
    return Covariate.stress(column.name, values, law, column.unit, temperature_unit)


def _numbers(table: Table, name: str, rows: Ints, what: str, needed: bool = True) -> Floats:
    cells = CellReader(Findings(table), rows, causes=_CAUSES)
    values = cells.numbers(name, what, needed, low=-np.inf)
    cells.finish()
    return values


def law_fault(table: Table, covariates: tuple[Covariate, ...], rows: Ints) -> Problem | None:
    for covariate in covariates:
        if not (allowed := covariate.allows(covariate.values)).all():
            record = int(allowed.argmin())
            cause, row = covariate.why_not(float(covariate.values[record])), int(rows[record])
            return Problem(
                f"{table.place(row)}: {cause}", "error", row, covariate.name, code="bad-value"
            )
    return None


def _ramp_failures(
    table: Table, columns: StressColumns, rows: Ints, count: Floats, problems: list[Problem]
) -> RampFailures:
    covariates = tuple(read_covariate(table, term, rows) for term in columns.terms)
    targets, reached = covariates[0].values, np.full(len(rows), np.nan)
    if columns.ramp_load:
        reached = _numbers(table, columns.ramp_load, rows, "load", needed=False)
    if unknown := float(count[np.isnan(reached)].sum()):
        problems.append(
            Problem(
                f"The load reached is not given for {counted(unknown, 'ramp failure')}, so each "
                "counts as broken somewhere below its target. A column of loads reached would "
                "sharpen the strength estimate.",
                "note",
                code="ramp-load-missing",
            )
        )
    if (beyond := reached > targets).any():
        at = int(beyond.argmax())
        problems.append(
            Problem(
                f"{table.place(rows[at])}: a ramp failure at {number(reached[at])} lies above its "
                f"target of {number(targets[at])}. Check the row, and that both columns have "
                "the same unit.",
                row=int(rows[at]),
                column=columns.ramp_load,
                code="ramp-above-target",
            )
        )
    return RampFailures(covariates, reached, count)


def temperature_caveats(table: Table, columns: StressColumns) -> list[Problem]:
    caveats = []
    for term in columns.terms:
        column = table.column(term.column)
        stated = stated_temperature_unit(column)
        if term.law == "arrhenius" and stated is None and term.temperature_unit == "C":
            text = f"“{column.name}” is read as a temperature in °C. Change the unit if it is not."
            caveats.append(Problem(text, "note", code="unit-assumed"))
        elif term.law == "power" and TEMPERATURE(column) and stated not in ("K", "R"):
            caveats.append(
                Problem(
                    f"“{column.name}” looks like a temperature, for which a power law depends on "
                    "where the scale has its zero. The Arrhenius law is the usual choice.",
                    code="power-law-on-temperature",
                    cures=(using_arrhenius(term.column, term is columns.stress),),
                )
            )
    return caveats
