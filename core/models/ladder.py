"""The ladder of models, from no stress effect to a distribution for every level."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core.errors import InputError
from core.formatting import quantity
from core.life.data import LifeData
from core.life.distributions.families import FAMILIES, Family, family_named
from core.models.comparison import RatioTest, Score, likelihood_ratio_test
from core.models.levels import (
    LevelFit,
    fit_levels,
    fit_scale_per_level,
    too_many_levels,
    why_no_full_model,
)
from core.models.ramp import fit_strength
from core.models.regression.covariates import Covariate, law_title
from core.models.regression.fit import Regression, fit_regression
from core.models.settings import RampFit
from core.models.study import Study, fit_law, fit_ramp
from core.progress import SILENT, Progress
from core.recent import Recent
from core.wording import capitalised


@dataclass(frozen=True, eq=False)
class Ladder:
    """The models of the units that reached their load. `fits` has the regressions among them.

    `check` tests the law against the largest model that could be fitted. If some level has too
    few failures for that, it is a test on the `checked_levels` alone.
    """

    study: Study
    family: Family
    scores: tuple[Score, ...]
    fits: dict[str, Regression]
    levels: tuple[LevelFit, ...]
    check: RatioTest | None
    checked_levels: int

    @property
    def law(self) -> Regression | None:
        return self.fits.get("law")

    @property
    def law_rejected(self) -> bool:
        return self.check is not None and self.check.rejects

    def score(self, name: str) -> Score:
        return next(score for score in self.scores if score.name == name)

    def test(self, one: str, other: str) -> RatioTest:
        return likelihood_ratio_test(self.score(one), self.score(other))


def law_name(study: Study) -> str:
    return law_title(study.covariates) + " with varying scatter" * study.varying_scatter


_ladders: Recent[Ladder] = Recent(8)


def fit_ladder(study: Study, family: str | Family, progress: Progress = SILENT) -> Ladder:
    """No stress effect, the law, a scale per level and the full model. Any of them may fail."""
    chosen = family_named(family)
    return _ladders.get((study, chosen), lambda: _fit_ladder(study, chosen, progress))


def _scored(blank: Score, fit: Callable[[], Regression], fits: dict[str, Regression]) -> Score:
    try:
        fits[blank.name] = fit()
    except InputError as refusal:
        return replace(blank, reason=str(refusal))
    return replace(blank, loglik=fits[blank.name].loglik, parameters=fits[blank.name].parameters)


def _fit_ladder(study: Study, family: Family, progress: Progress) -> Ladder:
    data, shapes, count = study.data, int(not family.fixed_shape), len(study.levels)
    scored_on, fits = "hold" if study.ramp else "all units", dict[str, Regression]()

    def blank(name: str, title: str, parameters: int | None, *within: str) -> Score:
        progress(len(fits) / 4, f"Fitting: {title}")
        return Score(name, title, scored_on, data.units, parameters, within=frozenset(within))

    larger = ("curved", "scale-per-level", "full")
    none = blank("none", "No stress effect", 1 + shapes, "law", *larger)
    none = _scored(none, lambda: fit_regression(data, (), family, progress), fits)
    title = capitalised(law_name(study)) + (" on hold" if study.ramp else "")
    size = 1 + sum(c.width for c in study.covariates) + shapes + study.varying_scatter
    law = blank("law", title, size, *larger)
    if study.varying_scatter:
        law = replace(law, within=law.within - {"scale-per-level"})
    law = _scored(law, lambda: fit_law(study, family, progress), fits)
    scale = blank("scale-per-level", "Scale per level", count + shapes, "full")
    full = blank("full", "Full model", count * (1 + shapes))
    if reason := too_many_levels(study):
        scores = [none, law, *(replace(s, reason=reason, parameters=None) for s in (scale, full))]
        check = None
        if law.fitted and (bends := _bends(fits["law"])):
            curved = blank("curved", "Law with a bend", None, "full")
            terms = (*study.covariates, *bends)
            curved = _scored(curved, lambda: study.fit(data, terms, family, progress), fits)
            scores.insert(2, curved)
            check = likelihood_ratio_test(law, curved) if curved.fitted else None
        return Ladder(study, family, tuple(scores), fits, (), check, count)
    levels = fit_levels(study, family, progress)
    scale = _scored(scale, lambda: fit_scale_per_level(study, levels, family, progress), fits)
    full = replace(full, loglik=sum(v.loglik for v in levels), reason=why_no_full_model(levels))
    tests = (likelihood_ratio_test(law, largest) for largest in (full, scale))
    check = next((test for test in tests if not test.invalid), None)
    if check is None and law.fitted and not full.fitted:
        check, count = _check_without_sparse_levels(study, levels, law, full, family, progress)
    return Ladder(study, family, (none, law, scale, full), fits, levels, check, count)


def _bends(law: Regression) -> list[Covariate]:
    """The square of each standardised stress regressor that has three values or more."""
    bends, column = [], 1
    for covariate in law.covariates:
        if not covariate.is_category and len(np.unique(covariate.values)) > 2:
            squares = law.likelihood.design[:, column] ** 2
            bends.append(Covariate(f"bend in {covariate.name}", squares, "log-linear"))
        column += covariate.width
    return bends


def _check_without_sparse_levels(
    study: Study,
    levels: tuple[LevelFit, ...],
    law: Score,
    full: Score,
    family: Family,
    progress: Progress,
) -> tuple[RatioTest | None, int]:
    """The law against the full model, both refitted to the levels that can stand alone."""
    kept = [level for level in levels if not level.reason]
    if len(kept) < 2:
        return None, 0
    records = np.concatenate([level.records for level in kept])
    data, terms = study.data.take(records), [c.take(records) for c in study.covariates]
    where = f"{len(kept)} of {len(levels)} levels"
    law = replace(law, title=f"{law.title}, on {where}", scored_on=where, observations=data.units)
    law = _scored(law, lambda: study.fit(data, terms, family, progress), {})
    parameters, loglik = len(kept) * (1 if family.fixed_shape else 2), sum(v.loglik for v in kept)
    full = Score("full", f"{full.title}, on {where}", where, data.units, parameters, loglik)
    test = likelihood_ratio_test(law, full)
    return (None, 0) if test.invalid else (test, len(kept))


def ramp_scores(
    ladder: Ladder, ramp_fit: RampFit, left_censor_time: float, progress: Progress = SILENT
) -> tuple[tuple[Score, ...], dict[str, Regression]]:
    """Rigorous, full with ramp and left-censored, and the last one's fit. None without a ramp."""
    study = ladder.study
    if study.ramp is None:
        return (), {}
    units, ramp_loglik, fault = study.data.units + study.ramp.units, math.nan, None
    try:
        if ramp_fit == "failures-only":
            records = study.strength_records()
            ramp_loglik = fit_strength(records.take(~records.running), progress=progress).loglik
        else:
            ramp_loglik = fit_ramp(study, progress).loglik
    except InputError as refusal:
        fault = str(refusal)

    def with_ramp(hold: Score, name: str, title: str, *within: str) -> Score:
        parameters = None if hold.parameters is None else hold.parameters + 2
        blank = Score(name, title, "ramp and hold", units, parameters, within=frozenset(within))
        if reason := hold.reason or fault:
            return replace(blank, reason=reason)
        total = ramp_loglik + hold.loglik
        return replace(blank, loglik=total, ramp_loglik=ramp_loglik, hold_loglik=hold.loglik)

    title = f"Left-censored at {quantity(left_censor_time, study.data.usage_unit)}"
    left = Score("left-censored", title, "coarsened times", units, ladder.score("law").parameters)
    fit = partial(fit_left_censored, study, ladder.family, left_censor_time, progress)
    fits: dict[str, Regression] = {}
    scores = (
        with_ramp(ladder.score("law"), "rigorous", "Rigorous", "full-with-ramp"),
        with_ramp(ladder.score("full"), "full-with-ramp", "Full with ramp"),
        _scored(left, fit, fits),
    )
    return scores, fits


