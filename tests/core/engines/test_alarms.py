import numpy as np
import pytest
from scipy import stats

from core.checks import run_checks
from core.engines import synthetic
from core.engines.analysis import analyse_engines
from core.engines.examples import fleet
from core.engines.fitting.coefficients import own_effects
from core.engines.retraining import with_buttons
from core.engines.settings import LOG_TABLE, AlarmSettings
from core.engines.source import engine_analysis
from core.project.project import Project
from core.tables.table import Table
from tests.core.engines import naive

FIRST_40 = naive.settings(training="first", training_rows=40)
PLAIN = AlarmSettings(limits="plain")


def test_the_checks_pass():
    assert [check for check in run_checks("engines") if not check.passed] == []


def test_exactly_the_planted_engines_top_the_example():
    project = fleet(Project())
    table, analysis = project.tables[LOG_TABLE], engine_analysis(project)
    assert table.synthetic
    assert len(analysis.log.candidates) > 40
    drift, spike, *others = analysis.watch.engines
    assert (drift.name, drift.state, drift.direction) == ("E17", "drift", "hot")
    assert (spike.name, spike.state, spike.direction) == ("E05", "spike", "hot")
    assert not any(engine.alarmed for engine in others)
    assert 260 < analysis.log.time[drift.first_alarm] < 310
    assert analysis.log.time[spike.first_alarm] == 311
    assert spike.size == pytest.approx(22, abs=2 * spike.error)
    assert not analysis.watch.drifting[analysis.log.part(spike.engine)].any()
    model = analysis.model
    chosen = {model.variables[term].name for term in model.layers[1].terms[3:]}
    assert chosen == set(synthetic.SENSOR_EFFECTS)
    own = own_effects(model)
    columns = [model.variables[term].name for term in own.terms]
    for engine, effects in synthetic.OWN_EFFECTS.items():
        for name, degrees in effects.items():
            found = own.effects[own.engines.index(engine), columns.index(name)]
            assert found == pytest.approx(degrees, abs=0.6)


@pytest.mark.parametrize("rows", [60, 2500])
def test_the_ewma_and_its_variance_match_dense_algebra(rows):
    made, weight = naive.columns(engines=2, cycles=2 * rows), 0.2
    settings = naive.settings(training="first", training_rows=rows)
    analysis = analyse_engines(
        Table.of(made), settings, AlarmSettings(drift_weight=weight, limits="plain")
    )
    x, y, scores = naive.design(made, analysis.model, 2), np.log(made["tgt"]), analysis.scores
    inverse = np.linalg.pinv(x[scores.training])
    for start in range(0, 4 * rows, rows):
        for end in (start, start + 7, start + rows - 1):
            # The average is a linear function of y: these are its weights.
            weights = np.zeros(len(y))
            weights[start : end + 1] = weight * (1 - weight) ** np.arange(end - start, -1, -1)
            weights[scores.training] -= weights @ x @ inverse
            error = analysis.model.layers[2].sigma * np.linalg.norm(weights)
            assert scores.drift[end] == pytest.approx(weights @ y, abs=1e-10)
            assert scores.drift_error[end] == pytest.approx(error, rel=1e-7)


def test_bonferroni_limits():
    analysis = analyse_engines(naive.table(cycles=100), FIRST_40, AlarmSettings(spike_alpha=0.1))
    for fit, residuals in zip(analysis.model.layers, analysis.scores.layers, strict=True):
        freedom = 160 - fit.size
        assert residuals.training_limit == pytest.approx(stats.t.isf(0.1 / 320, freedom - 1))
        assert residuals.monitoring_limit == pytest.approx(stats.t.isf(0.1 / 480, freedom))


@pytest.mark.parametrize("rows", [10, 40])
def test_at_most_one_healthy_engine_in_a_hundred_alarms(rows):
    table = naive.table(rows, engines=1500, cycles=rows + 150, own=0)
    analysis = analyse_engines(table, naive.settings(training="first", training_rows=rows))
    assert sum(engine.alarmed for engine in analysis.watch.engines) <= 15
    # Limits that ignored the baseline would give 1.7 for 10 rows and 1.2 for 40.
    settled = analysis.log.time == rows + 150
    ratios = (analysis.scores.drift / analysis.scores.drift_error)[settled]
    assert ratios.std() == pytest.approx(1, abs=0.06)
    assert not any("autocorrelation" in problem.message for problem in analysis.problems)


