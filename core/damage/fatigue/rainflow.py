"""The cycles in a load history. Nothing is binned or gated first."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.damage.fatigue.rainflow_kernel import add_turns, close_cycles
from core.progress import SILENT, Progress

_BATCH = 2_000_000


@dataclass(frozen=True, eq=False)
class Cycles:
    """A range runs from valley to peak, and is twice the amplitude. A count is 1 or a half."""

    ranges: Floats
    means: Floats
    counts: Floats

    @property
    def total(self) -> float:
        return float(self.counts.sum())

    @property
    def largest_range(self) -> float:
        return float(self.ranges.max(initial=0.0))


def turning_points(loads: Floats, progress: Progress = SILENT) -> Floats:
    """The peaks and valleys of finite loads, and both ends. Equal neighbours count once."""
    loads = np.require(loads, float, ["C", "W"])
    turns, found = np.empty(len(loads)), min(len(loads), 1)
    turns[:1] = loads[:1]
    for start in range(1, len(loads), _BATCH):
        progress.check()
        found = add_turns(loads[start : start + _BATCH], turns, found)
    return turns[:found]


def count_cycles(loads: Floats, repeats: bool = False, progress: Progress = SILENT) -> Cycles:
    """What does not close counts as half cycles, unless the history `repeats` for ever.

    A block that repeats is counted from its highest peak round to that peak, so all of it closes.
    """
    turns = turning_points(loads, progress)
    if repeats and len(turns):
        top = int(turns.argmax())
        turns = turning_points(np.concatenate([turns[top:], turns[: top + 1]]), progress)
    stack, cycles, place = np.empty(len(turns)), np.empty((3, len(turns))), np.zeros(3, np.int64)
    for start in range(0, len(turns), _BATCH):
        progress.check()
        close_cycles(turns[start : start + _BATCH], stack, cycles, place)
    rest, closed = stack[place[0] : place[1]], place[2]
    halves = slice(closed, closed + max(len(rest) - 1, 0))
    cycles[0, halves], cycles[1, halves] = np.abs(np.diff(rest)), (rest[1:] + rest[:-1]) / 2
    cycles[2, halves] = 0.5
    return Cycles(*cycles[:, : halves.stop])