def fit_left_censored(
    study: Study, family: Family, time: float, progress: Progress = SILENT
) -> Regression:
    """Ramp failures, and hold failures up to `time`, count only as "failed by then"."""
    data, ramp = study.data, study.ramp
    assert ramp is not None
    if not 0 < time < math.inf:
        raise InputError("The left-censoring time must be above zero.", code="bad-setting")
    if study.law_fault:
        raise InputError.of(study.law_fault)
    early, none = data.upper <= time, np.zeros(len(ramp.count))
    merged = LifeData.of(
        np.concatenate([np.where(early, 0.0, data.lower), none]),
        np.concatenate([np.where(early, time, data.upper), none + time]),
        np.concatenate([data.entry, none]),
        np.concatenate([data.count, ramp.count]),
        data.usage_unit,
    )
    terms = [
        held.joined(lost) for held, lost in zip(study.covariates, ramp.covariates, strict=True)
    ]
    return study.fit(merged, terms, family, progress)


def rank_families(
    study: Study, progress: Progress = SILENT
) -> tuple[tuple[Score, ...], dict[str, Regression]]:
    """The study's terms under each life family, lowest AIC first, and the fits by name."""
    scores, fits = [], dict[str, Regression]()
    for done, family in enumerate(FAMILIES.values()):
        progress(done / len(FAMILIES), f"Fitting: {family.title}")
        parameters = 1 + sum(c.width for c in study.covariates) + (not family.fixed_shape)
        within = frozenset(["weibull"] if family.fixed_shape else [])
        blank = Score(family.name, family.title, "all units", study.data.units, parameters)
        fit = partial(fit_law, study, family, progress)
        scores.append(_scored(replace(blank, within=within), fit, fits))
    return tuple(sorted(scores, key=lambda s: s.aic if s.fitted else math.inf)), fits
