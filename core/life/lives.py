"""Weighted draws of life models, by group: what a forecast averages over."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Array, Floats, Ints
from core.errors import InputError
from core.life.distributions.families import WEIBULL, Family
from core.life.distributions.model import LifeModel
from core.progress import SILENT, Progress

# Small enough to stay in the processor's cache.
_BLOCK_CELLS = 40_000


@dataclass(frozen=True, eq=False)
class Lives:
    """A posterior, one plug-in estimate, or an average over models of different forms.

    The draws are those of each of `models` in turn, and their `weights` sum to 1. Within a draw,
    each group of units may have its own parameters. Wherever `groups` is asked for, it gives
    each unit's group as a number from 0, and None puts every unit in group 0.
    """

    models: tuple[LifeModel, ...]
    weights: Floats

    @classmethod
    def of(
        cls,
        shapes: ArrayLike,
        scales: ArrayLike,
        weights: ArrayLike = 1.0,
        family: Family = WEIBULL,
    ) -> Self:
        """From quadrature nodes, equally weighted draws, or a single shape and scale.

        Shapes or scales that differ by group are given as [draw, group].
        """
        given = [np.array(v, dtype=float, ndmin=1) for v in (shapes, scales, weights)]
        draws = max(map(len, given))
        columns = (v.reshape(len(v), -1) for v in given)
        shape, scale, weight = (np.broadcast_to(v, (draws, v.shape[1])) for v in columns)
        sound = np.isfinite(shape) & (shape > 0) & (scale >= 0) & (weight >= 0)
        if not (sound.all() and 0 < weight.sum() < np.inf):
            raise InputError(
                f"A forecast needs positive {family.spoken} shapes, scales and weights.",
                code="bad-life",
            )
        kept = weight[:, 0] > 0
        # A vague posterior reaches scales beyond the range of a float.
        log_scales = np.log(np.clip(scale[kept], 1e-300, 1e300))
        return cls((family.lives(shape[kept], log_scales),), weight[kept, 0] / weight.sum())

    @classmethod
    def averaged(cls, each: Sequence["Lives"], shares: Sequence[float]) -> Self:
        """The draws of them all as one set, in which each has this share of the weight."""
        kept = [(lives, share) for lives, share in zip(each, shares, strict=True) if share > 0]
        weights = np.concatenate([share * lives.weights for lives, share in kept])
        return cls(tuple(m for lives, _ in kept for m in lives.models), weights / weights.sum())

    def __len__(self) -> int:
        return len(self.weights)

    def of_group(self, group: int) -> Self:
        """The lives of one group's units."""
        picked = tuple(model.take(groups=np.array([group])) for model in self.models)
        return type(self)(picked, self.weights)

    def each(self, ask: Callable[[LifeModel], Array], groups: Ints | None = None) -> Array:
        """What every model answers, as one array with a row for each draw."""
        answers = [ask(model.take(groups=groups)) for model in self.models]
        return answers[0] if len(answers) == 1 else np.concatenate(answers)

    def mean(self, values: Array) -> Floats:
        """The weighted mean of each column of [draw, column]."""
        return np.einsum("l,lu->u", self.weights, values)

    def blocks(self, width: int) -> Iterator[tuple[slice, LifeModel, slice]]:
        """Runs of draws, few enough at a time for arrays that are `width` wide.

        Each is given as its place among all the draws, its model, and its place in that model.
        """
        step, first = max(1, _BLOCK_CELLS // max(width, 1)), 0
        for model in self.models:
            size = len(model)
            for start in range(0, size, step):
                stop = min(start + step, size)
                yield slice(first + start, first + stop), model, slice(start, stop)
            first += size

    def for_units(self, units: int, groups: Ints | None) -> Iterator[tuple[slice, LifeModel]]:
        """The `blocks` for so many units, each with a model of just its draws, [draw, unit]."""
        return ((block, model.take(own, groups)) for block, model, own in self.blocks(units))

    def risk(
        self,
        ages: ArrayLike,
        usage: ArrayLike,
        progress: Progress = SILENT,
        groups: ArrayLike = 0,
    ) -> Floats:
        """The chance that a survivor of this age fails within this further usage. Broadcasts."""
        given = np.asarray(ages, float), np.asarray(usage, float), np.asarray(groups, np.int64)
        shape = np.broadcast_shapes(*(v.shape for v in given))
        age, more, group = (np.broadcast_to(v, shape).ravel() for v in given)
        risk = np.zeros(age.size)
        for start in range(0, age.size, 2000):
            part = slice(start, start + 2000)
            for block, model in self.for_units(len(risk[part]), group[part]):
                progress.check()
                added = model.added_hazard(age[part], more[part])
                risk[part] -= np.einsum("l,lu->u", self.weights[block], np.expm1(-added))
        return np.minimum(risk, 1.0).reshape(shape)

    def chance_of_wear_out(self) -> float:
        """That the hazard rate is still rising at the median life."""
        return float(self.mean(self.each(lambda model: model.wears_out()))[0])

    def resampled(self, draws: int) -> Ints:
        """Equally weighted draws, by their places, each as often as its weight asks."""
        picks = np.searchsorted(np.cumsum(self.weights), (np.arange(draws) + 0.5) / draws)
        return np.minimum(picks, len(self) - 1)
