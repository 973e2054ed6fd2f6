import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from core.errors import InputError
from core.fleet.forecasts.counts import forecast_failures
from core.fleet.forecasts.renewal import Runaway, with_replacement
from core.fleet.units import Fleet
from core.life.lives import Lives
from tests.core.fleet import naive

MIXED = [(0.7, 9000.0, 0.2), (2.0, 4000.0, 0.5), (4.5, 2500.0, 0.3)]
LIVES = Lives.of(*zip(*MIXED, strict=True))


def distance(law, pmf):
    return np.abs([law.at_most(k) for k in range(len(pmf))] - np.cumsum(pmf)).max()


@given(st.integers(0, 10**6), st.integers(1, 30), st.sampled_from([1, 4, 40]))
def test_small_fleets_match_plain_convolution(seed, rows, most):
    random = np.random.default_rng(seed)
    ages, rates = random.uniform(0, 3000, rows), random.uniform(0, 300, rows)
    ages[0] = 0
    counts, unseen = random.integers(1, most + 1, rows), random.uniform(0, 100, rows)
    made = forecast_failures(Fleet.of(ages, rates, counts, unseen), LIVES, [3, 20])
    early, late = unseen + 3 * rates, unseen + 20 * rates
    for law, start, end in (
        (made.periods[0], 0, early),
        (made.periods[1], early, late),
        (made.cumulative[1], 0, late),
    ):
        pmf = naive.mixed_pmf(MIXED, ages, counts, start, end)
        assert distance(law, pmf) < 1e-9
        assert law.expected == pytest.approx(pmf @ np.arange(len(pmf)), abs=1e-9)


@pytest.mark.parametrize("usage", [1, 10, 30, 60, 200, 2000, 20_000])
@pytest.mark.parametrize("life", MIXED)
def test_the_shortcuts_for_long_fleets_hold_to_three_in_ten_thousand(life, usage):
    ages, counts = np.random.default_rng(1).gamma(2, 600, 700), np.ones(700, dtype=int)
    law = forecast_failures(Fleet.of(ages), Lives.of(*life), usage).cumulative[0]
    assert distance(law, naive.mixed_pmf([(*life[:2], 1)], ages, counts, 0, usage)) < 3e-4


@pytest.mark.parametrize("usage", [1e-7, 1e-4, 3e-4, 0.5, 9, 50])
def test_one_huge_row_is_binomial(usage):
    law = forecast_failures(Fleet.of(5, 1, 10**6), Lives.of(1, 1), usage).cumulative[0]
    chances = [0.001, 0.05, 0.5, 0.95, 0.999]
    assert list(law.quantiles(chances)) == list(stats.binom.ppf(chances, 10**6, -np.expm1(-usage)))


def test_shared_parameters_widen_the_interval():
    fleet, lives = Fleet.of(0, 1, 1000), Lives.of(1, [1 / -np.log(0.9), 1 / -np.log(0.7)])
    law = forecast_failures(fleet, lives, 1).cumulative[0]
    assert law.expected == pytest.approx(200)
    assert law.interval() == (stats.binom.ppf(0.1, 1000, 0.1), stats.binom.ppf(0.9, 1000, 0.3))


def test_a_unit_far_beyond_its_life_keeps_its_digits():
    # The hazard so far is 1e20, and rises by 2e10 for each unit of usage.
    law = forecast_failures(Fleet.of(1e10), Lives.of(2, 1), 5e-11).cumulative[0]
    assert law.expected == pytest.approx(1 - np.exp(-1))


def test_pooling_a_very_long_fleet_barely_moves_its_forecast():
    random = np.random.default_rng(2)
    fleet = Fleet.of(random.gamma(2, 600, 100_000), random.gamma(1, 40, 100_000))
    pooled, group = fleet.merged()
    assert len(pooled) <= 20_000
    assert (pooled.units, len(group)) == (100_000, 100_000)
    exact = sum(w * naive.risk(k, s, fleet.ages, 10 * fleet.rates).sum() for k, s, w in MIXED)
    assert forecast_failures(fleet, LIVES, 10).cumulative[0].expected == pytest.approx(exact, 1e-3)


