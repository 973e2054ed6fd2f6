"""Lives that end by the first of several named modes, whose forms differ from draw to draw."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.arrays import Floats, Ints
from core.life.distributions.model import LifeModel

_KNOTS = 200


@dataclass(frozen=True, eq=False)
class ModeSum(LifeModel):
    """Each of `terms` is a model, and the draws to whose hazard its own draws are added.

    One model for each combination of forms would be hundreds, of a draw or two each.
    """

    terms: tuple[tuple[LifeModel, Ints], ...]
    size: int

    @property
    def parameters(self) -> dict[str, Floats]:
        """None that every draw has."""
        return {}

    def __len__(self) -> int:
        return self.size

    def take(self, draws: slice | Ints = slice(None), groups: Ints | None = None) -> Self:
        picked, terms = np.arange(self.size)[draws], []
        for model, rows in self.terms:
            places = np.full(self.size, -1)
            places[rows] = np.arange(len(rows))
            if len(kept := np.flatnonzero(places[picked] >= 0)):
                terms.append((model.take(places[picked[kept]], groups), kept))
        return type(self)(tuple(terms), len(picked))

    def stacked(self, groups: int) -> Self:
        terms = tuple(
            (model.stacked(groups), (rows[:, None] * groups + np.arange(groups)).ravel())
            for model, rows in self.terms
        )
        return type(self)(terms, self.size * groups)

    def hazard(self, log_ages: Floats) -> Floats:
        return self._summed(lambda model: model.hazard, log_ages)

    def hazard_slope(self, log_ages: Floats) -> Floats:
        return self._summed(lambda model: model.hazard_slope, log_ages)

    def added_hazard(self, ages: Floats, usage: Floats) -> Floats:
        return self._summed(lambda model: model.added_hazard, ages, usage)

    def log_density(self, log_ages: Floats) -> Floats:
        return np.log(self.hazard_slope(log_ages)) - self.hazard(log_ages) - log_ages

    def gradients(self, log_ages: Floats) -> tuple[Floats, Floats]:
        none = np.empty((0, *self.hazard(log_ages).shape))
        return none, none

    def knots(self) -> Floats:
        """As many from each mode, so that their number does not grow with the modes."""
        modes = sum(len(rows) for _, rows in self.terms) // self.size
        each = max(_KNOTS // modes, 60)
        knots, filled = np.empty((self.size, modes, each)), np.zeros(self.size, np.int64)
        for model, rows in self.terms:
            own = model.knots()
            knots[rows, filled[rows]] = own[:, np.linspace(0, own.shape[1] - 1, each, dtype=int)]
            filled[rows] += 1
        return np.sort(knots.reshape(self.size, -1), axis=1)

    def _summed(self, ask: Callable[[LifeModel], Callable[..., Floats]], *given: Floats) -> Floats:
        by_draw = [np.ndim(values) == 2 and len(values) == self.size for values in given]
        answers = [
            ask(model)(*(v[rows] if own else v for v, own in zip(given, by_draw, strict=True)))
            for model, rows in self.terms
        ]
        total = np.zeros((self.size, max(answer.shape[1] for answer in answers)))
        for answer, (_, rows) in zip(answers, self.terms, strict=True):
            total[rows] += answer
        return total
