"""A fitted life in figures and in plain words."""

import math
from dataclasses import dataclass
from functools import partial

from core.errors import InputError, Problem
from core.formatting import (
    counted,
    deserved_digits,
    estimate,
    estimate_and_range,
    labelled,
    number,
    quantity,
    rough_percent,
    rounded,
    rounded_down,
    span,
)
from core.life import measures
from core.life.bounds.conditional import conditional_lack
from core.life.bounds.methods import Bounds
from core.life.distributions.families import Family
from core.life.fit import LifeFit
from core.life.misfit import LEAST_TESTED
from core.life.nonparametric import METHODS, position_method
from core.life.other_estimates import (
    TITLES,
    Direction,
    LifeLine,
    corrected_fit,
    regress,
    require_watched_from_new,
)
from core.life.weibayes import least_scale
from core.likelihood.analysis import MANY_FAILURES, LifeAnalysis, using_bounds
from core.likelihood.caveats import FEW_FAILURES, few_failures_problems
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable

Figures = tuple[float, float, float]
"""An estimate, its lower bound and its upper bound."""
BOUND_HEADINGS = ("Quantity", "Estimate", "Lower bound", "Upper bound")
_FISHER_FAILURES = 20
_FAILURES_FOR_FOUR_DIGITS = 100


@dataclass(frozen=True, eq=False)
class Estimates:
    """`b10` is the age by which 10 % have failed. `misses` is whether the model plainly misfits.

    A verdict on wear-out must hold for all the `credited_shapes`, which take in the conditional
    bounds on the shape as well as the chosen ones.
    """

    shape: Figures
    scale: Figures
    mean_life: Figures
    b10: Figures
    median: Figures
    bounds: Bounds
    unit: str
    misses: bool
    table: ResultTable
    problems: tuple[Problem, ...]
    credited_shapes: tuple[float, float]

    def sentence(self, rated_life: float | None = None, opening: str = "") -> str:
        """Whether the units wear out and how long they last, for a reader with no statistics.

        `opening` takes the place of what is said about wear-out.
        """
        if self.misses:
            return (
                f"One {self.bounds.family.spoken} life does not describe these data, so the "
                "lives it gives should not be quoted."
            )
        value, low, high = self.mean_life
        basis = "With the prior" if self.bounds.method == "Bayesian" else "On the data alone"
        if self.bounds.family.fixed_shape:
            basis = "At the assumed shape" if opening else "If so"
        life = f"{basis}, average life is {stated(self.mean_life, self.unit, self.bounds)}"
        if math.isinf(value):
            life = f"{basis}, one in ten fails by {stated(self.b10, self.unit, self.bounds)}"
        elif rated_life:
            verdict = "short of" if high < rated_life else "beyond"
            if low <= rated_life <= high:
                verdict = "which does not rule out"
            life += f", {verdict} the rated {quantity(rated_life, self.unit)}"
        return f"{opening or self._trend()} {life}.".strip()

    def survival_sentence(self) -> str:
        if self.misses:
            return self.sentence()
        premise = assumption(self.bounds.family)
        early, half = (stated(life, self.unit, self.bounds) for life in (self.b10, self.median))
        if math.isnan(self.b10[0]):
            return f"{premise}Nine units in ten reach {early}, and half reach {half}."
        return f"{premise}One unit in ten fails by {early}, and half by {half}."

    def _trend(self) -> str:
        family, (low, high) = self.bounds.family, self.credited_shapes
        if family.fixed_shape == 1:
            return "Suppose that the risk of failure does not change with use."
        if family.fixed_shape:
            way = "grows" if family.fixed_shape > 1 else "falls"
            return f"Suppose that risk {way} with use, at a shape of {number(family.fixed_shape)}."
        if not family.power_law_hazard:
            return ""
        if low > 1:
            return "These units wear out: their risk grows with use."
        if high < 1:
            return "These units fail early or last: their risk falls with use."
        return "The data cannot tell whether these units wear out."


def life_heading(title: str, failures: float) -> Heading:
    """For a column of figures fitted to so many failures."""
    return Heading(title, partial(estimate, digits=3 + (failures >= _FAILURES_FOR_FOUR_DIGITS)))


def bound_headings(failures: float) -> list[Heading | str]:
    return [BOUND_HEADINGS[0], *(life_heading(title, failures) for title in BOUND_HEADINGS[1:])]


