"""Whether events come faster or slower with age."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.records.events.history import EventHistory

_ENOUGH_UNITS = 10
_ENOUGH_GAPS = 5


@dataclass(frozen=True)
class RepairTrend:
    """Laplace's statistic is positive where events come faster, and NaN with none to judge by.

    It assumes independent events. `clustering`, at least 1, is how many times larger its variance
    is in this history, and `p` allows for that. `handbook` is MIL-HDBK-189's chi-square.
    """

    laplace: float
    clustering: float
    handbook: float
    events: int

    @property
    def laplace_p(self) -> float:
        return float(2 * special.ndtr(-abs(self.laplace)))

    @property
    def p(self) -> float:
        return float(2 * special.ndtr(-abs(self.laplace) / math.sqrt(self.clustering)))


def trend_of(history: EventHistory) -> RepairTrend:
    order = np.lexsort((history.age, history.unit))
    unit, age = history.unit[order], history.age[order]
    is_last = np.diff(unit, append=-1) != 0
    start, length = history.start[unit], (history.end - history.start)[unit]
    telling = ~(is_last & history.ends_at_event[unit]) & (length > 0)
    unit, since, length = unit[telling], (age - start)[telling], length[telling]
    if not len(unit):
        return RepairTrend(math.nan, 1.0, math.nan, 0)
    scores, variance = since - length / 2, float(length @ length) / 12
    by_unit = np.bincount(unit, scores)[np.unique(unit)]
    if len(by_unit) >= _ENOUGH_UNITS:
        clustering = len(by_unit) * float(by_unit.var(ddof=1)) / variance
    else:
        # Lewis and Robinson's correction. Successive differences keep a trend out of it.
        within = np.diff(unit) == 0
        gaps, owner = (np.diff(since) / length[1:])[within], unit[1:][within]
        gaps = gaps * np.bincount(unit)[owner]
        changes = np.diff(gaps)[np.diff(owner) == 0]
        enough = len(changes) >= _ENOUGH_GAPS and gaps.any()
        clustering = float(np.mean(changes**2) / 2 / gaps.mean() ** 2) if enough else 1.0
    handbook = 2 * float(np.log(length / since).sum()) if since.all() else math.nan
    laplace = float(scores.sum()) / math.sqrt(variance)
    return RepairTrend(laplace, max(clustering, 1.0), handbook, len(unit))
