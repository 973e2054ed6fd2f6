"""Each running engine's life left, and the removals that follow."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.engines.remaining.calibration import (
    HIGH,
    LEVELS,
    LOW,
    best_estimates,
    centres_and_widths,
    life_quantiles,
)
from core.engines.remaining.conditions import departures
from core.engines.remaining.features import YOUTH, features, without_youth
from core.engines.remaining.model import Calibration, RemainingModel, Scorer
from core.engines.remaining.ridge import scores
from core.engines.remaining.runs import Runs
from core.progress import SILENT, Progress

TRAIL_LEVELS = np.array([0.05, 0.5, 0.95])
_TRAIL_ROWS, _RECENT_ROWS = 80, 10
# Of a feature's range in the histories.
_BEYOND = 0.25
_SPARSER = 2.5


@dataclass(frozen=True, eq=False)
class Trail:
    """What was said of one engine at each `time`, from its readings until then."""

    time: Floats
    low: Floats
    median: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class EngineOutlook:
    """Life left after each engine's `last_time`, in `unit`. Dated times are days since 1970.

    `quantiles` has a row for each engine, at `LEVELS`: infinite where a drift may never reach
    its margin. `trail` gives an engine's earlier estimates, where a model gave them.
    """

    engines: tuple[str, ...]
    last_time: Floats
    quantiles: Floats
    unit: str
    dated: bool
    trail: Callable[[int], Trail] | None = None

    @property
    def low(self) -> Floats:
        return self.quantiles[:, LOW]

    @property
    def high(self) -> Floats:
        return self.quantiles[:, HIGH]

    def estimates(self, cap: float | None = None) -> Floats:
        return best_estimates(self.quantiles, cap)

    def gone_by(self, ahead: float) -> Floats:
        """Each engine's chance of not lasting so long. It is never said to be 0 or 1."""
        return np.clip((self.quantiles <= ahead).mean(axis=1), LEVELS[0], LEVELS[-1])

    def by_urgency(self) -> Ints:
        """Soonest first, by the low end of the interval and then by the median."""
        return np.lexsort((self.estimates(), self.low))


@dataclass(frozen=True, eq=False)
class Doubts:
    """By engine: `blind` lacks usable recent readings, `unlike` shows wear or age beyond any in
    the histories, `late` has no readings from its youth, and `sparse` is read far less often.
    `wild` counts cells by column."""

    blind: Flags
    unlike: Flags
    late: Flags
    sparse: Flags
    wild: Ints


def learnt_outlook(
    model: RemainingModel, runs: Runs, progress: Progress = SILENT
) -> tuple[EngineOutlook, Doubts]:
    """`runs` has the columns of the model's conditions, in their order."""
    age = runs.time if model.counts_from_new else runs.elapsed
    apart, wild = np.empty((len(age), 0)), np.zeros((1, 1), dtype=bool)
    if any(model.blends):
        apart, wild = departures(model.conditions, runs.readings, progress)
    rows, calibration = runs.spaced(_TRAIL_ROWS), model.calibration
    blends = np.array(model.blends) if model.blends else np.zeros((0, 0))
    inputs = features(runs, apart, blends, age, model.life, rows, progress)
    late = (age[runs.starts[:-1]] > YOUTH * model.life) & bool(blends.size)
    centres, widths, beyond = _predicted(model.scorer, calibration, inputs, progress)
    if len(at := np.flatnonzero(late[runs.engine[rows]])):
        centres[at], widths[at], beyond[at] = _predicted(
            model.late_scorer, model.late_calibration, without_youth(inputs[at]), progress
        )
    bounds = np.searchsorted(rows, runs.starts)
    last = bounds[1:] - 1

    def trail(engine: int) -> Trail:
        part = slice(*bounds[engine : engine + 2])
        ends = life_quantiles(calibration, centres[part], widths[part], TRAIL_LEVELS)
        return Trail(runs.time[rows[part]], *ends.T)

    quantiles = life_quantiles(calibration, centres[last], widths[last])
    outlook = EngineOutlook(
        runs.engines, runs.time[runs.last], quantiles, runs.unit, runs.dated, trail
    )
    recent = np.maximum(runs.starts[1:] - _RECENT_ROWS, runs.starts[:-1])
    read = np.concatenate([[0], np.cumsum(np.isfinite(apart).sum(axis=1))])
    wanted = (runs.starts[1:] - recent) * apart.shape[1]
    blind = read[runs.starts[1:]] - read[recent] < wanted / 4
    sparse = (runs.steps > _SPARSER * model.step) & bool(blends.size)
    return outlook, Doubts(blind, beyond[last], late, sparse, wild.sum(axis=0))


def _predicted(
    scorer: Scorer, calibration: Calibration, inputs: Floats, progress: Progress
) -> tuple[Floats, Floats, Flags]:
    """Each row's centre and width, and whether it lies well beyond the histories."""
    lowest, highest = np.array(scorer.lowest), np.array(scorer.highest)
    spare = _BEYOND * (highest - lowest)
    beyond = ((inputs < lowest - spare) | (inputs > highest + spare)).any(axis=1)
    # The tanh terms mean nothing beyond the histories, where they might turn an engine young.
    score = scores(scorer, np.clip(inputs, lowest, highest), progress)
    return *centres_and_widths(calibration, score), beyond


@dataclass(frozen=True, eq=False)
class Removals:
    """In each period, up to its `ends`: the number expected. Up to then in all: the `total`
    expected, and its 5 % and 95 % points. Engines err independently, and none is replaced."""

    ends: Floats
    expected: Floats
    total: Floats
    low: Floats
    high: Floats


def removals(outlook: EngineOutlook, period: float, periods: int = 6) -> Removals:
    ends = period * np.arange(1, periods + 1, dtype=np.float64)
    chances = (outlook.quantiles[:, :, None] <= ends).mean(axis=1)
    # The Poisson-binomial distribution, an engine at a time.
    counts = np.zeros((len(chances) + 1, periods))
    counts[0] = 1.0
    for done, chance in enumerate(chances, 1):
        counts[1 : done + 1] = counts[1 : done + 1] * (1 - chance) + counts[:done] * chance
        counts[0] *= 1 - chance
    low, high = ((counts.cumsum(axis=0) < level).sum(axis=0) * 1.0 for level in (0.05, 0.95))
    total = chances.sum(axis=0)
    return Removals(ends, np.diff(total, prepend=0.0), total, low, high)
