"""A few weighted points that stand in for all the values in a narrow bin."""

import functools

import numpy as np

from core.arrays import Floats


def chebyshev_nodes(moments: Floats, low: float, width: float) -> tuple[Floats, Floats]:
    """The places and weights of Chebyshev nodes that have the same moments as the values.

    `moments[j, k]` sums count * offset**k over bin j, which starts at `low + j * width` and across
    which the offset runs from -1 to 1. Any function that is smooth across a bin then has the same
    sum over the nodes as over the values. Weights may be negative. An empty bin gets no nodes.
    """
    nodes, weights_from_moments = _rule(moments.shape[1])
    used = np.flatnonzero(moments.any(axis=1))
    places = low + width * (used[:, None] + (1 + nodes) / 2)
    return places.ravel(), np.einsum("bk,kn->bn", moments[used], weights_from_moments).ravel()


@functools.cache
def _rule(order: int) -> tuple[Floats, Floats]:
    nodes = np.cos(np.pi * (np.arange(order) + 0.5) / order)
    return nodes, np.linalg.inv(np.vander(nodes, increasing=True))
