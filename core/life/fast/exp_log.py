"""exp and log as branch-free polynomials, so that loops over them vectorise.

They are good to a few units in the last place, with or without fused multiply-add.
"""

import math
from typing import Any

from core.jit import kernel

# isort: split
# core.jit chooses the instruction set, which must happen before numba loads.
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
_ROUNDER = 1.5 * 2.0**52
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD


@intrinsic
def _bits(_: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], context.get_value_type(types.int64))

    return types.int64(types.float64), build


@intrinsic
def _from_bits(_: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], context.get_value_type(types.float64))

    return types.float64(types.int64), build


@intrinsic
def _mad(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, fused only where the processor can do so: emulating that is very slow."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        from llvmlite import ir

        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * 3)
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.fmuladd.f64")
        return builder.call(function, args)

    return types.float64(types.float64, types.float64, types.float64), build


@kernel(inline=True)
def exp_parts(x: float) -> tuple[float, float]:
    """(s, p) with exp(x) = s + s * p and expm1(x) = (s - 1) + s * p, for x up to 709."""
    held = x if x > -708.0 else -708.0
    shifted = _mad(held, 1.4426950408889634, _ROUNDER)
    k = shifted - _ROUNDER
    r = _mad(k, -_LN2_LOW, _mad(k, -_LN2_HIGH, held))
    r2 = r * r
    r4 = r2 * r2
    low = _mad(r2, _mad(r, 1 / 120, 1 / 24), _mad(r, 1 / 6, 1 / 2))
    middle = _mad(r2, _mad(r, 1 / 362880, 1 / 40320), _mad(r, 1 / 5040, 1 / 720))
    high = _mad(r2, _mad(r, 1 / 6227020800, 1 / 479001600), _mad(r, 1 / 39916800, 1 / 3628800))
    power = _from_bits((_bits(shifted) + 1023) << 52)
    return power if x > -708.0 else 0.0, _mad(r2, _mad(r4, _mad(r4, high, middle), low), r)


@kernel(inline=True)
def quick_exp(x: float) -> float:
    s, p = exp_parts(x)
    return _mad(s, p, s) if x < 709.0 else math.inf


@kernel(inline=True)
def quick_log(x: float) -> float:
    """For a positive, finite, normal number."""
    bits = _bits(x)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    m = _from_bits(bits - (exponent << 52))
    k = _from_bits(exponent + _bits(_ROUNDER)) - _ROUNDER
    f = (m - 1.0) / (m + 1.0)
    s = f * f
    s2 = s * s
    s4 = s2 * s2
    low = _mad(s2, _mad(s, 2 / 9, 2 / 7), _mad(s, 2 / 5, 2 / 3))
    high = _mad(s2, _mad(s, 2 / 17, 2 / 15), _mad(s, 2 / 13, 2 / 11))
    series = _mad(s4, _mad(s4, 2 / 19, high), low)
    return _mad(k, math.log(2.0), _mad(f * s, series, 2.0 * f))


@kernel(inline=True)
def log_failure(z: float) -> tuple[float, float]:
    """log(1 - exp(-exp(z))) and its derivative."""
    held = z if z > -40.0 else -40.0
    s, p = exp_parts(held if held < 7.0 else 7.0)
    hazard = _mad(s, p, s)
    s, p = exp_parts(-hazard)
    sound, failed = _mad(s, p, s), _mad(-s, p, 1.0 - s)
    # Where nearly all have failed, 1 - sound has lost the digits that its log is made of.
    series = -sound * _mad(sound, _mad(sound, _mad(sound, 0.25, 1 / 3), 0.5), 1.0)
    value = quick_log(failed) + (z - held)
    return series if hazard > 8.0 else value, hazard * sound / failed
