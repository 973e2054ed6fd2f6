import numpy as np
import pytest
from scipy import optimize, stats

from core.errors import InputError
from core.life import turnbull
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL, family_named
from core.life.fit import fit_life
from core.life.nonparametric import plotting_positions, position_method, step_estimate
from core.life.other_estimates import corrected_fit, regress, shape_correction
from core.likelihood.analysis import LifeAnalysis
from core.likelihood.curves import observed
from tests.core.life.plain_life import peer, sample


def with_ties_and_counts(seed):
    data = sample("exact", 40, seed)
    return LifeData.of(np.ceil(data.lower / 10), np.ceil(data.upper / 10), 0, np.arange(40) % 3)


@pytest.mark.parametrize("seed", range(3))
def test_median_ranks_follow_johnsons_rule_unit_by_unit(seed):
    data = with_ties_and_counts(seed)
    units = sorted(np.repeat(np.c_[data.lower, data.running], data.count.astype(int), 0).tolist())
    n, rank, expected = len(units), 0.0, []
    for place, (age, running) in enumerate(units):
        if not running:
            rank += (n + 1 - rank) / (n - place + 1)
            expected.append((age, (rank - 0.3) / (n + 0.4), stats.beta.median(rank, n + 1 - rank)))
    ages, benard, exact = np.transpose(expected)
    assert np.array(plotting_positions(data)) == pytest.approx(np.array([ages, benard]))
    assert plotting_positions(data, "exact-median-ranks")[1] == pytest.approx(exact)


@pytest.mark.parametrize("seed", range(3))
def test_kaplan_meier_and_turnbull_match_statsmodels_under_late_entry(seed):
    from statsmodels.duration.survfunc import SurvfuncRight

    data = sample("late", 120, seed)
    theirs = SurvfuncRight(data.lower, data.exact, entry=data.entry)
    assert 1 - step_estimate(data).failed == pytest.approx(theirs.surv_prob)
    _, ends, rises = turnbull.turnbull(data)
    assert ends == pytest.approx(theirs.surv_times)
    assert np.exp(-rises.cumsum()) == pytest.approx(theirs.surv_prob, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_turnbull_on_single_inspections_is_isotonic_regression(seed):
    data = sample("found", 300, seed)
    order, steps = np.argsort(data.ages), step_estimate(data)
    ours = np.append(0, steps.failed)[np.searchsorted(steps.ends, data.ages[order], "right")]
    assert ours == pytest.approx(optimize.isotonic_regression(~data.running[order]).x, abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_no_distribution_beats_turnbull_on_intervals_with_late_entry(seed):
    data = sample("interval", 30, seed)
    entry = np.random.default_rng(seed).uniform(-1, 1, 30).clip(0) * data.lower
    data = LifeData.of(data.lower, data.upper, entry)
    (_, ends, rises), knots = turnbull.turnbull(data), np.unique([data.ages, data.lower, entry])

    def loglik(ends, sound):
        low, high, start = (
            np.append(1, sound)[np.searchsorted(ends, ages, "right")]
            for ages in (data.lower, data.upper, entry)
        )
        return np.log((low - np.where(data.running, 0, high)) / start).sum()

    best = optimize.minimize(
        lambda rises: -loglik(knots, np.exp(-rises.cumsum())),
        np.full(len(knots), 0.05),
        bounds=[(1e-9, 10)] * len(knots),
    )
    assert -best.fun - 1e-6 <= loglik(ends, np.exp(-rises.clip(0, 40).cumsum())) <= -best.fun + 0.02


def test_many_inspections_are_widened_to_a_grid_and_still_find_the_truth():
    ages, shares = plotting_positions(sample("interval", 2 * turnbull.MOST_RECORDS, 1))
    assert 20 < len(ages) <= turnbull.GRID_AGES
    assert shares == pytest.approx(peer("weibull", 2, 100).cdf(ages), abs=0.03)


def test_points_are_thinned_but_keep_their_ends():
    analysis = LifeAnalysis(sample("exact", 20_000, 1))
    seen, (ages, _) = observed(analysis, WEIBULL), analysis.points()
    assert len(seen.ages) <= 1501 < len(ages)
    assert (seen.ages[0], seen.ages[-1]) == (ages[0], ages[-1])


def test_points_start_from_the_fit_when_nobody_was_watched_from_new():
    life = 100 * np.random.default_rng(1).weibull(2, 5000)
    seen = observed(LifeAnalysis(LifeData.of(life[life > 70], life[life > 70], 70)), WEIBULL)
    assert seen.shares == pytest.approx(peer("weibull", 2, 100).cdf(seen.ages), abs=0.04)
    assert "before 70" in seen.problems[0].message


def test_the_method_suits_the_data_or_is_refused():
    chosen = [position_method(sample(kind, 20, 1)) for kind in ("exact", "late", "found")]
    assert chosen == ["median-ranks", "kaplan-meier", "turnbull"]
    with pytest.raises(InputError, match="Choose Turnbull"):
        plotting_positions(sample("found", 20, 1), "median-ranks")
    assert len(plotting_positions(LifeData.of([5], [np.inf]))[0]) == 0


def test_rank_regression_is_least_squares_in_each_direction():
    data = with_ties_and_counts(1)
    ages, shares = plotting_positions(data)
    x, y = np.log(ages), np.log(-np.log(1 - shares))
    across, up = stats.linregress(y, x), stats.linregress(x, y)
    expected = 1 / across.slope, np.exp(across.intercept), across.rvalue**2
    assert tuple(vars(regress(ages, shares, WEIBULL, "x-on-y")).values()) == pytest.approx(expected)
    line = regress(ages, shares, WEIBULL, "y-on-x")
    assert (line.shape, line.scale) == pytest.approx((up.slope, np.exp(-up.intercept / up.slope)))
    rate = np.linalg.lstsq(ages[:, None], np.exp(y))[0][0]
    line = regress(ages, shares, family_named("exponential"), "y-on-x")
    assert line.scale == pytest.approx(1 / rate)
    with pytest.raises(InputError, match="two or more ages"):
        regress(*plotting_positions(LifeData.of([5, 9], [5, np.inf])), WEIBULL, "x-on-y")


def test_the_correction_centres_the_shape_of_small_complete_samples():
    lives = np.random.default_rng(2).weibull(2, (500, 5))
    fits = [fit_life(LifeData.of(life, life)) for life in lives]
    assert np.median([fit.shape for fit in fits]) > 2.3
    assert np.median([corrected_fit(fit).shape for fit in fits]) == pytest.approx(2, rel=0.06)
    assert shape_correction(2) == pytest.approx((2 / np.pi) ** 1.75)
    with pytest.raises(InputError, match="exact failure ages"):
        corrected_fit(fit_life(sample("found", 40, 1)))
