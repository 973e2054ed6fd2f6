"""The likelihood of straight lines whose intercepts and slopes vary from unit to unit.

A unit's readings enter only through its own least-squares line. With R the triangular factor of
its design and z = R · (that line), z is normal about R · (the fleet's line) with covariance
σ² (I + M M'), where M = R Λ and σ² Λ Λ' is the covariance of the units' lines. Every sum below
has positive terms alone, so readings that lie all but exactly on their lines lose no digits.
"""

import math

import numpy as np

from core.arrays import Floats, Ints
from core.jit import kernel
from core.life.fast.exp_log import quick_exp


@kernel
def own_lines(starts: Ints, along: Floats, y: Floats) -> Floats:
    """For each unit's rows: R₀₀, R₀₁, R₁₁, z₀, z₁ and the residual squares."""
    lines = np.zeros((len(starts) - 1, 6))
    for unit in range(len(lines)):
        first, end = starts[unit], starts[unit + 1]
        if first == end:
            continue
        # From the first reading, so that equal usages have a spread of exactly zero.
        mean_x = mean_y = squares = products = residual = 0.0
        for row in range(first, end):
            mean_x += along[row] - along[first]
            mean_y += y[row]
        mean_x, mean_y = along[first] + mean_x / (end - first), mean_y / (end - first)
        for row in range(first, end):
            squares += (along[row] - mean_x) ** 2
            products += (along[row] - mean_x) * (y[row] - mean_y)
        slope = products / squares if squares > 0 else 0.0
        for row in range(first, end):
            residual += (y[row] - mean_y - slope * (along[row] - mean_x)) ** 2
        root, spread = math.sqrt(end - first), math.sqrt(squares)
        lines[unit, 0], lines[unit, 1], lines[unit, 2] = root, root * mean_x, spread
        lines[unit, 3], lines[unit, 4], lines[unit, 5] = root * mean_y, spread * slope, residual
    return lines


@kernel
def cross_products(
    starts: Ints, x: Floats, y: Floats, stress: Floats, trials: Floats
) -> tuple[Floats, Floats]:
    """For each trial (Λ₀₀, Λ₁₀, Λ₁₁, log power, log speed-up for each unit of stress):

    the generalised cross products of (1, x, stress, y), and the log determinant.
    """
    sums, log_determinants = np.zeros((len(trials), 4, 4)), np.zeros(len(trials))
    lines, terms = own_lines(starts, x, y), np.empty((4, 4))
    logs, raised, fitted_to = np.log(x) if trials[:, 3].any() else x, np.empty(len(x)), 0.0
    for at in range(len(trials)):
        l00, l10, l11, log_power, speed_up = trials[at]
        if log_power != fitted_to:
            power, fitted_to = math.exp(log_power), log_power
            for row in range(len(x)):
                raised[row] = quick_exp(max(power * logs[row], -700.0))
            lines = own_lines(starts, raised, y)
        for unit in range(len(lines)):
            speed = math.exp(speed_up * stress[unit]) if speed_up else 1.0
            r00, r01, r11 = lines[unit, 0], speed * lines[unit, 1], speed * lines[unit, 2]
            m00, m01, m10, m11 = r00 * l00 + r01 * l10, r01 * l11, r11 * l10, r11 * l11
            determinant = 1 + m00**2 + m01**2 + m10**2 + m11**2 + (r00 * l00 * m11) ** 2
            terms[0, 0], terms[0, 1] = r00, 0.0
            terms[1, 0], terms[1, 1] = r01, r11
            terms[2, 0], terms[2, 1] = r00 * stress[unit], 0.0
            terms[3, 0], terms[3, 1] = lines[unit, 3], lines[unit, 4]
            for i in range(4):
                terms[i, 2] = m11 * terms[i, 0] - m01 * terms[i, 1]
                terms[i, 3] = m00 * terms[i, 1] - m10 * terms[i, 0]
            share = 1 / determinant
            for i in range(4):
                for j in range(i + 1):
                    product = 0.0
                    for k in range(4):
                        product += terms[i, k] * terms[j, k]
                    sums[at, i, j] += share * product
            sums[at, 3, 3] += lines[unit, 5]
            log_determinants[at] += math.log(determinant)
        for i in range(4):
            for j in range(i):
                sums[at, j, i] = sums[at, i, j]
    return sums, log_determinants
