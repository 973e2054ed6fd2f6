"""A compound life's likelihood, at a cost that does not grow with the records."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from core.arrays import Floats, Ints
from core.life.compound.ascent import Evaluations, climb, with_hessians
from core.life.compound.compound_kernel import Sums, each_log_likelihood
from core.life.compound.forms import THRESHOLD, Compound
from core.life.data import LifeData
from core.life.distributions.model import LifeModel
from core.life.fast.age_rules import AgeRule, Intervals
from core.life.likelihood import informative_records
from core.progress import Progress

_FEW_AGES = 150
_WIDEST_BIN = 0.1
_BLOCK_CELLS = 300_000


def failure_ages(data: LifeData) -> tuple[Floats, Floats]:
    """Their logs, with an interval's at its middle, and their counts."""
    lost = ~data.running & (data.count > 0)
    middles = np.maximum(data.lower, data.entry)[lost] / 2 + data.upper[lost] / 2
    return np.log(middles), data.count[lost]


def sums_of(
    data: LifeData, log_reference: float, width: float | None = None, origin: float = 0.0
) -> Sums:
    """Term by term, or with many ages pooled in bins of this `width` in log |age - origin|."""
    data = data.take(informative_records(data))
    start, exact = np.maximum(data.lower, data.entry), data.exact
    inspected = ~exact & ~data.running

    def terms(ages: Floats, counts: Floats) -> Floats:
        ages, counts = ages[ages > 0], counts[ages > 0]
        if width is not None:
            ages, counts = _pooled(ages, counts, width, origin)
        return np.array([np.log(ages) - log_reference, counts])

    survived = terms(start[data.running], data.count[data.running])
    entered = terms(data.entry, data.count) * [[1], [-1]]
    if width is None:
        with np.errstate(divide="ignore"):
            ends, counts = np.log([start[inspected], data.upper[inspected]]), data.count[inspected]
    else:
        pooled = Intervals.of(data, np.zeros(len(data), np.int64), 1, width)
        ends, counts = pooled.log_ends[:, pooled.cells], pooled.counts
    return Sums(
        np.hstack([survived, entered]),
        terms(data.upper[exact], data.count[exact]),
        np.ascontiguousarray(np.vstack([ends - log_reference, counts])),
        math.exp(math.log(data.upper.min()) - log_reference),
    )


def _pooled(ages: Floats, counts: Floats, width: float, origin: float) -> tuple[Floats, Floats]:
    if len(np.unique(ages[: 20 * _FEW_AGES])) <= _FEW_AGES:
        distinct, places = np.unique(ages, return_inverse=True)
        if len(distinct) <= _FEW_AGES:
            return distinct, np.bincount(places, counts).astype(float)
    on, one_site = ages == origin, np.zeros(len(ages), np.int64)
    nodes, weights = [ages[on][:1]], [np.full(int(on.any()), counts[on].sum())]
    for side in (1, -1):
        rule = AgeRule.of(side * (ages - origin), counts, one_site, 1, width)
        nodes.append(origin + side * np.exp(rule.nodes))
        weights.append(rule.counts)
    return np.concatenate(nodes), np.concatenate(weights)


@dataclass(frozen=True, eq=False)
class CompoundSurface:
    """The log-likelihood, less a constant, over the form's coordinates: one point a row.

    It is found from `few` terms that stand in for `every` one. Once `polished`, a `tilt` about
    the `pivot` gives it the gradient of them all there, so that its peak is exactly theirs.
    """

    form: Compound
    few: Sums
    every: Sums
    log_reference: float
    first_failure: float
    box: Floats
    pivot: Floats | float = 0.0
    tilt: Floats | float = 0.0

    @classmethod
    def of(cls, data: LifeData, form: Compound, progress: Progress) -> Self:
        """Some unit must have failed."""
        logs, counts = failure_ages(data)
        first = float(data.upper[data.count > 0].min())
        centre = float(np.average(logs, weights=counts))
        scatter = math.sqrt(np.average((logs - centre) ** 2, weights=counts))
        width, origin = min(max(scatter / 3, 0.005), _WIDEST_BIN), 0.0
        if form is THRESHOLD:
            # Only in the log of the age past the first failure are the terms smooth throughout.
            centre, width, origin = max(centre, math.log(first) + 0.01), _WIDEST_BIN, first
        progress.check()
        few = sums_of(data, centre, width, origin)
        progress.check()
        return cls(form, few, sums_of(data, centre), centre, first, form.box())

    def lives(self, thetas: Floats) -> LifeModel:
        return self.form.lives(thetas, self.log_reference, self.first_failure)

    def evaluate(self, thetas: Floats, progress: Progress, central: bool = False) -> Evaluations:
        def slopes(points: Floats) -> tuple[Floats, Floats]:
            values, gradients = self._slopes(self.few, points, progress)
            # The tilt fades away from the pivot, or it would grow along a ridge that has no end.
            away = points - self.pivot
            fade = np.exp(-(away**2).sum(axis=1, keepdims=True))
            rise = (self.tilt * away).sum(axis=1, keepdims=True)
            return values + (rise * fade)[:, 0], gradients + fade * (self.tilt - 2 * rise * away)

        return with_hessians(slopes, thetas, central)

    def climbed(
        self, starts: Floats, progress: Progress, box: Floats | None = None
    ) -> tuple[Floats, Floats]:
        def evaluate(thetas: Floats, _: Ints) -> Evaluations:
            return self.evaluate(thetas, progress)

        return climb(evaluate, starts, self.box if box is None else box, progress)

    def polished(self, theta: Floats, progress: Progress) -> tuple[Self, Floats, float]:
        """The surface tilted at the peak near `theta`, that peak, and its exact log-likelihood."""
        at = theta[None]
        for _ in range(12):
            loglik, exact = self.exact(at[0], progress)
            tilt = exact - self._slopes(self.few, at, progress)[1]
            surface = replace(self, pivot=at[0], tilt=tilt[0])
            at, height = surface.climbed(at, progress)
            if abs(at - surface.pivot).max() < 1e-7 or not np.isfinite(height[0]):
                break
        return surface, np.asarray(surface.pivot), loglik

    def exact(self, theta: Floats, progress: Progress) -> tuple[float, Floats]:
        """The log-likelihood of every record, on the data's own time scale, and its gradient."""
        values, gradients = self._slopes(self.every, theta[None], progress)
        logs, counts = self.every.failed
        return float(values[0] - counts @ (logs + self.log_reference)), gradients[0]

    def _slopes(self, sums: Sums, thetas: Floats, progress: Progress) -> tuple[Floats, Floats]:
        entries = list(self.form.entries)
        whole, gradients = np.zeros((2, len(thetas), 5))
        whole[:, entries], values = thetas, np.empty(len(thetas))
        step = 1 + _BLOCK_CELLS // (sums.sound.size + sums.failed.size + sums.between.size)
        for start in range(0, len(thetas), step):
            progress.check()
            part = slice(start, start + step)
            each_log_likelihood(self.form.code, sums, whole[part], values[part], gradients[part])
        return values, gradients[:, entries]
