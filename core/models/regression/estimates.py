"""A regression's parameters as the engineer knows them: rho, beta, t_ref, activation energy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Floats
from core.formatting import labelled, number, percent, quantity, span
from core.life.distributions.families import Family
from core.life.maximum import profile_bounds, shape_bounds
from core.models.chances import times
from core.models.columns import is_stress_ratio
from core.models.regression.covariates import Covariate, law_title, spell_conditions
from core.models.regression.fit import Regression, exp
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable
from core.wording import capitalised


@dataclass(frozen=True, eq=False)
class Parameter:
    """`row @ theta / shape`, or its exponential if `logged`."""

    name: str
    meaning: str
    row: Floats
    logged: bool = False

    def shown(self, value: Any) -> Any:
        return exp(value) if self.logged else value


@dataclass(frozen=True)
class Estimate:
    """`low` and `high` are profile-likelihood bounds; 0 or infinite where the data set none."""

    name: str
    meaning: str
    value: float
    error: float
    low: float
    high: float


def usual_conditions(covariates: Sequence[Covariate]) -> tuple[float, ...]:
    """The lowest tested value of each stress, and the first level of each category."""
    return tuple(float(c.values.min()) for c in covariates)


def reference_strength(fit: Regression, given: float | None) -> float | None:
    """As given; or 1 where the stress is already a ratio to it. Only the power law has one."""
    if not fit.covariates or fit.covariates[0].law != "power":
        return None
    stress = fit.covariates[0]
    if given is None and is_stress_ratio(stress.name) and stress.values.max() <= 1.5:
        return 1.0
    return given


def sensitivity_name(law: str) -> str:
    names = {"power": "rho", "arrhenius": "Activation energy (eV)"}
    return names.get(law, "Fall in log life per unit")


def sensitivity_sign(law: str) -> float:
    """Turns a coefficient of log life into a figure that is positive when stress shortens life."""
    return 1.0 if law == "arrhenius" else -1.0


def shape_name(family: Family) -> str:
    return "beta" if family.power_law_hazard else "Shape"


def linear_parameters(fit: Regression, strength: float | None = None) -> list[Parameter]:
    """Every parameter but the shape: the slopes, then the life that anchors them."""
    rows, parameters = iter(fit.likelihood.coefficient_rows()[1:]), []
    several = sum(not c.is_category for c in fit.covariates) > 1
    for covariate in fit.covariates:
        if covariate.is_category:
            for code in range(1, len(covariate.levels)):
                name, base = covariate.spell(code), covariate.spell(0)
                meaning = f"Life at {name} over life at {base}"
                parameters.append(Parameter(f"Life ratio, {name}", meaning, next(rows), True))
            continue
        name = sensitivity_name(covariate.law) + (f", {covariate.words}" if several else "")
        meaning = {
            "power": f"Life goes as {covariate.words} to the power -rho",
            "arrhenius": f"How fast life falls as {covariate.words} rises",
        }.get(covariate.law, f"Per unit of {covariate.title}")
        parameters.append(Parameter(name, meaning, sensitivity_sign(covariate.law) * next(rows)))
    conditions, strength = usual_conditions(fit.covariates), reference_strength(fit, strength)
    if strength is not None:
        conditions = (strength, *conditions[1:])
    where = spell_conditions(fit.covariates, conditions)
    share = percent(float(fit.family.failure(0.0)))
    name = "t_ref" if strength is not None else f"Scale at {where}" if where else "Scale"
    meaning = f"Time by which {share} fail" + (f" at {where}" if where else "")
    anchor = Parameter(
        labelled(name, fit.data.usage_unit), meaning, fit.location_row(conditions), True
    )
    return [*parameters, anchor]


def estimates(
    fit: Regression, strength: float | None = None, level: float = 0.95, progress: Progress = SILENT
) -> list[Estimate]:
    """With standard errors and two-sided profile bounds. `strength` is the reference strength."""
    found, parameters = [], linear_parameters(fit, strength)
    for done, parameter in enumerate(parameters):
        progress(done / (len(parameters) + 1), "Profiling the likelihood")
        value = float(parameter.shown(fit.value(parameter.row)))
        error = fit.error(parameter.row) * (value if parameter.logged else 1)
        low, high = map(
            float, parameter.shown(np.array(fit.bounds(parameter.row, level, progress)))
        )
        found.append(Estimate(parameter.name, parameter.meaning, value, error, low, high))
    if fit.family.fixed_shape:
        return found
    if not fit.varying_scatter:
        return [*found[:-1], _shape(fit, "", level, progress), found[-1]]
    stress, others = fit.covariates[0], usual_conditions(fit.covariates[1:])
    shapes = [
        _shape(fit.at((end, *others)), f" at {stress.spell(end)}", level, progress)
        for end in (float(stress.values.min()), float(stress.values.max()))
    ]
    return [*found[:-1], *shapes, _scatter_slope(fit, level, progress), found[-1]]


def _shape(fit: Regression, where: str, level: float, progress: Progress) -> Estimate:
    low, high = shape_bounds(fit.likelihood, fit.maximum, level, progress)
    if fit.family.quoted_by_sigma:
        meaning, error = "Standard deviation of log life", fit.shape_error * fit.sigma**2
        widest = 1 / low if low else np.inf
        return Estimate(f"sigma{where}", meaning, fit.sigma, error, 1 / high, widest)
    meaning = f"{fit.family.title} shape: the smaller, the more lives scatter"
    return Estimate(shape_name(fit.family) + where, meaning, fit.shape, fit.shape_error, low, high)


def _scatter_slope(fit: Regression, level: float, progress: Progress) -> Estimate:
    row = -np.eye(fit.likelihood.size)[-2] / fit.likelihood.spreads[0]
    slope, error = fit.scatter_slope, math.sqrt(row @ fit.maximum.covariance @ row)
    bounds = profile_bounds(
        fit.likelihood, fit.maximum, lambda v: (row, v), slope, error, level, 50 * error, progress
    )
    meaning = f"Slope of log sigma against {_regressor_name(fit.covariates[0])}"
    return Estimate("Scatter slope", meaning, slope, error, *bounds)


def _regressor_name(stress: Covariate) -> str:
    forms = {"power": "log({})", "arrhenius": "1 / (k × {} in kelvin)", "log-linear": "{}"}
    return forms[stress.law].format(stress.words)


def scatter_line(fit: Regression) -> tuple[float, float]:
    """The intercept and slope of log sigma against the first regressor."""
    conditions = usual_conditions(fit.covariates)
    regressor = float(fit.covariates[0].regressor(conditions[0]))
    return -math.log(fit.shape_at(conditions)) - fit.scatter_slope * regressor, fit.scatter_slope


def fit_title(fit: Regression) -> str:
    title = capitalised(f"{fit.family.title} {law_title(fit.covariates)}")
    return title + " with varying scatter" * fit.varying_scatter


def estimates_sentence(fit: Regression, found: Sequence[Estimate], level: float) -> str:
    """What the first term does to life. It starts in lower case, so that a caveat may lead it."""
    first, bounds = found[0], f"{percent(level)} bounds"
    if not fit.covariates:
        unit, scale = fit.data.usage_unit, found[-1]
        return (
            f"{percent(float(fit.family.failure(0.0)))} of the units fail by "
            f"{quantity(scale.value, unit)} ({bounds} {span(scale.low, scale.high, unit)})."
        )
    term, within = fit.covariates[0], span(first.low, first.high, digits=3)
    if term.is_category:
        return (
            f"life at {term.spell(1)} is {number(first.value, 3)} times that at {term.spell(0)} "
            f"({bounds} {within})."
        )
    if term.law == "power":
        step, fall = f"10\u00a0% more {term.words}", first.value * math.log(1.1)
    else:
        low, high = float(term.values.min()), float(term.values.max())
        step = f"going from {term.spell(low, 4)} to {quantity(high, term.unit)}"
        fall = float(fit.coefficients[1] * (term.regressor(low) - term.regressor(high)))
    name = {"power": "rho", "arrhenius": "activation energy"}.get(term.law, "slope")
    value = quantity(first.value, "eV" if term.law == "arrhenius" else "", 3)
    life = "the scale of life" if fit.varying_scatter else "life"
    return (
        f"{step} makes {life} {times(abs(fall))} {'shorter' if fall > 0 else 'longer'} "
        f"({name} {value}, {bounds} {within})."
    )


def strengths_table(
    strengths: Sequence[Regression], level: float, progress: Progress = SILENT
) -> ResultTable:
    """The ramp's strength distributions. A lognormal's scale is exp(mu)."""
    rows = []
    for fit in strengths:
        names = ("sigma", "exp(mu)") if fit.family.quoted_by_sigma else ("alpha", "eta")
        for name, e in zip(names, estimates(fit, None, level, progress), strict=True):
            rows.append((fit.family.title, name, e.value, e.error, e.low, e.high, fit.loglik))
    return ResultTable.of_rows(
        "Strength on the ramp",
        [
            "Family",
            "Parameter",
            "Estimate",
            "Standard error",
            "Lower bound",
            "Upper bound",
            "log L",
        ],
        rows,
        f"Units that reached their load count as stronger. {percent(level)} profile bounds.",
    )


def estimates_table(found: Sequence[Estimate], level: float, title: str) -> ResultTable:
    return ResultTable.of_rows(
        title,
        [
            "Parameter",
            "Estimate",
            Heading("Standard error", lambda value: number(value, 3)),
            "Lower bound",
            "Upper bound",
            "Meaning",
        ],
        [(e.name, e.value, e.error, e.low, e.high, e.meaning) for e in found],
        f"{percent(level)} two-sided profile-likelihood bounds.",
    )


def coefficients_table(fit: Regression) -> ResultTable:
    """The model as statistical packages print it."""
    names = ["Intercept"]
    for c in fit.covariates:
        levels = [c.spell(code) for code in range(1, len(c.levels))]
        names += levels if c.is_category else [_regressor_name(c)]
    rows = list(zip(names, fit.coefficients.tolist(), fit.standard_errors.tolist(), strict=True))
    scatter: list[tuple[str, float, float | None]]
    if fit.varying_scatter:
        terms = "log sigma: intercept", f"log sigma: {names[1]}"
        scatter = [
            (term, value, None) for term, value in zip(terms, scatter_line(fit), strict=True)
        ]
    else:
        scatter = [("sigma", fit.sigma, fit.shape_error * fit.sigma**2)]
    return ResultTable.of_rows(
        "Coefficients of log life",
        ["Term", Heading("Coefficient", lambda value: number(value, 6)), "Standard error"],
        [*rows, *scatter],
        "Natural logarithms. sigma is 1 / shape.",
    )
