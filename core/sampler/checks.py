"""Known answers for the prior, the grid, the samplers and their diagnostics."""

from collections.abc import Iterator

import numpy as np

from core.bayes.grid import grid_posterior
from core.bayes.mcmc.diagnostics import diagnose
from core.bayes.mcmc.run import Run
from core.bayes.prior import prior_for
from core.bayes.settings import PriorSettings, SamplerSettings
from core.bayes.targets import gaussian_model
from core.checks import Check
from core.examples import EXAMPLES
from core.life.data import LifeData
from core.life.distributions.families import LOGLOGISTIC, LOGNORMAL, WEIBULL
from core.life.fast.surface import surface_of
from core.life.likelihood import Likelihood
from core.project.project import Project
from core.records.source import life_data, with_failures_reading
from core.sampler.compound_subject import compound_subject
from core.sampler.sampling import sample_life, sample_subject

_QUADRATURE = "SciPy, 1500 x 2500 quadrature"
_PRIOR = PriorSettings(7500.0, 2.0, 1.678, 2.0, 0.00024)
# The median of mean life, the top of its 95 % highest-density interval, and P(below rated).
_BARRELS = {
    "found": (2961.0651, 4165.9837, 0.99869716),
    "exact": (3866.6599, 4801.1998, 0.99986397),
}


def checks() -> Iterator[Check]:
    project = EXAMPLES["barrels-2020"].added_to(Project())
    for reading in ("exact", "found"):
        data = life_data(with_failures_reading(project, reading))
        median, top, below = _BARRELS[reading]
        prior = prior_for(data, _PRIOR)
        grid, name = grid_posterior(data, prior).summary, f"Barrels ({reading}), grid"
        yield Check(f"{name}: median mean life", grid.mean_life_median, median, _QUADRATURE, 5e-4)
        yield Check(f"{name}: 95 % upper end", grid.mean_life_hdi_95[1], top, _QUADRATURE, 5e-3)
        yield Check(f"{name}: P(below rated)", grid.p_below_rated or 0, below, _QUADRATURE, 1e-5)
    for settings in (SamplerSettings(), SamplerSettings(method="nuts", draws=40_000)):
        sample = sample_life(data, prior, settings)
        ours = sample.diagnostics["Mean life"].median
        yield Check(f"Barrels, {sample.label}: median mean life", ours, median, _QUADRATURE, 5e-3)
    rate = prior_for(data, PriorSettings(7500.0)).scale_rate or 0
    yield Check("Default prior: scale rate for 7,500", rate, 0.000281, "SciPy quadrature", 2e-3)

    ages = np.geomspace(10, 5000, 20_000)
    many = LifeData.of(ages, np.where(np.arange(len(ages)) % 3, np.inf, ages))
    ours, plain = surface_of(many).grid([1.5], [3000.0])[0, 0], Likelihood(many, WEIBULL)
    name = "Weibull surface on 20,000 rows"
    yield Check(name, float(ours), plain.at(1.5, 3000.0), "The row-by-row likelihood", 1e-9)

    for family in (LOGNORMAL, LOGLOGISTIC):
        ours = surface_of(many, family).grid([1.5], [3000.0])[0, 0]
        life = family.lives(np.array([[1.5]]), np.log([[3000.0]]))
        name, theirs = f"{family.title} surface on 20,000 rows", life.log_likelihood(many)[0][0]
        yield Check(name, float(ours), float(theirs), "The likelihood in NumPy", 1e-9)

    model = gaussian_model(np.array([1.0, -2.0]), np.array([[4.0, 0.57], [0.57, 0.09]]))
    draws = Run(model, "nuts").advance(20_000)
    correlation = np.corrcoef(draws.series("x1").ravel(), draws.series("x2").ravel())[0, 1]
    yield Check("NUTS: correlation of a known Gaussian", float(correlation), 0.95, "Algebra", 5e-3)

    yield _two_parts_check()

    found = diagnose(known_series())
    yield Check("R-hat of a fixed series", found.rhat, 1.01024381, "ArviZ 0.23.4", 1e-6)
    yield Check("Bulk ESS of a fixed series", found.ess_bulk, 395.856227, "ArviZ 0.23.4", 1e-6)
    yield Check("Tail ESS of a fixed series", found.ess_tail, 93.1232598, "ArviZ 0.23.4", 1e-6)


def _two_parts_check() -> Check:
    """With so many units in proportion to their chances, the posterior sits on the truth."""
    ages = np.linspace(0, 3000, 13)
    sound = 0.8 + 0.2 * np.exp(-((ages / 600) ** 3))
    data = LifeData.of(ages, np.append(ages[1:], np.inf), count=-1e6 * np.diff(sound, append=0))
    sample = sample_subject(compound_subject(data, "limited"), SamplerSettings(warm_up=300))
    share = sample.diagnostics["Share that can fail"].median
    return Check("NUTS: share of a limited population that can fail", share, 0.2, "Algebra", 5e-4)


def known_series() -> np.ndarray:
    """Four autocorrelated chains of whole numbers, the same on every machine."""
    index = np.arange(1, 4 * 1010 + 1, dtype=np.int64)
    noise = np.cumsum((index**3 % 1_000_003).reshape(4, -1), axis=1)
    return (noise[:, 10:] - noise[:, :-10]).astype(float)
