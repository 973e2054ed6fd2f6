"""What each view of the tab shows, built in a worker. The report uses the same pages."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from core.bayes.sentences import life_sentence
from core.bayes.settings import PriorSettings
from core.errors import InputError, Problem
from core.formatting import estimate_and_range, percent
from core.life.bounds.methods import Bounds
from core.life.compound.forms import COMPOUNDS
from core.life.distributions.families import WEIBULL
from core.life.other_estimates import TITLES, LifeLine
from core.likelihood import curves
from core.likelihood.analysis import LifeAnalysis, chosen_family
from core.likelihood.calculator import Calculation, calculate
from core.likelihood.compound import CompoundEstimates, compound_fit_sentence, reduction_problems
from core.likelihood.contour_maps import Window, contour_maps, why_no_contours
from core.likelihood.estimates import (
    Estimates,
    assumption,
    fit_sentence,
    methods_table,
    other_line,
)
from core.likelihood.prior_verdict import prior_verdict_problems
from core.likelihood.ranking import families_table
from core.likelihood.settings import LikelihoodSettings
from core.likelihood.study import (
    chosen_bounds,
    chosen_comparison,
    chosen_compound,
    comparison_needs,
    life_analysis,
    life_estimates,
    life_posterior,
    pooled_in_comparison,
    split_column,
)
from core.progress import Progress
from core.project.project import Project
from core.records.mixed_stresses import MIXED_STRESSES, mixed_stress_problems
from core.records.source import reading_doubts
from gui.pages.page import Page
from gui.plots.figure import Guide, Layer, Points
from gui.tabs.likelihood import comparison_figures, contour_figures, figures
from gui.tabs.likelihood.pooled import is_pooled, pooled_page, pooling_offer

_NO_BEST_FIT = "The data alone cannot say how long these units last."


def contour_page(project: Project, progress: Progress, window: Window | None = None) -> Page:
    """Always Weibull, whose plane the barrel paper draws."""
    analysis, rated = life_analysis(project, progress), project.get(PriorSettings).rated_life
    fit, unit = analysis.fit(WEIBULL, progress), analysis.data.usage_unit
    problems, opening = mixed_stress_problems(project), _opening(project)
    plots, posterior, together = [], None, None
    if cause := why_no_contours(analysis):
        problems.append(cause)
    else:
        try:
            posterior = life_posterior(project, progress)
        except InputError as refusal:
            problems.append(refusal.problem)
        alone, together = contour_maps(analysis, posterior, window, progress)
        plots.append(contour_figures.likelihood_figure(alone, rated, unit))
    sentence, aside, found = _NO_BEST_FIT, "", None
    if fit.no_maximum:
        problems.append(Problem(fit.no_maximum, code="no-maximum"))
    if posterior or not fit.no_maximum:
        suited = project.get(LikelihoodSettings).bounds in ("auto", "conditional")
        method = "bayesian" if fit.no_maximum else "auto" if suited else "likelihood-ratio"
        fixed = project.changing(
            LikelihoodSettings, family="weibull", bounds=method, one_sided=False
        )
        _, found, doubts = _fitted(fixed, progress)
        tried = ("--family", project.get(LikelihoodSettings).family)
        problems += [
            replace(p, cures=tuple(c for c in p.cures if c.option != tried)) for p in doubts
        ]
    if found:
        sentence = found.sentence(rated, _NO_BEST_FIT if fit.no_maximum else opening)
    if form := COMPOUNDS.get(project.get(LikelihoodSettings).family):
        sentence += f" For {form.spoken}, open the Probability plot."
    if posterior and together:
        plots += [
            contour_figures.posterior_figure(together, rated, unit),
            contour_figures.shape_prior_figure(
                posterior.prior.shape_alpha, posterior.prior.shape_rate
            ),
            contour_figures.scale_prior_figure(posterior.prior),
        ]
        problems += posterior.problems
        problems += prior_verdict_problems(analysis.data, posterior.summary, progress, "note")
        if not (fit.no_maximum or opening or (found and found.misses)):
            aside = (
                f"With the prior: {_continued(life_sentence(posterior.summary, problems=problems))}"
            )
    return Page(
        sentence, plots, [found.table if found else None], [*dict.fromkeys(problems)], aside
    )


def probability_page(project: Project, progress: Progress) -> Page:
    settings, analysis = project.get(LikelihoodSettings), life_analysis(project, progress)
    family, rated = chosen_family(settings), project.get(PriorSettings).rated_life
    bounds, found, problems = _fitted(project, progress)
    compound = chosen_compound(project, progress)
    points = curves.observed(analysis, family, settings.points, progress, compound)
    ages, second = curves.probability_ages(analysis, points.ages, rated), None
    if compound:
        if not ((one := compound.weibull).no_maximum or compound.simpler is one):
            second = "One Weibull", LifeLine(one.shape, one.scale)
    elif (key := settings.second_line) != "none":
        try:
            second = TITLES[key], other_line(analysis, family, key, settings.points, progress)
        except InputError as refusal:
            problems.append(replace(refusal.problem, severity="warning", code="view-left-out"))
    fitted = (bounds, curves.probability_curve(bounds, ages, progress)) if bounds else None
    unit = analysis.data.usage_unit
    return Page(
        found.sentence(rated, _opening(project)) if found else "",
        [figures.probability_figure(family, ages, points, fitted, second, rated, unit)],
        [
            found.table if found else None,
            families_table(analysis, True, progress)
            if compound
            else methods_table(analysis, family, settings.points, progress),
        ],
        [*problems, *points.problems],
        compound_fit_sentence(analysis, compound, progress)
        if compound
        else fit_sentence(analysis, family, progress),
    )


def survival_page(project: Project, progress: Progress) -> Page:
    analysis, rated = life_analysis(project, progress), project.get(PriorSettings).rated_life
    family, unit = chosen_family(project.get(LikelihoodSettings)), analysis.data.usage_unit
    bounds, found, problems = _fitted(project, progress)
    compound = chosen_compound(project, progress)
    seen = curves.observed_survival(analysis, family, progress, compound)
    tables = [families_table(analysis, bool(compound or (found and found.misses)), progress)]
    problems += seen.problems
    if not (bounds and found):
        return Page("", [figures.survival_figure(None, seen, (), unit)], tables, problems)
    near = rated if rated and rated < 2 * analysis.data.oldest_age else 0.0
    ages = curves.usage_ages(analysis, bounds, max(near, analysis.data.oldest_age))
    sound = bounds, curves.survival_curve(bounds, ages, progress)
    in_use = curves.usage_ages(analysis, bounds)
    plots = [
        figures.survival_figure(sound, seen, figures.rated_guide(rated, sound), unit),
        figures.hazard_figure((bounds, curves.hazard_curve(bounds, in_use, progress)), unit),
    ]
    return Page(found.survival_sentence(), plots, tables, problems)


def calculator_page(project: Project, progress: Progress) -> Page:
    settings, analysis = project.get(LikelihoodSettings), life_analysis(project, progress)
    bounds, found, problems = _fitted(project, progress)
    if not (bounds and found):
        return Page(problems=problems)
    data, unit = analysis.data, analysis.data.usage_unit
    sums = calculate(data, bounds, settings.share_failed, settings.age, settings.further, progress)
    life = sums.b_life[0] if np.isfinite(sums.b_life[0]) else 0.0
    ages = curves.usage_ages(analysis, bounds, 1.1 * max(sums.age, life))
    sound = bounds, curves.survival_curve(bounds, ages, progress)
    risk = bounds, curves.risk_curve(bounds, sums.age, sums.further, progress)
    asked = Guide(x=sums.further, dash="dot", colour="ink", name="Usage asked for")
    plots = [
        figures.survival_figure(sound, None, _marks(sums, unit), unit),
        figures.risk_figure(risk, sums.age, [asked], unit),
    ]
    sentence = f"{sums.life_sentence} {sums.risk_sentence}"
    brief = assumption(bounds.family) + sums.risk_sentence
    if found.misses:
        sentence = brief = found.sentence()
    return Page(sentence, plots, [sums.table], [*problems, *sums.problems], brief=brief)


def comparison_page(project: Project, progress: Progress) -> Page:
    if split_column(project) is None:
        return Page(comparison_needs(project))
    if is_pooled(project):
        page = pooled_page(project, progress)
        return replace(page, problems=_as_one_weibull(project, [*page.problems]))
    analysis, comparison = life_analysis(project, progress), chosen_comparison(project, progress)
    drawn = comparison_figures.drawn_parts(comparison)
    problems = _as_one_weibull(project, [*pooled_in_comparison(project), *comparison.problems])
    problems += pooling_offer(project)
    if len(drawn) < sum(part.failures > 0 for part in comparison.parts):
        text = f"The plots show the {len(drawn)} with the most failures. The tables cover all."
        problems.append(Problem(text, "note", code="parts-not-plotted"))
    points = np.concatenate([np.empty(0), *(part.points.ages for part in drawn if part.points)])
    plots = [
        comparison_figures.overlaid_contours(comparison) if comparison.fitted else None,
        comparison_figures.overlaid_probability(
            comparison, curves.probability_ages(analysis, points)
        ),
    ]
    if comparison.combined_b10:
        ages = np.linspace(0.001, 1.5, 120) * analysis.data.oldest_age
        plots.append(comparison_figures.combined_figure(comparison, ages))
    return Page(comparison.sentence, plots, comparison.tables, problems)


def _fitted(
    project: Project, progress: Progress
) -> tuple[Bounds | None, Estimates | CompoundEstimates | None, list[Problem]]:
    """The chosen bounds and their estimates. Without them the observed points are still shown."""
    analysis, pooled = life_analysis(project, progress), mixed_stress_problems(project)
    try:
        bounds = chosen_bounds(project, progress)
    except InputError as refusal:
        return None, None, [*pooled, refusal.problem]
    found = _estimates(analysis, bounds, progress)
    bayesian = bounds.method == "Bayesian"
    doubts = life_posterior(project, progress, bounds.family).problems if bayesian else ()
    compound = chosen_compound(project, progress)
    reduced = reduction_problems(compound) if compound else ()
    return bounds, found, [*pooled, *reduced, *found.problems, *doubts]


def _as_one_weibull(project: Project, doubts: list[Problem]) -> list[Problem]:
    """The caveats of a view that cannot show the compound life that was chosen, if one was."""
    if (form := COMPOUNDS.get(project.get(LikelihoodSettings).family)) is None:
        return doubts
    message = (
        f"This view fits single Weibull lives, and cannot show {form.spoken}. For that, open the "
        "Probability plot, Survival and hazard, or the Calculator."
    )
    return [Problem(message, code="one-weibull-view"), *doubts]


def _opening(project: Project) -> str:
    return MIXED_STRESSES if mixed_stress_problems(project) else ""


def _estimates(
    analysis: LifeAnalysis, bounds: Bounds, progress: Progress
) -> Estimates | CompoundEstimates:
    if bounds.method == "Bayesian":
        return life_estimates(analysis, bounds, progress)
    key = "estimates", bounds.family, bounds.title, bounds.name
    return analysis.kept(key, lambda: life_estimates(analysis, bounds, progress))


def _marks(sums: Calculation, unit: str) -> list[Layer]:
    marks: list[Layer] = [Guide(x=sums.age, dash="dot", colour="ink", name="Age asked for")]
    if np.isfinite(life := sums.b_life[0]):
        about, _ = estimate_and_range(*sums.b_life, unit)
        name = f"{percent(sums.share_failed)} failed by {about}"
        marks.append(Points([life], [1 - sums.share_failed], "diamond", 11, name=name, colour=1))
    return marks


def _continued(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def warned(build: Callable[..., Page]) -> Callable[..., Page]:
    """Every page carries the warnings about the table."""

    def with_warnings(project: Project, progress: Progress, **options: Any) -> Page:
        warnings = reading_doubts(project, progress)
        page = build(project, progress, **options)
        return replace(page, problems=[*page.problems, *warnings])

    return with_warnings
