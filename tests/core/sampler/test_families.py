"""Posteriors of the lognormal and the log-logistic life."""

import numpy as np
import pytest
from scipy import stats

from core.bayes.grid import grid_posterior
from core.bayes.prior import prior_for
from core.bayes.sentences import life_sentence
from core.bayes.settings import PriorSettings, SamplerSettings
from core.errors import InputError
from core.life.data import LifeData
from core.likelihood.estimates import estimates
from core.likelihood.examples import barrels_2020
from core.likelihood.settings import LikelihoodSettings
from core.likelihood.study import chosen_bounds, life_analysis, life_posterior
from core.project.project import Project
from core.sampler.comparison import compare_methods, sensitivity
from core.sampler.sampling import sample_life
from tests.core.bayes.cases import awkward, barrels, simulated

STANDARD = {"lognormal": stats.norm, "loglogistic": stats.logistic}
CASES = {
    "barrels": lambda: (barrels(), PriorSettings(7500)),
    "every kind": lambda: (
        simulated(40, 1, ("exact", "found", "interval"), late=True),
        PriorSettings(),
    ),
    "early failures": lambda: (simulated(60, 2, shape=0.6), PriorSettings(2000)),
    "only early failures": lambda: (simulated(200, 2, shape=0.3), PriorSettings()),
    "no failures": lambda: (awkward("no_failures.csv"), PriorSettings()),
}


def plain_posterior(data, prior, standard):
    """Shapes, scales and their probabilities, on an even grid in logs."""
    shapes = np.geomspace(0.15, 12, 301)[:, None]
    scales = np.geomspace(50, 1e5, 400)
    height = prior.log_density(shapes, scales) + np.log(shapes * scales)
    for lower, upper, entry in zip(data.lower, data.upper, data.entry, strict=True):
        with np.errstate(divide="ignore"):
            low, high, start = (
                shapes * np.log(t / scales) for t in (max(lower, entry), upper, entry)
            )
            if lower == upper:
                height += standard.logpdf(low) + np.log(shapes)
            else:
                height += np.log(standard.sf(low) - standard.sf(high))
        height -= standard.logsf(start)
    mass = np.exp(height - height.max())
    return *np.broadcast_arrays(shapes, scales), mass / mass.sum()


@pytest.mark.parametrize("case", ["barrels", "every kind", "early failures"])
@pytest.mark.parametrize("family", STANDARD)
def test_the_quadrature_matches_a_plain_grid(family, case):
    data, settings = CASES[case]()
    prior = prior_for(data, settings, family)
    grid = grid_posterior(data, prior)
    shapes, scales, mass = plain_posterior(data, prior, STANDARD[family])
    lives = grid.lives(900)
    for name, plain in (("shape", shapes), ("log_scale", np.log(scales))):
        ours = lives.mean(lives.models[0].parameters[name])[0]
        assert ours == pytest.approx((mass * plain).sum(), 3e-4)
    means = prior.family.mean_life(shapes, scales)
    for share in (0.02, 0.1):
        below = mass[means <= grid.summary.mean_life.quantile(share)].sum()
        assert below == pytest.approx(share, abs=2e-3)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("family", STANDARD)
def test_metropolis_nuts_and_the_quadrature_agree(family, case):
    data, settings = CASES[case]()
    nuts = SamplerSettings(method="nuts", draws=8000, target_acceptance=0.9)
    found = compare_methods(data, prior_for(data, settings, family), nuts)
    assert found.agree, found.problems
    assert found.table().as_text()


def test_the_rated_life_has_even_odds_under_each_prior():
    random = np.random.default_rng(0)
    for family in STANDARD:
        prior = prior_for(barrels(), PriorSettings(7500), family)
        sigmas = prior.shape_rate / random.gamma(2, size=200_000)
        logs = np.log(random.gamma(2, 1 / prior.scale_rate, 200_000))
        logs += sigmas**2 / 2 if family == "lognormal" else 0
        assert (logs < np.log(7500)).mean() == pytest.approx(0.5, abs=0.005)
        assert ("median life" in prior.description) == (family == "loglogistic")


def test_an_infinite_mean_life_is_said_to_be_so():
    data, settings = CASES["only early failures"]()
    prior = prior_for(data, settings, "loglogistic")
    sentence = life_sentence(grid_posterior(data, prior).summary)
    assert "likely to be infinite" in sentence
    assert "50\u00a0% of the units fail by about" in sentence
    assert "wear out" not in sentence
    assert "mean life is infinite" in sensitivity(data, prior).sentence


def test_a_lognormal_shape_above_one_is_not_called_wear_out():
    ages = np.exp(stats.norm.ppf((np.arange(3000) + 0.5) / 3000) / 1.12)
    data = LifeData.of(ages, ages)
    summary = grid_posterior(data, prior_for(data, PriorSettings(), "lognormal")).summary
    assert summary.shape_hdi_95[0] > 1
    assert summary.p_wear_out < 0.001
    assert "falling at the median life" in life_sentence(summary)


@pytest.mark.parametrize("family", STANDARD)
def test_bayesian_bounds_are_the_posteriors(family):
    project = barrels_2020(Project()).changing(LikelihoodSettings, family=family, bounds="bayesian")
    bounds = chosen_bounds(project)
    found = estimates(life_analysis(project), bounds)
    scale = life_posterior(project, family=bounds.family).quadrature.scale
    assert bounds.family.name == family
    assert found.median == pytest.approx(scale.quantile([0.5, 0.025, 0.975]), 2e-3)
    assert found.table.title == f"{bounds.family.title} posterior medians"


def test_settings_for_another_family_than_the_priors_are_refused():
    data = barrels()
    with pytest.raises(InputError, match="prior is for a Weibull"):
        sample_life(data, prior_for(data, PriorSettings()), SamplerSettings(family="lognormal"))
