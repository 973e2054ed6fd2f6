"""Many weighted draws of a life with one or more modes, from which a few hundred are picked."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from core.arrays import Floats, Ints
from core.bayes.averaging.mode_sum import ModeSum
from core.bayes.averaging.posterior import FormPosterior
from core.life.lives import Lives

_JOINED_DRAWS = 6000
_FEWEST_OF_A_FORM = 8
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True, eq=False)
class DrawPool:
    """A mode's life in a draw is `places[mode, draw]` of `posteriors[mode][forms[mode, draw]]`."""

    posteriors: tuple[tuple[FormPosterior, ...], ...]
    forms: Ints
    places: Ints
    weights: Floats
    demands: Floats

    @classmethod
    def of(cls, posteriors: Sequence[FormPosterior], shares: Floats) -> Self:
        """Of one mode, whose forms have these shares of the weight."""
        sizes = [len(one.weights) for one in posteriors]
        return cls(
            (tuple(posteriors),),
            np.repeat(np.arange(len(sizes)), sizes)[None],
            np.concatenate([np.arange(size) for size in sizes])[None],
            np.repeat(shares, sizes) * np.concatenate([one.weights for one in posteriors]),
            np.concatenate([one.demands for one in posteriors])[None],
        )

    @classmethod
    def joined(cls, modes: Sequence[Self], random: np.random.Generator) -> Self:
        """Modes are independent, since their likelihoods share no parameter."""
        if len(modes) == 1:
            return modes[0]
        marks = (np.arange(_JOINED_DRAWS) + 0.5) / _JOINED_DRAWS
        picked = [pool._at(random.permutation(pool._quantiles(marks))) for pool in modes]
        return cls(
            tuple(pool.posteriors[0] for pool in picked),
            np.concatenate([pool.forms for pool in picked]),
            np.concatenate([pool.places for pool in picked]),
            np.full(_JOINED_DRAWS, 1 / _JOINED_DRAWS),
            np.concatenate([pool.demands for pool in picked]),
        )

    def form_weights(self, mode: int) -> Floats:
        return np.bincount(self.forms[mode], self.weights, len(self.posteriors[mode])).astype(float)

    def reweighted(self, log_factors: Floats) -> Self:
        weights = self.weights * np.exp(log_factors - log_factors.max())
        return replace(self, weights=weights / weights.sum())

    def thinned(self, draws: int) -> Self:
        """About so many draws, at quantiles of the demand that lie closest in its tails.

        For a forecast they are then nearly as good as the whole pool, as random ones would not be.
        """
        kinds = self.forms[0] * (len(self.forms) == 1)
        picks, weights = [], []
        for kind, share in enumerate(np.bincount(kinds, self.weights)):
            if share > _NEGLIGIBLE:
                own = np.flatnonzero(kinds == kind)
                angles = np.linspace(0, math.pi, max(round(draws * share), _FEWEST_OF_A_FORM) + 1)
                edges = (angles / math.pi + 1.5 * (1 - np.cos(angles))) / 4
                picks.append(own[self._at(own)._quantiles((edges[1:] + edges[:-1]) / 2)])
                weights.append(share * np.diff(edges))
        distinct, which = np.unique(np.concatenate(picks), return_inverse=True)
        merged = np.bincount(which, np.concatenate(weights))
        few = replace(self._at(distinct), weights=merged / merged.sum())
        return few._at(np.argsort(kinds[distinct], kind="stable"))

    def without(self, mode: int) -> Self:
        kept = np.arange(len(self.forms)) != mode
        others = self.posteriors[:mode] + self.posteriors[mode + 1 :]
        return type(self)(
            others, self.forms[kept], self.places[kept], self.weights, self.demands[kept]
        )

    def lives(self) -> Lives:
        """Of a thinned pool, in the order of its draws."""
        terms = [
            (posterior.life(self.places[mode, rows]), rows)
            for mode, posteriors in enumerate(self.posteriors)
            for form, posterior in enumerate(posteriors)
            if len(rows := np.flatnonzero(self.forms[mode] == form))
        ]
        if len(self.forms) == 1:
            return Lives(tuple(model for model, _ in terms), self.weights)
        return Lives((ModeSum(tuple(terms), len(self.weights)),), self.weights)

    def _at(self, draws: Ints) -> Self:
        picked = self.forms[:, draws], self.places[:, draws], self.weights[draws]
        return type(self)(self.posteriors, *picked, self.demands[:, draws])

    def _quantiles(self, chances: Floats) -> Ints:
        order = np.argsort(self.demands.sum(axis=0), kind="stable")
        totals = self.weights[order].cumsum()
        return order[np.searchsorted(totals, chances * totals[-1])]
