"""A project's groups and terms, partly pooled."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.arrays import Floats
from core.bayes.mcmc.draws import Draws
from core.bayes.mcmc.run import Run
from core.errors import Cure, InputError, Problem
from core.life.distributions.families import Family
from core.life.distributions.standard_kernel import EXTREME_VALUE
from core.likelihood.splitting import coded_labels
from core.likelihood.study import comparison_needs, record_labels, split_column
from core.models.columns import StressColumns, chosen_columns, completed_term
from core.models.settings import Term
from core.models.study import law_fault, read_covariate, temperature_caveats
from core.pooling.fit import PooledFit, fit_pooled, with_own_shape
from core.pooling.posterior import PooledPosterior, pooled_posterior
from core.pooling.settings import PoolingSettings
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
from core.records.mixed_stresses import mixed_stress_problems, stress_column
from core.records.source import life_data, life_inputs, life_table
from core.wording import listed

MOST_GROUPS = 500
_DRAWS, _CHAINS, _WARM_UP = (1200, 4000), 2, 200
_LEVELS_DRAWN = 200_000


@dataclass(frozen=True, eq=False)
class PooledStudy:
    """`names`, `units` and `failures` are by group. `problems` concern the terms."""

    column: str
    names: tuple[str, ...]
    units: Floats
    failures: Floats
    fit: PooledFit
    problems: tuple[Problem, ...]

    @property
    def caution(self) -> float:
        """For NUTS. With few groups it is open which are unusual, and the posterior is lumpy."""
        return 5.0 if len(self.names) < 25 else 1.0

    @property
    def usage_unit(self) -> str:
        return self.fit.alike.data.usage_unit


def can_pool(family: Family) -> bool:
    return family.code == EXTREME_VALUE


def pooling_terms(project: Project) -> tuple[Term, ...]:
    """Cheap: the terms beside the groups, with every guess made."""
    if (terms := project.get(PoolingSettings).terms) is not None:
        return tuple(completed_term(life_table(project), term) for term in terms)
    stress = chosen_columns(project).stress
    if stress is None or stress.column == split_column(project):
        return ()
    return (replace(stress, service=None),)


def pooling_inputs(project: Project) -> Any:
    """Cheap and comparable: all that `pooled_study` takes from the project."""
    columns = split_column(project), stress_column(project), pooling_terms(project)
    return life_inputs(project), columns, project.get(PoolingSettings)


def pooling_cure(label: str, *option: str, **fields: Any) -> Cure:
    return Cure(label, lambda project: project.changing(PoolingSettings, **fields), option)


_studies: Recent[PooledStudy] = Recent(2)
_posteriors: Recent[PooledPosterior] = Recent(2)
_draws: Recent[Draws] = Recent(2)


def pooled_study(project: Project, family: Family, progress: Progress = SILENT) -> PooledStudy:
    if not can_pool(family):
        raise InputError(
            f"Only Weibull lives are pooled. Use that family, or fit a {family.spoken} life to "
            "each group apart.",
            code="method-unsuited",
        )
    return _studies.get((pooling_inputs(project), family), lambda: _read(project, family, progress))


def study_posterior(study: PooledStudy, progress: Progress = SILENT) -> PooledPosterior:
    return _posteriors.get(study, lambda: pooled_posterior(study.fit, study.names, progress))


def study_draws(study: PooledStudy, progress: Progress = SILENT) -> Draws:
    """A short seeded run, which gives the groups' intervals where nobody asked for a sampler."""
    model = study_posterior(study, progress).model
    run = Run(model, "nuts", _CHAINS, _WARM_UP, target_acceptance=1 - 0.2 / study.caution)
    total = int(np.clip(_LEVELS_DRAWN / len(study.names), *_DRAWS))
    return _draws.get(study, lambda: run.advance(total, progress=progress))


def _read(project: Project, family: Family, progress: Progress) -> PooledStudy:
    data, table, column = life_data(project, progress), life_table(project), split_column(project)
    if column is None:
        raise InputError(comparison_needs(project), code="role-missing")
    labels = record_labels(project, data, column)
    names, groups = coded_labels(labels, "groups", progress, MOST_GROUPS)
    if len(names) < 2:
        raise InputError(
            "This column gives only one group, so there is nothing to compare.", code="one-group"
        )
    settings, terms, rows = project.get(PoolingSettings), pooling_terms(project), data.rows
    assert rows is not None
    covariates = tuple(read_covariate(table, term, rows) for term in terms)
    if fault := law_fault(table, covariates, rows):
        raise InputError.of(fault)
    if any(c.is_category and c.name == column for c in covariates):
        others = tuple(term for term in terms if term.column != column)
        raise InputError(
            f"“{column}” holds the groups, so it cannot also be a category beside them.",
            code="role-clash",
            cures=[pooling_cure("Drop that term", terms=others)],
        )
    if settings.terms is None:
        # A stress that nobody chose, and that never varies, is no reason to refuse.
        covariates = tuple(c for c in covariates if np.ptp(c.values))
    progress(0.1, "Pooling the groups")
    fit = fit_pooled(data, groups, covariates, family, progress)
    units, failures = (
        np.bincount(groups, w).astype(float) for w in (data.count, data.count * ~data.running)
    )
    for group in _own_shapes(settings.own_shapes, names, failures, family):
        fit = with_own_shape(fit, group, progress)
    used = column, *(c.name for c in covariates)
    problems = [p for p in mixed_stress_problems(project) if p.column not in used]
    problems += [
        replace(p, cures=()) for p in temperature_caveats(table, StressColumns(None, terms, "", ""))
    ]
    return PooledStudy(column, tuple(names), units, failures, fit, tuple(problems))


def _own_shapes(
    asked: Sequence[str], names: list[str], failures: Floats, family: Family
) -> list[int]:
    own = [names.index(name) for name in dict.fromkeys(asked) if name in names]
    if unknown := [name for name in asked if name not in names]:
        cause = f"There is no group “{unknown[0]}”. The groups are {listed(names, 20)}."
    elif own and family.fixed_shape:
        cause = "The shape is assumed, so no group can have one of its own."
    elif own and min(failures[own].min(), np.delete(failures, own).sum()) < 2:
        cause = "A shape of its own needs two failures in the group, and two among the rest."
    else:
        return own
    raise InputError(
        cause, code="bad-setting", cures=[pooling_cure("Use one shape", own_shapes=())]
    )
