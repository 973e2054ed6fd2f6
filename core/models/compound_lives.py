"""Ranks the compound lives, which take no terms, with the families."""

import math
from collections.abc import Sequence
from dataclasses import replace

from core.formatting import number
from core.life.compound.fit import CompoundFit
from core.life.compound.forms import COMPOUNDS, LIMITED, MIXTURE, THRESHOLD
from core.likelihood.analysis import LifeAnalysis
from core.likelihood.ranking import CLEAR_AIC_GAP, size_of
from core.models.comparison import Score
from core.models.results.verdicts import family_words
from core.progress import SILENT, Progress
from core.wording import capitalised, listed

_IRREGULAR = {
    LIMITED.name: "no plain chi-square holds on the edge where every unit can fail",
    THRESHOLD.name: "no chi-square holds for a threshold, which moves the edge of the ages",
}
_TWO_PARTS = "no chi-square holds for one part against two"


def with_compound_lives(
    families: Sequence[Score], analysis: LifeAnalysis, progress: Progress = SILENT
) -> tuple[tuple[Score, ...], tuple[CompoundFit, ...]]:
    """The scores of these families and of the compound lives, lowest AIC first, and their fits."""
    scores = [
        replace(s, within=s.within.union(COMPOUNDS)) if s.name in ("weibull", "exponential") else s
        for s in families
    ]
    fits = []
    for done, form in enumerate(COMPOUNDS.values()):
        progress(done / len(COMPOUNDS), f"Fitting: {form.title}")
        fits.append(fit := analysis.compound(form.name, progress))
        scores.append(
            Score(
                *(form.name, form.title, families[0].scored_on, fit.units, size_of(fit)),
                fit.loglik,
                frozenset([MIXTURE.name] if form is LIMITED else []),
                fit.no_maximum,
                irregular=_IRREGULAR.get(form.name, _TWO_PARTS),
                on_edge="weibull" if form is LIMITED else None,
            )
        )
    # Rounded, so that a life that reduces to a simpler one follows it.
    scores.sort(key=lambda score: round(score.aic, 5) if score.fitted else math.inf)
    return tuple(scores), tuple(fits)


def lives_verdict(scores: Sequence[Score], among_families: str) -> str:
    """`scores` run from the best. `among_families` is the verdict without the compound lives."""
    best, family = scores[0], next(score for score in scores if score.name not in COMPOUNDS)
    if best is family:
        return among_families
    life, gap = capitalised(COMPOUNDS[best.name].spoken), family.aic - best.aic
    if gap < CLEAR_AIC_GAP:
        return (
            f"{among_families} {life} scores a little better (AIC {number(gap, 2)} lower), as "
            "it may by chance."
        )
    close = [
        COMPOUNDS[s.name].spoken
        for s in scores[1:]
        if s.fitted and s.aic - best.aic < 2 and s.parameters == len(COMPOUNDS[s.name].names)
    ]
    rivals = f", though the data cannot tell it from {listed(close, last='or')}" if close else ""
    return (
        f"{life} fits clearly better than the best single family, the {family_words(family)} "
        f"(AIC {number(gap, 2)} lower){rivals}. Choose it in the Likelihood tab for its lives "
        "and bounds."
    )
