"""Finds the sensors that move as an engine wears, with which a fit would explain the wear away."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from core.arrays import Flags, Floats, Ints
from core.engines.fitting.noise import baseline_swing, fit_memory
from core.engines.fitting.wild_rows import fences
from core.engines.logs.log import EngineLog
from core.progress import Progress

_PERIODS, _FEWEST_ROWS, _MOST_ROWS = 8, 5, 40_000
_FEWEST_PEERS, _MOST_BANDS, _SAMPLED_ROWS = 3, 8, 2000
_LEAST_SHIFT, _FALSE_CHANCE = 1.5, 0.01
"""In standard deviations of the sensor's own scatter; and for each sound sensor."""


def drifting_candidates(
    log: EngineLog, training: Flags, forced: tuple[str, ...], progress: Progress
) -> Iterator[tuple[str, str]]:
    """Each such candidate, with the engine in which it moved furthest.

    It has moved, by the engine's last rows, from where training and the steady columns would
    put it, and the other engines did not move with it then, as they do with the seasons.
    """
    fixed = {*forced, *log.roles.named().values()}
    fixed |= {name for name, values in log.candidates.items() if _is_set_point(values)}
    names = sorted(log.candidates, key=lambda name: name not in fixed)
    engine, step = log.by_row(np.arange(len(log.engines))), len(log) // _MOST_ROWS + 1
    trained = np.bincount(engine[training], minlength=len(log.engines)) >= _FEWEST_ROWS * step
    before, after = (
        np.flatnonzero(rows & trained[engine])[::step] for rows in (training, ~training)
    )
    if not names or len(after) < _FEWEST_ROWS or len(before) < 3 * _FEWEST_ROWS:
        return
    past, later = (_readings(log, names, at, progress) for at in (before, after))
    means, rows = _means(past, engine[before], len(log.engines))
    past, later = np.nan_to_num(past - means[engine[before]]), later - means[engine[after]]
    periods = _periods(later, engine[after], log.time[after])
    judged, counts = periods.engines, periods.rows
    if not len(judged):
        return
    spread = np.sqrt(np.mean(past**2, axis=0))
    gram, freedom = past.T @ past, len(past) - trained.sum()
    # What the columns taken as steady leave of each column is `readings @ blend`.
    blend, waiting = np.eye(len(gram)), list(range(len(gram)))
    given, typical = 2 + sum(name in fixed for name in names), float(np.median(rows[trained]))
    while waiting:
        progress.check()
        squares = np.einsum("ij,ij->j", blend, gram @ blend)
        alive = squares > 1e-10 * len(past) * spread**2
        sizes = np.abs(periods.shifts(blend)) / np.sqrt(np.where(alive, squares / freedom, np.inf))
        worst = sizes.max(axis=0)
        place = waiting[0] if waiting[0] < given else min(waiting, key=worst.__getitem__)
        if place >= given and worst[place] > _LEAST_SHIFT:
            parts = np.split(past @ blend[:, place], np.flatnonzero(np.diff(engine[before])) + 1)
            scatter = np.sqrt(squares[place] / freedom)
            noise = fit_memory([part / scatter for part in parts], progress)
            pattern = noise.lasting, noise.persistence
            variance = baseline_swing(*pattern, typical) / typical
            variance = variance + baseline_swing(*pattern, counts) / counts
            # The fleet's median shift is uncertain too.
            limit = -stdtrit(freedom, _FALSE_CHANCE / 2 / len(judged) / len(names)) * 1.2
            sure = sizes[:, place] > np.maximum(limit * noise.scatter * variance**0.5, _LEAST_SHIFT)
            if sure.any():
                waiting.remove(place)
                yield names[place - 2], log.engines[judged[int((sizes[:, place] * sure).argmax())]]
                continue
        waiting.remove(place)
        if alive[place] and freedom > 3 * _FEWEST_ROWS:
            slopes = blend[:, place] @ gram @ blend / squares[place]
            # A column that this one barely explains would gain only its chance shifts.
            slopes *= slopes**2 * squares[place] > squares * 10 / freedom
            blend, freedom = blend - np.outer(blend[:, place], slopes), freedom - 1


def _is_set_point(values: Floats) -> bool:
    """It keeps to a few narrow bands. Against a worn compressor, it would seem to drift."""
    sample = values[:: len(values) // _SAMPLED_ROWS + 1]
    if not len(sample := sample[np.isfinite(sample)]):
        return False
    low, high = np.quantile(sample, (0.01, 0.99))
    hundredths = np.round(100 * (np.clip(sample, low, high) - low) / (high - low or 1.0))
    return len(np.unique(hundredths)) <= _MOST_BANDS


def _readings(log: EngineLog, names: list[str], at: Ints, progress: Progress) -> Floats:
    columns = [log.log_ambient[at], log.log_ratio[at]]
    for name in names:
        progress.check()
        columns.append(log.candidates[name][log.rows[at]])
    values = np.column_stack(columns)
    low, high = fences(values[:: len(at) // _SAMPLED_ROWS + 1])
    return np.where((values < low) | (values > high), np.nan, values)


def _means(values: Floats, group: Ints, groups: int) -> tuple[Floats, Ints]:
    """Each group's means, NaN for a column with too few readings; and its number of rows."""
    known = np.isfinite(values)
    sums, counts = (
        np.column_stack([np.bincount(group, column, groups) for column in table.T])
        for table in (np.where(known, values, 0.0), known)
    )
    return sums / np.where(counts < _FEWEST_ROWS, np.nan, counts), np.bincount(group, None, groups)


@dataclass(frozen=True, eq=False)
class _Periods:
    """The `means` of the `engines`, by engine, period and column; NaN for a period that an engine
    has too few rows in. `last` is each one's last period, which has `rows`."""

    engines: Ints
    means: Floats
    last: Ints
    rows: Floats

    def shifts(self, blend: Floats) -> Floats:
        """Of each blend of columns: every engine's mean in its last period, less the fleet's."""
        blended = self.means @ blend
        shifts = blended[np.arange(len(self.last)), self.last]
        for period in np.unique(self.last):
            peers = blended[np.isfinite(self.means[:, period, 0]), period]
            if len(peers) >= _FEWEST_PEERS:
                shifts[self.last == period] -= np.median(peers, axis=0)
        return shifts


def _periods(values: Floats, engine: Ints, time: Floats) -> _Periods:
    engines, engine = np.unique(engine, return_inverse=True)
    count = int(np.clip(len(time) // len(engines) // (2 * _FEWEST_ROWS), 1, _PERIODS))
    period = np.searchsorted(np.quantile(time, np.arange(1, count) / count), time)
    cells, rows = _means(values, engine * count + period, len(engines) * count)
    means, rows = (
        np.ma.masked_invalid(cells.reshape(len(engines), count, -1)),
        rows.reshape(-1, count),
    )
    # A column that an engine lacks in a period is taken to be like the fleet's.
    filled = np.where(np.ma.getmaskarray(means), np.ma.median(means, axis=0).filled(0.0), means)
    filled[rows < _FEWEST_ROWS] = np.nan
    judged = np.flatnonzero((rows >= _FEWEST_ROWS).any(axis=1))
    last = count - 1 - (rows[judged, ::-1] >= _FEWEST_ROWS).argmax(axis=1)
    return _Periods(engines[judged], filled[judged], last, rows[judged, last] * 1.0)
