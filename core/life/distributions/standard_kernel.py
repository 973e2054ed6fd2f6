"""The families' standard distributions as kernels see them. `log_terms` is the one switch."""

import math

from core.jit import kernel

EXTREME_VALUE, NORMAL, LOGISTIC = range(3)
DENSITY, SURVIVAL, FAILURE = range(3)
_HALF_LOG_2PI = 0.5 * math.log(2 * math.pi)

_Three = tuple[float, float, float]
_Six = tuple[float, float, float, float, float, float]


@kernel(inline=True, uncounted=True)
def log_terms(code: int, part: int, z: float) -> _Three:
    """log f(z), log S(z) or log F(z), as `part` says, and its first two derivatives."""
    if code == EXTREME_VALUE:
        return _extreme_value(part, z)
    if code == NORMAL:
        return _normal(part, z)
    if code == LOGISTIC:
        return _logistic(part, z)
    raise ValueError("This life family has no case in log_terms.")


@kernel(inline=True, uncounted=True)
def _extreme_value(part: int, z: float) -> _Three:
    e = math.exp(z)
    if part == DENSITY:
        return z - e, 1.0 - e, -e
    if part == SURVIVAL:
        return -e, -e, -e
    if z > 7.0:
        return 0.0, 0.0, 0.0
    if z < -20.0:
        return z - 0.5 * e, 1.0 - 0.5 * e, -0.5 * e
    value = math.log1p(-math.exp(-e)) if e > 0.7 else math.log(-math.expm1(-e))
    slope = e / math.expm1(e)
    return value, slope, slope * (1.0 - e - slope)


@kernel(inline=True, uncounted=True)
def _normal(part: int, z: float) -> _Three:
    log_f = -0.5 * z * z - _HALF_LOG_2PI
    if part == DENSITY:
        return log_f, -z, -1.0
    side = -1.0 if part == FAILURE else 1.0
    z *= side
    if z > 8.0:
        # Laplace's continued fraction: erfc underflows, and hazard - z would cancel.
        excess = 0.0
        for k in range(24, 0, -1):
            excess = k / (z + excess)
        return log_f - math.log(z + excess), -side * (z + excess), -(z + excess) * excess
    tail = 0.5 * math.erfc(abs(z) / math.sqrt(2.0))
    value = math.log(tail) if z > 0 else math.log1p(-tail)
    hazard = math.exp(log_f - value)
    return value, -side * hazard, -hazard * (hazard - z)


@kernel(inline=True, uncounted=True)
def _logistic(part: int, z: float) -> _Three:
    side = -1.0 if part == FAILURE else 1.0
    z *= side
    e = math.exp(-abs(z))
    failed = (1.0 if z > 0 else e) / (1.0 + e)
    value, curve = -max(z, 0.0) - math.log1p(e), -e / ((1.0 + e) * (1.0 + e))
    if part == DENSITY:
        return z + 2.0 * value, 1.0 - 2.0 * failed, 2.0 * curve
    return value, -side * failed, curve


@kernel(uncounted=True)
def _log_between(code: int, low: float, width: float) -> _Six:
    """log P(low < z <= low + width), and its derivatives: l, w, ll, lw, ww.

    Differentiating by the width, not the upper end, keeps narrow intervals from cancelling.
    """
    f, f1, f2 = log_terms(code, DENSITY, low + 0.5 * width)
    if width * (1.0 + abs(f1)) < 1e-4:
        value = f + math.log(width) + width * width * (f2 + f1 * f1) / 24.0
        return value, f1, 0.5 * f1 + 1.0 / width, f2, 0.5 * f2, 0.25 * f2 - 1.0 / (width * width)
    # Subtract within the nearer tail: log(exp(a) - exp(b)), with b the smaller.
    upper_tail = low > 0.0
    if upper_tail:
        a, a1, a2 = log_terms(code, SURVIVAL, low)
        b, b1, b2 = log_terms(code, SURVIVAL, low + width)
    else:
        a, a1, a2 = log_terms(code, FAILURE, low + width)
        b, b1, b2 = log_terms(code, FAILURE, low)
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


@kernel(inline=True, uncounted=True)
def log_record(code: int, z: float, shape: float, width: float) -> _Six:
    """One record's log-likelihood, and its derivatives: z, b, zz, zb, bb, for the shape b.

    `width` is log(upper / lower): 0 for an exact failure, whose density is that of z, inf for a
    running unit, and -inf for one found failed. The derivatives by b are at a fixed z.
    """
    if width == math.inf:
        value, dz, dzz = log_terms(code, SURVIVAL, z)
    elif width == 0.0:
        value, dz, dzz = log_terms(code, DENSITY, z)
    elif width < 0.0:
        value, dz, dzz = log_terms(code, FAILURE, z)
    else:
        value, dz, dw, dzz, dzw, dww = _log_between(code, z, shape * width)
        return value, dz, dw * width, dzz, dzw * width, dww * width * width
    return value, dz, 0.0, dzz, 0.0, 0.0
