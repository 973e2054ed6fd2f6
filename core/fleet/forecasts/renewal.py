"""Failures where failed units are replaced, and the replacements can fail in their turn."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Ints
from core.errors import InputError, Problem
from core.fleet.forecasts.counts import CountLaw, Forecast
from core.fleet.forecasts.renewal_kernel import MOST_RENEWALS, Rows, simulate
from core.fleet.units import Fleet
from core.formatting import number, percent
from core.life.lives import Lives
from core.progress import SILENT, Progress

MOST_DRAWS, FEWEST_DRAWS = 20_000, 400
_USUAL_WORK, _MOST_WORK = 1.5e7, 6e8
_TOLERATED_CUT_SHORT = 0.005
_USUAL_KNOTS = 160
_EXPONENTIAL_SKEW = 1e-9 - np.log(np.log(2))
"""log(mean / median) of an exponential life, and a margin for rounding."""
_CURE = "Check that the rates are in the same unit as the ages, or look less far ahead."


class Runaway(InputError):
    """Life is so short beside the usage that the replacements cannot be followed."""


@dataclass(frozen=True, eq=False)
class RenewalForecast(Forecast):
    """`draws` fleets were simulated."""

    draws: int
    problems: tuple[Problem, ...]


def with_replacement(
    present: Forecast,
    fleet: Fleet,
    lives: Lives,
    seed: int = 1,
    draws: int = MOST_DRAWS,
    progress: Progress = SILENT,
) -> RenewalForecast:
    """Add the replacements' failures to `present`, the forecast for the same fleet and lives.

    Up to `draws` fleets are simulated, fewer for a large fleet. Only the replacements carry
    simulation error: the present units keep their exact distribution. Raises `Runaway`.
    """
    fleet = fleet.at_risk(progress)
    if not len(fleet):
        return RenewalForecast(present.times, present.cumulative, present.periods, draws, ())
    draws = _affordable_draws(present, fleet, lives, draws)
    with np.errstate(divide="ignore"):
        logs = np.log([fleet.ages, fleet.ages + fleet.usage_by(present.times[-1])])
    used, places = np.unique(np.append(fleet.groups, fleet.new_groups), return_inverse=True)
    groups, new_groups = places.reshape(2, -1)
    order = np.array([np.lexsort((ages, groups)) for ages in logs])
    columns = fleet.ages, fleet.unseen, fleet.rates, fleet.counts
    rows = Rows(*columns, groups, new_groups, logs, order, np.empty_like(logs))
    failures = np.zeros((2, len(present.times), draws), dtype=np.int64)
    cut_short, random = np.zeros(draws, dtype=bool), np.random.default_rng(seed)
    # Shuffled, so that the order of the lives cannot decide how tied counts are ranked.
    picks, done = lives.resampled(draws)[random.permutation(draws)], 0
    for block, model, own in lives.blocks(_USUAL_KNOTS * len(used)):
        chosen = np.flatnonzero((picks >= block.start) & (picks < block.stop))
        if not len(chosen):
            continue
        needed, which = np.unique(picks[chosen] - block.start + own.start, return_inverse=True)
        each = model.take(needed, used).stacked(len(used)).hazard_table()
        tables = np.ascontiguousarray(each.reshape(len(needed), len(used), 3, -1))
        drawn, place = np.column_stack([chosen, which]), np.zeros(3, dtype=np.int64)
        if each.shape[2] > 1 or len(used) > 1:
            # Looking up the rows' hazards is then the main work, so each life's is done once.
            drawn = drawn[np.argsort(which, kind="stable")]
        while place[0] < len(drawn):
            progress((done + place[0]) / draws, "Simulating replacements")
            simulate(rows, tables, drawn, present.times, failures, cut_short, place, random)
            if cut_short.mean() > _TOLERATED_CUT_SHORT:
                raise _too_short()
        done += len(drawn)
    problems: tuple[Problem, ...] = ()
    if cut_short.any():
        message = (
            f"In {percent(cut_short.mean())} of the simulated fleets a unit was replaced over "
            f"{MOST_RENEWALS:,} times and was followed no further, so the expected failures with "
            f"replacement are too low. {_CURE}"
        )
        problems = (Problem(message, code="renewals-cut-short"),)
    join = partial(_joined, progress=progress)
    cumulative = tuple(map(join, present.cumulative, *failures.cumsum(axis=1)))
    periods = tuple(map(join, present.periods, *failures))
    return RenewalForecast(present.times, cumulative, periods, draws, problems)


def _too_short() -> Runaway:
    return Runaway(
        "Failures with replacement are not forecast: life may be so short beside the usage that "
        f"a unit is replaced over {MOST_RENEWALS:,} times. {_CURE}",
        code="no-renewal-forecast",
    )


def _affordable_draws(present: Forecast, fleet: Fleet, lives: Lives, wanted: int) -> int:
    """From a rough count of the work in one draw, so that the same input gets the same draws."""
    busiest = lives.of_group(
        int(np.bincount(fleet.new_groups, fleet.counts * fleet.rates).argmax())
    )
    log_medians, log_means = (
        busiest.each(ask)[:, 0]
        for ask in (lambda model: model.log_age_at(np.log([2.0])), lambda model: model.log_mean())
    )
    with np.errstate(over="ignore", divide="ignore"):
        each = np.exp(np.log(fleet.total_rate * present.times[-1] / fleet.units) - log_medians)
    # Where life scatters more than an exponential one, a long life may yet end the run.
    regular = log_means < log_medians + _EXPONENTIAL_SKEW
    if lives.weights[(each > MOST_RENEWALS) & regular].sum() > _TOLERATED_CUT_SHORT:
        raise _too_short()
    failures = present.cumulative[-1].expected
    failures *= 1 + float(lives.weights @ np.minimum(each, MOST_RENEWALS))
    work = len(fleet) + 2 * failures
    if work * FEWEST_DRAWS > _MOST_WORK:
        raise Runaway(
            f"Failures with replacement are not forecast: some {number(failures, 2)} of them "
            f"are too many to simulate. {_CURE}",
            code="no-renewal-forecast",
        )
    return min(wanted, max(FEWEST_DRAWS, int(_USUAL_WORK / work)))


def _joined(exact: CountLaw, first: Ints, later: Ints, progress: Progress) -> CountLaw:
    """Each draw's count of first failures gives way to the exact quantile of the same rank."""
    progress.check()
    if not later.any():
        return exact
    order = np.argsort(first.astype(np.uint16) if first.max() < 2**16 else first, kind="stable")
    ranked = exact.quantiles((np.arange(len(first)) + 0.5) / len(first))
    return CountLaw.of_sample(exact.expected + float(later.mean()), ranked + later[order])
