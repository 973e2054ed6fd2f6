"""Limits that allow for autocorrelation and heavy tails, and rows that they do not judge."""

import numpy as np
import pytest
from scipy import stats

from core.engines.analysis import analyse_engines
from core.engines.fitting.noise import baseline_swing, fit_memory, fit_tail, swing
from core.engines.fitting.noise_kernel import restricted_sums
from core.engines.settings import AlarmSettings
from core.progress import SILENT
from core.tables.reading import read_table
from core.tables.table import Table
from tests.benchmarks.engine_alarms import shuffles_with_a_spike, trial
from tests.core.engines.fleets import SETTINGS, autoregressive, hot_summer, sound_log
from tests.reference import reference_file

FIRST_60 = SETTINGS(training="first", training_rows=60)


def correlations(lasting, persistence, rows):
    lags = np.abs(np.subtract.outer(np.arange(rows), np.arange(rows)))
    return np.where(lags, lasting * persistence**lags, 1.0)


@pytest.mark.parametrize(("lasting", "persistence"), [(1, 0), (1, 0.99), (0.3, 0.9)])
def test_the_kernel_and_the_swings_match_dense_algebra(lasting, persistence):
    values, matrix = (
        np.random.default_rng(0).normal(size=400),
        correlations(lasting, persistence, 400),
    )
    squares, logs, inverse = np.empty(1), np.empty(1), np.linalg.inv(matrix)
    restricted_sums(values, np.array([lasting * 1.0]), np.array([persistence * 1.0]), squares, logs)
    centred = values - (inverse @ values).sum() / inverse.sum()
    assert squares[0] == pytest.approx(centred @ inverse @ centred)
    assert logs[0] == pytest.approx(np.linalg.slogdet(matrix)[1] + np.log(inverse.sum()))
    weights = 0.9 ** np.arange(400)
    assert swing(lasting, persistence, 0.1) == pytest.approx(
        weights @ matrix @ weights / (weights @ weights)
    )
    assert baseline_swing(lasting, persistence, 20) == pytest.approx(matrix[:20, :20].sum() / 20)


def test_short_series_do_not_understate_the_memory_or_the_scatter():
    series = autoregressive(np.random.default_rng(0), (900, 20), 0.85)
    series -= series.mean(axis=1, keepdims=True)
    assert np.sum(series[:, 1:] * series[:, :-1]) / np.sum(series**2) < 0.7
    noise = fit_memory(list(series), SILENT)
    assert noise.lasting * noise.persistence == pytest.approx(0.85, abs=0.03)
    assert noise.scatter == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(("memory", "rows"), [(0, 20), (0.6, 60), (0.85, 20), (0.85, 200)])
def test_sound_engines_seldom_alarm_and_a_drift_is_still_found(memory, rows):
    measured, plain, _, delay = trial(4, 100, rows, memory)
    assert measured <= 0.02
    assert plain > 0.3 or not memory
    assert delay < 100


def test_a_tail_is_heavy_only_if_many_rows_say_so():
    random = np.random.default_rng(0)
    freedom, scale = fit_tail(random.standard_t(4, 20_000))
    assert scale * stats.t.isf(1e-5, freedom) == pytest.approx(stats.t.isf(1e-5, 4), rel=0.4)
    normal = random.standard_normal((100, 500))
    normal[:, 0] = 15
    assert np.mean([fit_tail(row)[0] > 0 for row in normal]) < 0.12


def test_heavy_tails_widen_the_spike_limit_but_a_real_spike_still_alarms():
    made = sound_log(1, 10, 400, freedom=4)
    settings = SETTINGS(training="share")
    assert analyse_engines(
        Table.of(made), settings, AlarmSettings(limits="plain")
    ).watch.spikes.any()
    made["tgt"][399] += 150
    assert np.flatnonzero(analyse_engines(Table.of(made), settings).watch.spikes).tolist() == [399]


def test_the_real_turbine_seldom_spikes_once_shuffled():
    table = read_table(reference_file("data/engines/gt_2011.csv"))
    assert shuffles_with_a_spike(table, 100) <= 15
    assert shuffles_with_a_spike(table, 1, training="all") == 0


def test_looking_back_a_faulty_engine_does_not_widen_its_own_limits():
    made = sound_log(2, 4, 100)
    made["tgt"] += 0.4 * np.maximum(made["cycle"] - 70, 0) * (made["engine"] == 3)
    made["tgt"][10] += 25
    drift, spike, *others = analyse_engines(Table.of(made), SETTINGS(training="all")).watch.engines
    assert [(e.name, e.state) for e in (drift, spike)] == [("3", "drift"), ("1", "spike")]
    assert not any(engine.alarmed for engine in others)


def test_rows_outside_the_training_range_raise_no_alarm_and_are_owned_up_to():
    early, later = hot_summer()
    made = {name: np.concatenate([early[name], later[name]]) for name in early}
    plain = analyse_engines(Table.of(made), FIRST_60, AlarmSettings(limits="plain"))
    analysis = analyse_engines(Table.of(made), FIRST_60)
    assert all(engine.alarmed for engine in plain.watch.engines)
    assert not any(engine.alarmed for engine in analysis.watch.engines)
    assert analysis.sentence.endswith("But 71\u00a0% of the rows could not be judged.")
    (warning,) = (p for p in analysis.problems if p.severity == "warning")
    assert (warning.code, warning.cures[0].label) == ("outside-training", "Retrain on more")


def test_a_far_reading_in_a_row_that_is_not_judged_is_pointed_out():
    made = sound_log(3, 4, 100)
    made["ambient"][90] = 330
    analysis = analyse_engines(Table.of(made), FIRST_60)
    (warning,) = (p for p in analysis.problems if p.severity == "warning")
    assert "Check engine 1, cycle 91" in warning.message


def test_as_of_a_cycle_is_the_list_of_a_log_that_ends_there():
    made = sound_log(4, 5, 200, 0.3)
    made["tgt"] += 0.2 * np.maximum(made["cycle"] - 80, 0) * (made["engine"] == 2)
    table = Table.of(made)
    then = analyse_engines(table.take(made["cycle"] <= 150), FIRST_60)
    seen = analyse_engines(table, FIRST_60, AlarmSettings(as_of=150.0))
    assert seen.sentence == f"As of cycle 150: l{then.sentence[1:]}"
    for ours, theirs in zip(seen.watch.engines, then.watch.engines, strict=True):
        assert (ours.name, ours.state, ours.rows) == (theirs.name, theirs.state, theirs.rows)
        assert ours.strength == pytest.approx(theirs.strength)
