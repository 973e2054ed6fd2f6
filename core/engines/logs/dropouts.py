"""Rows whose turbine temperature no running engine gives."""

from dataclasses import replace

import numpy as np

from core.engines.logs.gaps import Gap
from core.engines.logs.log import EngineLog

# Absolute temperatures, over the ambient one. A gauge at 0 °C on a day of -50 °C gives 1.22.
_COLD, _RUNNING = 1.25, 1.6


def without_dropouts(log: EngineLog) -> EngineLog:
    """They are listed as unusable, unless the value is seldom much hotter than the air."""
    heat = log.temperature / np.exp(log.log_ambient)
    cold = heat < _COLD
    if not cold.any() or np.mean(heat > _RUNNING) < 0.25:
        return log
    cause = "about as cold as the outside air: a dropout, or a stopped engine"
    counts, kept = np.add.reduceat(~cold, log.starts[:-1], dtype=np.int64), ~cold
    return replace(
        log,
        rows=log.rows[kept],
        engines=tuple(name for name, count in zip(log.engines, counts, strict=True) if count),
        starts=np.concatenate([[0], np.cumsum(counts[counts > 0])]),
        time=log.time[kept],
        temperature=log.temperature[kept],
        log_ambient=log.log_ambient[kept],
        log_ratio=log.log_ratio[kept],
        gaps=(*log.gaps, Gap(str(log.roles.response), cause, np.sort(log.rows[cold]))),
    )
