import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special, stats

from core.bayes.averaging.digest import Digest
from core.bayes.averaging.forms import FORMS
from core.bayes.averaging.posterior import form_posterior
from core.bayes.mcmc.run import Run
from core.bayes.pooled_kernel import pooled_density
from core.bayes.target_kernel import scratch_for
from core.errors import InputError
from core.life.data import LifeData
from core.life.pooled.likelihood import NORMAL_LEVELS
from core.life.weibayes import weibayes_family
from core.models.regression.covariates import Covariate
from core.pooling.checks import checks, known_groups
from core.pooling.fit import fit_pooled, with_own_shape
from core.pooling.own_shapes import odd_shape
from core.pooling.posterior import pooled_posterior
from tests.core.pooling.plain_pooling import marginal


def fleet(seed, each=12, count=5, tau=0.5, shapes=2.0, inspected=True):
    """Synthetic, with every kind of record. Life falls as the square of a stress."""
    random = np.random.default_rng(seed)
    groups = np.repeat(np.arange(count), each)
    size, shapes = len(groups), np.broadcast_to(shapes, count)[groups]
    stress, kind = random.choice([1.0, 1.5], size), random.integers(4, size=size) * inspected
    scales = 100 * np.exp(tau * random.normal(size=count))[groups] / stress**2
    entry, seen = (kind == 3) * random.uniform(0, 20, size), random.uniform(30, 150, size)
    life = scales * ((entry / scales) ** shapes + random.exponential(size=size)) ** (1 / shapes)
    lower = np.select([life > seen, kind == 1, kind == 2], [seen, 0, life // 15 * 15], life)
    upper = np.select([life > seen, kind == 1, kind == 2], [np.inf, seen, lower + 15], life)
    return LifeData.of(lower, upper, entry), groups, [Covariate.stress("stress", stress)]


def test_the_known_answers():
    assert [check.name for check in checks() if not check.passed] == []


@pytest.mark.parametrize("seed", [1, 2])
def test_every_kind_of_record_against_a_plain_grid(seed):
    data, groups, terms = fleet(seed)
    data = replace(data, count=1.0 + np.arange(len(data)) % 3)
    fit, x = fit_pooled(data, groups, terms), np.log(terms[0].values)

    def plain(v):
        return marginal(data, groups, v[2], v[0] + v[1] * x, v[3])

    best = np.array([*fit.coefficients, fit.shape, fit.tau])
    loglik, means = plain(best)
    assert fit.loglik == pytest.approx(loglik, abs=1e-8)
    assert all(plain(best + step)[0] < loglik for step in 1e-3 * np.vstack([np.eye(4), -np.eye(4)]))
    middle = best[0] + best[1] * math.log(fit.conditions[0])
    assert np.log(fit.scales) == pytest.approx(middle + np.append(0, means))


def test_the_bounds_on_tau_against_a_plain_profile():
    data, groups = known_groups()
    fit = fit_pooled(data, groups)
    for tau in fit.tau_bounds(0.9):
        found = optimize.minimize(lambda v, t=tau: -marginal(data, groups, *v, t)[0], [2, 0.5])
        assert fit.loglik + found.fun == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-4)


def test_identical_groups_give_a_tau_of_zero():
    data = fleet(1, count=1)[0]
    fit = fit_pooled(data.take(np.tile(np.arange(12), 3)), np.repeat(np.arange(3), 12))
    low, high = fit.tau_bounds()
    assert (fit.tau, low, fit.p_alike) == (0, 0, 1)
    assert 0 < high < 1
    assert fit.scales == pytest.approx(math.exp(fit.alike.coefficients[0]))


def test_a_group_with_no_usage_gets_the_fleets_life():
    data, groups = known_groups()
    idle = LifeData.of(np.append(data.lower, 0), np.append(data.upper, np.inf))
    fit = fit_pooled(idle, np.append(groups, 3))
    assert fit.loglik == pytest.approx(fit_pooled(data, groups).loglik)
    assert fit.scales[4] == pytest.approx(fit.scales[0])


@pytest.mark.parametrize(("shape", "gap", "count"), [(30, 100, 1), (2, 2, 1e4)])
def test_groups_that_pin_their_own_scales_give_the_spread_of_those(shape, gap, count):
    ages = np.outer([1, gap], np.random.default_rng(1).weibull(shape, 8)).ravel()
    fit = fit_pooled(LifeData.of(ages, ages, count=count), np.repeat([0, 1], 8))
    assert fit.tau == pytest.approx(math.log(gap) / 2, rel=1e-3)


def test_groups_that_each_fail_at_one_age_have_no_maximum():
    ages = np.repeat([10.0, 20, 40], 3)
    with pytest.raises(InputError, match="no finite maximum"):
        fit_pooled(LifeData.of(ages, ages), np.repeat(np.arange(3), 3))


def test_a_shape_of_its_own_is_offered_only_where_it_shows():
    def odd(seed, shapes):
        data, groups, terms = fleet(seed, each=50, shapes=shapes)
        fit, failures = fit_pooled(data, groups, terms), np.bincount(groups, ~data.running)
        return fit, failures, odd_shape(fit, failures)

    assert sum(odd(seed, 2.0)[2] is not None for seed in range(20)) <= 1
    fit, failures, found = odd(1, [1.2, 1.2, 1.2, 5, 1.2])
    assert (found.group, found.shape) == (3, pytest.approx(5, rel=0.3))
    assert odd_shape(with_own_shape(fit, 3), failures) is None


def test_the_samplers_likelihood_does_not_grow_with_the_rows():
    fit = fit_pooled(*fleet(1, each=3000, count=3))
    quick = replace(pooled_posterior(fit, ("a", "b", "c")).likelihood, rule=NORMAL_LEVELS)
    assert (quick.data.cells[:-1, 1] >= 0).all()
    assert len(quick.data.intervals) < len(fit.likelihood.data.intervals) / 4
    moved = fit.theta * [1, 1, 1.02, 1]
    falls = [of.slopes(moved)[0] - of.slopes(fit.theta)[0] for of in (quick, fit.likelihood)]
    assert falls[0] == pytest.approx(falls[1], rel=0.03)


@pytest.mark.parametrize("fixed", [False, True])
def test_the_posteriors_gradient(fixed):
    given = fleet(3)
    fit = fit_pooled(*given, weibayes_family(2)) if fixed else with_own_shape(fit_pooled(*given), 1)
    target = pooled_posterior(fit, tuple("abcde")).model.target
    room, at = scratch_for(target)[:3], np.random.default_rng(1).normal(size=len(fit.theta))

    def density(position, gradient=None):
        return pooled_density(
            target.pooled, *room, position, at * 0 if gradient is None else gradient
        )

    density(at, gradient := at * 0)
    expected = [(density(at + d) - density(at - d)) / 0.02 for d in 0.01 * np.eye(len(at))]
    assert gradient == pytest.approx(expected, abs=0.02)


def test_nuts_agrees_with_the_forecasts_own_pooling():
    """That integrates by importance sampling, with other kernels, under the same priors."""
    data, groups, _ = fleet(4, each=10, count=6)
    posterior = pooled_posterior(fit_pooled(data, groups), tuple("abcdef"))
    draws = Run(posterior.model, "nuts", 2, 300).advance(6000)
    assert sum(draws.divergences()) <= 3
    ours = posterior.b10_lives(draws.thinned(10**6).T, 0.8)[1:]
    other = form_posterior(
        FORMS["weibull"], Digest.of(data, groups), None, np.random.default_rng(1)
    )
    shapes, log_scales = (other.model.parameters[name] for name in ("shape", "log_scale"))
    b10 = np.exp(log_scales + math.log(-special.log1p(-0.1)) / shapes)[:, 1:]
    below = np.einsum("d,dgq->gq", other.weights, b10[:, :, None] < ours)
    assert below == pytest.approx(np.tile([0.5, 0.1, 0.9], (6, 1)), abs=0.06)
