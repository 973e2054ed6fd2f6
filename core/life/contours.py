"""Contour lines of a surface sampled on a grid."""

from collections.abc import Sequence

import contourpy
import numpy as np

from core.arrays import Floats

Curve = tuple[Floats, Floats]
"""x and y, with NaN between the pieces."""


def contour_set(xs: Floats, ys: Floats, heights: Floats, levels: Sequence[float]) -> list[Curve]:
    """Where `heights[len(ys), len(xs)]` crosses each level. NaN and -inf count as far below."""
    # Masking such cells would leave a gap in a line that runs beside them.
    finite = np.fmin(np.fmax(heights, -1e300), 1e300)
    tracer = contourpy.contour_generator(xs, ys, finite, line_type="ChunkCombinedNan")
    traced = [tracer.lines(level)[0][0] for level in levels]
    curves = [np.empty((0, 2)) if points is None else np.asarray(points) for points in traced]
    return [(points[:, 0], points[:, 1]) for points in curves]
