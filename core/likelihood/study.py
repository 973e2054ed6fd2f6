"""Applies a project's likelihood settings to its life data."""

from dataclasses import replace
from functools import partial
from typing import Any

from core.arrays import Texts
from core.bayes.grid import GridPosterior, grid_posterior
from core.bayes.prior import prior_for
from core.bayes.settings import PriorSettings
from core.errors import Cure, InputError, Problem
from core.life.bounds.methods import BayesianBounds, Bounds, Confidence
from core.life.compound.bounds import CompoundBounds
from core.life.compound.fit import CompoundFit
from core.life.compound.forms import COMPOUNDS
from core.life.data import LifeData
from core.life.distributions.families import SHAPED, WEIBULL, Family
from core.likelihood.analysis import LifeAnalysis, analysis_of, chosen_family
from core.likelihood.comparison import LifeComparison, compare_parts
from core.likelihood.compound import CompoundEstimates, compound_bounds, compound_estimates
from core.likelihood.estimates import Estimates, assumption, estimates
from core.likelihood.ranking import with_better_life
from core.likelihood.settings import LikelihoodSettings
from core.likelihood.splitting import mode_problems, split_groups, split_modes
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
from core.records.link import gives_life
from core.records.mixed_stresses import mixed_stress_problems
from core.records.source import free_columns, life_data, life_table, role_column


def life_analysis(project: Project, progress: Progress = SILENT) -> LifeAnalysis:
    return analysis_of(life_data(project, progress))


def refuse_prior_alone(project: Project, progress: Progress = SILENT) -> None:
    """Where the ages come with a life, an answer from a prior would only contradict Fleet's."""
    if not gives_life(project, progress):
        return
    if life_analysis(project, progress).fit(WEIBULL, progress).no_maximum:
        raise InputError(
            "Too few units have failed to fit a life, and a prior would overrule what the Damage "
            "tab knows of it. Open Fleet, which forecasts from that.",
            code="life-left-to-fleet",
        )


def life_posterior(
    project: Project, progress: Progress = SILENT, family: Family = WEIBULL
) -> GridPosterior:
    refuse_prior_alone(project, progress)
    data = life_data(project, progress)
    return grid_posterior(data, prior_for(data, project.get(PriorSettings), family), progress)


def prior_family(settings: LikelihoodSettings) -> Family:
    """The one that Bayesian bounds put the prior on, or else that of the contours."""
    return SHAPED.get(settings.family, WEIBULL) if settings.bounds == "bayesian" else WEIBULL


def chosen_bounds(project: Project, progress: Progress = SILENT) -> Bounds:
    """The family and kind of bounds that the settings name, or the reason there are none."""
    settings, analysis = project.get(LikelihoodSettings), life_analysis(project, progress)
    family, confidence = chosen_family(settings), Confidence(settings.level, settings.one_sided)
    if settings.family in COMPOUNDS:
        return compound_bounds(analysis, settings.family, confidence, settings.bounds, progress)
    if settings.bounds == "bayesian":
        if family.fixed_shape:
            raise InputError(
                "Bayesian bounds need the Weibull family, or another whose shape is not fixed. "
                "Choose one, or likelihood-ratio or Fisher bounds.",
                code="method-unsuited",
                cures=[_choice("Use likelihood-ratio bounds", bounds="likelihood-ratio")],
            )
        posterior = life_posterior(project, progress, family)
        return BayesianBounds(partial(posterior.draws, seed=0), confidence, family)
    fit = analysis.fit(family, progress)
    if fit.no_maximum and not (family.fixed_shape and fit.failures == 0):
        refuse_prior_alone(project, progress)
        fixed = "" if family.fixed_shape else "the Weibayes family, or "
        shaped = WEIBULL if family.fixed_shape else family
        raise InputError(
            f"{fit.no_maximum} Choose {fixed}{shaped.title} with Bayesian bounds.",
            code="no-maximum",
            cures=[_choice("Use Bayesian bounds", family=shaped.name, bounds="bayesian")],
        )
    return analysis.bounds(family, confidence, settings.bounds, progress)


def chosen_compound(project: Project, progress: Progress = SILENT) -> CompoundFit | None:
    """The fit of the compound life that the settings name, if they name one."""
    name = project.get(LikelihoodSettings).family
    return life_analysis(project, progress).compound(name, progress) if name in COMPOUNDS else None


def life_estimates(
    analysis: LifeAnalysis, bounds: Bounds, progress: Progress = SILENT
) -> Estimates | CompoundEstimates:
    """Of a life of any form. If it misfits, its warning offers one that fits."""
    found: Estimates | CompoundEstimates
    if isinstance(bounds, CompoundBounds):
        found = compound_estimates(analysis, bounds, progress)
    else:
        found = estimates(analysis, bounds, progress)
    if assumption(bounds.family):
        return found
    return replace(found, problems=tuple(with_better_life(analysis, found.problems, progress)))


def _choice(label: str, **fields: Any) -> Cure:
    return Cure(label, lambda project: project.changing(LikelihoodSettings, **fields))


def split_column(project: Project) -> str | None:
    """The column to compare by: the user's, or else that of the modes or the groups. Cheap."""
    chosen = project.get(LikelihoodSettings).split_column
    return chosen or role_column(project, "mode") or role_column(project, "group")


def splits_by_mode(project: Project) -> bool:
    reading = project.get(LikelihoodSettings).split_as
    if reading != "auto":
        return reading == "modes"
    return role_column(project, "mode") == (split_column(project) or "")


def comparison_needs(project: Project) -> str:
    """What to say where there is no `split_column`."""
    if free_columns(project):
        return "Choose the column that holds the groups or the failure modes."
    return "To compare sites, batches or failure modes, the data need a column naming them."


def pooled_in_comparison(project: Project) -> list[Problem]:
    """Groups of one stress each pool nothing."""
    return [p for p in mixed_stress_problems(project) if p.column != split_column(project)]


def record_labels(project: Project, data: LifeData, column: str) -> Texts:
    """The column's cell for each record."""
    labels = life_table(project).texts(column)
    return labels if data.rows is None else labels[data.rows]


def chosen_comparison(project: Project, progress: Progress = SILENT) -> LifeComparison:
    """The groups or failure modes that the settings name, fitted and compared."""
    settings, analysis = project.get(LikelihoodSettings), life_analysis(project, progress)
    column, competing, data = split_column(project), splits_by_mode(project), analysis.data
    if column is None:
        raise InputError(comparison_needs(project), code="role-missing")
    family = chosen_family(settings)

    def make() -> LifeComparison:
        labels = record_labels(project, data, column)
        if not competing:
            groups = split_groups(data, labels, progress)
            return compare_parts(groups, family, False, settings.level, progress)
        modes = split_modes(data, labels, settings.other_modes, progress)
        found = compare_parts(modes, family, True, settings.level, progress)
        assumed = mode_problems(data, labels, settings.other_modes)
        return replace(found, problems=(*found.problems, *assumed))

    # Only the latest is kept, since each holds a copy of the records.
    latest: Recent[LifeComparison] = analysis.kept("comparison", lambda: Recent(1))
    return latest.get((column, competing, family, settings.level, settings.other_modes), make)
