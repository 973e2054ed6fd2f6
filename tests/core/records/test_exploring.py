import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import theilslopes

from core.likelihood.examples import barrels
from core.project.project import Project
from core.records.exploring.scatter import scatter_of
from core.records.exploring.trend import robust_trend
from core.records.exploring.usage import usage_of
from core.records.overview import kinds_table
from core.records.settings import ExploreSettings
from core.records.source import life_reading
from tests.core.records.tables import project


def test_the_trend_is_theil_and_sens_and_a_far_cluster_cannot_pull_it():
    random = np.random.default_rng(1)
    x = np.append(random.uniform(-50, 50, 90), random.uniform(45, 50, 10))
    y = 3 + 2 * x + random.normal(0, 1, 100) - 150 * (np.arange(100) >= 90)
    trend = robust_trend(x, y)
    peer = theilslopes(y, x, method="joint")
    assert (trend.slope, trend.intercept) == pytest.approx((peer.slope, peer.intercept))
    assert np.flatnonzero(trend.outliers).tolist() == list(range(90, 100))


@pytest.mark.parametrize("in_proportion", [False, True])
@pytest.mark.parametrize("size", [15, 100])
def test_ordinary_scatter_seldom_raises_a_flag(in_proportion, size):
    random, flagged = np.random.default_rng(2), 0
    for _ in range(200):
        x, noise = random.uniform(100, 5000, size), random.normal(0, 1, size)
        y = 4 * x * np.exp(0.1 * noise) if in_proportion else 2000 + 4 * x + 200 * noise
        trend = robust_trend(x, y)
        flagged += trend is not None and trend.outliers.any()
    assert flagged <= 10


def test_no_trend_without_a_relation_or_enough_points():
    random = np.random.default_rng(3)
    assert robust_trend(random.normal(size=200), random.normal(size=200)) is None
    assert robust_trend(np.arange(9.0), np.arange(9.0)) is None
    assert robust_trend(np.ones(20), np.arange(20.0)) is None
    x = np.arange(1.0, 50)
    assert not robust_trend(x, np.round(x / 3, 2)).outliers.any()


def test_the_barrels_show_the_papers_figures():
    made = barrels(Project())
    scatter, usage = scatter_of(made), usage_of(made)
    assert scatter.table.texts("tube")[scatter.outliers].tolist() == ["102", "189"]
    assert scatter.sentence.startswith("Tube 102 and tube 189 lie far")
    assert (usage.gains.median, usage.gains.counts.sum(), usage.gains.counts[0]) == (158, 92, 20)
    assert "1,010" in usage.gains.sentence
    assert "945" in usage_of(made.changing(ExploreSettings, group="")).sentence
    assert kinds_table(life_reading(made)).columns[1] == (0, 10, 1, 92, 103)


@given(
    st.lists(
        st.tuples(st.integers(1, 9), st.booleans(), st.integers(1, 4), st.sampled_from("abc")),
        min_size=1,
    )
)
def test_the_summary_matches_the_units_written_out(rows):
    lines = [f"{age},{'failed' if f else 'running'},{count},{site}" for age, f, count, site in rows]
    usage = usage_of(project("hours,status,count,site; " + "; ".join(lines)))
    for site, units, failed, _, median, oldest in zip(*usage.summary.columns, strict=True):
        own = [(age, f) for age, f, count, s in rows if s == site for _ in range(count)]
        ages = [age for age, _ in own]
        expected = len(own), sum(f for _, f in own), np.median(ages), max(ages)
        assert (units, failed, median, oldest) == expected
    assert usage.named == (usage.summary.columns[1] >= 5).sum()
    assert (np.diff(usage.data.ages[np.argsort(usage.rank)]) <= 0).all()
