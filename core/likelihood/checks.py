"""Known answers for life fits, bounds and nonparametric estimates."""

import math
from collections.abc import Iterator

import numpy as np

from core.checks import Check
from core.life.bounds.conditional import ConditionalBounds
from core.life.bounds.methods import Confidence
from core.life.compound.fit import fit_compound
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL
from core.life.fast.condensed import MANY_RECORDS
from core.life.fit import fit_life
from core.life.likelihood import Likelihood
from core.life.measures import b_life
from core.life.nonparametric import plotting_positions
from core.life.weibayes import least_scale
from core.likelihood.examples import barrels, barrels_2020, fans, wheels
from core.project.project import Project
from core.records.source import life_data, with_failures_reading

_SURVREG = "R survival 3.5.3"
_PROFILE = "SciPy profile likelihood"

# Shape, scale, log-likelihood, 95 % bounds on the shape, and the lognormal's log-likelihood.
_FITS = {
    "Generator fans": (1.0584458, 26296.845, -135.15272, 0.60597419, 1.6579409, -134.54965),
    "Turbine wheels": (2.1757799, 46.77723, -189.28719, 1.6689651, 2.7320356, -190.73155),
    "Barrels, found": (4.3496774, 2850.5781, -13.659776, 2.5379743, 8.0164591, -13.997326),
    "Barrels, exact": (3.7109529, 4148.912, -97.006424, 2.5919647, 5.2155324, -97.909852),
    "Barrel inspections": (4.670305, 2798.1241, -14.531092, 2.6933217, 8.5120596, -14.975038),
}


def checks() -> Iterator[Check]:
    tubes = barrels_2020(Project())
    projects = (
        fans(Project()),
        wheels(Project()),
        with_failures_reading(tubes, "found"),
        with_failures_reading(tubes, "exact"),
        barrels(Project()),
    )
    samples = dict(zip(_FITS, map(life_data, projects), strict=True))
    for name, data in samples.items():
        yield from _fit_checks(name, data)

    ages, shares = plotting_positions(samples["Turbine wheels"])
    pooled = "algebra: 43 cracked of the 74 inspected at 3,800 and 4,200 hours"
    yield Check("Turbine wheels: Turnbull share cracked", shares[ages == 38][0], 43 / 74, pooled)
    yield Check(
        "Weibayes: least scale after 10 units reach 1,000 with no failure, shape 2, 90 %",
        least_scale(LifeData.of([1000], [math.inf], count=10), 2, 0.9),
        1000 * math.sqrt(10 / math.log(10)),
        "algebra",
    )
    three = LifeData.of([700, 1000, 1300], [700, 1000, 1300])
    least = ConditionalBounds(fit_life(three), Confidence()).on(b_life(WEIBULL, 0.1)).single[1]
    yield Check(
        "Three failures: conditional lower bound on B10", least, 22.94710, "SciPy quadrature"
    )
    yield _condensed_check(samples["Generator fans"])
    yield from _compound_checks()


def _fit_checks(name: str, data: LifeData) -> Iterator[Check]:
    shape, scale, loglik, low, high, lognormal = _FITS[name]
    fit, other = fit_life(data), fit_life(data, "lognormal")
    bounds = fit.shape_bounds()
    yield Check(f"{name}: Weibull shape", fit.shape, shape, _SURVREG)
    yield Check(f"{name}: Weibull scale", fit.scale, scale, _SURVREG)
    yield Check(f"{name}: Weibull log-likelihood", fit.loglik, loglik, _SURVREG, 1e-5, False)
    yield Check(f"{name}: lower 95 % bound on the shape", bounds[0], low, _PROFILE)
    yield Check(f"{name}: upper 95 % bound on the shape", bounds[1], high, _PROFILE)
    yield Check(f"{name}: lognormal log-likelihood", other.loglik, lognormal, _SURVREG, 1e-5, False)


def _compound_checks() -> Iterator[Check]:
    """Counts in proportion to a life's own chances are fitted best by that very life."""
    ages = np.linspace(0, 3000, 13)
    first, second = np.exp(-((ages / 600) ** 3)), np.exp(-((ages / 2500) ** 1.5))
    for name, sound, parameter, truth in (
        ("limited", 0.8 + 0.2 * first, "p", 0.2),
        ("mixture", 0.2 * first + 0.8 * second, "scale2", 2500),
        ("competing", second * np.exp(-((ages / 2800) ** 7)), "shape2", 7),
        ("threshold", np.exp(-(((ages - 150).clip(0) / 2500) ** 1.5)), "threshold", 150),
    ):
        data = LifeData.of(ages, np.append(ages[1:], np.inf), count=-1e4 * np.diff(sound, append=0))
        fit = fit_compound(data, name)
        title = f"{fit.form.title}: {parameter} from its own expected counts"
        yield Check(title, fit.parameters[parameter], truth, "algebra", 1e-4)


def _condensed_check(data: LifeData) -> Check:
    many = data.take(np.arange(2 * MANY_RECORDS) % len(data))
    fit, plain = fit_life(many), Likelihood(many, WEIBULL)
    name = f"Generator fans, repeated to {len(many):,} rows: condensed log-likelihood"
    return Check(name, fit.loglik, plain.at(fit.shape, fit.scale), "the plain likelihood", 1e-9)
