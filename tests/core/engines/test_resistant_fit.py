"""Spikes and dropouts in training, sensors that hide a fault, and how long training runs."""

import numpy as np
import pytest

from core.engines import source
from core.engines.analysis import analyse_engines
from core.engines.fitting.coefficients import thermodynamic_coefficients
from core.engines.retraining import with_more_training
from core.engines.settings import LOG_TABLE, EngineSettings
from core.errors import InputError
from core.project.project import Project
from core.tables.table import Table
from tests.core.engines import naive
from tests.core.engines.fleets import NOISE, SETTINGS, autoregressive, hot_summer, sound_log


def drifting(engines=5):
    """Engine 1 ends 10 K hot. Also the drift, by row."""
    made = sound_log(5, engines, 160)
    drift = np.maximum(made["cycle"] - 110, 0) / 5 * (made["engine"] == 1)
    return made | {"tgt": made["tgt"] + drift}, drift


def analysed(made, **changes):
    return analyse_engines(Table.of(made), SETTINGS(training="first", training_rows=60, **changes))


def alarms(analysis):
    return [(engine.name, engine.state) for engine in analysis.watch.engines if engine.alarmed]


@pytest.mark.parametrize(("name", "factor"), [("tgt", 1.3), ("tgt", 0.6), ("p30", 0.04)])
def test_wild_training_rows_are_left_out_of_all_but_the_first_layer(name, factor):
    made, wild = drifting()[0], [3, 4, 30, 170, 200, 330, 500, 650]
    made[name][wild] *= factor
    analysis, training = analysed(made), made["cycle"] <= 60
    assert np.flatnonzero(training & ~analysis.scores.roles.fitted).tolist() == wild
    assert alarms(analysis) == [("1", "drift")] != alarms(analysed(made, resistant=False))
    assert analysis.model.layers[2].sigma * 1000 == pytest.approx(NOISE, rel=0.1)
    x = naive.design(made, analysis.model, 0)[training]
    ordinary = np.linalg.lstsq(x, np.log(made["tgt"][training]))[0]
    assert thermodynamic_coefficients(analysis.model) == pytest.approx(ordinary)
    assert "wild-training-rows" in [problem.code for problem in analysis.problems]


@pytest.mark.parametrize(("scale", "step"), [(1.8, 1), (1, 5), (0.01, 0.01)])
def test_a_rounded_copy_in_any_unit_is_set_aside(scale, step):
    made = drifting()[0]
    analysis = analysed(made | {"other": np.round(made["tgt"] * scale / step) * step})
    assert {c.name: c.reason[:7] for c in analysis.model.set_aside} == {"other": "repeats"}
    assert alarms(analysis) == [("1", "drift")]


@pytest.mark.parametrize("engines", [1, 5])
def test_a_sensor_that_drifts_with_the_engine_is_set_aside_and_can_be_put_back(engines):
    made = drifting(engines)[0]
    made["fuel"] = 3 * made["tgt"] + np.random.default_rng(1).normal(0, 4, len(made["tgt"]))
    analysis = analysed(made)
    assert [(c.name, c.drifts) for c in analysis.model.set_aside] == [("fuel", True)]
    assert analysis.watch.engines[0].size == pytest.approx(8.2, abs=2)
    (cure,) = next(p for p in analysis.problems if p.code == "variable-drifts").cures
    assert cure.edit(Project()).get(EngineSettings).forced_in == ("fuel",)
    hidden = analysed(made, forced_in=("fuel",)).watch.drift[159]
    assert hidden < analysis.watch.drift[159] / 2


def test_conditions_that_follow_the_seasons_or_wander_are_kept():
    made, random = sound_log(0, 20, 300), np.random.default_rng(1)
    made["humidity"] = np.sin(made["cycle"] / 90) * 6 + random.standard_normal(6000)
    made["load"] = autoregressive(random, (20, 300), 0.9).ravel()
    made["tgt"] = made["tgt"] * (1 + 0.001 * made["humidity"] + 0.003 * made["load"])
    analysis = analysed(made)
    assert (analysis.model.set_aside, alarms(analysis)) == ((), [])


def test_training_runs_on_until_it_has_seen_the_later_conditions():
    made = sound_log(0, 4, 200)
    assert analyse_engines(Table.of(made), SETTINGS()).scores.training.mean() == 0.3
    warmer = 25 * (made["cycle"] > 75)
    made["tgt"] *= (1 + warmer / made["ambient"]) ** 0.85
    analysis = analyse_engines(Table.of(made | {"ambient": made["ambient"] + warmer}), SETTINGS())
    assert analysis.scores.training.mean() == 0.4
    assert not analysis.scores.unjudged.any()


def test_retraining_does_not_learn_a_drift_as_normal():
    project = Project({LOG_TABLE: Table.of(drifting()[0])})
    project = project.with_settings(SETTINGS(training="share", training_share=0.4))
    for _ in range(6):
        project = with_more_training(project)
    analysis = source.engine_analysis(project)
    assert analysis.scores.training[160:].mean() >= 0.8
    assert 64 <= analysis.scores.training[:160].sum() <= 110
    assert alarms(analysis) == [("1", "drift")]


def test_a_later_file_that_overlaps_the_log_is_not_joined_to_it():
    early, later = map(Table.of, hot_summer())
    project = Project({LOG_TABLE: later}).with_settings(SETTINGS(training="all"))
    project = source.with_monitored_log(project, early, source.engine_analysis(project).model)
    with pytest.raises(InputError, match="does not follow the training log"):
        with_more_training(project)
