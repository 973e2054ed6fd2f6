"""Tells the columns that set an engine's conditions from those that show its wear."""

from collections.abc import Sequence

import numpy as np
from scipy.special import fdtrc, ndtr, stdtr

from core.arrays import Flags, Floats, Ints
from core.engines.fitting.model import SetAside, as_matrix
from core.engines.fitting.wild_rows import fences
from core.engines.remaining.model import FEW_HISTORIES, Conditions
from core.engines.remaining.regimes import find_regimes, nearest_regime
from core.engines.remaining.runs import Runs
from core.progress import Progress

_SAMPLED_ROWS = 8000
_SOUND, _WORN = 0.4, 0.85
"""Shares of a life: before the first an engine is taken as sound, and after the second as worn."""
_TREND_CHANCE = 0.01
_MOST_DRIVERS, _ROWS_PER_TERM = 6, 10
# Of some other column's variance, beyond what chance would give.
_DRIVEN = 0.1


def learn_conditions(
    runs: Runs, given: Sequence[str] | None, progress: Progress
) -> tuple[Conditions, list[SetAside]]:
    """`given` names the conditions, if the user knows them. Every engine must span some time."""
    rows = runs.spaced(max(_SAMPLED_ROWS // len(runs.engines), 30))
    readings, engine = runs.readings[rows], runs.engine[rows]
    share = (runs.elapsed / (runs.elapsed + runs.left))[rows]
    places = [p for p, name in enumerate(runs.columns) if given is None or name in given]
    centres, spreads, markers, regime = _regimes(readings, places, share > _WORN, progress)
    centred = np.where(regime[:, None] < 0, np.nan, readings - centres[regime])
    lowest, highest = fences(centred)
    centred = np.where((centred < lowest) | (centred > highest), np.nan, centred) / spreads
    drivers, sensors = _sorted_columns(centred, engine, share, places, given is None, progress)
    slopes, rest = _driven(centred, drivers, sensors, share <= _SOUND)
    overall = _scatter(rest)
    # A sensor may be stuck, or seldom read, in one regime.
    scales = [np.maximum(_scatter(rest[regime == r]), overall / 3) for r in range(len(centres))]
    conditions = Conditions(
        runs.columns,
        as_matrix(centres),
        tuple(spreads.tolist()),
        tuple(lowest.tolist()),
        tuple(highest.tolist()),
        tuple(markers),
        tuple(drivers),
        tuple(sensors),
        as_matrix(slopes),
        as_matrix(np.array(scales)),
    )
    idle = [name for p, name in enumerate(runs.columns) if p not in (*drivers, *sensors)]
    return conditions, [SetAside(name, "does not change as failure nears") for name in idle]


def departures(
    conditions: Conditions, readings: Floats, progress: Progress
) -> tuple[Floats, Flags]:
    """Of the sensors, NaN where unknown; and which cells of `readings` were too wild to use."""
    centres, spreads = np.array(conditions.centres), np.array(conditions.spreads)
    markers, sensors = list(conditions.markers), list(conditions.sensors)
    slopes, scales = np.array(conditions.slopes), np.array(conditions.scales)
    apart, wild = np.empty((len(readings), len(sensors))), np.empty(readings.shape, dtype=bool)
    for start in range(0, len(readings), _SAMPLED_ROWS):
        progress.check()
        block = slice(start, start + _SAMPLED_ROWS)
        regime = nearest_regime(readings[block, markers], centres[:, markers], spreads[markers])
        centred = np.where(regime[:, None] < 0, np.nan, readings[block] - centres[regime])
        wild[block] = (centred < conditions.lowest) | (centred > conditions.highest)
        centred = np.where(wild[block], np.nan, centred) / spreads
        expected = _terms(centred[:, list(conditions.drivers)]) @ slopes
        apart[block] = (centred[:, sensors] - expected) / scales[regime]
    return apart, wild


def _regimes(
    readings: Floats, places: list[int], late: Flags, progress: Progress
) -> tuple[Floats, Floats, list[int], Ints]:
    """The centres, each column's spread about them, the columns that mark them, and each row's."""
    regime = find_regimes(readings[:, places], late, progress)
    known = np.ma.masked_invalid(readings)
    medians = [np.ma.median(known[regime == r], axis=0) for r in range(regime.max() + 1)]
    centres = np.array([np.ma.filled(median, np.nan) for median in medians])
    centres = np.where(np.isnan(centres), np.ma.median(known, axis=0).filled(0.0), centres)
    within = (readings - centres[regime])[regime >= 0]
    lowest, highest = fences(within)
    spreads = _scatter(np.where((within < lowest) | (within > highest), np.nan, within))
    between = centres.std(axis=0)
    markers = [place for place in places if between[place] > spreads[place] / 2]
    spreads = np.maximum(spreads, between / 100)
    spreads[spreads == 0] = 1.0
    if markers:
        regime = nearest_regime(readings[:, markers], centres[:, markers], spreads[markers])
        return centres, spreads, markers, regime
    return centres.mean(axis=0)[None], spreads, markers, np.zeros_like(regime)


def _sorted_columns(
    centred: Floats,
    engine: Ints,
    share: Floats,
    places: list[int],
    search: bool,
    progress: Progress,
) -> tuple[list[int], list[int]]:
    """The drivers, and the sensors. A driver moves other columns and has no trend with age.

    A sensor's trend may show only once the drivers are allowed for, so they are taken one at a
    time, the least trending first.
    """
    sound = share <= _SOUND
    varying = [int(place) for place in np.flatnonzero(_scatter(centred) > 1e-9)]
    drivers = [] if search else [place for place in varying if place in places]
    while True:
        progress.check()
        others = [place for place in varying if place not in drivers]
        rest = _driven(centred, drivers, others, sound)[1]
        alive = _scatter(rest) > 1e-6
        chances = np.where(alive, _trend_chances(rest, engine, share), 1.0)
        calm = (chances > _TREND_CHANCE) & alive & _drives_others(rest[sound] * alive)
        if not (search and calm.any() and len(drivers) < _MOST_DRIVERS):
            return drivers, [others[at] for at in np.flatnonzero(chances <= _TREND_CHANCE)]
        drivers.append(others[int(np.argmax(chances * calm))])


def _terms(drivers: Floats, curved: bool = True) -> Floats:
    first, second = np.triu_indices(drivers.shape[1])
    products = drivers[:, first] * drivers[:, second] * curved
    return np.column_stack([np.ones(len(drivers)), drivers, products])


def _driven(
    centred: Floats, drivers: list[int], sensors: list[int], sound: Flags
) -> tuple[Floats, Floats]:
    """The slopes of sound engines' sensors on the drivers' terms, and what those leave."""
    terms = _terms(centred[:, drivers])
    usable = sound & np.isfinite(terms).all(axis=1)
    if usable.sum() < _ROWS_PER_TERM * terms.shape[1]:
        terms = _terms(centred[:, drivers], curved=False)
    slopes = np.zeros((terms.shape[1], len(sensors)))
    for at, place in enumerate(sensors):
        rows = usable & np.isfinite(centred[:, place])
        known = terms[rows]
        gram = known.T @ known + 1e-9 * (len(known) + 1) * np.eye(terms.shape[1])
        slopes[:, at] = np.linalg.solve(gram, known.T @ centred[rows, place])
    return slopes, centred[:, sensors] - terms @ slopes


def _scatter(values: Floats) -> Floats:
    """Each column's standard deviation, and 0 for one with no readings."""
    if not values.size:
        return np.zeros(values.shape[1])
    return np.ma.masked_invalid(values).std(axis=0).filled(0.0)


def _drives_others(values: Floats) -> Flags:
    known = np.nan_to_num(values)
    unit = known / np.maximum(np.linalg.norm(known, axis=0), 1e-300)
    shared = (unit.T @ unit) ** 2 * (1 - np.eye(values.shape[1]))
    return shared.max(axis=0, initial=0.0) > _DRIVEN + 10 / len(values)


def _trend_chances(values: Floats, engine: Ints, share: Floats) -> Floats:
    """For each column, the p-value of no change between an engine's youth and its end.

    Engines may all move one way, or each its own way and further than they moved while sound.
    """

    def means(rows: Flags) -> np.ma.MaskedArray:
        known = np.isfinite(values[rows])
        sums, counts = np.zeros((2, engine[-1] + 1, values.shape[1]))
        np.add.at(sums, engine[rows], np.where(known, values[rows], 0.0))
        np.add.at(counts, engine[rows], known)
        return np.ma.masked_invalid(sums / counts)

    with np.errstate(all="ignore"):
        young = means(share < 1 - _WORN)
        early = means((share > _SOUND) & (share <= _SOUND + 1 - _WORN)) - young
        worn = means(share > _WORN)
        late, whole = worn - young, worn - means(share <= _SOUND)
        count = whole.count(axis=0)
        t = np.abs(whole.mean(axis=0)) / np.ma.maximum(whole.std(axis=0, ddof=1), 1e-12)
        one_way = 2 * stdtr(count - 1, -np.ma.filled(t, 0.0) * np.sqrt(count))
        # Halved, since anything that wanders moves twice as far, squared, in twice the time.
        ratio = np.ma.filled((late**2).mean(axis=0) / (early**2).mean(axis=0), 0.0) / 2
        either_way = fdtrc(late.count(axis=0), early.count(axis=0), ratio)
        by_rows = _row_trend_chances(values, share) if engine[-1] + 1 < FEW_HISTORIES else 1.0
    return np.fmin(np.fmin(one_way, either_way), np.fmin(by_rows, 1.0))


def _row_trend_chances(values: Floats, share: Floats) -> Floats:
    """Few engines give a weak test, so their rows count too, discounted for autocorrelation."""
    known = np.isfinite(values)
    wear = known * (share**3 - np.mean(share**3))[:, None]
    centred = np.nan_to_num(values - np.nansum(values, axis=0) / known.sum(axis=0))
    slope = (wear * centred).sum(axis=0) / (wear**2).sum(axis=0)
    rest = centred - slope * wear
    memory = np.clip((rest[1:] * rest[:-1]).sum(axis=0) / (rest**2).sum(axis=0), 0, 0.99)
    variance = (rest**2).sum(axis=0) / (wear**2).sum(axis=0) / known.sum(axis=0)
    return 2 * ndtr(-np.abs(slope) / np.sqrt(variance * (1 + memory) / (1 - memory)))
