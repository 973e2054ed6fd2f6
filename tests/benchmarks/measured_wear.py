"""How often the 90 % intervals of measured wear's life left hold the truth, and how long it takes.

Each fleet is read up to a part of its life, and the program chooses the path. Units whose true
path is past the limit already are not scored. The last four truths break the fitted models.
"""

from functools import partial

import numpy as np

from core.damage.measured.choice import rank_paths
from core.damage.measured.columns import READINGS
from core.damage.measured.paths import Readings
from core.damage.measured.prediction import predict
from core.damage.measured.study import measured_wear
from core.damage.settings import MeasuredSettings
from core.project.project import Project
from core.tables.table import Table
from tests.benchmarks.measuring import chosen, print_figure, timed

UNITS_SCORED, FEWEST_FLEETS = 600, 40
"""Units of one fleet err together, so a figure needs many fleets as well as many units."""


def line(rng, units, usage):
    start, rate = rng.normal(0, 0.2, (units, 1)), rng.normal(10, 2, (units, 1))
    return start + rate * usage + rng.normal(0, 0.2, usage.shape), 10.0, (10 - start) / rate


def exponential(rng, units, usage):
    start, rate = rng.normal(0, 0.05, (units, 1)), rng.normal(2, 0.3, (units, 1))
    sizes = np.exp(start + rate * usage + rng.normal(0, 0.04, usage.shape))
    return sizes, np.exp(2), (2 - start) / rate


def power(rng, units, usage):
    level, bend = rng.normal(0, 0.15, (units, 1)), rng.normal(0.5, 0.05, (units, 1))
    sizes = np.exp(level + bend * np.log(usage) + rng.normal(0, 0.05, usage.shape))
    return sizes, 1.0, np.exp(-level / bend)


def bores(rng, units, usage):
    """Raw sizes that grow ever more slowly, at lognormal rates, under a gauge's noise."""
    start, rate = rng.normal(155, 0.03, (units, 1)), rng.lognormal(0.4, 0.2, (units, 1))
    sizes = start + rate * usage**0.7 + rng.normal(0, 0.02, usage.shape)
    return sizes, 156.5, ((156.5 - start) / rate) ** (1 / 0.7)


def pads(rng, units, usage):
    """Falling at lognormal rates, with heavy-tailed noise, and read to a tenth."""
    rate = rng.lognormal(2.2, 0.35, (units, 1))
    return (12 - rate * usage + 0.12 * rng.standard_t(3, usage.shape)).round(1), 3.0, 9 / rate


def cracks(rng, units, usage):
    """Paris's law with an exponent of 3, under a gauge's noise."""
    rate = rng.lognormal(-1.4, 0.15, (units, 1))
    sizes = (1 - rate * usage) ** -2 + rng.normal(0, 0.008, usage.shape)
    return sizes, 1.8, (1 - 1.8**-0.5) / rate


def wandering(rng, units, usage):
    """Wear in independent steps, a gamma process, so that a unit has no rate of its own."""
    grid = np.arange(1, 3001) / 1000
    worn = rng.gamma(0.1, 0.1, (units, len(grid))).cumsum(axis=1)
    sizes = np.take_along_axis(worn, np.searchsorted(grid, usage), axis=1)
    return sizes + rng.normal(0, 0.2, usage.shape), 10.0, grid[(worn < 10).sum(axis=1), None]


def fleet(rng, truth, units, readings):
    """The readings, and each unit's true life."""
    usage = rng.uniform(0.4, 0.8, (units, 1)) * np.arange(1, readings + 1) / readings
    sizes, limit, lives = truth(rng, units, usage)
    read = Readings(np.arange(units).repeat(readings), usage.ravel(), sizes.ravel(), limit)
    return read, lives.ravel()


def intervals(readings):
    lines = predict(readings, rank_paths(readings)).units
    return [lines.life(chance, readings.usage[readings.latest]) for chance in (0.05, 0.95)]


def share_held(truth, units, readings, scored=UNITS_SCORED, seed=1):
    rng, held = np.random.default_rng(seed), []
    for _ in range(scored // units):
        read, lives = fleet(rng, truth, units, readings)
        low, high = intervals(read)
        held.extend(((low <= lives) & (lives <= high))[lives > read.usage[read.latest]])
    return np.mean(held)


def coverage():
    sizes = ((5, 4), (15, 8), (50, 3), (30, 2))
    print(f"{'truth':12}", *(f"{f'{units} units × {n}':>14}" for units, n in sizes))
    for truth in (line, exponential, power, bores, pads, cracks, wandering):
        shares = [share_held(truth, u, n, max(UNITS_SCORED, FEWEST_FLEETS * u)) for u, n in sizes]
        print(f"{truth.__name__:12}", *(f"{share:14.1%}" for share in shares), flush=True)


def answered(read):
    """From the table to every unit's life left, with every path fitted."""
    table = Table.of({"unit": read.units, "hours": read.usage, "size": read.sizes})
    return measured_wear(
        READINGS.filled(Project(), table).with_settings(MeasuredSettings(read.limit))
    )


def speed():
    answered(fleet(np.random.default_rng(1), bores, 10, 5)[0])
    for truth in (line, power, bores):
        read, _ = fleet(np.random.default_rng(1), truth, 10_000, 10)
        seconds, _ = timed(partial(answered, read), 1)
        print_figure(
            f"10,000 units of 10 readings, {truth.__name__}", 1e3 * seconds, "ms", most=5e3
        )


if __name__ == "__main__":
    parts = {"coverage": coverage, "speed": speed}
    for part in chosen(parts):
        parts[part]()
