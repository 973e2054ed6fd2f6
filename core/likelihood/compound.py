"""A compound life's bounds, and its figures in a table and in plain words."""

import math
from dataclasses import dataclass

from core.errors import InputError, Problem
from core.formatting import counted, labelled, number, percent, quantity, rounded
from core.life import measures
from core.life.bounds.methods import Bounds, Confidence
from core.life.compound.bounds import CompoundBounds
from core.life.compound.fit import CLEAR_GAIN, CompoundFit
from core.life.compound.forms import COMPETING, LIMITED, MIXTURE, THRESHOLD, Compound
from core.life.distributions.families import WEIBULL
from core.likelihood.analysis import LifeAnalysis, using_bounds
from core.likelihood.calculator import failing_by
from core.likelihood.estimates import Figures, bound_headings, fit_sentence, stated
from core.likelihood.ranking import CLEAR_AIC_GAP, aic_of, using_life
from core.progress import SILENT, Progress
from core.results import ResultTable
from core.wording import capitalised

_FAILURES_A_PARAMETER = 5
_ONE_WEIBULL = using_life(WEIBULL.name, "Use one Weibull")
_PARTS = {MIXTURE: ("shorter-lived", "longer-lived"), COMPETING: ("gentler mode", "steeper mode")}


@dataclass(frozen=True, eq=False)
class CompoundEstimates:
    """As `Estimates`, for a compound life. `structure` says what its parts are."""

    mean_life: Figures
    b10: Figures
    median: Figures
    bounds: CompoundBounds
    unit: str
    structure: str
    misses: bool
    table: ResultTable
    problems: tuple[Problem, ...]

    def sentence(self, rated_life: float | None = None, opening: str = "") -> str:
        """Its mean life may be infinite, or rest on a part hardly seen, so it quotes the B10."""
        if self.misses:
            return (
                f"{capitalised(self.bounds.fit.form.spoken)} does not describe these data, so the "
                "lives it gives should not be quoted."
            )
        return f"{opening or self.structure} {failing_by(0.1, self.b10, self.unit, self.bounds)}"

    def survival_sentence(self) -> str:
        if self.misses:
            return self.sentence()
        lives = (0.1, self.b10), (0.5, self.median)
        shown = lives[: 1 + math.isfinite(self.b10[0])]
        return " ".join(failing_by(*life, self.unit, self.bounds) for life in shown)


def compound_bounds(
    analysis: LifeAnalysis,
    name: str,
    confidence: Confidence,
    method: str,
    progress: Progress = SILENT,
) -> Bounds:
    """Of the simpler life, where it reduces to one."""
    fit = analysis.compound(name, progress)
    if fit.no_maximum:
        raise InputError(fit.no_maximum, code="no-maximum", cures=[_ONE_WEIBULL])
    if method not in ("auto", "likelihood-ratio", "fisher"):
        sampled = " The Sampler tab gives its posterior." if method == "bayesian" else ""
        raise InputError(
            f"{capitalised(fit.form.spoken)} has likelihood-ratio and Fisher bounds only."
            + (sampled if fit.form is not THRESHOLD else ""),
            code="method-unsuited",
            cures=[using_bounds("likelihood-ratio")],
        )
    own = fit.simpler or fit
    if not isinstance(own, CompoundFit):
        return analysis.bounds(WEIBULL, confidence, method, progress)
    key = own.form, confidence, (fisher := method == "fisher")
    return analysis.kept(key, lambda: CompoundBounds(own, confidence, fisher, progress))


def reduction_problems(fit: CompoundFit) -> list[Problem]:
    """That the figures on show are a simpler life's."""
    if fit.reduced is None:
        return []
    return [Problem(f"{fit.reduced} The figures are that life's.", code="reduces-to-simpler")]


def compound_fit_sentence(
    analysis: LifeAnalysis, fit: CompoundFit, progress: Progress = SILENT
) -> str:
    """What the probability plot shows about the choice of this life."""
    own = fit.simpler or fit
    if not isinstance(own, CompoundFit):
        return fit_sentence(analysis, WEIBULL, progress)
    if own.no_maximum:
        return ""
    if analysis.misfit(own.form, progress):
        return f"The failures stray from the curve: {own.form.spoken} does not describe them."
    gap = aic_of(own.weibull) - aic_of(own)
    verdict = "clearly better" if gap >= CLEAR_AIC_GAP else "not clearly better"
    return (
        f"For its size, {own.form.spoken} fits {verdict} than one Weibull, the dashed line "
        f"(AIC {number(abs(gap), 2)} {'lower' if gap > 0 else 'higher'})."
    )


