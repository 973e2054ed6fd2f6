"""Whatever a log holds, it is analysed or refused in words, and a model can always be saved."""

import warnings

import msgspec
import numpy as np
import pytest

from core.engines import source
from core.engines.analysis import monitor_engines
from core.engines.fitting.model import Mark
from core.engines.inspection import inspect_row
from core.engines.remaining.source import with_histories
from core.engines.settings import AlarmSettings, EngineModel, RemainingModel, RemainingSettings
from core.errors import InputError
from core.progress import SILENT
from core.project.project import Project
from core.tables.table import Table
from gui.section import build_sections
from tests.core.engines import naive


def odd_table(random):
    def pick(*options):
        return options[random.integers(len(options))]

    made = naive.columns(random.integers(99), pick(1, 2, 7), pick(1, 3, 8, 25, 70), pick(3, 12))
    rows = len(made["tgt"])
    for name in random.choice(list(made), pick(0, 1, 3, 6)):
        damaged = random.random(rows) < pick(0.02, 0.3, 0.9, 1)
        odd = pick(np.nan, 0, -1, 300, 1e300, 1e30, 1e-300, np.inf, made[pick(*made)])
        made[name] = np.where(damaged, odd, made[name])
    return Table.of(made), pick


@pytest.mark.parametrize("seed", range(4))
def test_odd_logs(seed):
    random, analysed = np.random.default_rng(seed), 0
    for _ in range(50):
        table, pick = odd_table(random)
        settings = naive.settings(
            training=pick("all", "covering", "share", "first", "period"),
            training_rows=pick(1, 2, 45),
            training_to=pick(None, 5.0),
            intercept=pick(True, False),
            criterion=pick("aic", "bic"),
            forced_in=pick((), ("s0", "s2"), ("p20", "cycle")),
            resistant=pick(True, True, False),
            restarts=pick((), (Mark(None, 2.0), Mark("1", 50.0))),
        )
        alarms = AlarmSettings(
            0.05,
            pick(0.001, 0.1, 1.0),
            pick(None, 0.5),
            pick(True, False),
            pick("measured", "measured", "plain"),
            pick(None, None, 0.0, 50.0),
        )
        project = source.with_engine_log(Project(), table)
        project = project.with_settings(settings).with_settings(alarms)
        project = project.changing(RemainingSettings, margin=pick(None, 5.0))
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                analysis = source.engine_analysis(project)
                assert build_sections("Engines", project, SILENT)[0].findings
                assert inspect_row(analysis, len(analysis.log) - 1).sentence
                saved = msgspec.json.encode(analysis.model)
                assert msgspec.json.decode(saved, type=EngineModel) == analysis.model
                assert monitor_engines(analysis.model, odd_table(random)[0], alarms).sentence
                analysed += 1
            except InputError:
                continue
    assert analysed > 10


@pytest.mark.parametrize("seed", range(2))
def test_odd_histories(seed):
    random, learnt = np.random.default_rng(seed), 0
    for _ in range(40):
        (histories, pick), running = odd_table(random), odd_table(random)[0]
        project = source.with_engine_log(Project(), pick(running, histories))
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                project = with_histories(project, histories)
                saved = msgspec.json.encode(model := project.get(RemainingModel))
                assert msgspec.json.decode(saved, type=RemainingModel) == model
                assert build_sections("Engines", project, SILENT)[0].findings
                learnt += 1
            except InputError:
                continue
    assert learnt > 4
