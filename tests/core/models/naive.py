"""A slow, obvious regression likelihood that shares no code with the real one, and test data."""

import numpy as np
from scipy import optimize, stats

from core.life.data import LifeData
from core.models.settings import ModelsSettings
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.table import Table

STANDARD = {
    "weibull": stats.gumbel_l,
    "exponential": stats.gumbel_l,
    "lognormal": stats.norm,
    "loglogistic": stats.logistic,
}


def loglik(data, family, location, sigma):
    """`location` is each record's log scale."""
    standard = STANDARD[family]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        lower, upper, entry = (
            (np.log(age) - location) / sigma
            for age in (np.maximum(data.lower, data.entry), data.upper, data.entry)
        )
        density = standard.logpdf(upper) - np.log(sigma * data.upper)
        between = np.log(standard.sf(lower) - standard.sf(upper))
        each = np.where(data.lower == data.upper, density, between) - standard.logsf(entry)
    return float(data.count @ each)


def climb(function, start):
    """(argument, value) at the maximum."""
    options = {"xatol": 1e-8, "fatol": 1e-10, "maxiter": 5000, "maxfev": 5000}
    found = optimize.minimize(lambda v: -function(v), start, method="Nelder-Mead", options=options)
    return found.x, -found.fun


def mixed_rows(seed, rows=120):
    """(data, stresses) with exact, running, found-failed, interval, late and counted records."""
    random = np.random.default_rng(seed)
    stresses = random.choice([10.0, 14.0, 20.0], rows)
    lives = 500 * (stresses / 14) ** -2.5 * random.weibull(1.4, rows)
    kind = np.arange(rows) % 5
    lower = np.select(
        [kind == 1, kind == 2, kind == 3], [0.7 * lives, 0 * lives, 0.8 * lives], lives
    )
    upper = np.select([kind == 1, kind == 2, kind == 3], [np.inf, 1.5 * lives, 1.3 * lives], lives)
    entry = np.where(kind == 4, 0.2 * lives, 0)
    return LifeData.of(lower, upper, entry, random.integers(1, 4, rows)), stresses


def stress_test(levels=(10, 14, 20), each=20, stop=1500.0, seed=1):
    """Columns of a synthetic Weibull power-law test with rho 2.5 and shape 1.4."""
    stresses = np.repeat(np.array(levels, dtype=float), each)
    lives = 500 * (stresses / 14) ** -2.5 * np.random.default_rng(seed).weibull(1.4, len(stresses))
    return {
        "hours": np.minimum(lives, stop),
        "status": np.where(lives < stop, "failed", "running").astype(object),
        "stress": stresses,
    }


def project_of(columns, **settings):
    project = with_life_table(Project(), Table.of(columns), failures="exact")
    return project.with_settings(ModelsSettings(**settings))
