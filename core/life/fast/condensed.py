"""The likelihood of very many records, from a few thousand that stand in for them."""

import math
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats
from core.life.data import LifeData
from core.life.distributions.families import Family
from core.life.fast.chebyshev import chebyshev_nodes
from core.life.fast.condensed_kernel import ENTRY, EXACT, MOMENTS, add_moments, age_range
from core.life.likelihood import Likelihood, informative_records

MANY_RECORDS = 20_000
_BINS = 512
# Over a bin this wide in z, every family's terms match their interpolant to about 1e-11.
_WIDEST_BIN = 0.25
_WIDTHS = np.array([0.0, np.inf, -np.inf, np.inf])


def likelihood_of(data: LifeData, family: Family) -> Likelihood:
    """The quickest likelihood for one sample."""
    many = len(data) > MANY_RECORDS
    return CondensedLikelihood(data, family) if many else Likelihood(data, family)


class CondensedLikelihood(Likelihood):
    """Equal to `Likelihood` within 1e-9, at a cost that does not grow with the records.

    A record's term is a smooth function of its log age. Within a narrow bin the sum over the
    records therefore equals a weighted sum over Chebyshev nodes, and those nodes are the `rows`.
    Their counts are fractional and may be negative. An entry age is a running unit taken away.
    Interval records are kept, equal ones merged. At a shape too steep for the bins, and wherever
    else the sum could be inexact, `evaluate` uses the plain likelihood.
    """

    def __init__(self, data: LifeData, family: Family) -> None:
        informative = informative_records(data)
        self.family, self.data = family, data if informative.all() else data.take(informative)
        lower, upper, entry, count = (
            np.require(values, float, ["C", "W"])
            for values in (self.data.lower, self.data.upper, self.data.entry, self.data.count)
        )
        origin, end = map(math.log, age_range(lower, upper, entry))
        self._bin_width = max(end - origin, 1e-9) / _BINS
        moments = np.zeros((len(_WIDTHS), _BINS, MOMENTS))
        add_moments(lower, upper, entry, count, origin, self._bin_width, moments)
        each_kind = [chebyshev_nodes(kind, origin, self._bin_width) for kind in moments]
        log_age, weights = np.concatenate(each_kind, axis=1)
        kinds = np.repeat(np.arange(len(moments)), [len(places) for places, _ in each_kind])
        late = kinds == ENTRY
        weights[late] *= -1
        rows = np.column_stack([log_age, _WIDTHS[kinds], np.full(len(kinds), -np.inf), weights])

        between = (lower < upper) & (upper < np.inf) & ((lower > 0) | (entry > 0))
        if between.any():
            kept = Likelihood(_merged(self.data, between), family)
            rows = np.concatenate([rows, kept.rows + np.array([kept.centre, 0, kept.centre, 0])])
        units = rows[:, 3].copy()
        units[: len(late)][late] = 0
        self.centre = float(np.average(rows[:, 0], weights=units))
        self.rows = rows - np.array([self.centre, 0, self.centre, 0])
        self.jacobian = -float(weights[kinds == EXACT] @ log_age[kinds == EXACT])
        self.means = self.spreads = np.empty(0)
        self.design = np.ones((len(rows), 1))
        self._entries = log_age[late] - self.centre, -weights[late]

    @cached_property
    def plain(self) -> Likelihood:
        return Likelihood(self.data, self.family)

    def evaluate(self, theta: Floats) -> tuple[float, Floats, Floats]:
        if theta[-1] <= 0:
            return super().evaluate(theta)
        if theta[-1] * self._bin_width <= _WIDEST_BIN:
            found = super().evaluate(theta)
            if math.isfinite(found[0]) and self._cancelled(theta) <= 100 * abs(found[0]):
                return found
        return self.plain.evaluate(theta)

    def _cancelled(self, theta: Floats) -> float:
        """The hazard before entry, which is added and taken away again."""
        log_entry, weights = self._entries
        return abs(float(weights @ self.family.log_survival(theta[-1] * log_entry - theta[0])))


def _merged(data: LifeData, picked: Flags) -> LifeData:
    """These records with equal ones as one: scheduled inspections give many the same interval."""
    ages = np.array([data.lower[picked], data.upper[picked], data.entry[picked]])
    order = np.lexsort(ages)
    ages = ages[:, order]
    firsts = np.flatnonzero(np.append(True, (ages[:, 1:] != ages[:, :-1]).any(axis=0)))
    lower, upper, entry = ages[:, firsts]
    return LifeData(lower, upper, entry, np.add.reduceat(data.count[picked][order], firsts))
