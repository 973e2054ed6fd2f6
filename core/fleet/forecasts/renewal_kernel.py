"""Simulates fleets in which each failed unit is at once replaced by a new one."""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.jit import kernel
from core.life.fast.exp_log import quick_exp

MOST_RENEWALS = 2000
"""Replacements followed in one position. Beyond it the draw is marked as cut short."""
_WORK = 300_000


class Rows(NamedTuple):
    """A fleet's columns, with `log_ages` [now or at the horizon, row].

    Each row of `order` sorts those log ages by group and then by age. `hazards` is room for the
    hazards at them.
    """

    ages: Floats
    unseen: Floats
    rates: Floats
    counts: Floats
    groups: Ints
    new_groups: Ints
    log_ages: Floats
    order: Ints
    hazards: Floats


@kernel(inline=True)
def _held_hazard(height: float, end: int) -> float:
    """Short of overflow, and greater at the horizon, so that a unit so far gone still fails."""
    return quick_exp(height if height < 700.0 + end else 700.0 + end)


@kernel(uncounted=True)
def _fill_hazards(rows: Rows, tables: Floats, life: int) -> None:
    """Each row's hazard so far, and at the horizon. In loops of their own, which vectorise."""
    log_ages, hazards, last = rows.log_ages, rows.hazards, tables.shape[3] - 1
    for end in range(2):
        if last == 0 and tables.shape[1] == 1:
            start, height = tables[life, 0, 0, 0], tables[life, 0, 1, 0]
            slope = tables[life, 0, 2, 0]
            for row in range(log_ages.shape[1]):
                hazards[end, row] = _held_hazard(height + slope * (log_ages[end, row] - start), end)
            continue
        group = knot = -1
        for at in range(log_ages.shape[1]):
            row = rows.order[end, at]
            if rows.groups[row] != group:
                group, knot = rows.groups[row], 0
            while knot < last and tables[life, group, 0, knot + 1] <= log_ages[end, row]:
                knot += 1
            beyond = log_ages[end, row] - tables[life, group, 0, knot]
            hazards[end, row] = tables[life, group, 1, knot] + tables[life, group, 2, knot] * beyond
        for row in range(log_ages.shape[1]):
            hazards[end, row] = _held_hazard(hazards[end, row], end)


@kernel(inline=True, uncounted=True)
def _age_at(tables: Floats, life: int, group: int, hazard: float) -> float:
    height, knot, above = math.log(hazard), 0, tables.shape[3]
    while above - knot > 1:
        middle = (knot + above) // 2
        if tables[life, group, 1, middle] <= height:
            knot = middle
        else:
            above = middle
    beyond = (height - tables[life, group, 1, knot]) / tables[life, group, 2, knot]
    return math.exp(tables[life, group, 0, knot] + beyond)


@kernel(inline=True, uncounted=True)
def _past_survivors(
    hazards: Floats, counts: Floats, first: int, stop: int, hazard_left: float
) -> tuple[int, float]:
    """The first row before `stop` that has a failure, or else `stop`, and the hazard then left."""
    for row in range(first, stop):
        at = np.uint64(row)
        whole = counts[at] * (hazards[1, at] - hazards[0, at])
        if not hazard_left >= whole:
            return row, hazard_left
        hazard_left -= whole
    return stop, hazard_left


@kernel(uncounted=True)
def simulate(
    rows: Rows,
    tables: Floats,
    drawn: Ints,
    times: Floats,
    failures: Ints,
    cut_short: Flags,
    place: Ints,
    random: np.random.Generator,
) -> None:
    """Do a few milliseconds' work from `place` (entry of `drawn`, row, units done), and move on.

    `tables[life, group]` is a `LifeModel.hazard_table`, and a row of `drawn` is a draw and its
    life. `failures[0, period, draw]` counts the present units and `failures[1, period, draw]`
    their replacements.
    """
    at, row, done = place[0], place[1], place[2]
    work, last = 0, len(times) - 1
    # One exponential variate runs on through the survivors' hazards to the next failure, so a
    # unit that survives costs no random number, and a counted row costs only its failures.
    hazard_left = random.standard_exponential()
    hazards, counts, life, draw = rows.hazards, rows.counts, -1, -1
    while at < len(drawn) and work < _WORK:
        if row == 0 or life < 0:
            if life != drawn[at, 1]:
                _fill_hazards(rows, tables, drawn[at, 1])
            draw, life = drawn[at, 0], drawn[at, 1]
        if done == 0:
            stop = min(len(counts) - 1, row + _WORK - 1 - work)
            reached, hazard_left = _past_survivors(hazards, counts, row, stop, hazard_left)
            row, work = reached, work + reached - row
        so_far = hazards[0, row]
        added = hazards[1, row] - so_far
        count = int(counts[row])
        work += 1
        while done < count and work < _WORK:
            if hazard_left >= (count - done) * added:
                hazard_left -= (count - done) * added
                done = count
                break
            survivors = min(int(hazard_left / added), count - done - 1)
            done += survivors + 1
            hazard = so_far + max(hazard_left - survivors * added, 0.0)
            new_group, rate = rows.new_groups[row], rows.rates[row]
            age = _age_at(tables, life, rows.groups[row], hazard)
            # A unit that failed unseen is replaced when the forecast starts.
            usage = max(age - rows.ages[row] - rows.unseen[row], 0.0)
            period = renewals = 0
            while renewals == 0 or usage < rate * times[last]:
                if renewals > MOST_RENEWALS:
                    cut_short[draw] = True
                    break
                while period < last and usage > rate * times[period]:
                    period += 1
                failures[min(renewals, 1), period, draw] += 1
                renewals += 1
                usage += _age_at(tables, life, new_group, random.standard_exponential())
            work += 2 * renewals
            hazard_left = random.standard_exponential()
        if done == count:
            row, done = row + 1, 0
            if row == len(rows.ages):
                at, row = at + 1, 0
    place[0], place[1], place[2] = at, row, done