def assumption(family: Family) -> str:
    """What a sentence about a Weibayes life must open with."""
    assumed = family.fixed_shape if family.name == "weibull" else None
    return f"Suppose a shape of {number(assumed)}. " if assumed else ""


def stated(figures: Figures, unit: str, bounds: Bounds) -> str:
    """'about 2,600 h (95 % sure: 2,140 to 3,400)'. One-sided, it gives the lower bound."""
    (value, low, high), sure = figures, f"{bounds.confidence.percent} sure"
    # Where the upper bound is astronomical, the estimate is not worth a reader's notice either.
    if math.isnan(value) or (low > 0 and high > 1e9 * low):
        return f"at least {quantity(rounded_down(low), unit)} ({sure})"
    about, ends = estimate_and_range(value, low, high, unit)
    if not (low > 0 or high < math.inf):
        return f"about {about} (the data set no bounds on it)"
    if bounds.confidence.one_sided or math.isinf(high):
        least = number(rounded_down(low, deserved_digits(low, high)), 6)
        return f"about {about} ({sure}: at least {least})"
    return f"about {about} ({sure}: {ends})"


def estimates(analysis: LifeAnalysis, bounds: Bounds, progress: Progress = SILENT) -> Estimates:
    """The parameters, mean life and B10 life, with bounds and with the reasons to doubt them."""
    family, unit = bounds.family, analysis.data.usage_unit
    fit = analysis.fit(family, progress)
    wanted = measures.SHAPE, measures.SCALE, measures.mean_life(family)
    lives = measures.b_life(family, 0.1), measures.b_life(family, 0.5)
    shape, scale, mean, b10, median = (bounds.on(m, progress).single for m in (*wanted, *lives))
    rows: list[tuple[str | float | None, ...]]
    if family.fixed_shape:
        shape = (family.fixed_shape,) * 3
        rows = [("Shape (assumed)", shape[0], None, None), (labelled("Scale", unit), *scale)]
    elif family.power_law_hazard:
        rows = [("Shape", *shape), (labelled("Scale", unit), *scale)]
    else:
        mu = [math.log(v) if v else -math.inf for v in scale]
        sigma = [1 / v if v else math.inf for v in (shape[0], shape[2], shape[1])]
        rows = [("Mu (of log age)", *mu), ("Sigma", *sigma)]
        rows.append((labelled("Median life", unit), *scale))
    rows += [(labelled("Mean life", unit), *mean), (labelled("B10 life", unit), *b10)]
    note = f"{bounds.name}. {number(fit.failures)} of {counted(fit.units, 'unit')} failed"
    bayesian = bounds.method == "Bayesian"
    note += "." if bayesian or fit.no_maximum else f"; log-likelihood {number(fit.loglik, 6)}."
    title = f"{family.title} {'posterior medians' if bayesian else 'by maximum likelihood'}"
    if fit.no_maximum and not bayesian:
        title = f"{family.title} with no failures"
    misses = analysis.misfit(family, progress)
    credited, withheld = _second_opinion(analysis, bounds, shape[1:], progress)
    problems = (
        *misses,
        *withheld,
        *few_failures_problems(fit, bounds.method == "conditional"),
        *_fisher_caveat(fit, bounds),
        *_extrapolation(fit),
    )
    table = ResultTable.of_rows(title, bound_headings(fit.failures), rows, note)
    figures = shape, scale, mean, b10, median
    return Estimates(*figures, bounds, unit, bool(misses), table, problems, credited)


def _second_opinion(
    analysis: LifeAnalysis, bounds: Bounds, shapes: tuple[float, float], progress: Progress
) -> tuple[tuple[float, float], list[Problem]]:
    """These bounds on the shape widened to the conditional ones, and a caveat if that matters."""
    fit = analysis.fit(bounds.family, progress)
    if fit.failures < 2 and not bounds.family.fixed_shape:
        return (0.0, math.inf), []
    if bounds.method == "conditional" or fit.failures >= MANY_FAILURES or conditional_lack(fit):
        return shapes, []
    other = analysis.bounds(bounds.family, bounds.confidence, "conditional", progress)
    _, low, high = other.on(measures.SHAPE, progress).single
    credited = min(low, shapes[0]), max(high, shapes[1])
    withheld = low <= 1 < shapes[0] or shapes[1] < 1 <= high
    if not withheld and (fit.failures >= FEW_FAILURES or bounds.method == "Bayesian"):
        return credited, []
    _, least, most = other.on(measures.b_life(bounds.family, 0.1), progress).single
    message = (
        f"Conditional bounds, which keep their confidence with few failures, put the shape at "
        f"{span(low, high, '', 2)} and the B10 life at "
        f"{span(rounded(least, 2), rounded(most, 2), analysis.data.usage_unit)}."
        f"{' So there is no verdict on wear-out.' if withheld else ''}"
    )
    cure = using_bounds("conditional")
    return credited, [Problem(message, code="bounds-too-narrow", cures=(cure,))]