def compound_estimates(
    analysis: LifeAnalysis, bounds: CompoundBounds, progress: Progress = SILENT
) -> CompoundEstimates:
    fit, unit = bounds.fit, analysis.data.usage_unit
    wanted = measures.mean_life(WEIBULL), *(measures.b_life(WEIBULL, s) for s in (0.1, 0.5))
    mean, b10, median = (bounds.on(measure, progress).single for measure in wanted)
    rows: list[tuple[str | float, ...]] = [
        (label, *(map(percent, figures) if name == "p" else figures))
        for (name, figures), label in zip(
            bounds.parameters.items(), parameter_labels(fit.form, unit), strict=True
        )
    ]
    if fit.form is not LIMITED:
        rows.append((labelled("Mean life", unit), *mean))
    rows.append((labelled("B10 life", unit), *b10))
    note = (
        f"{bounds.name}. {number(fit.failures)} of {counted(fit.units, 'unit')} failed; "
        f"log-likelihood {number(fit.loglik, 6)}."
    )
    headings = bound_headings(analysis.data.failures)
    table = ResultTable.of_rows(f"{bounds.title} by maximum likelihood", headings, rows, note)
    misses = analysis.misfit(fit.form, progress)
    clear = aic_of(fit.weibull) - aic_of(fit) >= CLEAR_AIC_GAP
    structure = _structure(bounds, unit)
    structure = capitalised(structure) if clear else f"If this is their form of life, {structure}"
    problems = *misses, *_doubts(fit, clear, analysis)
    return CompoundEstimates(
        mean, b10, median, bounds, unit, structure, bool(misses), table, problems
    )


def parameter_labels(form: Compound, unit: str) -> list[str]:
    """In the order of the form's `names`."""
    if form is LIMITED:
        return ["Shape", labelled("Scale", unit), "Share that can fail"]
    if form is THRESHOLD:
        return ["Shape", labelled("Scale past the threshold", unit), labelled("Threshold", unit)]
    labels = [
        label
        for part in _PARTS[form]
        for label in (f"Shape, {part}", labelled(f"Scale, {part}", unit))
    ]
    return [*labels, "Share shorter-lived"][: len(form.names)]


def _structure(bounds: CompoundBounds, unit: str) -> str:
    form, found = bounds.fit.form, bounds.parameters
    if form is THRESHOLD:
        return f"failures begin at {stated(found['threshold'], unit, bounds)}."
    if form is COMPETING:
        gentle, early, steep, late = (value for value, _, _ in found.values())
        rise = math.log(gentle / steep) + steep * math.log(late) - gentle * math.log(early)
        age = quantity(rounded(math.exp(min(rise / (steep - gentle), 700)), 2), unit)
        return (
            f"two modes compete: one of shape {number(gentle, 2)} causes most failures until "
            f"about {age}, and one of shape {number(steep, 2)} from then on."
        )
    value, low, high = map(percent, found["p"])
    share = f"about {value} of the units ({bounds.confidence.percent} sure: {low} to {high})"
    if form is LIMITED:
        return f"only {share} are open to this failure."
    if found["scale1"][1] == 0:
        return f"{share} are shorter-lived than the rest."
    scale, least, most = found["scale2"]
    short, long = (quantity(rounded(v, 2), unit) for v in (found["scale1"][0], scale))
    if most > 3 * least > 0:
        long = f"{quantity(rounded(least, 2), unit)} or more"
    return f"{share} are shorter-lived, with a scale of {short} against {long} for the rest."


def _doubts(fit: CompoundFit, clear: bool, analysis: LifeAnalysis) -> list[Problem]:
    form, data, problems = fit.form, analysis.data, []
    if not clear:
        message = (
            f"The data do not clearly call for {form.spoken}: one Weibull fits about as well for "
            "its size. Keep it only if you know that the units fail in this way."
        )
        problems.append(Problem(message, code="no-clear-gain", cures=(_ONE_WEIBULL,)))
    if fit.failures < _FAILURES_A_PARAMETER * len(form.names):
        message = (
            f"The fit has {len(form.names)} parameters and rests on only "
            f"{counted(fit.failures, 'failure')}, so its bounds may be too hopeful."
        )
        problems.append(Problem(message, code="few-failures"))
    if fit.unsettled_gain > CLEAR_GAIN:
        message = (
            "This is the likelihood's best peak, but it goes much higher where it has none, as "
            "when one part closes in on a single age. Look for many failures recorded at one age."
        )
        problems.append(Problem(message, code="higher-beyond-peak"))
    if form is THRESHOLD:
        message = (
            "The threshold follows the first failure on record, and a larger fleet may well have "
            "an earlier one. Do not take it for a safe life."
        )
        problems.append(Problem(message, "note", code="threshold-not-safe"))
    elif form is LIMITED or fit.mean_life > 2 * data.oldest_age:
        beyond = "That the other units never fail" if form is LIMITED else "The mean life"
        oldest = quantity(data.oldest_age, data.usage_unit)
        message = f"{beyond} is an extrapolation: the records end at {oldest}."
        problems.append(Problem(message, "note", code="extrapolation"))
    return problems