def test_autocorrelation_is_warned_of_and_can_be_allowed_for():
    table = naive.table(engines=30, cycles=800, own=0, memory=0.6)
    settings = naive.settings(training="first", training_rows=500)
    tight = analyse_engines(table, settings, PLAIN)
    wide = analyse_engines(table, settings, AlarmSettings(widen=True, limits="plain"))
    assert tight.model.autocorrelation[:2] == pytest.approx([0.6, 0.36], abs=0.03)
    assert "too tight" in next(p for p in tight.problems if p.severity == "warning").message
    factor = np.sqrt((1 + 0.6 * 0.9) / (1 - 0.6 * 0.9))
    assert wide.watch.limit[700] / tight.watch.limit[700] == pytest.approx(factor, rel=0.06)
    calm = next(engine for engine in wide.watch.engines if engine.state == "none")
    errors = [engine.error for engine in tight.watch.engines if engine.state != "spike"]
    assert np.median(errors) == pytest.approx(calm.error, rel=0.01)
    assert sum(engine.alarmed for engine in tight.watch.engines) > 20
    assert sum(engine.alarmed for engine in wide.watch.engines) <= 3


def test_ranking_direction_size_and_since():
    made = naive.columns(engines=5, cycles=200, own=0)
    engine, cycle = made["engine"], made["cycle"]
    made["tgt"] -= 8 * ((engine == 3) & (cycle >= 150))
    made["tgt"] += 20 * ((engine == 3) & (cycle == 60)) + 60 * ((engine == 2) & (cycle == 90))
    made["tgt"] += 6 * ((engine == 5) & (cycle >= 70) & (cycle < 110))
    analysis = analyse_engines(Table.of(made), FIRST_40)
    cold, spike, past, *sound = analysis.watch.engines
    found = [(e.name, e.state, e.direction) for e in (cold, spike, past)]
    assert found == [("3", "drift", "cold"), ("2", "spike", "hot"), ("5", "past drift", "hot")]
    assert [e.state for e in sound] == ["none", "none"]
    assert cold.size == pytest.approx(-8, abs=3 * cold.error)
    assert analysis.log.time[cold.first_alarm] == 60
    assert 150 <= analysis.log.time[cold.since] <= 156
    assert analysis.sentence.startswith("Look at engine 3 first: it is running")


def test_the_size_of_a_shift_is_not_understated_in_its_first_rows():
    made = naive.columns(engines=3, cycles=45, own=0)
    made["tgt"] += 6 * ((made["engine"] == 1) & (made["cycle"] > 40))
    first = analyse_engines(Table.of(made), FIRST_40).watch.engines[0]
    assert (first.name, first.state) == ("1", "drift")
    assert first.size == pytest.approx(6, abs=2)


def test_the_answer_doubts_a_drift_that_autocorrelation_explains():
    made, settings = naive.columns(cycles=400, memory=0.9), naive.settings(training="share")
    assert "may be a false alarm" in analyse_engines(Table.of(made), settings, PLAIN).sentence
    made["tgt"][300:400] *= 1.1
    assert "false alarm" not in analyse_engines(Table.of(made), settings, PLAIN).sentence


def test_limits_that_are_too_tight_offer_the_measured_ones():
    project = Project({LOG_TABLE: naive.table(cycles=400, memory=0.9)}).with_settings(PLAIN)
    project = project.with_settings(naive.settings(training="share"))
    tight = engine_analysis(project)
    (cure,) = next(p for p in with_buttons(tight.problems) if p.severity == "warning").cures
    cured = engine_analysis(cure.edit(project))
    codes = {problem.code for problem in cured.problems}
    assert {code for code in codes if "limits" in code} == {"drift-limits-widened"}
    assert cure.option == ("--limits", "measured")
    assert (tight.watch.drifting.any(), cured.watch.drifting.any()) == (True, False)
