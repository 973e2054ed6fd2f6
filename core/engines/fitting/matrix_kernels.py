"""The two matrix operations that touch every row.

BLAS would share each small block between threads that spin as they wait for each other. On a
busy two-core machine that made a million rows take minutes, so these run on one thread. A block
holds one variable in each of its rows, so that the inner loops run over adjacent memory.
"""

import math

from core.arrays import Floats
from core.jit import kernel

_NEGLIGIBLE = 1e-200


@kernel(reorder=True)
def fold(triangle: Floats, block: Floats) -> None:
    """Update the R of a QR with further observations, by Householder reflections.

    `block` is overwritten.
    """
    size, count = block.shape
    for j in range(size):
        squares = 0.0
        for i in range(count):
            squares += block[j, i] * block[j, i]
        # Past the rank, what is left is rounding of rounding, which would underflow.
        if squares < _NEGLIGIBLE:
            continue
        corner = triangle[j, j]
        length = -math.copysign(math.sqrt(corner * corner + squares), corner)
        head = corner - length
        scale = 1.0 / (length * head)
        triangle[j, j] = length
        pivot = block[j]
        for k in range(j + 1, size):
            other = block[k]
            along = head * triangle[j, k]
            for i in range(count):
                along += pivot[i] * other[i]
            along *= scale
            triangle[j, k] += along * head
            for i in range(count):
                other[i] += along * pivot[i]


@kernel(reorder=True)
def combine(weights: Floats, block: Floats, out: Floats) -> None:
    """Add `weights.T @ block` to `out`."""
    for k in range(weights.shape[1]):
        total = out[k]
        for j in range(weights.shape[0]):
            weight, variable = weights[j, k], block[j]
            for i in range(block.shape[1]):
                total[i] += weight * variable[i]
