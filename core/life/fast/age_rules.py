"""A few hundred ages that stand in for very many, in the likelihood of a life of any form."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from core.arrays import Floats, Ints
from core.life.data import LifeData
from core.life.distributions.model import LifeModel

_MOST_BINS = 400
_MOST_INTERVALS, _MOST_SITE_INTERVALS = 300, 3000


@dataclass(frozen=True, eq=False)
class AgeRule:
    """The sum of a smooth function over each site's log ages is f(`nodes`) @ `weights`."""

    nodes: Floats
    weights: Floats

    @classmethod
    def of(cls, ages: Floats, counts: Floats, groups: Ints, sites: int, width: float) -> Self:
        """Gauss's two-point rule in each bin: exact for two distinct ages, and for any cubic.

        The sites share the nodes, and each keeps its own count and mean in every bin.
        """
        used = (ages > 0) & (counts > 0)
        if not used.any():
            return cls(np.empty(0), np.empty((0, sites)))
        logs, counts, groups = np.log(ages[used]), counts[used], groups[used]
        below = logs.max() - logs
        bins = (below / max(width, below.max() / _MOST_BINS)).astype(np.int64)
        bins = (np.cumsum(np.bincount(bins) > 0) - 1)[bins]
        total = np.bincount(bins, counts)
        mean = np.bincount(bins, counts * logs) / total
        offsets = logs - mean[bins]
        squares = counts * offsets * offsets
        variance = np.bincount(bins, squares) / total
        spread = variance > 1e-18
        lean = np.bincount(bins, squares * offsets) / total / np.where(spread, 2 * variance, 1)
        half = np.where(spread, np.sqrt(variance + lean * lean), 0)
        upper = counts * (offsets + (half - lean)[bins]) / np.where(spread, 2 * half, np.inf)[bins]
        cells, size = bins * sites + groups, len(total) * sites
        weights = [np.bincount(cells, w, size).reshape(-1, sites) for w in (counts - upper, upper)]
        nodes = np.append(mean + lean - half, (mean + lean + half)[spread])
        return cls(nodes, np.concatenate([weights[0], weights[1][spread]]))

    @property
    def counts(self) -> Floats:
        """Of all the sites together."""
        return self.weights.sum(axis=1)


@dataclass(frozen=True, eq=False)
class Intervals:
    """Failures between two ages. Row i is `counts[i]` units in the interval `cells[i]`.

    `log_ends` is [start or end, cell]. A site's rows run from `starts[site]` to the next site's.
    """

    log_ends: Floats
    cells: Ints
    counts: Floats
    starts: Ints

    @classmethod
    def of(cls, data: LifeData, groups: Ints, sites: int, width: float) -> Self:
        """Where they are very many, intervals that nearly coincide are pooled at their means."""
        used = ~data.exact & ~data.running & (data.count > 0)
        start, end = np.maximum(data.lower, data.entry)[used], data.upper[used]
        counts, groups = data.count[used], groups[used]
        log_end, log_share = np.log(end), np.log((end - start) / end)
        # As the start nears zero, it is the start's own log that matters.
        odds = log_share - np.log(np.maximum(start / end, 1e-12))
        step = 1e-9
        while True:
            key = np.floor((log_end.max(initial=-np.inf) - log_end) / step) + 1j * np.floor(
                odds / (8 * step)
            )
            kinds, cell = np.unique(key, return_inverse=True)
            pairs, row = np.unique(groups * len(kinds) + cell, return_inverse=True)
            if len(kinds) <= _MOST_INTERVALS and len(pairs) <= _MOST_SITE_INTERVALS:
                break
            step = max(width / 8, step * 1.4)
        total = np.bincount(cell, counts)
        log_end, odds = (np.bincount(cell, counts * v) / total for v in (log_end, odds))
        from_new = np.bincount(cell, start) == 0
        log_start = np.where(from_new, -np.inf, log_end - np.logaddexp(0, odds))
        owners, cells = np.divmod(pairs, max(len(kinds), 1))
        starts = np.searchsorted(owners, np.arange(sites + 1))
        return cls(
            np.array([log_start, log_end]), cells, np.bincount(row, counts).astype(float), starts
        )

    @property
    def sites(self) -> Ints:
        """Of each row."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def hazards(self, model: LifeModel) -> Floats:
        """Within each row's interval, [draw, row]."""
        start, end = self.log_ends
        within, later = model.hazard(end), np.isfinite(start)
        if later.any():
            within[:, later] -= model.hazard(start[later])
        return np.maximum(within, 0).take(self.cells, axis=1)
