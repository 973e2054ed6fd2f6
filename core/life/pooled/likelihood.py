"""Records arranged by group for the pooled likelihood, and that likelihood's derivatives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from core.arrays import Floats, Ints
from core.life.likelihood import Likelihood
from core.life.pooled.integral_kernel import LevelRule
from core.life.pooled.likelihood_kernel import (
    Grouped,
    fill_levels,
    fill_tables,
    pooled_log_likelihood,
    work_shape,
)
from core.progress import SILENT, Progress
from core.solvers import Evaluation

NORMAL_LEVELS = LevelRule(0.3, 36.0)
"""Precise to rounding, as a search for the maximum needs."""
_KNOTS, _FEW_SPANS, _FEW_INTERVALS, _BATCH = 49, 6, 30, 50


@dataclass(frozen=True, eq=False)
class PooledLikelihood:
    """`theta` is as in the kernel, with log age centred on `log_reference`, late in the records.

    A group with a shape of its own is drawn toward the others in its hazard at that age.
    """

    data: Grouped
    log_reference: float
    jacobian: float
    rule: LevelRule = NORMAL_LEVELS

    @classmethod
    def of(cls, plain: Likelihood, groups: Ints, count: int) -> Self:
        """`groups` gives each of the plain likelihood's records its group, out of `count`."""
        (y, width, entry, units), design = plain.rows.T, plain.design
        late = float(np.quantile(y, 0.9, weights=units, method="inverted_cdf"))
        y, entry, exact = y - late, entry - late, units * (width == 0)
        failed = [np.bincount(groups, exact * v, count) for v in (1.0, y, *design.T)]

        sound = (width >= 0) & (y > entry)
        keys, counts = _merged(np.column_stack([groups, design, y, y - entry])[sound], units[sound])
        starts = _run_starts(keys[:, :-2])
        ends = np.append(starts, len(keys))
        oldest = keys[ends[1:] - 1, -2]
        spans = keys[:, -2] - np.repeat(oldest, np.diff(ends)), keys[:, -1], counts

        lost, length = (width != 0) & (width < np.inf), np.abs(width)
        upper = y + np.maximum(width, 0)
        rows, lost_counts = _merged(
            np.column_stack([groups, upper, length, design])[lost], units[lost]
        )
        firsts = [np.searchsorted(g, np.arange(count + 1)) for g in (keys[starts, 0], rows[:, 0])]
        data = Grouped(
            np.column_stack([*firsts, np.zeros(count + 1, np.int64)]),
            np.column_stack(failed),
            np.column_stack([ends, np.full(len(ends), -1)]),
            _packed(oldest, keys[starts, 1:-2]),
            _packed(*spans),
            np.empty((0, _KNOTS + 1, 2)),
            _packed(rows[:, 1:3], lost_counts, rows[:, 3:]),
        )
        return cls(data, plain.centre + late, plain.jacobian)

    @property
    def coefficients(self) -> int:
        """How many entries of `theta` come before the shapes."""
        return self.data.failed.shape[1] - 2

    @property
    def shape_places(self) -> Ints:
        """Where each group's shape is in `theta`."""
        return self.coefficients + self.data.groups[:-1, 2]

    @property
    def widest_spread(self) -> float:
        """Without a failure to hold its level, a group's nodes run out at a narrower spread."""
        return 1000.0 if self.data.failed[:, 0].all() else 50.0

    def with_own_shapes(self, groups: Sequence[int]) -> Self:
        """These groups' shapes follow the common one in `theta`."""
        table = self.data.groups.copy()
        table[:, 2] = 0
        table[list(groups), 2] = 1 + np.arange(len(groups))
        return replace(self, data=self.data._replace(groups=table))

    def tabulated(self, theta: Floats, reach: float) -> Self:
        """With sums over rows looked up, for log shapes within `reach` of those in `theta`."""
        data = self.data
        many = np.flatnonzero(np.diff(data.cells[:, 0]) > _FEW_SPANS)
        cells, tables = data.cells.copy(), np.empty((len(many), _KNOTS + 1, 2))
        cells[many, 1] = np.arange(len(many))
        shapes = np.repeat(theta[self.shape_places], np.diff(data.groups[:, 0]))[many]
        tables[:, 0, 0], tables[:, 0, 1] = np.log(shapes) - reach, 2 * reach / (_KNOTS - 1)
        fill_tables(data := data._replace(cells=cells, tables=tables))
        return replace(self, data=data)

    def with_intervals_binned(self, theta: Floats) -> Self:
        """Where a group has many, those whose hazards are within about 15 % become their mean."""
        data, sizes = self.data, np.diff(self.data.groups[:, 1])
        rows, owners = data.intervals, np.repeat(np.arange(len(sizes)), sizes)
        shapes, counts = theta[self.shape_places][owners], rows[:, 2]
        logs = np.column_stack([rows[:, 0], np.log(rows[:, 1])])
        bins = np.floor(logs * np.column_stack([shapes, np.ones(len(rows))]) / 0.15)
        fine = (sizes[owners] <= _FEW_INTERVALS)[:, None]
        keys = np.column_stack([owners, np.where(fine, logs, bins), rows[:, 3:]])
        keys, sums = _merged(keys, counts[:, None] * np.column_stack([logs, np.ones(len(rows))]))
        means, table = sums[:, :2] / sums[:, 2:], data.groups.copy()
        table[:, 1] = np.searchsorted(keys[:, 0], np.arange(len(table)))
        binned = _packed(means[:, 0], np.exp(means[:, 1]), sums[:, 2], keys[:, 3:])
        return replace(self, data=data._replace(groups=table, intervals=binned))

    def slopes(self, theta: Floats) -> tuple[float, Floats]:
        """The log-likelihood on the data's own time scale, and its gradient."""
        gradient, work = np.empty(len(theta)), np.empty(work_shape(self.data))
        value = pooled_log_likelihood(self.data, np.array(theta), self.rule, work, gradient)
        return value + self.jacobian, gradient

    def levels(
        self,
        thetas: Floats,
        random: np.random.Generator | None = None,
        progress: Progress = SILENT,
    ) -> Floats:
        """[theta, group]: the mean of each level given the records, or with `random` a draw."""
        levels = np.empty((len(thetas), len(self.data.failed)))
        room = np.empty(work_shape(self.data)), np.zeros(thetas.shape[1])
        for first in range(0, len(thetas), _BATCH):
            progress.check()
            part, out = (a[first : first + _BATCH] for a in (thetas, levels))
            chances = random.random((*out.shape, 2)) if random else np.empty((0, 0, 2))
            fill_levels(self.data, np.array(part, order="C"), self.rule, chances, *room, out)
        return levels


def with_hessian(
    slopes: Callable[[Floats], tuple[float, Floats]], progress: Progress = SILENT
) -> Callable[[Floats], Evaluation]:
    """Adds the Hessian to a value and gradient, by differences."""

    def evaluate(at: Floats) -> Evaluation:
        (value, gradient), hessian = slopes(at), np.zeros((len(at), len(at)))
        for i, nudge in enumerate(np.eye(len(at)) * 1e-5 if math.isfinite(value) else ()):
            progress.check()
            hessian[i] = (slopes(at + nudge)[1] - gradient) / nudge[i]
        return value, gradient, (hessian + hessian.T) / 2

    return evaluate


def _merged(keys: Floats, amounts: Floats) -> tuple[Floats, Floats]:
    """The distinct rows of `keys` in order, and the sum of the amounts of each."""
    order = np.lexsort(keys.T[::-1])
    starts = _run_starts(keys := keys[order])
    return keys[starts], np.add.reduceat(amounts[order], starts)


def _run_starts(keys: Floats) -> Ints:
    return np.flatnonzero(np.append(True, (keys[1:] != keys[:-1]).any(axis=1))[: len(keys)])


def _packed(*columns: Floats) -> Floats:
    return np.ascontiguousarray(np.column_stack(columns))