def fit_sentence(analysis: LifeAnalysis, family: Family, progress: Progress = SILENT) -> str:
    """What the probability plot shows about the choice of family."""
    fit, name = analysis.fit(family, progress), family.spoken
    if fit.no_maximum:
        return ""
    if analysis.misfit(family, progress):
        return f"The failures stray from the line: one {name} life does not describe them."
    if fit.failures < LEAST_TESTED:
        return f"There are too few failures to check whether the {name} family suits them."
    return f"The failures keep near the line: there is no plain sign against the {name} family."


def _fisher_caveat(fit: LifeFit, bounds: Bounds) -> list[Problem]:
    if bounds.method != "Fisher" or fit.failures >= _FISHER_FAILURES:
        return []
    message = (
        f"With fewer than {_FISHER_FAILURES} failures, Fisher bounds tend to promise too much "
        "early life. Use them to match an older report, and likelihood-ratio bounds to decide."
    )
    cure = using_bounds("likelihood-ratio")
    return [Problem(message, code="fisher-bounds-rough", cures=(cure,))]


def _extrapolation(fit: LifeFit) -> list[Problem]:
    data = fit.likelihood.data
    if not fit.mean_life > 2 * data.oldest_age:
        return []
    failed = 1 - measures.reliability(fit.family, data.oldest_age).at(fit.shape, fit.scale)[0]
    return [
        Problem(
            f"The mean life is an extrapolation: the records end at "
            f"{quantity(data.oldest_age, data.usage_unit)}, by when {rough_percent(failed)} fail.",
            "note",
            code="extrapolation",
        )
    ]


def other_line(
    analysis: LifeAnalysis, family: Family, key: str, points: str, progress: Progress = SILENT
) -> LifeLine:
    """The estimate that a key of `TITLES` names. One that does not apply is refused."""

    def make() -> LifeLine:
        if key == "corrected":
            return corrected_fit(analysis.fit(family, progress), progress)
        require_watched_from_new(analysis.data)
        direction: Direction = "x-on-y" if key == "x-on-y" else "y-on-x"
        return regress(*analysis.points(points, progress), family, direction)

    return analysis.kept((key, family, points), make)


def methods_table(
    analysis: LifeAnalysis, family: Family, points: str = "auto", progress: Progress = SILENT
) -> ResultTable:
    """Maximum likelihood beside rank regression and the small-sample correction."""
    data, fit = analysis.data, analysis.fit(family, progress)
    lines = {} if fit.no_maximum else {"Maximum likelihood": LifeLine(fit.shape, fit.scale)}
    notes = [f"Points by {METHODS[position_method(data, points)]}."]
    for key, title in TITLES.items():
        try:
            if key != "corrected" or (family.name == "weibull" and not family.fixed_shape):
                lines[title] = other_line(analysis, family, key, points, progress)
        except InputError as refusal:
            notes.append(str(refusal))
    if family.fixed_shape and fit.likelihood.data.running.all():
        imminent = least_scale(data, family.fixed_shape, -math.expm1(-1))
        lines["If one failed now"] = LifeLine(family.fixed_shape, imminent)
    weibull, unit = family.power_law_hazard, data.usage_unit
    rows = [
        (
            title,
            line.shape if weibull else 1 / line.shape,
            line.scale if weibull else math.log(line.scale),
            float(measures.b_life(family, 0.1).at(line.shape, line.scale)[0]),
            line.r_squared,
        )
        for title, line in lines.items()
    ]
    parameters = ("Shape", labelled("Scale", unit)) if weibull else ("Sigma", "Mu")
    figures = (life_heading(name, fit.failures) for name in (*parameters, labelled("B10", unit)))
    headings = [Heading("Method"), *figures, Heading("R²", lambda v: number(v, 3))]
    return ResultTable.of_rows("Methods compared", headings, rows, " ".join(dict.fromkeys(notes)))
