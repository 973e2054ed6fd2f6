"""Fleets in which the most worn units are retired, or used less."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.fleet.units import Fleet


def most_worn(fleet: Fleet, units: int) -> Floats:
    """How many of each row are among this many oldest units in use."""
    oldest = np.argsort(-(fleet.ages + fleet.unseen), kind="stable")
    in_use, worn = (fleet.counts * (fleet.rates > 0))[oldest], np.zeros(len(fleet))
    worn[oldest] = np.clip(units - (np.cumsum(in_use) - in_use), 0, in_use)
    return worn


def spared(fleet: Fleet, worn: Floats, cap: float | None, share_usage: bool) -> Fleet:
    """With the `worn` units in rows of their own, held to `cap` or, with none, retired.

    With `share_usage` the other units take up what they give up, in proportion.
    """
    rest, picked = replace(fleet, counts=fleet.counts - worn), np.flatnonzero(worn)
    rates, counts = np.minimum(fleet.rates[picked], cap or 0.0), worn[picked] * (cap is not None)
    share = (fleet.total_rate - rates @ counts) / rest.total_rate if share_usage else 1
    return replace(
        fleet.take(np.append(np.arange(len(fleet)), picked)),
        rates=np.append(rest.rates * share, rates),
        counts=np.append(rest.counts, counts),
    )
