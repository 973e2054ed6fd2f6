"""The plain log-likelihood with its gradient and Hessian, for every family and kind of row."""

import math

import numpy as np

from core.arrays import Floats
from core.jit import kernel
from core.life.distributions.families import EXTREME_VALUE, NORMAL

_HALF_LOG_2PI = 0.5 * math.log(2 * math.pi)

Terms = tuple[float, float, float]


@kernel(inline=True)
def _log_density(code: int, z: float) -> Terms:
    """log f(z) and its first two derivatives."""
    if code == EXTREME_VALUE:
        e = math.exp(z)
        return z - e, 1.0 - e, -e
    if code == NORMAL:
        return -0.5 * z * z - _HALF_LOG_2PI, -z, -1.0
    value, slope, curve = _log_survival(code, z)
    return z + 2.0 * value, 1.0 + 2.0 * slope, 2.0 * curve


@kernel(inline=True)
def _log_survival(code: int, z: float) -> Terms:
    """log S(z) and its first two derivatives."""
    if code == EXTREME_VALUE:
        e = math.exp(z)
        return -e, -e, -e
    if code == NORMAL:
        log_f = -0.5 * z * z - _HALF_LOG_2PI
        if z > 8.0:
            # Laplace's continued fraction: erfc underflows, and hazard - z would cancel.
            excess = 0.0
            for k in range(24, 0, -1):
                excess = k / (z + excess)
            return log_f - math.log(z + excess), -(z + excess), -(z + excess) * excess
        tail = 0.5 * math.erfc(abs(z) / math.sqrt(2.0))
        value = math.log(tail) if z > 0 else math.log1p(-tail)
        hazard = math.exp(log_f - value)
        return value, -hazard, -hazard * (hazard - z)
    e = math.exp(-abs(z))
    failed = (1.0 if z > 0 else e) / (1.0 + e)
    return -max(z, 0.0) - math.log1p(e), -failed, -e / ((1.0 + e) * (1.0 + e))


@kernel
def _log_failure(code: int, z: float) -> Terms:
    """log F(z) and its first two derivatives."""
    if code != EXTREME_VALUE:
        value, slope, curve = _log_survival(code, -z)
        return value, -slope, curve
    if z > 7.0:
        return 0.0, 0.0, 0.0
    e = math.exp(z)
    if z < -20.0:
        return z - 0.5 * e, 1.0 - 0.5 * e, -0.5 * e
    value = math.log1p(-math.exp(-e)) if e > 0.7 else math.log(-math.expm1(-e))
    slope = e / math.expm1(e)
    return value, slope, slope * (1.0 - e - slope)


@kernel
def _log_between(
    code: int, low: float, width: float
) -> tuple[float, float, float, float, float, float]:
    """log P(low < z <= low + width), and its derivatives: l, w, ll, lw, ww.

    Differentiating by the width, not the upper end, keeps narrow intervals from cancelling.
    """
    f, f1, f2 = _log_density(code, low + 0.5 * width)
    if width * (1.0 + abs(f1)) < 1e-4:
        value = f + math.log(width) + width * width * (f2 + f1 * f1) / 24.0
        return value, f1, 0.5 * f1 + 1.0 / width, f2, 0.5 * f2, 0.25 * f2 - 1.0 / (width * width)
    # Subtract within the nearer tail: log(exp(a) - exp(b)), with b the smaller.
    upper_tail = low > 0.0
    if upper_tail:
        a, a1, a2 = _log_survival(code, low)
        b, b1, b2 = _log_survival(code, low + width)
    else:
        a, a1, a2 = _log_failure(code, low + width)
        b, b1, b2 = _log_failure(code, low)
    if a == -math.inf:
        return a, 0.0, 0.0, 0.0, 0.0, 0.0
    odds = 1.0 / math.expm1(a - b)
    if odds == 0.0:
        b1 = b2 = 0.0
    value, bend, gap = a + math.log(-math.expm1(b - a)), odds * (1.0 + odds), a1 - b1
    slope, curve = a1 + odds * gap, a2 + odds * (a2 - b2) - bend * gap * gap
    if upper_tail:
        end, end2, share = -odds * b1, -odds * b2, -b1
    else:
        end, end2, share = (1.0 + odds) * a1, (1.0 + odds) * a2, a1
    return value, slope, end, curve, end2 - bend * gap * share, end2 - bend * share * share


@kernel
def log_likelihood(
    code: int, rows: Floats, design: Floats, theta: Floats, gradient: Floats, hessian: Floats
) -> float:
    """Sum over `rows`, whose columns are centred log age, log(upper / lower), log entry, count.

    The width is 0 for an exact failure, inf for a running unit and -inf for one found failed;
    the log entry is -inf for a unit watched from new. With b = theta[-1],
    z = b * log age - design @ theta[:-1]. Fills `gradient`, and `hessian` unless it is empty.
    Densities are those of log age: the caller adds the Jacobian.
    """
    p = design.shape[1]
    b = theta[p]
    gradient[:] = 0.0
    hessian[:] = 0.0
    if not b > 0.0:
        return -np.inf
    total = lost = exact_count = 0.0
    for i in range(rows.shape[0]):
        y, width, entry, count = rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3]
        shift = 0.0
        for j in range(p):
            shift += design[i, j] * theta[j]
        z = b * y - shift
        dw = dzw = dww = 0.0
        if width == math.inf:
            value, dz, dzz = _log_survival(code, z)
        elif width == 0.0:
            value, dz, dzz = _log_density(code, z)
            exact_count += count
        elif width < 0.0:
            value, dz, dzz = _log_failure(code, z)
        else:
            value, dz, dw, dzz, dzw, dww = _log_between(code, z, b * width)
            dw, dzw, dww = dw * width, dzw * width, dww * width * width
        db, dzb, dbb = dz * y + dw, dzz * y + dzw, (dzz * y + 2.0 * dzw) * y + dww
        if entry > -math.inf:
            s, s1, s2 = _log_survival(code, b * entry - shift)
            value, dz, dzz = value - s, dz - s1, dzz - s2
            db, dzb, dbb = db - s1 * entry, dzb - s2 * entry, dbb - s2 * entry * entry
        if not value > -math.inf:
            return -np.inf
        # Compensated, so that a million rows do not blur the comparisons of a line search.
        term = count * value - lost
        lost, total = ((total + term) - total) - term, total + term
        gradient[p] += count * db
        for j in range(p):
            gradient[j] -= count * dz * design[i, j]
        if hessian.size:
            hessian[p, p] += count * dbb
            for j in range(p):
                hessian[p, j] -= count * dzb * design[i, j]
                for k in range(j + 1):
                    hessian[j, k] += count * dzz * design[i, j] * design[i, k]
    gradient[p] += exact_count / b
    if hessian.size:
        hessian[p, p] -= exact_count / (b * b)
        for j in range(p + 1):
            for k in range(j):
                hessian[k, j] = hessian[j, k]
    return total + exact_count * math.log(b)
