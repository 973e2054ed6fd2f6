"""Least squares on factors.

A factor of some columns is any matrix with their cross-products, such as the triangle of
their QR. It gives the same fit as the rows themselves, at a cost that does not grow with them,
and without squaring the condition number as the normal equations do.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.engines.fitting.matrix_kernels import fold

COLLINEAR = 1e-7
"""A column adds nothing if less than this share of its length lies outside the others' span."""
SINGULAR = 1e-10
"""The same, for a column that must be used if it can be: about six digits then survive."""
# So many rows of 50 columns stay in the processor's fastest caches.
_FOLDED_ROWS = 256


def triangle(rows: Floats) -> Floats:
    """The R of a QR: square, however few the rows."""
    return merged([rows])


def merged(factors: Sequence[Floats]) -> Floats:
    """The triangle of all the rows that these factors stand for."""
    upper = np.zeros((factors[0].shape[1],) * 2)
    for factor in factors:
        add_rows(upper, factor)
    return upper


def add_rows(upper: Floats, rows: Floats) -> None:
    """Update a triangle in place."""
    for start in range(0, len(rows), _FOLDED_ROWS):
        fold(upper, np.array(rows[start : start + _FOLDED_ROWS].T, order="C"))


@dataclass(frozen=True, eq=False)
class Solution:
    """`whitener @ whitener.T` is the inverse of X'X, and `squares` the residual sum of squares."""

    coefficients: Floats
    whitener: Floats
    squares: float


def solve(factor: Floats) -> Solution:
    """Regress the last column on the others, which must be independent."""
    size, upper = factor.shape[1] - 1, triangle(factor)
    # LU does not pivot a triangle, so this is back substitution.
    solved = np.linalg.solve(
        upper[:size, :size], np.column_stack([upper[:size, size], np.eye(size)])
    )
    return Solution(solved[:, 0], solved[:, 1:], float(upper[size, size] ** 2))


def outside(basis: Floats, columns: Floats) -> Floats:
    """What is left of `columns` outside the span of an orthonormal basis."""
    # Twice, since once leaves rounding as large as a nearly collinear column's remainder.
    for _ in range(2):
        columns = columns - basis @ (basis.T @ columns)
    return columns


def independent(factor: Floats, least: Floats) -> list[int]:
    """The columns, taken in order, of which more than `least` lies outside the earlier ones."""
    basis, kept = factor[:, :0], []
    for place in range(factor.shape[1]):
        rest = outside(basis, factor[:, place])
        if (length := np.linalg.norm(rest)) > least[place]:
            basis = np.column_stack([basis, rest / length])
            kept.append(place)
    return kept
