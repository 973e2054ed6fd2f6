"""Synthetic fleets: sound ones with awkward noise, and ones that wear to failure."""

from functools import partial

import numpy as np
from scipy.signal import lfilter

from core.engines.logs.roles import EngineRoles, Units
from core.engines.remaining.runs import Runs
from core.engines.settings import EngineSettings
from core.tables.table import Table

NOISE = 2.0
"""Kelvins."""
SETTINGS = partial(
    EngineSettings,
    EngineRoles("engine", "cycle", "tgt", "ambient", "p30", "p20"),
    Units("K", "K", "kPa", "kPa"),
)
COLUMNS = ("load", "air", "a", "b", "c", "d", "noise", "fixed")
SENSORS = {"a", "b", "c", "d"}


def autoregressive(random, shape, memory, freedom=None):
    """Rows of stationary AR(1) noise of variance 1, with normal or Student's shocks."""
    shocks = random.standard_normal(shape)
    if freedom:
        shocks = random.standard_t(freedom, shape) * np.sqrt(1 - 2 / freedom)
    shocks[:, 1:] *= np.sqrt(1 - memory**2)
    return lfilter([1], [1, -memory], shocks)


def sound_log(seed, engines, cycles, memory=0.0, lasting=1.0, freedom=None, uneven=0.0):
    """Columns by name. A share `lasting` of the noise's variance is AR(1); the rest is fresh."""
    random, shape = np.random.default_rng(seed), (engines, cycles)
    noise = np.sqrt(lasting) * autoregressive(random, shape, memory, freedom)
    noise += np.sqrt(1 - lasting) * random.standard_normal(shape)
    noise *= np.exp(uneven * random.standard_normal((engines, 1)))
    degrees = (NOISE * noise + 4 * random.standard_normal((engines, 1))).ravel()
    ambient, ratio = random.uniform(270, 305, noise.size), random.uniform(26, 32, noise.size)
    kelvin = 1000 * (ambient / 288) ** 0.85 * (ratio / 29) ** 0.24
    return {
        "engine": np.repeat(np.arange(1.0, engines + 1), cycles),
        "cycle": np.tile(np.arange(1.0, cycles + 1), engines),
        "tgt": kelvin * np.exp(degrees / 1000),
        "ambient": ambient,
        "p30": 100 * ratio,
        "p20": np.full(noise.size, 100.0),
    }


def hot_summer():
    """Two logs of four sound engines. The later is hotter than any day of the earlier, and the
    engines respond to heat more than the fitted power law says."""
    made = sound_log(0, 4, 200)
    later, hot = made["cycle"] > 100, np.random.default_rng(1).uniform(315, 325, 800)
    made["tgt"] = made["tgt"] * np.where(later, (hot / made["ambient"]) ** 0.85 * 1.004, 1)
    made["ambient"] = np.where(later, hot, made["ambient"])
    return ({name: values[rows] for name, values in made.items()} for rows in (~later, later))


def table_of(runs, **more):
    columns = {"unit": [runs.engines[engine] for engine in runs.engine], "cycle": runs.time}
    return Table.of(columns | dict(zip(runs.columns, runs.readings.T, strict=True)) | more)


def worn(seed, engines, life=150, conditions="continuous", missing=0.0, running=False, wear=1.0):
    """The runs, and each engine's true life left after its last row."""
    random = np.random.default_rng(seed)
    lives = np.maximum(np.round(life * np.exp(0.25 * random.standard_normal(engines))), 6)
    rows = np.ceil(lives * random.uniform(0.15, 0.98, engines)) if running else lives
    engine = np.repeat(np.arange(engines), rows.astype(int))
    starts, count = np.concatenate([[0], np.cumsum(rows)]).astype(np.int64), len(engine)
    time = np.arange(count) - starts[engine] + 1.0
    bend = random.uniform(2.5, 4.5, engines)[engine]
    damage = wear * np.expm1(bend * time / lives[engine]) / np.expm1(bend)
    load, air = random.standard_normal((2, count))
    if conditions == "regimes":
        load, air = np.array([(-2, 1), (0, -1), (3, 0.5)])[random.integers(3, size=count)].T
        load, air = np.array([load, air]) + 0.002 * random.standard_normal((2, count))
    elif conditions == "none":
        load, air = np.zeros((2, count))
    driven = [20 * load + 4 * load**2, 9 * air - 12 * load, 15 * air + 3 * air * load, 6 * load]
    sensors = [
        base + effect * damage + random.standard_normal(count)
        + 0.5 * random.standard_normal(engines)[engine]
        for base, effect in zip(driven, (6, -4, 5, 3), strict=True)
    ]  # fmt: skip
    others = [random.standard_normal(count), np.full(count, 7.3)]
    readings = np.column_stack([50 + 5 * load, 15 + 8 * air, *sensors, *others])
    readings[random.random(readings.shape) < missing] = np.nan
    names = tuple(f"U{place + 1}" for place in range(engines))
    return Runs(names, starts, time, COLUMNS, readings), lives - rows
