"""The posterior density over shape and scale, with the heights that bound credible regions."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.bayes.grid import GridPosterior
from core.life.contours import Curve, contour_set
from core.life.data import LifeData
from core.life.fast.surface import surface_of
from core.progress import SILENT, Progress

LEVELS = (0.5, 0.8, 0.95)
_SIDE = 90


@dataclass(frozen=True, eq=False)
class Regions:
    """`outlines[i]`, as scales and shapes, encloses the probability `LEVELS[i]`.

    They are contours of the density in the logs of both, the plane that the plot shows.
    """

    outlines: list[Curve]
    shape_range: tuple[float, float]
    scale_range: tuple[float, float]


def credible_regions(data: LifeData, grid: GridPosterior, progress: Progress = SILENT) -> Regions:
    def axis(logs: Floats) -> Floats:
        low, middle, high = np.clip(logs, -600, 600)
        low, high = max(low, middle - 30), min(high, middle + 30)
        room = 0.15 * max(high - low, 1e-9)
        return np.exp(np.linspace(low - room, high + room, _SIDE))

    shares = [0.003, 0.5, 0.997]
    shapes, scales = (
        axis(m.log_quantile(shares)) for m in (grid.quadrature.shape, grid.quadrature.scale)
    )
    heights = surface_of(data, grid.prior.family).grid(shapes, scales, progress)
    heights += grid.prior.log_density(shapes[:, None], scales) + np.log(shapes)[:, None]
    heights += np.log(scales)
    heights -= heights.max()
    falling = np.sort(heights, axis=None)[::-1]
    mass = np.cumsum(np.exp(falling))
    inside = min(
        np.ptp(grid.quadrature.shape.share_below(shapes)),
        np.ptp(grid.quadrature.scale.share_below(scales)),
    )
    # A region that would need more than the plotted plane holds is left out.
    cuts = [
        float(np.interp(level, inside * mass / mass[-1], falling, right=1.0)) for level in LEVELS
    ]
    ends = (float(shapes[0]), float(shapes[-1])), (float(scales[0]), float(scales[-1]))
    return Regions(contour_set(scales, shapes, heights, cuts), *ends)
