"""All that is worked out from one repair history."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from core.arrays import Floats
from core.depot.repairs.mean_cumulative import (
    GroupTest,
    MeanCumulative,
    compare_groups,
    mean_cumulative,
)
from core.depot.repairs.power_law import PowerLaw, fit_power_law
from core.depot.repairs.trend import RepairTrend, trend_of
from core.progress import SILENT, Progress
from core.records.events.history import EventHistory

MOST_GROUPS = 6
_MOST_STEPS = 300


@dataclass(frozen=True, eq=False)
class RepairFit:
    history: EventHistory
    curve: MeanCumulative
    law: PowerLaw | None
    trend: RepairTrend

    @property
    def oldest(self) -> float:
        return float(self.history.end.max())

    @property
    def mean_time_between(self) -> float:
        """Over the whole history, as at a constant rate."""
        watched = float((self.history.end - self.history.start).sum())
        return watched / self.history.events if self.history.events else np.inf


@dataclass(frozen=True, eq=False)
class RepairStudy:
    """`groups` is empty unless there are from two to `MOST_GROUPS`. `pairs` compares each two."""

    whole: RepairFit
    groups: dict[str, RepairFit]
    pairs: dict[tuple[str, str], GroupTest]
    of_cost: bool


def study_repairs(
    history: EventHistory, of_cost: bool = False, progress: Progress = SILENT
) -> RepairStudy:
    of_cost = of_cost and history.cost is not None

    def fitted(own: EventHistory) -> RepairFit:
        curve = mean_cumulative(own, _steps(own), of_cost, progress)
        return RepairFit(own, curve, fit_power_law(own), trend_of(own))

    few = history.groups is not None and 1 < len(set(history.groups)) <= MOST_GROUPS
    groups = history.by_group() if few else {}
    pairs = {(a, b): compare_groups(groups[a], groups[b]) for a, b in combinations(groups, 2)}
    return RepairStudy(fitted(history), {n: fitted(h) for n, h in groups.items()}, pairs, of_cost)


def _steps(history: EventHistory) -> Floats:
    ages = np.unique(history.age)
    return np.unique(
        [history.start.min(), *ages[:: len(ages) // _MOST_STEPS + 1], history.end.max()]
    )
