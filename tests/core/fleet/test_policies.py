"""Residual life, age replacement and usage levelling."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from core.errors import InputError
from core.fleet.forecasts.residual import residual_life
from core.fleet.policies.levelling import level_usage
from core.fleet.policies.replacement import cost_curve, cost_rates
from core.fleet.units import Fleet
from core.life.lives import Lives
from tests.core.fleet import naive

MIXED = [(0.7, 9000.0, 0.2), (2.0, 4000.0, 0.5), (4.5, 2500.0, 0.3)]
LIVES = Lives.of(*zip(*MIXED, strict=True))


def mixed_risk(ages, usage, lives=MIXED):
    return sum(w * naive.risk(k, s, ages, usage) for k, s, w in lives)


def test_residual_life_of_one_weibull_is_algebra():
    ages = np.array([0, 10, 2000.0])
    algebra = 3000 * ((ages / 3000) ** 2.5 + np.log(2)) ** 0.4 - ages
    assert residual_life(Lives.of(2.5, 3000), ages, 0.5) == pytest.approx(algebra, 1e-12)


@pytest.mark.parametrize("chance", [1e-4, 0.05, 0.5, 0.95, 0.9995])
@pytest.mark.parametrize(("units", "tolerance"), [(20, 1e-8), (3000, 1e-4)])
def test_the_risk_over_a_residual_life_is_its_chance(chance, units, tolerance):
    ages = np.append(np.random.default_rng(0).gamma(1.5, 700, units), 0)
    usage = residual_life(LIVES, ages, chance)
    assert mixed_risk(ages, usage) == pytest.approx(chance, tolerance)
    assert LIVES.risk(ages, usage) == pytest.approx(mixed_risk(ages, usage), 1e-8)


def test_residual_life_survives_wildly_different_lives():
    lives = Lives.of([0.004, 1, 60], [1e300, 1e9, 120], [0.1, 0.3, 0.6])
    for chance in (0.01, 0.5, 0.7):
        usage = residual_life(lives, [0, 100], chance)
        assert lives.risk([0, 100], usage) == pytest.approx(chance, 1e-7)
    assert np.isinf(residual_life(lives, 100, 0.99)[0])


def plain_cost(age, ratio, lives):
    def one(life):
        return (life.sf(age) + ratio * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]

    return sum(w * one(stats.weibull_min(k, scale=s)) for k, s, w in lives)


def test_cost_rates_match_quadrature():
    ages = [5, 800, 3000, 20_000]
    assert cost_rates(LIVES, ages, 6) == pytest.approx([plain_cost(a, 6, MIXED) for a in ages])


@pytest.mark.parametrize(("shape", "ratio"), [(2.5, 5), (1.5, 20), (8, 1.5), (3, 1e5)])
def test_the_best_age_meets_the_optimality_condition(shape, ratio):
    life = stats.weibull_min(shape, scale=1000)

    def condition(age):
        hazard = life.pdf(age) / life.sf(age)
        return hazard * integrate.quad(life.sf, 0, age)[0] - life.cdf(age) - 1 / (ratio - 1)

    best, curve = optimize.brentq(condition, 1, 1500), cost_curve(Lives.of(shape, 1000), ratio)
    assert curve.best_age == pytest.approx(best, 1e-4)
    saving = 1 - plain_cost(best, ratio, [(shape, 1000, 1)]) * life.mean() / ratio
    assert curve.saving == pytest.approx(saving, 1e-6)


@pytest.mark.parametrize(("shape", "ratio"), [(1, 10), (0.6, 100), (0.01, 5), (3, 1), (3, 0.5)])
def test_no_best_age_without_wear_out_or_a_dearer_failure(shape, ratio):
    curve = cost_curve(Lives.of(shape, 1000), ratio)
    assert curve.best_age is None
    assert (curve.costs > 1 - 1e-9).all()


@settings(max_examples=40)
@given(
    st.integers(0, 10**6),
    st.sampled_from([[(0.5, 3000, 1)], [(1, 3000, 1)], [(3, 3000, 1)], [(9, 3000, 1)], MIXED]),
    st.sampled_from([20, 150, 400]),
)
def test_levelling_matches_brute_force(seed, lives, most):
    random = np.random.default_rng(seed)
    ages, rates = random.uniform(0, 3000, 4), random.uniform(0, most, 4)
    counts, cap = np.array([1, 1, random.integers(1, 4), 1]), rates.max() * random.uniform(1, 2)
    total = counts @ rates
    plan = level_usage(Fleet.of(ages, rates, counts), Lives.of(*zip(*lives, strict=True)), 10, cap)
    assert counts @ plan.rates == pytest.approx(total, 1e-12)
    assert 0 <= plan.rates.min() <= plan.rates.max() <= cap
    assert plan.expected == pytest.approx(mixed_risk(ages, 10 * plan.rates, lives) @ counts, 1e-6)
    assert plan.expected <= mixed_risk(ages, 10 * rates, lives) @ counts + 1e-12

    best = np.inf
    free = np.array(list(itertools.product(np.linspace(0, cap, 25), repeat=3)))
    for last in range(4):
        rest = (total - free @ np.delete(counts, last)) / counts[last]
        tried = np.insert(free, last, rest, axis=1)[(rest >= 0) & (rest <= cap)]
        best = min(best, (mixed_risk(ages, 10 * tried, lives) @ counts).min(initial=np.inf))
    assert plan.expected <= best * (1 + 2e-4)


def test_at_low_risk_levelling_evens_out_the_final_ages():
    fleet = Fleet.of([100, 300, 500, 2000], [0, 10, 20, 60])
    plan = level_usage(fleet, Lives.of(3, 30_000), 10, 100)
    assert plan.rates == pytest.approx([50, 30, 10, 0], abs=0.3)


def test_levelling_a_long_fleet_keeps_the_total_and_gains():
    random = np.random.default_rng(4)
    fleet = Fleet.of(random.gamma(2, 600, 5000), random.gamma(1, 40, 5000))
    plan = level_usage(fleet, LIVES, 10, 150)
    assert plan.rates.sum() == pytest.approx(fleet.total_rate, 1e-9)
    assert plan.expected < 0.8 * mixed_risk(fleet.ages, 10 * fleet.rates).sum()
    assert plan.gap < 1e-3 * plan.expected


def test_a_cap_that_cannot_hold_the_total_is_refused():
    with pytest.raises(InputError, match="needs 30 from each"):
        level_usage(Fleet.of([1, 2], [10, 50]), LIVES, 10, 29)
    assert list(level_usage(Fleet.of([1, 2], [10, 50]), LIVES, 10, 30).rates) == [30, 30]
