"""False alarms among sound engines, the delay in finding a real drift, and real spikes."""

import os
import sys
from pathlib import Path

import numpy as np

from core.engines.analysis import analyse_engines, chart_engines, train_engines
from core.engines.logs.roles import EngineRoles, Units
from core.engines.settings import AlarmSettings, EngineSettings
from core.tables.reading import read_table
from core.tables.table import Table
from tests.core.engines.fleets import NOISE, SETTINGS, sound_log

WATCHED, DRIFT = 150, 0.05
"""Rows after training, and the drift's growth in standard deviations a row."""
GOAL = 0.02


def trial(logs, engines, rows, memory, **noise):
    """Shares of sound engines with a drift alarm, measured and plain; the share of logs with a
    spike alarm; and the median rows until a drift alarms."""
    false, spiked, delays = np.zeros(2), 0, []
    settings = SETTINGS(training="first", training_rows=rows)
    for seed in range(logs):
        made = sound_log(seed, engines, rows + WATCHED, memory, **noise)
        trained = train_engines(Table.of(made), settings)
        for place, limits in enumerate(("measured", "plain")):
            watch = chart_engines(trained, AlarmSettings(limits=limits)).watch
            false[place] += watch.drifting.reshape(engines, -1).any(axis=1).sum()
            spiked += limits == "measured" and watch.spikes.any()
        if len(delays) < 100:
            made["tgt"] = made["tgt"] + NOISE * DRIFT * np.maximum(made["cycle"] - rows, 0)
            alarms = analyse_engines(Table.of(made), settings).watch.drifting.reshape(engines, -1)
            delays += list(np.where(alarms.any(axis=1), alarms.argmax(axis=1) + 1 - rows, np.inf))
    return *(false / (logs * engines)), spiked / logs, np.median(delays)


def shuffles_with_a_spike(table, shuffles, **changes):
    """Of the real turbine's log, in which order alone could make a reading a fault."""
    roles, random = EngineRoles(None, None, "TIT", "AT", "CDP", "AP"), np.random.default_rng(0)
    settings = EngineSettings(roles, Units("°C", "°C", "bar", "mbar"), **changes)
    orders = (random.permutation(len(table)) for _ in range(shuffles))
    return sum(analyse_engines(table.take(order), settings).watch.spikes.any() for order in orders)


def main(size=1000):
    worst = 0.0
    print("Drift alarms in sound engines (plain limits) | logs with a spike | median delay, rows")
    for engines in (40, 4, 1):
        print(f"{size:,} engines a cell, in fleets of {engines}; 20, 60 and 200 training rows")
        for memory in (0, 0.3, 0.6, 0.85):
            cells = [trial(size // engines, engines, rows, memory) for rows in (20, 60, 200)]
            worst = max(worst, *(cell[0] for cell in cells))
            texts = (f"{a:5.1%} ({b:5.1%}) | {c:4.0%} | {d:4.0f}" for a, b, c, d in cells)
            print(f"  autocorrelation {memory:4}:  {'     '.join(texts)}", flush=True)
    print(f"Worst: {worst:.1%} (goal: {GOAL:.0%} at most)")
    print("Noise that breaks the model, in fleets of 10 with 60 training rows")
    for title, memory, noise in (
        ("Student's t, 3 degrees of freedom", 0, {"freedom": 3}),
        ("a slow wander under fresh noise", 0.95, {"lasting": 0.3}),
        ("engines' scatter varying by 20 %", 0.3, {"uneven": 0.2}),
    ):
        a, b, c, d = trial(size // 10, 10, 60, memory, **noise)
        print(f"  {title}: {a:.1%} ({b:.1%}) | {c:.0%} | {d:.0f}")
    if folder := os.environ.get("WEAROUT_REFERENCE_DATA"):
        table = read_table(Path(folder) / "engines" / "gt_2011.csv")
        print("gt_2011.csv: shuffles of 100 with a spike alarm (goal: 15 at most)")
        for title, changes in (
            ("default training", {}),
            ("first 500 rows", {"training": "first", "training_rows": 500}),
            ("no further sensors", {"most_variables": 0}),
        ):
            print(f"  {title}: {shuffles_with_a_spike(table, 100, **changes)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
