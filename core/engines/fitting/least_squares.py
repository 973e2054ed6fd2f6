"""Least squares on roots.

A root of some columns is any matrix with their cross-products, such as the triangular factor of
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


def merged(roots: Sequence[Floats]) -> Floats:
    """The triangle of all the rows that these roots stand for."""
    factor = np.zeros((roots[0].shape[1],) * 2)
    for root in roots:
        add_rows(factor, root)
    return factor


def add_rows(factor: Floats, rows: Floats) -> None:
    """Update a triangle in place."""
    for start in range(0, len(rows), _FOLDED_ROWS):
        fold(factor, np.array(rows[start : start + _FOLDED_ROWS].T, order="C"))


@dataclass(frozen=True, eq=False)
class Solution:
    """`whitener @ whitener.T` is the inverse of X'X, and `squares` the residual sum of squares."""

    coefficients: Floats
    whitener: Floats
    squares: float


def solve(root: Floats) -> Solution:
    """Regress the last column on the others, which must be independent."""
    size, factor = root.shape[1] - 1, triangle(root)
    # LU does not pivot a triangle, so this is back substitution.
    solved = np.linalg.solve(
        factor[:size, :size], np.column_stack([factor[:size, size], np.eye(size)])
    )
    return Solution(solved[:, 0], solved[:, 1:], float(factor[size, size] ** 2))


def outside(basis: Floats, columns: Floats) -> Floats:
    """What is left of `columns` outside the span of an orthonormal basis."""
    # Twice, since once leaves rounding as large as a nearly collinear column's remainder.
    for _ in range(2):
        columns = columns - basis @ (basis.T @ columns)
    return columns


def independent(root: Floats, least: Floats) -> list[int]:
    """The columns, taken in order, of which more than `least` lies outside the earlier ones."""
    basis, kept = root[:, :0], []
    for place in range(root.shape[1]):
        rest = outside(basis, root[:, place])
        if (length := np.linalg.norm(rest)) > least[place]:
            basis = np.column_stack([basis, rest / length])
            kept.append(place)
    return kept
