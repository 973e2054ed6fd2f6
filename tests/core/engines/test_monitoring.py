from dataclasses import replace

import numpy as np
import pytest

from core.engines import source
from core.engines.alarms.watch_tables import alarm_table, watch_table
from core.engines.analysis import analyse_engines, monitor_engines
from core.engines.settings import LOG_TABLE, EngineModel, EngineSettings
from core.errors import InputError
from core.project.project import Project
from core.project.storage import open_project, save_project
from core.tables.table import Column, Table
from tests.core.engines import naive

TABLE = naive.table(engines=4, cycles=120)
EARLY = TABLE.numbers("cycle") <= 70
LATER = TABLE.take(~EARLY)


@pytest.fixture(scope="module")
def model():
    return analyse_engines(TABLE.take(EARLY), naive.settings()).model


def test_a_later_file_scores_as_the_same_rows_do_in_one_log(model):
    whole = analyse_engines(TABLE, naive.settings(training="first", training_rows=70))
    later = monitor_engines(model, LATER)
    for ours, theirs in zip(later.scores.layers, whole.scores.layers, strict=True):
        np.testing.assert_allclose(ours.studentized, theirs.studentized[~EARLY], atol=1e-9)
    np.testing.assert_allclose(later.watch.limit, whole.watch.limit[~EARLY], rtol=1e-9)


def test_the_kept_model_scores_after_reopening_with_no_training_log(model, tmp_path):
    project = source.with_monitored_log(Project(), LATER, model)
    save_project(project, tmp_path / "fleet.wearout")
    reopened = open_project(tmp_path / "fleet.wearout")
    assert LOG_TABLE not in reopened.tables
    assert reopened.get(EngineModel) == model
    expected = monitor_engines(model, LATER).scores.layers[2].studentized
    assert source.engine_analysis(reopened).scores.layers[2].studentized.tolist() == list(expected)


def test_new_engines_and_rows_outside_the_training_range_are_marked(model):
    engine, ambient = LATER.numbers("engine").copy(), LATER.numbers("ambient").copy()
    engine[engine == 4], ambient[10] = 9, 340
    table = LATER.with_column(Column("engine", engine)).with_column(Column("ambient", ambient))
    analysis = monitor_engines(model, table)
    assert analysis.scores.new[analysis.log.starts[:-1]].tolist() == [False, False, False, True]
    part = analysis.log.part(3)
    assert analysis.degrees(2)[part].tolist() == analysis.degrees(1)[part].tolist()
    assert analysis.watch.limit[-1] > 2 * analysis.watch.limit[49]
    listed = watch_table(analysis)
    assert listed.columns[-1][listed.columns[0].index("9")] == "Yes"
    assert any("New to the model: 1 engine (9)" in p.message for p in analysis.problems)
    marked = alarm_table(analysis)
    assert marked.columns[-1][list(marked.columns[0]).index(11)] == "Well outside: not judged"
    assert not monitor_engines(model, TABLE.take(EARLY)).scores.outside.any()


def test_a_later_file_in_other_units_or_without_a_header(model):
    expected = monitor_engines(model, LATER).degrees(2)
    other = LATER.with_column(Column("tgt", LATER.numbers("tgt") * 1.8 - 459.67, "°F"))
    other = other.with_column(Column("p30", LATER.numbers("p30") / 100, "bar"))
    bare = Table(tuple(replace(c, name=f"Column {n}") for n, c in enumerate(LATER.columns, 1)))
    for table in (other, bare):
        np.testing.assert_allclose(monitor_engines(model, table).degrees(2), expected, atol=1e-8)


def test_a_later_file_that_does_not_fit_is_refused(model):
    with pytest.raises(InputError, match="no column “s0”"):
        monitor_engines(model, Table(tuple(c for c in LATER.columns if c.name != "s0")))
    with pytest.raises(InputError, match="“p30” is in inHg"):
        monitor_engines(model, LATER.with_column(Column("p30", LATER.numbers("p30"), "inHg")))
    with pytest.raises(InputError, match="No model has been kept"):
        monitor_engines(EngineModel(), LATER)


def test_renaming_a_column_carries_its_role_and_use():
    project = source.with_use(source.with_engine_log(Project(), TABLE), ["s0"], "out")
    settings = source.with_column_names(project, {"s0": "Oil", "tgt": "Hot"}).get(EngineSettings)
    assert (settings.kept_out, settings.roles.response) == (("Oil",), "Hot")
    with pytest.raises(InputError, match="Two columns would be named “s1”"):
        source.with_column_names(project, {"s0": "s1"})
