"""A figure whose points are rows of the log."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from gui.plots.figure import Figure

_NEAR_PIXELS = 9


@dataclass(frozen=True, eq=False)
class Chart:
    """Position `at[i]` of the log is drawn at `x[i]`, `y[i]`, as a marker or within a long line."""

    figure: Figure
    at: Ints
    x: Floats
    y: Floats

    def nearest(self, x: float, y: float, wide: float, tall: float) -> int | None:
        """The position drawn next to a click, given a pixel's size in the data's units."""
        close = np.flatnonzero(np.abs(self.x - x) <= _NEAR_PIXELS * wide)
        gaps = np.hypot((self.x[close] - x) / wide, (self.y[close] - y) / tall)
        return int(self.at[close[np.nanargmin(gaps)]]) if (gaps <= _NEAR_PIXELS).any() else None
