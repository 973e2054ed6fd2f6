"""A life in two parts as a subject for the sampler, and what its draws conclude."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.averaging.forms import SHAPE_SPREAD, USUAL_SHAPE
from core.bayes.compound_target import SAMPLED, Peaks, two_parts_of
from core.bayes.compound_target_kernel import THETA_SIZE
from core.bayes.mcmc.draws import Draws
from core.bayes.settings import SamplerSettings
from core.bayes.targets import two_parts_model
from core.errors import Cure, InputError, Problem
from core.formatting import counted, labelled, number, percent, quantity, rounded, span
from core.life.compound.forms import COMPOUNDS, LIMITED, MIXTURE, STEEPEST_PART, Compound
from core.life.data import LifeData
from core.life.distributions.model import LifeModel
from core.likelihood.analysis import analysis_of
from core.likelihood.compound import parameter_labels
from core.likelihood.ranking import CLEAR_AIC_GAP, aic_of
from core.progress import SILENT, Progress
from core.results import ResultTable
from core.sampler.subjects import Subject

_MOST_DRAWS = 20_000
# Where one part has few failures the posterior narrows sharply, and the usual steps diverge.
_CAUTION = 5.0
_PRIOR = (
    f"The wide prior of the averaged forecast: each shape is lognormal about {USUAL_SHAPE}, with "
    f"a log deviation of {SHAPE_SPREAD}, and below {STEEPEST_PART:.0f}."
)


def sampling_life(name: str, label: str) -> Cure:
    return Cure(
        label, lambda project: project.changing(SamplerSettings, family=name), ("--family", name)
    )


def compound_subject(data: LifeData, name: str, progress: Progress = SILENT) -> Subject:
    if name not in SAMPLED:
        raise InputError(
            f"{COMPOUNDS[name].title} lives are not sampled: the likelihood can be infinite at "
            "the first failure. The Likelihood tab and the fit command give their bounds.",
            code="cannot-sample",
        )
    form, one = SAMPLED[name], sampling_life("weibull", "Sample one Weibull")
    try:
        parts, log_reference, peaks = two_parts_of(data, form, progress)
    except InputError as refusal:
        raise InputError.of(replace(refusal.problem, cures=(one,))) from None
    labels = parameter_labels(form, data.usage_unit)

    def lives(stored: Floats) -> LifeModel:
        return form.lives(stored[:, list(form.entries)], log_reference)

    def parameter(label: str, draws: Floats) -> Floats:
        return form.parameters(lives(draws.T))[form.names[labels.index(label)]].clip(1e-300, 1e300)

    positive = [label for label, name in zip(labels, form.names, strict=True) if name != "p"]
    return Subject(
        form.title[0].lower() + form.title[1:],
        _PRIOR,
        two_parts_model(parts, peaks.centres, labels, parameter, positive),
        lambda stored: _conclusions(form, lives(stored[:: len(stored) // _MOST_DRAWS + 1]), data),
        (*_fit_problems(form, data, progress), *_several_peaks(peaks)),
        partial(peak_faults, peaks),
        _CAUTION,
    )


def _conclusions(form: Compound, life: LifeModel, data: LifeData) -> tuple[str, ResultTable]:
    unit, oldest = data.usage_unit, data.oldest_age

    def figures(values: Floats) -> list[float]:
        return np.quantile(values, [0.5, 0.025, 0.975], method="inverted_cdf").tolist()

    with np.errstate(over="ignore"):
        b10 = figures(np.exp(life.log_age_at(-np.log([0.9]))))
    failed = [*map(percent, figures(-np.expm1(-life.hazard(np.log([oldest])))))]
    found = {name: figures(values) for name, values in form.parameters(life).items()}
    rows = [
        (label, *(map(percent, found[name]) if name == "p" else found[name]))
        for name, label in zip(form.names, parameter_labels(form, unit), strict=True)
    ]
    by_oldest = f"Share failed by {quantity(oldest, unit)}"
    table = ResultTable.of_rows(
        f"{form.title}: posterior",
        ["Quantity", "Median", "95 % from", "95 % to"],
        [*rows, (labelled("B10 life", unit), *b10), (by_oldest, *failed)],
        f"Equal-tailed credible intervals. {_PRIOR}",
    )
    if b10[2] < math.inf:
        middle, low, high = map(rounded, b10)
        age = f"{quantity(middle, unit)} ({_within(span(low, high))})"
        sentence = f"10\u00a0% of all fail by about {age}"
    else:
        within = _within(f"{failed[1]} to {failed[2]}")
        sentence = f"about {failed[0]} of all fail by {quantity(oldest, unit)} ({within})"
    if form in (LIMITED, MIXTURE):
        share, least, most = map(percent, found["p"])
        kind = "can fail" if form is LIMITED else "are shorter-lived"
        sentence = (
            f"about {share} of the units {kind} ({_within(f'{least} to {most}')}), and {sentence}"
        )
    return f"Under {form.spoken}, {sentence}.", table


def _within(ends: str) -> str:
    return f"95\u00a0% interval {ends}"


def _fit_problems(form: Compound, data: LifeData, progress: Progress) -> list[Problem]:
    """Whether this form of life describes the records, and whether they call for it."""
    analysis = analysis_of(data)
    fit = analysis.compound(form.name, progress)
    if fit.peak and aic_of(fit.weibull) - aic_of(fit) >= CLEAR_AIC_GAP:
        return analysis.misfit(form, progress)
    why = fit.reduced or fit.no_maximum or f"The data do not clearly call for {form.spoken}."
    message = f"{why} So what is said of its parts rests largely on the prior."
    return [*analysis.misfit(form, progress), Problem(message, code="no-clear-gain")]


def _several_peaks(peaks: Peaks) -> list[Problem]:
    if len(peaks.shares) < 2:
        return []
    message = (
        f"The posterior has {len(peaks.shares)} peaks: the data can be split between the two parts "
        "in more than one way. A parameter's median may lie between them, so read its histogram."
    )
    return [Problem(message, "note", code="several-peaks")]


def peak_faults(peaks: Peaks, draws: Draws) -> list[str]:
    """R-hat cannot see a peak that every chain has left, nor say why chains disagree."""
    if len(peaks.shares) < 2:
        return []
    stride = draws.total // _MOST_DRAWS + 1
    chains = [trace[THETA_SIZE:, draws.warm_up :: stride].T for trace in draws.traces]
    count, size = peaks.centres.shape
    visits = np.array([np.bincount(peaks.nearest(c), minlength=count) / len(c) for c in chains])
    near = (peaks.distances(np.vstack(chains)) < special.chdtri(size, 0.01)).mean(axis=1)
    advice = (
        "Run more, and if that does not cure it, forecast from this life in the Fleet tab or "
        "choose a simpler one."
    )
    if np.ptp(visits, axis=0).max() > 0.5:
        return [
            f"The posterior has {count} peaks and the chains seldom cross between them, so the "
            f"run cannot weigh one against another. {advice}"
        ]
    if (missed := near < peaks.shares / 10).any():
        share = number(100 * peaks.shares[missed].sum(), 1)
        return [
            f"The chains all but missed {counted(int(missed.sum()), 'peak')} of the posterior, "
            f"which may hold {share}\u00a0% of it. {advice}"
        ]
    return []
