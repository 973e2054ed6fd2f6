"""Least squares on roots.

A root of some columns is any matrix with their cross-products, such as the triangular factor of
their QR. It gives the same fit as the rows themselves, at a cost that does not grow with them,
and without squaring the condition number as the normal equations do.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats

COLLINEAR = 1e-7
"""A column adds nothing if less than this share of its length lies outside the others' span."""
SINGULAR = 1e-10
"""The same, for a column that must be used if it can be: about six digits then survive."""
_STACKED_ROWS = 2048


def triangle(rows: Floats) -> Floats:
    """The smallest root: the R of a QR."""
    return np.linalg.qr(rows, mode="r") if rows.size else rows[:0]


def merged(roots: Sequence[Floats]) -> Floats:
    """The triangle of all the rows that these roots stand for."""
    held: list[Floats] = []
    count = 0
    for root in roots:
        held.append(root)
        if (count := count + len(root)) > _STACKED_ROWS:
            held, count = [triangle(np.vstack(held))], 0
    return triangle(np.vstack(held))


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
    return Solution(solved[:, 0], solved[:, 1:], float(np.sum(factor[size:, size] ** 2)))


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
