"""Rainflow counting as in ASTM E1049, section 5.4.4, a stretch of the history at a time."""

from core.arrays import Floats, Ints
from core.jit import kernel


@kernel(uncounted=True)
def add_turns(loads: Floats, turns: Floats, found: int) -> int:
    """Extend the `found` turning points in `turns` by these loads, and return how many there are.

    The last entry is the latest load, which stands until the history goes on past it.
    """
    last, latest = found - 1, turns[found - 1]
    heading = 0 if found < 2 else (1 if latest > turns[found - 2] else -1)
    # Free of branches: in a noisy record, whether the next load turns cannot be predicted.
    for load in loads:
        step = int(load > latest) - int(load < latest)
        last += int(step != 0) & int(step != heading)
        heading = step if step != 0 else heading
        turns[last] = latest = load
    return last + 1


@kernel(uncounted=True)
def close_cycles(turns: Floats, stack: Floats, cycles: Floats, place: Ints) -> None:
    """Push these turning points, and add (range, mean, count) to `cycles` for each one closed.

    `place` holds the two ends of the open part of `stack`, and the cycles so far.
    """
    first, top, found = place[0], place[1], place[2]
    for turn in turns:
        while top - first >= 2:
            peak, before = stack[top - 1], stack[top - 2]
            size = abs(peak - before)
            if abs(turn - peak) < size:
                break
            cycles[0, found], cycles[1, found] = size, (peak + before) / 2
            if top - first == 2:
                cycles[2, found] = 0.5
                first += 1
            else:
                cycles[2, found] = 1.0
                top -= 2
            found += 1
        stack[top] = turn
        top += 1
    place[0], place[1], place[2] = first, top, found
