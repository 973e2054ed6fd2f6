"""Information criteria and likelihood-ratio tests, and the rules for when they mean anything."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from scipy import special

from core.formatting import MISSING, number
from core.models.chances import p_equals, p_number
from core.results import Heading, ResultTable
from core.wording import capitalised

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Score:
    """One model's maximised log-likelihood, on the data's own time scale.

    Two models can be compared only if `scored_on` is the same. `within` names the larger models
    of which this one is a special case. One that could not be fitted has a `reason` and NaNs.
    No chi-square holds for a test within an `irregular` model, for the reason given there, except
    at half its p-value for the model that lies `on_edge` of its range.
    """

    name: str
    title: str
    scored_on: str
    observations: int
    parameters: int | None
    loglik: float = math.nan
    within: frozenset[str] = frozenset()
    reason: str | None = None
    ramp_loglik: float = math.nan
    hold_loglik: float = math.nan
    irregular: str | None = None
    on_edge: str | None = None

    @property
    def fitted(self) -> bool:
        return self.reason is None

    @property
    def aic(self) -> float:
        return 2 * (self.parameters or 0) - 2 * self.loglik

    @property
    def aicc(self) -> float:
        k = self.parameters or 0
        spare = self.observations - k - 1
        return self.aic + 2 * k * (k + 1) / spare if spare > 0 else math.nan

    @property
    def bic(self) -> float:
        return (self.parameters or 0) * math.log(max(self.observations, 1)) - 2 * self.loglik


@dataclass(frozen=True)
class RatioTest:
    """`first` is the smaller model. If the test is `invalid`, that says why and `p` is NaN."""

    first: Score
    second: Score
    statistic: float = math.nan
    df: int | None = None
    p: float = math.nan
    invalid: str | None = None

    @property
    def rejects(self) -> bool:
        return self.p < SIGNIFICANCE

    @property
    def sentence(self) -> str:
        if self.invalid:
            return f"Invalid test: {self.invalid}"
        figures = f"χ² = {number(self.statistic)} on {self.df} df, {p_equals(self.p)}"
        if self.second.irregular:
            figures += ", halved as the simpler model lies on the edge"
        if self.rejects:
            return f"“{self.second.title}” fits clearly better ({figures})."
        return f"“{self.second.title}” is not clearly better: keep the simpler model ({figures})."


def chi_square_tail(statistic: float, df: int) -> float:
    return float(special.chdtrc(df, max(statistic, 0.0)))


def likelihood_ratio_test(one: Score, other: Score) -> RatioTest:
    """Test two models, given in either order, if they are nested and scored on the same data."""
    small, large = (other, one) if one.name in other.within else (one, other)
    if one.name == other.name:
        invalid = "pick two different models."
    elif missing := next((s for s in (one, other) if not s.fitted), None):
        invalid = f"“{missing.title}” could not be fitted."
    elif one.scored_on != other.scored_on:
        invalid = (
            f"the models were scored on different data ({one.scored_on}; {other.scored_on}), so "
            "neither their likelihoods nor their AICs can be compared."
        )
    elif large.name not in small.within:
        invalid = "neither model is a special case of the other. Compare their AICs."
    elif small.parameters == large.parameters:
        invalid = "on these data the two are the same model."
    elif large.irregular and small.name != large.on_edge:
        invalid = f"{large.irregular}. Compare their AICs."
    else:
        statistic = max(2 * (large.loglik - small.loglik), 0.0)
        df = (large.parameters or 0) - (small.parameters or 0)
        p = chi_square_tail(statistic, df) / (2 if large.irregular else 1)
        return RatioTest(small, large, statistic, df, p)
    return RatioTest(small, large, invalid=invalid)


@dataclass(frozen=True)
class Standing:
    """A model among those scored on the same data. NaN where it has none to be compared with."""

    score: Score
    aic_difference: float = math.nan
    weight: float = math.nan
    remark: str = ""


def standings(scores: Sequence[Score]) -> list[Standing]:
    """AIC differences and Akaike weights. A model that only restates another is weighed once."""
    twins = {
        large.name: small
        for small in reversed(scores)
        for large in scores
        if large.name in small.within and small.parameters == large.parameters and small.fitted
    }
    ranked = []
    for score in scores:
        peers = [
            s for s in scores if s.fitted and s.scored_on == score.scored_on and s.name not in twins
        ]
        if not score.fitted:
            ranked.append(Standing(score, remark="Not fitted"))
        elif score.name in twins:
            ranked.append(Standing(score, remark=f"Same as “{twins[score.name].title}”"))
        elif len(peers) < 2:
            ranked.append(Standing(score, remark="Not comparable"))
        else:
            best = min(s.aic for s in peers)
            total = sum(math.exp((best - s.aic) / 2) for s in peers)
            weight = math.exp((best - score.aic) / 2) / total
            remark = "Lowest AIC" if score.aic == best else ""
            ranked.append(Standing(score, score.aic - best, weight, remark))
    return ranked


def _decimals(places: int) -> Callable[[float], str]:
    return lambda value: MISSING if math.isnan(value) else f"{value:.{places}f}"


def _weight(value: float) -> str:
    if math.isnan(value):
        return MISSING
    return "< 0.001" if value < 1e-3 else "> 0.999" if value > 0.999 else f"{value:.3f}"


def comparison_table(
    scores: Sequence[Score], marks: Mapping[str, str] | None = None
) -> ResultTable:
    """`marks` are remarks by name, such as which model is in use."""
    ranked, three, one = standings(scores), _decimals(3), _decimals(1)
    several = len({score.scored_on for score in scores}) > 1
    groups = [r.remark if math.isnan(r.weight) else capitalised(r.score.scored_on) for r in ranked]
    remarks = [
        (marks or {}).get(r.score.name, "" if several else r.remark)
        if r.score.fitted or several
        else r.remark
        for r in ranked
    ]
    columns: list[tuple[Heading | str, Sequence[object]]] = [
        ("Model", [s.title for s in scores]),
        *([("Compared on", groups)] if several else []),
        ("Remark", remarks),
        ("Units", [s.observations for s in scores]),
        ("k", [s.parameters for s in scores]),
        (Heading("AIC", three), [s.aic for s in scores]),
        (Heading("ΔAIC", one), [r.aic_difference for r in ranked]),
        (Heading("Weight", _weight), [r.weight for r in ranked]),
        (Heading("log L", three), [s.loglik for s in scores]),
    ]
    if any(not math.isnan(s.ramp_loglik) for s in scores):
        columns += [
            (Heading("Ramp", three), [s.ramp_loglik for s in scores]),
            (Heading("Hold", three), [s.hold_loglik for s in scores]),
        ]
    columns += [
        (Heading("-2 log L", three), [-2 * s.loglik for s in scores]),
        (Heading("AICc", three), [s.aicc for s in scores]),
        (Heading("BIC", three), [s.bic for s in scores]),
    ]
    note = "k counts the parameters. A lower AIC is better. " + (
        "ΔAIC and weights hold only within the same data."
        if several
        else "ΔAIC is the gap to the lowest; the Akaike weights share out the support."
    )
    if any(not math.isnan(s.ramp_loglik) for s in scores):
        note += " Ramp and Hold are the parts of log L."
    return ResultTable.of_columns("Model comparison", columns, note)


def tests_table(tests: Sequence[RatioTest]) -> ResultTable:
    return ResultTable.of_rows(
        "Likelihood-ratio tests",
        ["Simpler model", "Larger model", "χ²", "df", Heading("p", p_number), "Result"],
        [(t.first.title, t.second.title, t.statistic, t.df, t.p, _result(t)) for t in tests],
    )


def _result(test: RatioTest) -> str:
    if test.invalid:
        return test.sentence
    return "Simpler model rejected" if test.rejects else "Simpler model stands"
