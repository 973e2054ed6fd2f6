"""Ages that were rounded into bins, which makes an interval of each failure."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.errors import Cure
from core.formatting import exact, number
from core.records.answers import answer
from core.records.cells import LifeCells
from core.records.layouts.draft import Draft

_SHARE_BELOW = {"up": 1.0, "nearest": 0.5, "down": 0.0}
"""How much of its bin lies below a rounded age."""
_WORDS = {"up": "up to", "nearest": "to the nearest", "down": "down to"}
_FEWEST_FAILURES = 20
_COARSE = 4
"""The most bins below the middle failure at which rounding is taken to bend a fit."""


def binned(cells: LifeCells, draft: Draft) -> Draft:
    """With each exact age widened to its bin, or with a warning if the ages look rounded."""
    settings, known = cells.settings, draft.lower == draft.upper
    if settings.rounded is None:
        if settings.failures_assumed and draft.reading_matters and draft.gains is None:
            _doubt_rounding(cells, draft.upper[known], draft.count[known])
        return draft
    width = settings.bin_width or _step(draft.upper[known])
    if not known.any():
        return draft
    if not width or width < 0:
        message = "The ages of failures share no step, so the width of their bins must be given."
        cures = [Cure("Give the width", option=("--bin-width", "WIDTH"))]
        cells.findings.say(
            message, "error", column=draft.column, code="bin-width-missing", cures=cures
        )
        cells.findings.stop_at_errors()
    below = _SHARE_BELOW[settings.rounded] * width
    cells.findings.say(
        f"The ages of failures are read as rounded {_rounding(settings.rounded, width)}. "
        "Those of running units stand.",
        "note",
        code="ages-binned",
    )
    lower = np.where(known, np.maximum(draft.lower - below, 0), draft.lower)
    return replace(
        draft, lower=lower, upper=np.where(known, draft.upper + width - below, draft.upper)
    )


def _rounding(way: str, width: float) -> str:
    return f"{_WORDS[way]} {'' if way == 'nearest' else 'a multiple of '}{number(width)}"


def _step(ages: Floats) -> float:
    """The largest number of which all the ages are multiples, to three decimals; else 0."""
    scaled = np.minimum(ages, 1e12) * 1000
    if not len(ages) or (abs(scaled - scaled.round()) > 1e-6).any():
        return 0.0
    return float(np.gcd.reduce(scaled.round().astype(np.int64))) / 1000


def _doubt_rounding(cells: LifeCells, ages: Floats, count: Floats) -> None:
    if not count.sum() >= _FEWEST_FAILURES or not np.isfinite(ages).all():
        return
    width = _step(ages[:1000])
    if count[ages <= _COARSE * width].sum() < count.sum() / 2 or len(np.unique(ages)) < 2:
        return
    if not width or _step(ages) != width:
        return
    ways = ["nearest", "down"] if ages.min() == 0 else list(_WORDS)
    cures: list[Cure] = [answer(f"Rounded {_rounding(way, width)}", rounded=way) for way in ways]
    if ages.min() > 0:
        cures.append(answer("The ages are exact", failures="exact"))
    cells.findings.say(
        f"Every failure's age is a multiple of {exact(width)}, and most fall on a few values. If "
        "they were rounded, taking them as exact bends the fit. Were they?",
        "warning" if ages.min() > 0 else "error",
        code="ages-rounded",
        cures=cures,
    )
