"""When the log begins and ends, and when each asset is taken to have been watched."""

import numpy as np

from core.arrays import Dates, Flags, Floats, Ints

_FEWEST_TO_JUDGE = 30
_STRAY_SHARE, _STRAY_GAPS, _STRAY_DAYS = 0.005, 5, 90
_SILENT_DAYS, _SILENT_GAPS, _SILENT_CHANCE = 90, 2, 0.01


def days_of(dates: Dates) -> Floats:
    """Whole days from 1970; NaN for no date."""
    return np.floor((dates - np.datetime64(0, "s")) / np.timedelta64(1, "D"))


def dense_span(days: Floats) -> tuple[float, float]:
    """The first and last day, but for a few orders that a long silence parts from all the rest."""
    days = np.sort(days)
    if len(days) < _FEWEST_TO_JUDGE:
        return days[0], days[-1]
    few, gaps = max(2, int(_STRAY_SHARE * len(days))), np.diff(days)
    long = gaps > max(_STRAY_DAYS, _STRAY_GAPS * gaps[few:-few].max())
    early, late = np.flatnonzero(long[:few]), np.flatnonzero(long[-few:])
    return days[early[-1] + 1 if len(early) else 0], days[late[0] - few - 1 if len(late) else -1]


def log_start(days: Floats) -> float:
    """One mean gap before the first order: a log seldom begins on the day of one."""
    distinct = len(np.unique(days))
    return float(days.min() - max(np.ptp(days) / max(distinct - 1, 1), 1.0))


def watched_periods(
    asset: Ints, day: Floats, assets: int, since: float, as_of: float
) -> tuple[Floats, Floats]:
    """Each asset's start and end: the whole log, unless a silence at either end is beyond chance.

    The silence must also be long in itself and beside the asset's other silences, since orders
    cluster. An asset that serves on has an infinite end.
    """
    import pandas as pd

    seen = (
        pd.DataFrame({"asset": asset, "day": day}).drop_duplicates().sort_values(["asset", "day"])
    )
    seen["gap"] = seen.groupby("asset").day.diff()
    own = seen.groupby("asset").agg(
        first=("day", "min"), last=("day", "max"), mean=("gap", "mean"), longest=("gap", "max")
    )
    first, last, mean, longest = own.reindex(range(assets)).to_numpy().T

    def beyond_chance(silence: Floats) -> Flags:
        span = last - first
        chance = (span / np.maximum(span + silence, 1)) ** (span / mean)
        long = silence > np.maximum(_SILENT_DAYS, _SILENT_GAPS * longest)
        return long & (chance < _SILENT_CHANCE / assets)

    start = np.where(beyond_chance(first - since), first - mean, since)
    return start, np.where(beyond_chance(as_of - last), last + mean, np.inf)
