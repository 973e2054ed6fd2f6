"""Which rows the model learns from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.engines.fitting.model import Mark
from core.engines.logs.log import EngineLog
from core.engines.settings import EngineSettings
from core.errors import InputError
from core.formatting import counted, percent, typed_number
from core.tables.table import iso_date

OUTSIDE_MARGIN = 0.1
"""Of an input's range in training: how far beyond it the fit is still trusted."""
_UNCOVERED, _STEP, _MOST_BY_ITSELF = 0.05, 0.05, 0.5


def settled(log: EngineLog, settings: EngineSettings) -> EngineSettings:
    """With the rule "covering" turned into the share that it comes to."""
    if settings.training != "covering":
        return settings
    inputs = log.log_ambient, log.log_ratio
    share = covering_share(log, inputs, settings.training_share, _MOST_BY_ITSELF)
    return replace(settings, training="share", training_share=share)


def covering_share(log: EngineLog, inputs: Sequence[Floats], least: float, most: float) -> float:
    """The least share of each engine's rows that leaves few more of the later ones outside the
    range of its `inputs` than the best share would."""
    shares, left = np.round(np.arange(least, max(least, most) + 1e-9, _STEP), 4), []
    for share in shares:
        early = _first_share(log, share)
        outside = np.zeros(len(log), dtype=bool)
        for values in inputs:
            low, high = np.fmin.reduce(values[early]), np.fmax.reduce(values[early])
            spare = OUTSIDE_MARGIN * (high - low)
            outside |= (values < low - spare) | (values > high + spare)
        left.append(outside.sum() / max((~early).sum(), 1))
        if left[-1] <= _UNCOVERED:
            return float(share)
    return float(shares[np.argmax(np.array(left) <= min(left) + _UNCOVERED)])


def training_rows(log: EngineLog, settings: EngineSettings) -> Flags:
    """By position. The rules count each engine's usable rows, in order of time."""
    training = _by_rule(log, settings)
    ends = {mark.engine: mark.time for mark in settings.unsound}
    if ends:
        training &= log.time < log.by_row(np.array([ends.get(e, np.inf) for e in log.engines]))
    return training


def _by_rule(log: EngineLog, settings: EngineSettings) -> Flags:
    if settings.training == "all":
        return np.ones(len(log), dtype=bool)
    if settings.training == "period":
        start = -np.inf if settings.training_from is None else settings.training_from
        end = np.inf if settings.training_to is None else settings.training_to
        inside = (log.time >= start) & (log.time <= end)
        if not inside.any():
            raise InputError(
                f"No row lies in the training period. The log runs from "
                f"{log.time_text(log.time.min())} to {log.time_text(log.time.max())}: choose a "
                "period within that, or another rule.",
                code="empty-training",
            )
        return inside
    if settings.training == "first":
        return _ranks(log) < min(settings.training_rows, len(log))
    return _first_share(log, settings.training_share)


def _ranks(log: EngineLog) -> Ints:
    return np.arange(len(log)) - log.by_row(log.starts[:-1])


def _first_share(log: EngineLog, share: float) -> Flags:
    # Less a hair, or 30 % of 10 rows would round up to 4.
    return _ranks(log) < log.by_row(np.ceil(np.diff(log.starts) * share - 1e-9))


def training_text(log: EngineLog, settings: EngineSettings) -> str:
    """Completes "Trained on ..."."""
    whose = "the" if log.roles.engine is None or len(log.engines) == 1 else "each engine's"
    if settings.training == "share":
        return f"{whose} first {percent(settings.training_share)} of rows"
    if settings.training == "first":
        return f"{whose} first {counted(min(settings.training_rows, len(log)), 'row')}"
    ends = (("from", settings.training_from), ("up to", settings.training_to))
    given = [f"{word} {log.time_text(end)}" for word, end in ends if end is not None]
    if settings.training == "all" or not given:
        return "all rows"
    return f"the rows with {log.time_title} {' '.join(given)}"


def typed_time(text: str, dated: bool, end: bool = False) -> float | None:
    """An end of the training period; None if blank. A bare date as the `end` includes its day."""
    text = text.strip()
    if not text:
        return None
    if not dated:
        return typed_number(text)
    if np.isnat(date := iso_date(text)):
        raise InputError(f"“{text}” is not a date. Give it as year-month-day.", code="bad-date")
    return float(date.astype(np.int64)) + (86_399 if end and len(text) == 10 else 0)


def typed_mark(engine: str, when: str, dated: bool) -> Mark:
    """With no `engine`, it is every engine's."""
    if (time := typed_time(when, dated)) is None:
        raise InputError(
            "Give the cycle or date at which the new baseline starts.", code="bad-date"
        )
    return Mark(engine.strip() or None, time)
