"""Life records boiled down to a few hundred ages, at which any life's likelihood is found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from core.arrays import Floats, Ints
from core.bayes.averaging.sites_kernel import integrate_sites
from core.life.data import LifeData
from core.life.distributions.model import LifeModel
from core.life.fast.age_rules import AgeRule, Intervals
from core.progress import SILENT, Progress

# In log age. A wider bin would stack failures up as ties, which a steep part of a life could fit.
_WIDEST_BIN = 0.12


@dataclass(frozen=True, eq=False)
class Digest:
    """`exposure` is the ages survived, less those before entry; `failed` the known failure ages.

    `reach` is the ages of all the units, roughly, and `running` those of the survivors.
    `bin_width` is that of `exposure`. `log_reference` is the log of an age late in the records.
    """

    exposure: AgeRule
    failed: AgeRule
    intervals: Intervals
    reach: AgeRule
    running: AgeRule
    failures: float
    first_failure: float
    log_reference: float
    bin_width: float
    records: LifeData
    groups: Ints

    @classmethod
    def of(cls, data: LifeData, groups: Ints | None = None, progress: Progress = SILENT) -> Self:
        """`groups` gives each record's site, as a number from 0. Some unit must have an age."""
        sites = 1 if groups is None else int(groups.max()) + 1
        groups = np.zeros(len(data), np.int64) if groups is None else groups
        sound = np.maximum(data.lower, data.entry)
        middle = np.where(data.running, sound, sound / 2 + data.upper / 2)
        lost = data.count * ~data.running
        width = _bin_width(middle[lost > 0], lost[lost > 0]) / (2 if data.entry.any() else 1)

        def rule(ages: Floats, counts: Floats, width: float = width) -> AgeRule:
            progress.check()
            return AgeRule.of(ages, counts, groups, sites, width)

        watched = data.count * (sound > data.entry)
        # A site's own share of the nodes is right only to first order, so it needs finer bins.
        fine = width / (2.5 if sites > 1 else 1)
        left, entered = rule(sound, watched, fine), rule(data.entry, watched, fine)
        exposure = AgeRule(
            np.append(left.nodes, entered.nodes), np.vstack([left.weights, -entered.weights])
        )
        failed, reach = rule(data.lower, data.count * data.exact), rule(middle, data.count, 0.5)
        late = _quantile(middle, data.count * (middle > 0), 0.9)
        reference = max(late, _quantile(middle, lost, 0.5)) if lost.any() else late
        running = rule(np.maximum(sound, 1e-3 * reference), data.count * data.running, 0.5)
        intervals = Intervals.of(data, groups, sites, width)
        first = data.upper[lost > 0].min(initial=np.inf)
        rules = exposure, failed, intervals, reach, running
        return cls(*rules, float(lost.sum()), float(first), math.log(reference), fine, data, groups)

    def of_site(self, site: int) -> Self:
        """With nodes of its own. The shared ones can give one site no exposure at a steep shape."""
        return self.of(self.records.take(self.groups == site))

    @property
    def sites(self) -> int:
        return self.exposure.weights.shape[1]

    @property
    def units(self) -> Floats:
        """At each site, of those that have any usage."""
        return self.reach.weights.sum(axis=0).clip(0)

    @property
    def size(self) -> int:
        """How many numbers one draw's likelihood takes, roughly."""
        ages = len(self.exposure.nodes) + len(self.failed.nodes)
        return ages + 2 * len(self.intervals.cells) + 8 * self.sites

    def log_likelihood(self, model: LifeModel) -> Floats:
        """Of each draw, on the data's own time scale, with the sites all alike."""
        rates, exposures, within = self.terms(model)
        return (rates - exposures).sum(axis=1) + np.log(-np.expm1(-within)) @ self.intervals.counts

    def pooled_log_likelihood(
        self,
        model: LifeModel,
        apart: Mapping[int, tuple[Self, LifeModel]],
        spreads: Floats,
        random: np.random.Generator,
    ) -> tuple[Floats, Floats]:
        """With each site's hazard a multiple of the model's, and a draw of those multiples' logs.

        The sites in `apart` have digests and models of their own. The logs scatter about zero by
        `spreads`. The likelihood is an unbiased estimate.
        """
        (rates, exposures, within), rows = self.terms(model), self.intervals
        for site, (alone, own) in apart.items():
            rates[:, [site]], exposures[:, [site]], _ = alone.terms(own)
            within[:, rows.sites == site] = rows.hazards(own)[:, rows.sites == site]
        levels = np.empty(exposures.shape)
        sites = integrate_sites(
            *(self.failed.weights.sum(axis=0), exposures, within, rows.counts, rows.starts),
            *(spreads, random.random((*levels.shape, 2)), levels),
        )
        return rates.sum(axis=1) + sites, levels

    @cached_property
    def _least_weights(self) -> Floats:
        """For a floor on each site's exposure, far below any that the bins resolve.

        Some weights are negative, so a steep life can leave a site with failures and no exposure.
        Its level could then rise without limit, and the likelihood with it.
        """
        weights, ages = self.exposure.weights, np.exp(self.exposure.nodes - self.log_reference)
        watched = (ages @ weights).clip(0) / np.maximum(ages @ np.abs(weights), 1e-300)
        return 0.02 * watched * np.abs(weights)

    def terms(self, model: LifeModel) -> tuple[Floats, Floats, Floats]:
        """Each site's summed log hazard rates at its failures, its exposure, and `hazards`."""
        failed, hazards = self.failed, model.hazard(self.exposure.nodes)
        slopes = np.maximum(model.hazard_slope(failed.nodes), 1e-300)
        rates = (np.log(slopes) - failed.nodes) @ failed.weights
        exposures = hazards @ self.exposure.weights
        # Only at a shape too steep for the bins can the hazard before entry come out the larger.
        rates[exposures.sum(axis=1) < 0] = -np.inf
        if self.sites > 1:
            exposures = np.maximum(exposures, hazards @ self._least_weights)
        return rates, np.maximum(exposures, 0), self.intervals.hazards(model)


def _bin_width(failure_ages: Floats, counts: Floats) -> float:
    """Narrow beside the scatter of the failures, which tells how steep the life can be."""
    if not len(counts):
        return _WIDEST_BIN
    logs = np.log(failure_ages)
    scatter = math.sqrt(np.average((logs - np.average(logs, weights=counts)) ** 2, weights=counts))
    return min(max(scatter / 2, 0.01), _WIDEST_BIN)


def _quantile(values: Floats, counts: Floats, share: float) -> float:
    return float(np.quantile(values, share, weights=counts, method="inverted_cdf"))
