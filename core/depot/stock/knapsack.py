"""The most valuable choice of items within a capacity, exactly, for weights of any size."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Flags, Floats
from core.progress import SILENT, Progress

_MOST_STATES = 20_000
_MOST_WORK = 20_000_000


@dataclass(frozen=True, eq=False)
class Packing:
    """`gap` is the most that any other choice could add to the value: 0 when this is the best."""

    chosen: Flags
    gap: float


def best_packing(
    values: Floats, weights: Floats, capacity: float, progress: Progress = SILENT
) -> Packing:
    """Items come in falling order of value per weight, and both are above zero.

    The greedy choice is improved by dynamic programming over the items nearest to where it
    stopped, as in Pisinger's expanding core. A state is a choice that no other beats in both
    weight and value, and it is dropped once it cannot overtake the best even with split items.
    """
    running = np.cumsum(weights)
    edge = int(np.searchsorted(running, capacity, side="right"))
    chosen = np.arange(len(values)) < edge
    if edge == len(values):
        return Packing(chosen, 0.0)
    ratios = values / weights
    room, gain = np.array([capacity - (running[edge - 1] if edge else 0.0)]), np.zeros(1)
    ceiling, noise = room[0] * ratios[edge], 1e-13 * float(values[: edge + 1].sum())
    regret = np.abs(values - ratios[edge] * weights)
    # Nearest in ratio first, so that what is still open always lies further out on both sides.
    open_items = np.flatnonzero(regret < ceiling)
    open_items = open_items[np.argsort(np.abs(open_items - edge + 0.25), kind="stable")]
    to_add = np.maximum.accumulate(np.where(chosen, 0.0, ratios)[open_items][::-1])[::-1]
    to_drop = np.minimum.accumulate(np.where(chosen, ratios, 1e200)[open_items][::-1])[::-1]
    to_add, to_drop = np.append(to_add[1:], 0.0), np.append(to_drop[1:], 1e200)
    best, best_at, unexplored, work = 0.0, (0, 0), 0.0, 0
    trail: list[tuple[int, int, Array]] = []
    for item, adding, dropping in zip(open_items.tolist(), to_add, to_drop, strict=False):
        if ceiling - regret[item] <= best + noise:
            continue
        progress.check()
        sign, before = -1 if item < edge else 1, len(room)
        room = np.concatenate([room, room - sign * weights[item]])
        gain = np.concatenate([gain, gain + sign * values[item]])
        hope = gain + room * np.where(room >= 0, adding, dropping)
        fitting = np.where(room >= 0, gain, -np.inf)
        if fitting[leader := int(fitting.argmax())] > best + noise:
            best, best_at = float(fitting[leader]), (len(trail) + 1, leader)
        kept = np.flatnonzero(hope > best + noise)
        kept = kept[np.lexsort((-gain[kept], -room[kept]))]
        leading = np.maximum.accumulate(gain[kept])
        kept = np.concatenate([kept[:1], kept[1:][leading[1:] > leading[:-1]]])
        work += len(kept)
        if len(kept) > (most := _MOST_STATES if work < _MOST_WORK else 0):
            kept = kept[np.argsort(-hope[kept])]
            unexplored, kept = max(unexplored, float(hope[kept[most]])), kept[:most]
        trail.append((item, before, kept.astype(np.int32)))
        room, gain = room[kept], gain[kept]
        if not len(kept):
            break
    steps, state = best_at
    for step in range(steps - 1, -1, -1):
        item, before, _ = trail[step]
        chosen[item] ^= state >= before
        state = int(trail[step - 1][2][state % before]) if step else 0
    return Packing(chosen, max(unexplored - best, 0.0))
