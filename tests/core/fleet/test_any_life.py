"""Forecasts from other families, from averaged and wrapped models, and by group."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from core.bayes.settings import PriorSettings
from core.errors import InputError
from core.fleet.forecasts.counts import forecast_failures
from core.fleet.forecasts.renewal import with_replacement
from core.fleet.forecasts.residual import residual_life
from core.fleet.policies.levelling import level_usage
from core.fleet.policies.maintenance import replacement_age
from core.fleet.policies.replacement import cost_curve
from core.fleet.settings import FleetSettings
from core.fleet.study import fleet_study
from core.fleet.units import Fleet
from core.life.distributions.competing import CompetingLife
from core.life.distributions.families import LOGLOGISTIC, LOGNORMAL, WEIBULL
from core.life.distributions.limited import LimitedLife
from core.life.lives import Lives
from core.likelihood.examples import barrels
from core.likelihood.settings import LikelihoodSettings
from core.project.project import Project
from tests.core.fleet import naive
from tests.core.life.one_life import column, life

FLEET = Fleet.of([0, 300, 900, 500], [400, 200, 300, 350], [3, 1, 2, 2], groups=[0, 1, 0, 1])
WEIGHTS = [0.2, 0.3, 0.25, 0.25]
SURVIVALS = [
    lambda t, group: stats.lognorm.sf(t, 0.5, scale=np.where(group, 400, 1200)),
    lambda t, group: stats.weibull_min.sf(t, 2, scale=np.where(group, 1500, 700)),
    lambda t, _: 0.4 + 0.6 * stats.weibull_min.sf(t, 4, scale=600),
    lambda t, _: stats.weibull_min.sf(t, 9, scale=1100) * stats.fisk.sf(t, 0.8, scale=4000),
]
MODES = CompetingLife((life(WEIBULL, 9, 1100), life(LOGLOGISTIC, 0.8, 4000)))
AVERAGED = Lives.averaged(
    [
        Lives.of(2, [[1200, 400]], family=LOGNORMAL),
        Lives.of(2, [[700, 1500]]),
        Lives((LimitedLife(life(WEIBULL, 4, 600), column(0.6)), MODES), np.array([0.5, 0.5])),
    ],
    [0.2, 0.3, 0.5],
)


def each_risk(usage):
    ages, groups = FLEET.ages, FLEET.groups
    return np.array([1 - sf(ages + usage, groups) / sf(ages, groups) for sf in SURVIVALS])


def test_counts_mix_models_and_follow_groups():
    usage = FLEET.usage_by(1.5)
    assert FLEET.risks(AVERAGED, usage) == pytest.approx(WEIGHTS @ each_risk(usage), 1e-10)
    pmf = np.dot(WEIGHTS, [naive.count_pmf(r, FLEET.counts.astype(int)) for r in each_risk(usage)])
    law = forecast_failures(FLEET, AVERAGED, 1.5).cumulative[0]
    assert [law.at_most(k) for k in range(len(pmf))] == pytest.approx(np.cumsum(pmf), abs=1e-10)


@pytest.mark.parametrize("chance", [0.01, 0.5, 0.7])
def test_residual_life_mixes_models_and_follows_groups(chance):
    usage = residual_life(AVERAGED, FLEET.ages, chance, groups=FLEET.groups)
    assert WEIGHTS @ each_risk(usage) == pytest.approx(chance, 1e-8)


def test_renewals_match_the_renewal_equation():
    expected = 0.0
    for weight, sf in zip(WEIGHTS, SURVIVALS, strict=True):
        for age, rate, count, group in zip(
            FLEET.ages, FLEET.rates, FLEET.counts, FLEET.groups, strict=True
        ):
            edges = np.linspace(0, 6 * rate, 1501)
            first = -np.diff(sf(age + edges, group)) / sf(age, group)
            # A replacement's life, rounded to whole steps.
            new = -np.diff(sf(np.append(0, edges[:-1] + edges[1] / 2), group))
            while first.sum() > 1e-7:
                expected += weight * count * first.sum()
                first = np.convolve(first, new)[:1500]
    made = with_replacement(forecast_failures(FLEET, AVERAGED, 6), FLEET, AVERAGED)
    assert made.cumulative[0].expected == pytest.approx(expected, 4e-3)


def test_replacements_can_have_a_life_of_their_own():
    # Units sure to fail at once give way to new ones whose failures are a Poisson process.
    fleet, lives = Fleet.of(0, 1, 10, groups=1, new_groups=0), Lives.of([[1, 5]], [[2, 1e-6]])
    made = with_replacement(forecast_failures(fleet, lives, 6), fleet, lives)
    assert made.cumulative[0].expected == pytest.approx(10 + 10 * 6 / 2, 5e-3)


def test_every_unit_can_have_a_life_of_its_own():
    scales, groups = np.linspace(500, 3000, 700), np.maximum(np.arange(-400, 700), 0)
    ages = np.linspace(1, 2000, len(groups))
    usage = residual_life(Lives.of(2, [scales]), ages, 0.5, groups=groups)
    assert usage == pytest.approx(np.sqrt(ages**2 + scales[groups] ** 2 * np.log(2)) - ages, 1e-5)


def test_pooling_a_long_fleet_keeps_its_groups_apart():
    random = np.random.default_rng(0)
    ages, rates = random.gamma(2, 600, 50_000), random.gamma(1, 40, 50_000)
    fleet = Fleet.of(ages, rates, groups=random.integers(0, 50, 50_000))
    scales = np.geomspace(2000, 9000, 50)
    pooled, pool = fleet.merged()
    assert len(pooled) <= 20_000
    assert (pooled.groups[pool] == fleet.groups).all()
    exact = naive.risk(3, scales[fleet.groups], ages, 10 * rates).sum()
    law = forecast_failures(fleet, Lives.of(3, [scales]), 10).cumulative[0]
    assert law.expected == pytest.approx(exact, 5e-3)


def test_levelling_moves_usage_away_from_a_harsh_group():
    plan = level_usage(Fleet.of(0, 10, groups=[0, 1]), Lives.of(2, [[20_000, 10_000]]), 10, 20)
    assert plan.rates == pytest.approx([16, 4], abs=0.1)


@pytest.mark.parametrize(
    ("family", "peer"),
    [(LOGNORMAL, stats.lognorm(0.25, scale=1000)), (LOGLOGISTIC, stats.fisk(4, scale=1000))],
)
def test_the_best_replacement_age_matches_a_plain_search(family, peer):
    def cost(age):
        return (1 + 7 * peer.cdf(age)) / integrate.quad(peer.sf, 0, age)[0]

    best = optimize.minimize_scalar(cost, bounds=(100, 900))
    curve = cost_curve(Lives.of(4, 1000, family=family), 8)
    assert curve.best_age == pytest.approx(best.x, 1e-4)
    assert curve.saving == pytest.approx(1 - best.fun * peer.mean() / 8, 1e-6)


def test_no_replacement_pays_where_mean_life_is_infinite():
    assert cost_curve(Lives.of(0.9, 1000, family=LOGLOGISTIC), 50).best_age is None


def test_a_project_forecasts_from_its_chosen_family():
    project = barrels(Project()).changing(LikelihoodSettings, family="lognormal")
    (note,) = (p for p in fleet_study(project).problems if p.code == "other-family")
    study = fleet_study(note.cures[0].edit(project))
    assert study.life.family == study.lives.models[0].base.family == LOGNORMAL
    assert "other-family" not in [p.code for p in study.problems]
    given = note.cures[0].edit(project).changing(PriorSettings, shape_rate=1.0)
    assert "lognormal shape" in fleet_study(given).life.prior
    assert "replace" in replacement_age(study).sentence
    with pytest.raises(InputError, match="average, weibull, lognormal"):
        fleet_study(project.changing(FleetSettings, life="gamma"))
    steady = fleet_study(project.changing(FleetSettings, life="exponential")).lives
    assert steady.risk(0, 500) == pytest.approx(steady.risk(3000, 500))
