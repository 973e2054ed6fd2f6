"""The plain log-likelihood with its gradient and Hessian, for every family and kind of row."""

import math

import numpy as np

from core.arrays import Floats
from core.jit import kernel
from core.life.distributions.standard_kernel import SURVIVAL, log_record, log_terms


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
    b = float(theta[p])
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
        value, dz, dw, dzz, dzw, dww = log_record(code, b * y - shift, b, width)
        if width == 0.0:
            exact_count += count
        db, dzb, dbb = dz * y + dw, dzz * y + dzw, (dzz * y + 2.0 * dzw) * y + dww
        if entry > -math.inf:
            s, s1, s2 = log_terms(code, SURVIVAL, b * entry - shift)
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
