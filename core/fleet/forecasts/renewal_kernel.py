"""Simulates fleets in which each failed unit is at once replaced by a new one."""

import math

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.jit import kernel
from core.life.fast.exp_log import quick_exp

MOST_RENEWALS = 2000
"""Replacements followed in one position. Beyond it the draw is marked as cut short."""
AGE, LOG_AGE, LOG_END, UNSEEN, RATE, COUNT = range(6)
_WORK = 300_000


@kernel(uncounted=True)
def _fill_hazards(log_ages: Floats, shape: float, log_scale: float, hazards: Floats) -> None:
    """Each row's hazard so far, and at the horizon. A loop of its own, so that it vectorises."""
    for end in range(2):
        for row in range(log_ages.shape[1]):
            exponent = shape * (log_ages[end, row] - log_scale)
            hazards[end, row] = quick_exp(exponent if exponent < 700.0 + end else 700.0 + end)


@kernel
def simulate(
    rows: Floats,
    lives: Floats,
    times: Floats,
    failures: Ints,
    cut_short: Flags,
    place: Ints,
    random: np.random.Generator,
) -> None:
    """Do a few milliseconds' work from `place` (draw, row, units done), and move it on.

    `lives[draw]` is (shape, log scale). `failures[0, period, draw]` counts the present units and
    `failures[1, period, draw]` their replacements.
    """
    draw, row, done = place[0], place[1], place[2]
    work, last = 0, len(times) - 1
    # One exponential variate runs on through the survivors' hazards to the next failure, so a
    # unit that survives costs no random number, and a counted row costs only its failures.
    hazard_left = random.standard_exponential()
    log_ages, hazards = np.empty((2, len(rows))), np.empty((2, len(rows)))
    for i in range(len(rows)):
        log_ages[0, i], log_ages[1, i] = rows[i, LOG_AGE], rows[i, LOG_END]
    shape = log_scale = math.nan
    while draw < len(lives) and work < _WORK:
        if shape != lives[draw, 0] or log_scale != lives[draw, 1]:
            shape, log_scale = lives[draw, 0], lives[draw, 1]
            _fill_hazards(log_ages, shape, log_scale, hazards)
        so_far = hazards[0, row]
        added = hazards[1, row] - so_far
        count, rate = int(rows[row, COUNT]), rows[row, RATE]
        work += 1
        while done < count and work < _WORK:
            if hazard_left >= (count - done) * added:
                hazard_left -= (count - done) * added
                done = count
                break
            survivors = min(int(hazard_left / added), count - done - 1)
            done += survivors + 1
            hazard = so_far + max(hazard_left - survivors * added, 0.0)
            age = math.exp(log_scale + math.log(hazard) / shape)
            # A unit that failed unseen is replaced when the forecast starts.
            usage = max(age - rows[row, AGE] - rows[row, UNSEEN], 0.0)
            period = renewals = 0
            while renewals == 0 or usage < rate * times[last]:
                if renewals > MOST_RENEWALS:
                    cut_short[draw] = True
                    break
                while period < last and usage > rate * times[period]:
                    period += 1
                failures[min(renewals, 1), period, draw] += 1
                renewals += 1
                usage += math.exp(log_scale + math.log(random.standard_exponential()) / shape)
            work += 2 * renewals
            hazard_left = random.standard_exponential()
        if done == count:
            row, done = row + 1, 0
            if row == len(rows):
                draw, row = draw + 1, 0
    place[0], place[1], place[2] = draw, row, done
