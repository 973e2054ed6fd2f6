"""Which rows the model learns from."""

import numpy as np

from core.arrays import Flags
from core.engines.logs.log import EngineLog
from core.engines.settings import EngineSettings
from core.errors import InputError
from core.formatting import counted, percent, typed_number
from core.tables.table import iso_date


def training_rows(log: EngineLog, settings: EngineSettings) -> Flags:
    """By position. The rules count each engine's usable rows, in order of time."""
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
    rank = np.arange(len(log)) - log.by_row(log.starts[:-1])
    if settings.training == "first":
        return rank < min(settings.training_rows, len(log))
    # Less a hair, or 30 % of 10 rows would round up to 4.
    return rank < log.by_row(np.ceil(np.diff(log.starts) * settings.training_share - 1e-9))


def training_text(log: EngineLog, settings: EngineSettings) -> str:
    """Completes "Trained on ..."."""
    whose = "the" if len(log.engines) == 1 else "each engine's"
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
