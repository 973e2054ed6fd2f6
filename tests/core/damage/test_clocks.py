import numpy as np
import pytest
from scipy import optimize, stats

from core.damage import examples
from core.damage.clocks import candidate_columns, rank_clocks
from core.damage.scatter import LifeScatter, lives, scatter_of, weibull_cv
from core.damage.settings import ClockSettings
from core.errors import InputError
from core.life.data import LifeData
from core.project.project import Project
from core.records.source import excluding, with_life_table
from core.tables.table import Table

ABSORBERS = examples.absorbers(Project())


def fleet(size=40, **changes):
    """Life is set by starts; hours follow loosely, and the mass hardly varies."""
    rng = np.random.default_rng(3)
    life, seen = 1000 * rng.weibull(8, size), rng.uniform(600, 1500, size)
    starts = np.minimum(life, seen)
    columns = {
        "Serial": [f"U{n}" for n in range(size)],
        "Hours": starts * rng.lognormal(0, 0.6, size),
        "Starts": starts,
        "Mass": rng.normal(500, 1, size),
        "Status": ["failed" if ended else "running" for ended in life < seen],
    }
    table = Table.of(columns | changes)
    return with_life_table(Project(), table, roles={"age": "Hours"}, failures="exact")


@pytest.mark.parametrize("shape", [0.3, 1, 2, 30, 9999, 10001])
def test_the_coefficient_of_variation(shape):
    import mpmath

    with mpmath.workdps(40):
        k = mpmath.mpf(shape)
        exact = mpmath.sqrt(mpmath.gamma(1 + 2 / k) / mpmath.gamma(1 + 1 / k) ** 2 - 1)
    assert weibull_cv(shape) == pytest.approx(float(exact), rel=1e-6)


def test_scatter_within_groups_against_a_closed_form_profile():
    rng = np.random.default_rng(2)
    groups = np.arange(30) % 3
    ages, failed = rng.weibull(3, 30) * (1 + groups), rng.random(30) < 0.7

    def profile(shape):
        total = 0.0
        for t, f in ((ages[groups == g], failed[groups == g]) for g in range(3)):
            life = stats.weibull_min(shape, scale=((t**shape).sum() / f.sum()) ** (1 / shape))
            total += life.logpdf(t[f]).sum() + life.logsf(t[~f]).sum()
        return total

    shape = optimize.minimize_scalar(lambda k: -profile(k), (1, 5)).x
    # Integrating out each of the three scales divides the profile likelihood by the shape.
    shapes = np.geomspace(0.8, 10, 1500)
    mass = np.exp([profile(k) for k in shapes]) / shapes**3
    ends = np.interp([0.975, 0.025], (mass.cumsum() - mass / 2) / mass.sum(), shapes)
    expected = [stats.weibull_min.std(k) / stats.weibull_min.mean(k) for k in (shape, *ends)]
    for unit in (1, 3600, 1e-6):
        ours = scatter_of(lives(unit * ages, failed), groups)
        assert (ours.cv, ours.low, ours.high) == pytest.approx(expected, rel=1e-5)


def test_a_group_without_failures_changes_nothing_and_lone_failures_settle_nothing():
    ages, failed = np.array([3.0, 4, 6, 9, 20]), np.array([True, True, True, False, False])
    apart = scatter_of(lives(ages, failed), np.array([0, 0, 0, 1, 1]))
    assert apart.cv == pytest.approx(scatter_of(lives(ages[:3], failed[:3])).cv)
    assert not scatter_of(lives(ages[:3], failed[:3]), np.arange(3)).known
    assert not scatter_of(lives(np.full(3, 5.0), failed[:3])).known


def test_wear_beats_flight_hours_however_the_absorbers_are_read():
    ranking = rank_clocks(ABSORBERS)
    clocks = {clock.name: clock for clock in ranking.clocks}
    wear, hours = clocks["Wear"], clocks["Flight hours"]
    assert ranking.clocks[-1] is hours
    assert wear.scatter.clearly_below(hours.scatter, among=3)
    assert wear.other_way.cv < hours.other_way.cv
    assert wear.without_early.cv < wear.scatter.cv < hours.without_early.cv
    assert "“Wear” predict failure better than “Flight hours”" in ranking.sentence


def test_pooled_seals_cannot_show_it_and_the_sentence_says_so():
    ranking = rank_clocks(ABSORBERS.changing(ClockSettings, within_groups=False))
    assert ranking.clocks[-1].name == "Flight hours"
    assert "11 failures cannot show" in ranking.sentence


def test_the_data_tabs_columns_with_censoring_and_exclusions():
    project = fleet()
    assert candidate_columns(project) == ["Starts"]
    table = project.tables["life"]
    best = rank_clocks(excluding(project, "Serial", "U0", "test")).clocks[0]
    censored = stats.CensoredData.right_censored(
        table.numbers("Starts")[1:], table.texts("Status")[1:] == "running"
    )
    assert best.name == "Starts"
    assert best.scatter.shape == pytest.approx(stats.weibull_min.fit(censored, floc=0)[0], rel=1e-3)


def test_a_clock_with_a_gap_is_left_out_by_name():
    project = fleet(Cycles=[None, *range(1, 40)])
    ranking = rank_clocks(project)
    assert [clock.name for clock in ranking.clocks] == ["Starts", "Hours"]
    assert "“Cycles” is left out" in ranking.problems[0].message


def test_refusals():
    with pytest.raises(InputError, match="no other clock"):
        rank_clocks(fleet().changing(ClockSettings, columns=()))
    with pytest.raises(InputError, match="there are none"):
        rank_clocks(fleet(Status=["running"] * 40))
    with pytest.raises(InputError, match="no life data"):
        rank_clocks(Project())


def test_two_failures_give_the_exact_bounds():
    """Shape times the gap in log life is the size of a standard logistic variable."""
    ours = scatter_of(lives(np.array([100.0, 150.0]), np.ones(2, dtype=bool)))
    shapes = 2 * np.arctanh([0.975, 0.025]) / np.log(1.5)
    assert (ours.low, ours.high) == pytest.approx([*map(weibull_cv, shapes)], rel=2e-3)
    assert not ours.rough


def test_the_bounds_keep_their_level_at_six_failures():
    rng, groups, failed = np.random.default_rng(5), np.arange(6) % 2, np.ones(6, dtype=bool)
    found = [scatter_of(lives(rng.weibull(3, 6), failed), groups) for _ in range(400)]
    held = np.mean([s.low <= weibull_cv(3) <= s.high for s in found])
    assert held == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 400))


def test_failures_between_inspections_have_rough_bounds():
    lower = np.array([1.0, 2, 3, 4, 5, 6])
    assert scatter_of(LifeData.of(lower, lower + 1)).rough


def test_more_clocks_need_a_wider_gap():
    least, most = (
        LifeScatter(0.1, 0.05, 0.2),
        LifeScatter(0.3, 0.15, 0.6),
    )  # 2.2 standard errors apart
    assert least.clearly_below(most)
    assert not least.clearly_below(most, among=3)
    assert not most.clearly_below(least)
