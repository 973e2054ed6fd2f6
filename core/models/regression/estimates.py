"""A regression's parameters as the engineer knows them: rho, beta, t_ref, activation energy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Floats
from core.formatting import labelled, number, percent, quantity, span
from core.life.distributions.families import Family
from core.life.maximum import shape_bounds
from core.models.chances import times
from core.models.columns import is_stress_ratio
from core.models.regression.covariates import Covariate, spell_conditions
from core.models.regression.fit import Regression, exp
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable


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
    low, high = shape_bounds(fit.likelihood, fit.maximum, level, progress)
    if fit.family.quoted_by_sigma:
        meaning, error = "Standard deviation of log life", fit.shape_error * fit.sigma**2
        shape = Estimate("sigma", meaning, fit.sigma, error, 1 / high, 1 / low if low else np.inf)
    else:
        meaning = f"{fit.family.title} shape: the smaller, the more lives scatter"
        shape = Estimate(shape_name(fit.family), meaning, fit.shape, fit.shape_error, low, high)
    return [*found[:-1], shape, found[-1]]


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
    return (
        f"{step} makes life {times(abs(fall))} {'shorter' if fall > 0 else 'longer'} "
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
    forms = {"power": "log({})", "arrhenius": "1 / (k × {} in kelvin)", "log-linear": "{}"}
    names = ["Intercept"]
    for c in fit.covariates:
        levels = [c.spell(code) for code in range(1, len(c.levels))]
        names += levels if c.is_category else [forms[c.law].format(c.words)]
    rows = list(zip(names, fit.coefficients.tolist(), fit.standard_errors.tolist(), strict=True))
    return ResultTable.of_rows(
        "Coefficients of log life",
        ["Term", Heading("Coefficient", lambda value: number(value, 6)), "Standard error"],
        [*rows, ("sigma", fit.sigma, fit.shape_error * fit.sigma**2)],
        "Natural logarithms. sigma is 1 / shape.",
    )
