"""A wash, an overhaul or an engine change starts a new baseline."""

import numpy as np
import pytest

from core.engines import source
from core.engines.analysis import analyse_engines, monitor_engines
from core.engines.fitting.model import Mark
from core.engines.logs.restarts import guess_restart_column
from core.engines.retraining import with_more_training
from core.engines.settings import LOG_TABLE
from core.errors import InputError
from core.project.project import Project
from core.tables.table import Table
from tests.core.engines.fleets import SETTINGS, sound_log

MADE = sound_log(5, 4, 240)
CYCLE, SECOND = MADE["cycle"], MADE["engine"] == 2
AT, AFTER = SECOND & (CYCLE == 120), SECOND & (CYCLE >= 120)
WASHED = MADE | {"tgt": MADE["tgt"] - 12 * AFTER}


def analysed(table, **changes):
    return analyse_engines(table, SETTINGS(**{"training": "first", "training_rows": 60, **changes}))


def alarmed(analysis):
    return [engine.name for engine in analysis.watch.engines if engine.alarmed]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Wash", AT * 1.0),
        ("Water wash", np.where(AT, "Yes", "no")),
        ("Overhauls", 3.0 + AFTER),
        ("Cycles since wash", CYCLE - 119 * AFTER),
        (
            "Last overhaul",
            np.where(AFTER, np.datetime64("2024-05-01"), np.datetime64("2020-01-01")),
        ),
        ("Remarks", np.where(AT, "Compressor washed", np.where(CYCLE == 9, "wash due", ""))),
        ("Event", np.where(AT, "engine change", "")),
        ("ESN", np.where(AFTER, "P-771", "P-100")),
    ],
)
def test_a_column_that_records_it_is_recognised(heading, cells):
    table = Table.of(WASHED | {heading: cells})
    assert guess_restart_column(table, SETTINGS().roles) == heading
    analysis = analysed(table, restart_column=heading)
    assert analysis.scores.roles.restarts.tolist() == np.flatnonzero(AT).tolist()
    assert alarmed(analysis) == []


def test_other_columns_are_not_taken_for_it():
    table = Table.of(MADE | {"Wash water temperature": MADE["ambient"], "Notes": ["ok"] * 960})
    assert guess_restart_column(table, SETTINGS().roles) is None
    with pytest.raises(InputError, match="too many to be washes"):
        analysed(table, restart_column="Wash water temperature")


def test_an_event_on_a_row_with_no_readings_counts():
    table = Table.of(WASHED | {"tgt": np.where(AT, np.nan, WASHED["tgt"]), "Wash": AT * 1.0})
    analysis = analysed(table, restart_column="Wash")
    assert analysis.log.time[analysis.scores.roles.restarts].tolist() == [121]


@pytest.mark.parametrize("rows", [60, 122, 180])
def test_a_mark_in_or_after_training_clears_the_step_and_a_later_drift_is_found(rows):
    changes = {"training_rows": rows, "restarts": (Mark("2", 120.0),)}
    assert alarmed(analysed(Table.of(WASHED), training_rows=60)) == ["2"]
    assert alarmed(analysed(Table.of(WASHED), **changes)) == []
    worn = WASHED | {"tgt": WASHED["tgt"] + 8 * (SECOND & (CYCLE > 200))}
    first = analysed(Table.of(worn), **changes).watch.engines[0]
    assert (first.name, first.state) == ("2", "drift")
    assert first.size == pytest.approx(8, abs=3 * first.error)


@pytest.mark.parametrize("cut", [100, 119, 180])
def test_a_later_file_goes_on_from_the_latest_baseline(cut):
    table, settings = Table.of(WASHED), SETTINGS(training="all", restarts=(Mark("2", 120.0),))
    model = analyse_engines(table.take(cut >= CYCLE), settings).model
    later = monitor_engines(model, table.take(cut < CYCLE), settings=settings)
    assert alarmed(later) == []
    assert later.scores.roles.settling.sum() == 20 * (cut < 120)


def test_the_limits_allow_for_a_short_new_baseline():
    made = sound_log(1, 600, 150)
    analysis = analysed(Table.of(made), training_rows=30, restarts=(Mark(None, 50.0),))
    ratios = (analysis.scores.drift / analysis.scores.drift_error)[made["cycle"] == 150]
    assert np.nanstd(ratios) == pytest.approx(1, abs=0.08)


def test_retraining_keeps_a_wash_that_only_the_later_file_records():
    early, later = Table.of(WASHED).take(CYCLE <= 100), Table.of(WASHED | {"Wash": AT * 1.0})
    project = Project({LOG_TABLE: early}).with_settings(SETTINGS(training="all"))
    model = source.engine_analysis(project).model
    project = source.with_monitored_log(project, later.take(CYCLE > 100), model)
    analysis = source.engine_analysis(with_more_training(project))
    assert (analysis.monitoring, len(analysis.scores.roles.restarts)) == (False, 1)
    assert alarmed(analysis) == []
