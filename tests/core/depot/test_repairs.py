import numpy as np
import pytest
from scipy import optimize

from core.depot.repairs.mean_cumulative import mean_cumulative
from core.depot.repairs.power_law import fit_power_law
from core.depot.repairs.trend import trend_of
from core.depot.source import with_depot_table
from core.depot.study import one_part
from core.errors import InputError
from core.project.project import Project
from core.records.events.history import EventHistory
from tests.core.depot.logs import codes, table


def drawn(random, units, beta=1.0, burst=1, late=False, each=8):
    end = random.uniform(50, 100, units)
    start = end * random.uniform(0, 0.6, units) * late
    unit = np.repeat(np.arange(units), random.poisson(each * (end**beta - start**beta) / 100**beta))
    age = random.uniform(start[unit] ** beta, end[unit] ** beta) ** (1 / beta)
    size = random.geometric(1 / burst, len(unit))
    unit, age = np.repeat(unit, size), np.repeat(age, size)
    names, cost = np.arange(units).astype(str).astype(object), random.gamma(2, 50, len(age))
    return EventHistory(unit, age, names, start, end, np.zeros(units, bool), cost)


def read(text):
    return one_part(with_depot_table(Project(), table(text), "repairs"))


def test_the_mean_cost_matches_a_plain_twin_with_late_entry_and_ties():
    history = drawn(np.random.default_rng(1), 12, burst=2, late=True)
    mean, residuals = 0.0, np.zeros(12)
    for age in np.unique(history.age[history.age <= 60]):
        watched = (history.start <= age) & (age <= history.end)
        spent = np.array(
            [history.cost[(history.unit == u) & (history.age == age)].sum() for u in range(12)]
        )
        mean += spent.sum() / watched.sum()
        residuals += watched * (spent - spent.sum() / watched.sum()) / watched.sum()
    ours = mean_cumulative(history, np.array([60.0, 101.0]), of_cost=True)
    assert (ours.mean[0], ours.error[0]) == pytest.approx((mean, np.linalg.norm(residuals)))
    assert np.isnan(ours.mean[1])


def test_the_power_law_is_the_maximum_with_late_entry():
    h = drawn(np.random.default_rng(2), 20, beta=2.0, late=True)

    def loss(logs):
        beta, eta = np.exp(logs)
        rates = np.log(beta / eta * (h.age / eta) ** (beta - 1))
        return ((h.end / eta) ** beta - (h.start / eta) ** beta).sum() - rates.sum()

    best = optimize.minimize(loss, [0, 3], method="Nelder-Mead", options={"xatol": 1e-9})
    law = fit_power_law(h)
    assert (law.beta, law.eta, law.loglik) == pytest.approx((*np.exp(best.x), -best.fun), rel=1e-6)


def test_the_band_holds_the_truth_when_repairs_cluster():
    random = np.random.default_rng(3)
    bands = [
        mean_cumulative(drawn(random, 40, burst=2), np.array([50.0])).band() for _ in range(500)
    ]
    assert np.mean([low[0] <= 8 <= high[0] for low, high in bands]) == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize(("units", "each"), [(1, 60), (4, 30), (30, 5)])
def test_clustered_repairs_fool_laplace_but_not_the_verdict(units, each):
    random = np.random.default_rng(units)
    trends = [trend_of(drawn(random, units, burst=3, each=each)) for _ in range(400)]
    assert np.mean([trend.laplace_p < 0.05 for trend in trends]) > 0.3
    assert np.mean([trend.p < 0.05 for trend in trends]) < 0.085
    assert trend_of(drawn(random, units, beta=2.5, each=2 * each)).p < 0.01


def test_start_and_end_rows_are_not_events_and_other_labels_are():
    result = read("""Loco,km,what
        L1,100,Start\nL1,150,Leak\nL1,150,Crack\nL1,400,End\nL2,300,END""")
    history = result.study.whole.history
    assert (history.events, list(history.start), list(history.end)) == (2, [100, 0], [400, 300])
    assert result.study.whole.mean_time_between == 300
    assert "event-labels" in codes(result.problems)


def test_units_with_no_end_row_are_warned_of():
    result = read("Truck,Odometer\nA,10\nA,30\nB,25")
    (problem,) = (p for p in result.problems if p.code == "ends-at-failure")
    assert problem.severity == "warning"
    assert list(result.study.whole.history.end) == [30, 25]


def test_dates_serve_as_the_clock():
    result = read("""unit,date,event
        A,2020-01-01,start\nA,2020-01-11,repair\nA,2020-02-01,end
        B,2020-01-21,start\nB,2020-01-26,repair""")
    history = result.study.whole.history
    assert (list(history.age), list(history.end)) == ([10, 5], [31, 11])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,10,End\nA,20,Repair", "after its unit's End row"),
        ("A,10,End\nA,20,End", "has such a row already"),
        ("A,-1,Repair\nA,20,End", "negative"),
    ],
)
def test_impossible_histories_are_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        read(f"unit,days,event\n{rows}")


def test_a_history_with_no_repairs_says_so():
    assert read("unit,days,event\nA,10,End\nB,20,End").sentence.startswith("No unplanned repairs")
