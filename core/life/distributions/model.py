"""The interface through which a life of any form is asked about survival."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.life.data import LifeData
from core.solvers import newton_roots

LOG_LIMIT = 690.0
"""An age beyond exp(LOG_LIMIT) counts as never reached."""
LARGEST_LOG_HAZARD = 700.0
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True, eq=False)
class LifeModel(ABC):
    """Several lives of one form. A hazard is cumulative, H = -log S, unless called a rate.

    A subclass is a frozen dataclass whose fields are parameters, models that it wraps, tuples
    of those, or constants. A parameter is an array [draw, group], with one column if all the
    groups share it. Arguments broadcast against the parameters, so a row of ages gives
    [draw, age]. Only the abstract methods are needed: override the rest where algebra is quicker.
    """

    @property
    @abstractmethod
    def parameters(self) -> dict[str, Floats]:
        """By name, in the order of the gradients."""

    @abstractmethod
    def hazard(self, log_ages: Floats) -> Floats:
        """Held short of overflow, in an array that the caller may overwrite."""

    @abstractmethod
    def log_density(self, log_ages: Floats) -> Floats:
        """For each unit of age, not of log age."""

    @abstractmethod
    def gradients(self, log_ages: Floats) -> tuple[Floats, Floats]:
        """Of log survival and of log density, with a first axis that follows `parameters`."""

    @abstractmethod
    def knots(self) -> Floats:
        """Rising log ages, [draw, knot], between which the log hazard is all but straight.

        For lives of one group. A model that wraps others has the knots of them all.
        """

    def __len__(self) -> int:
        return max(len(values) for values in self.parameters.values())

    def take(self, draws: slice | Ints = slice(None), groups: Ints | None = None) -> Self:
        """These draws, with a column for each entry of `groups` (None: the first group alone)."""

        def picked(values: Floats) -> Floats:
            values = values[draws]
            return values[:, :1] if groups is None or values.shape[1] == 1 else values[:, groups]

        return _mapped(self, picked)

    def stacked(self, groups: int) -> Self:
        """With each of its `groups` columns as a draw of its own, so that one group is left."""
        shape = len(self), groups
        return _mapped(self, lambda values: np.broadcast_to(values, shape).reshape(-1, 1))

    def log_survival(self, log_ages: Floats) -> Floats:
        return -self.hazard(log_ages)

    def hazard_slope(self, log_ages: Floats) -> Floats:
        """dH / d log age, which is the age times the hazard rate."""
        return np.exp(self.log_density(log_ages) + self.hazard(log_ages) + log_ages)

    def added_hazard(self, ages: Floats, usage: Floats) -> Floats:
        """H(age + usage) - H(age)."""
        with np.errstate(divide="ignore"):
            return np.maximum(self.hazard(np.log(ages + usage)) - self.hazard(np.log(ages)), 0)

    def log_age_at(self, hazards: Floats) -> Floats:
        """The log age at which these hazards are reached; inf where they never are."""
        reached = self.hazard(np.array([LOG_LIMIT])) >= hazards
        middle, step = np.zeros(reached.shape), LOG_LIMIT
        while (step := step / 2) > 1e-13:
            middle += np.where(self.hazard(middle) < hazards, step, -step)
        return np.where(reached, middle, np.inf)

    def log_age_between(self, hazards: Floats, low: Floats, high: Floats) -> Floats:
        """As `log_age_at`, but quicker for knowing log ages that lie on either side."""
        shape = np.broadcast_shapes(low.shape, *(v.shape for v in self.parameters.values()))
        flat = _mapped(self, lambda values: np.broadcast_to(values, shape).ravel())
        goal, least, most = (np.broadcast_to(v, shape).ravel() for v in (hazards, low, high))

        def miss(at: Floats, which: Ints) -> tuple[Floats, Floats]:
            some = _mapped(flat, lambda values: values[which])
            reached = some.hazard(at)
            return np.log(reached / goal[which]), some.hazard_slope(at) / reached

        ends = least.clip(-LOG_LIMIT, LOG_LIMIT), most.clip(-LOG_LIMIT, LOG_LIMIT)
        found = newton_roots(miss, (ends[0] + ends[1]) / 2, *ends, 1e-12)
        found[found > LOG_LIMIT - 1e-6] = np.inf
        return np.where(goal > 0, found, least).reshape(shape)

    def log_life_left(self, ages: Floats, hazard: float) -> Floats:
        """The log of the further usage over which a survivor of each age adds this hazard."""
        with np.errstate(divide="ignore"):
            log_ages = np.log(ages)
            end = self.log_age_at(self.hazard(log_ages) + hazard)
            return end + np.log(-np.expm1(np.minimum(log_ages - end, 0)))

    def restricted_mean(self, ages: Floats) -> Floats:
        """The mean usage of a new unit that is retired at each age, for lives of one group."""
        ends = np.broadcast_to(np.log(ages), (len(self), len(ages)))
        knots, high = self.knots(), float(ends.max())
        # What lies this far below both the first age and the bulk of the lives is below rounding.
        low = np.clip(np.median(knots, axis=1), -LOG_LIMIT, ends.min()) - 36
        edges = np.hstack([ends, knots.clip(low[:, None], high), np.linspace(low, high, 120).T])
        order = edges.argsort(axis=1)
        edges = np.take_along_axis(edges, order, axis=1)
        halves = np.diff(edges, prepend=edges[:, :1]) / 2
        cells = np.zeros_like(edges)
        for node, weight in zip(_NODES, _NODE_WEIGHTS, strict=True):
            at = edges + halves * (node - 1)
            cells += weight * halves * np.exp(at - self.hazard(at))
        np.put_along_axis(edges, order, cells.cumsum(axis=1), axis=1)
        return edges[:, : len(ages)]

    def log_mean(self) -> Floats:
        """Of the whole life, [draw, 1]. Near `LOG_LIMIT` or beyond, the mean is infinite."""
        return np.log(self.restricted_mean(np.exp([LOG_LIMIT])))

    def wears_out(self) -> Flags:
        """Whether the hazard rate is still rising at the median life."""
        median = self.log_age_at(np.log([2.0]))
        near = np.minimum(median, LOG_LIMIT)
        before, after = (self.hazard_slope(near + d) * np.exp(-d) for d in (-1e-3, 1e-3))
        return np.isfinite(median) & (after > before * (1 + 1e-9))

    def hazard_table(self) -> Floats:
        """For kernels: [draw, 3, knot] holds log age, log hazard, and its slope from there on.

        For lives of one group. The first and the last piece run on without end.
        """
        knots = self.knots()
        heights = np.log(np.maximum(self.hazard(knots), 1e-300))
        slopes = np.maximum(np.diff(heights) / np.maximum(np.diff(knots), 1e-12), 1e-300)
        return np.stack([knots[:, :-1], heights[:, :-1], slopes], axis=1)

    def log_likelihood(self, data: LifeData) -> tuple[Floats, Floats]:
        """Of each draw, on the data's own time scale, and its gradient, [parameter, draw].

        A model with several groups must first `take` the group of each record.
        """

        def survival(ages: Floats) -> tuple[Floats, Floats]:
            inner = (ages > 0) & (ages < np.inf)
            logs = np.log(np.where(inner, ages, 1.0))
            value = np.where(inner, self.log_survival(logs), np.where(ages > 0, -np.inf, 0.0))
            return value, np.where(inner, self.gradients(logs)[0], 0.0)

        lower, log_ages = np.maximum(data.lower, data.entry), np.log(np.maximum(data.ages, 1e-300))
        (start, by_start), (end, by_end), (entry, by_entry) = map(
            survival, (lower, data.upper, data.entry)
        )
        with np.errstate(all="ignore"):
            within = start + np.log(-np.expm1(end - start))
            by_within = by_start + (by_start - by_end) / np.expm1(start - end)
            value = np.where(data.exact, self.log_density(log_ages), within) - entry
            slope = np.where(data.exact, self.gradients(log_ages)[1], by_within) - by_entry
        used = data.count > 0
        return value[..., used] @ data.count[used], slope[..., used] @ data.count[used]


def numbered(parts: Sequence[LifeModel]) -> dict[str, Floats]:
    """The parameters of several parts of one life, with each part's number after the name."""
    each = enumerate((part.parameters for part in parts), 1)
    return {f"{name}{number}": v for number, named in each for name, v in named.items()}


def _mapped(value: Any, change: Callable[[Floats], Floats]) -> Any:
    """With every parameter changed, however deeply it is wrapped."""
    if isinstance(value, np.ndarray):
        return change(value)
    if isinstance(value, tuple):
        return tuple(_mapped(part, change) for part in value)
    if isinstance(value, LifeModel):
        names = value.__dataclass_fields__
        return type(value)(*[_mapped(getattr(value, name), change) for name in names])
    return value
