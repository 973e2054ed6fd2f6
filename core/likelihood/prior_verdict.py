"""Notices where a posterior is sure about wear-out and the records alone are not."""

from core.bayes.grid import grid_posterior
from core.bayes.prior import prior_for
from core.bayes.sentences import PRIOR_VERDICT, chance
from core.bayes.settings import PriorSettings
from core.bayes.summary import PosteriorSummary
from core.errors import Problem, Severity
from core.formatting import span
from core.life import measures
from core.life.bounds.methods import Confidence
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL
from core.likelihood.analysis import LifeAnalysis, analysis_of
from core.likelihood.estimates import Estimates
from core.progress import SILENT, Progress

# A chance beyond this, either way, reads as a verdict.
_SURE = 0.9


def prior_verdict_problems(
    data: LifeData,
    summary: PosteriorSummary,
    progress: Progress = SILENT,
    severity: Severity = "warning",
) -> list[Problem]:
    """One problem, which names both answers, or none."""
    rising = summary.p_wear_out
    if summary.family != WEIBULL or 1 - _SURE < rising < _SURE:
        return []
    analysis = analysis_of(data)
    shapes = analysis.kept("credited shapes", lambda: _credited_shapes(analysis, progress))
    if shapes and (shapes[0] > 1 if rising > 0.5 else shapes[1] < 1):
        return []
    alone = "finds no bounds on the shape"
    if shapes:
        alone = f"puts the shape at {span(*shapes, '', 2)}, where 1 is no wear-out"
    message = (
        f"The Likelihood fit (“fit”) takes the records alone, and {alone}. The Sampler (“sample”) "
        f"adds a prior, and puts the chance of wear-out at {chance(rising)}. A verdict needs the "
        "records' own 95\u00a0% bounds behind it."
    )
    return [Problem(message, severity, code=PRIOR_VERDICT)]


def default_prior_notes(data: LifeData, found: Estimates, progress: Progress) -> list[Problem]:
    """For a fit that cannot tell whether the units wear out: what the Sampler would say."""
    low, high = found.credited_shapes
    if found.bounds.family != WEIBULL or not low <= 1 <= high:
        return []
    summary = grid_posterior(data, prior_for(data, PriorSettings()), progress).summary
    return prior_verdict_problems(data, summary, progress, "note")


def _credited_shapes(analysis: LifeAnalysis, progress: Progress) -> tuple[float, float] | None:
    fit = analysis.fit(WEIBULL, progress)
    if fit.no_maximum or fit.failures < 2:
        return None
    _, lows, highs = zip(
        *(
            analysis.bounds(WEIBULL, Confidence(), method, progress)
            .on(measures.SHAPE, progress)
            .single
            for method in ("likelihood-ratio", "auto")
        ),
        strict=True,
    )
    return min(lows), max(highs)