def renewed(fleet, lives, times, **options):
    return with_replacement(forecast_failures(fleet, lives, times), fleet, lives, **options)


def test_idle_fleets_have_no_failures():
    law = renewed(Fleet.of([10, 20], 0), LIVES, [1, 2]).cumulative[1]
    assert (law.expected, law.interval()) == (0, (0, 0))


def test_renewed_exponential_lives_are_a_poisson_process():
    made = renewed(Fleet.of([0, 700], [100, 50], [6, 8]), Lives.of(1, 250), [1, 2, 5])
    for law, mean in zip([*made.periods, made.cumulative[2]], [4, 4, 12, 20], strict=True):
        assert law.expected == pytest.approx(mean, abs=4 * np.sqrt(mean / made.draws))
        assert distance(law, stats.poisson.pmf(np.arange(70), mean)) < 0.015


def test_renewals_approach_the_renewal_function_asymptote():
    life = stats.weibull_min(3)
    asymptote = 12 / life.mean() + (life.var() / life.mean() ** 2 - 1) / 2
    made = renewed(Fleet.of(0, 1, 10), Lives.of(3, 1), 12)
    assert made.cumulative[0].expected / 10 == pytest.approx(asymptote, abs=0.012)


def test_renewals_match_a_plain_simulation():
    ages, rates = np.array([0, 900, 2400, 2400.0]), np.array([900, 200, 500, 500.0])
    unseen, times = np.array([0, 0, 600, 600.0]), [1, 4, 15]
    made = renewed(Fleet.of(ages[:3], rates[:3], [1, 1, 2], unseen[:3]), LIVES, times)
    plain = naive.renewals(MIXED, ages, rates, unseen, times, 40_000, np.random.default_rng(3))
    samples = [*plain.T, *np.diff(plain, prepend=0).T]
    for law, sample in zip(made.cumulative + made.periods, samples, strict=True):
        assert law.expected == pytest.approx(sample.mean(), abs=0.03 * sample.std())
        assert distance(law, np.bincount(sample) / len(sample)) < 0.017


def test_replacement_never_lowers_a_count_and_the_seed_fixes_it():
    fleet, times = Fleet.of(np.linspace(0, 2500, 60), 80), np.arange(1, 21)
    plain = forecast_failures(fleet, LIVES, times)
    first, again = (with_replacement(plain, fleet, LIVES, seed=7) for _ in range(2))
    for without, one, other in zip(
        plain.cumulative, first.cumulative, again.cumulative, strict=True
    ):
        assert one.expected == other.expected >= without.expected
        assert (one.quantiles([0.05, 0.5, 0.95]) >= without.quantiles([0.05, 0.5, 0.95])).all()


@pytest.mark.parametrize(("shape", "scale"), [(2, 1e-3), (0.5, 1e-9), (3, 1e-290)])
def test_runaway_renewal_is_refused(shape, scale):
    with pytest.raises(Runaway, match="same unit"):
        renewed(Fleet.of(0, 1000, 50), Lives.of(shape, scale), [1, 30])


def test_a_rare_runaway_is_flagged():
    made = renewed(Fleet.of(0, 1), Lives.of(2, [1, 1e-6], [0.999, 0.001]), 1)
    assert "too low" in made.problems[0].message


@pytest.mark.parametrize(
    "make",
    [
        lambda: Fleet.of(-1),
        lambda: Fleet.of(1, np.nan),
        lambda: Fleet.of(1, 1, 2.5),
        lambda: Fleet.of(1, 1, 1e9),
        lambda: Lives.of(np.nan, 1),
        lambda: forecast_failures(Fleet.of(1), LIVES, [2, 1]),
    ],
)
def test_bad_input_is_refused(make):
    with pytest.raises(InputError):
        make()
