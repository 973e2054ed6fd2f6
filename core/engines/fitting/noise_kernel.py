"""The likelihood of one engine's residuals under many patterns of autocorrelation."""

import math

from core.arrays import Floats
from core.jit import kernel


@kernel
def restricted_sums(
    residuals: Floats, lasting: Floats, persistence: Floats, squares: Floats, logs: Floats
) -> None:
    """For each pattern, in which rows `k` apart correlate by `lasting * persistence^k`.

    With `C` that correlation matrix, `squares` gets the generalised sum of squares about the
    best offset, and `logs` gets `log det C + log(1' inv(C) 1)`. A Kalman filter whitens the
    residuals and the column of ones together.
    """
    for place in range(len(lasting)):
        share, keep = lasting[place], persistence[place]
        doubt = share
        level = unit = yy = y1 = ones = total = 0.0
        product = 1.0
        for value in residuals:
            variance = doubt + 1.0 - share
            miss, unit_miss = value - level, 1.0 - unit
            yy += miss * miss / variance
            y1 += miss * unit_miss / variance
            ones += unit_miss * unit_miss / variance
            product *= variance
            if product < 1e-200:
                total, product = total + math.log(product), 1.0
            gain = doubt / variance
            level, unit = keep * (level + gain * miss), keep * (unit + gain * unit_miss)
            doubt = keep * keep * doubt * (1.0 - gain) + share * (1.0 - keep * keep)
        squares[place] = yy - y1 * y1 / ones
        logs[place] = total + math.log(product * ones)
