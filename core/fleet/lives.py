"""The Weibull lives that a forecast averages over."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.errors import InputError
from core.progress import SILENT, Progress

# Small enough to stay in the processor's cache.
_BLOCK_CELLS = 40_000
_LARGEST_EXPONENT = 700.0


@dataclass(frozen=True, eq=False)
class Lives:
    """Weibull parameters with weights that sum to 1: a posterior, or one plug-in estimate."""

    shapes: Floats
    log_scales: Floats
    weights: Floats

    @classmethod
    def of(cls, shapes: ArrayLike, scales: ArrayLike, weights: ArrayLike = 1.0) -> Self:
        """From quadrature nodes, equally weighted draws, or a single shape and scale."""
        given = (np.array(v, dtype=float, ndmin=1) for v in (shapes, scales, weights))
        shape, scale, weight = np.broadcast_arrays(*given)
        sound = np.isfinite(shape) & (shape > 0) & (scale >= 0) & (weight >= 0)
        if not (sound.all() and 0 < weight.sum() < np.inf):
            raise InputError(
                "A forecast needs positive Weibull shapes, scales and weights.", code="bad-life"
            )
        kept = weight > 0
        # A vague posterior reaches scales beyond the range of a float.
        log_scales = np.log(np.clip(scale[kept], 1e-300, 1e300))
        return cls(shape[kept], log_scales, weight[kept] / weight.sum())

    def __len__(self) -> int:
        return len(self.shapes)

    def blocks(self, width: int) -> Iterator[slice]:
        """Runs of lives, few enough at a time for arrays that are `width` wide."""
        step = max(1, _BLOCK_CELLS // max(width, 1))
        return (slice(start, start + step) for start in range(0, len(self), step))

    def hazards(self, log_ages: Floats, block: slice = slice(None)) -> Floats:
        """Cumulative hazards, [life, age], held short of overflow."""
        exponent = log_ages - self.log_scales[block, None]
        exponent *= self.shapes[block, None]
        return np.exp(np.minimum(exponent, _LARGEST_EXPONENT, out=exponent), out=exponent)

    def added_hazards(self, ages: Floats, usage: Floats, block: slice = slice(None)) -> Floats:
        """H(age + usage) - H(age), [life, unit], without the cancellation of that difference."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            growth = np.where(usage > 0, np.log1p(usage / ages), 0.0)
            share = -np.expm1(-self.shapes[block, None] * growth)
            return self.hazards(np.log(ages + usage), block) * share

    def risk(self, ages: ArrayLike, usage: ArrayLike, progress: Progress = SILENT) -> Floats:
        """The chance that a survivor of this age fails within this further usage. Broadcasts."""
        age, more = np.broadcast_arrays(np.asarray(ages, float), np.asarray(usage, float))
        flat_age, flat_more, risk = age.ravel(), more.ravel(), np.zeros(age.size)
        for start in range(0, age.size, 2000):
            progress.check()
            part = slice(start, start + 2000)
            for block in self.blocks(len(risk[part])):
                added = self.added_hazards(flat_age[part], flat_more[part], block)
                risk[part] -= np.einsum("l,lu->u", self.weights[block], np.expm1(-added))
        return np.minimum(risk, 1.0).reshape(age.shape)

    def resampled(self, draws: int) -> tuple[Floats, Floats]:
        """Equally weighted (shapes, log scales), each life as often as its weight asks."""
        picks = np.searchsorted(np.cumsum(self.weights), (np.arange(draws) + 0.5) / draws)
        picks = np.minimum(picks, len(self) - 1)
        return self.shapes[picks], self.log_scales[picks]
