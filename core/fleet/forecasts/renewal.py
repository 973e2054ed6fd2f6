"""Failures where failed units are replaced, and the replacements can fail in their turn."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Ints
from core.errors import InputError, Problem
from core.fleet.forecasts.counts import CountLaw, Forecast
from core.fleet.forecasts.renewal_kernel import MOST_RENEWALS, simulate
from core.fleet.lives import Lives
from core.fleet.units import Fleet
from core.formatting import number, percent
from core.progress import SILENT, Progress

MOST_DRAWS, FEWEST_DRAWS = 20_000, 400
_USUAL_WORK, _MOST_WORK = 1.5e7, 6e8
_TOLERATED_CUT_SHORT = 0.005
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
    rows = np.ascontiguousarray(
        np.column_stack([fleet.ages, *logs, fleet.unseen, fleet.rates, fleet.counts])
    )
    drawn = np.column_stack(lives.resampled(draws))
    failures = np.zeros((2, len(present.times), draws), dtype=np.int64)
    cut_short, place = np.zeros(draws, dtype=bool), np.zeros(3, dtype=np.int64)
    random = np.random.default_rng(seed)
    # Shuffled, so that the order of the lives cannot decide how tied counts are ranked.
    drawn = drawn[random.permutation(draws)]
    while place[0] < draws:
        progress(place[0] / draws, "Simulating replacements")
        simulate(rows, drawn, present.times, failures, cut_short, place, random)
        if cut_short.mean() > _TOLERATED_CUT_SHORT:
            raise _too_short()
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
    log_medians = lives.log_scales + np.log(np.log(2)) / lives.shapes
    with np.errstate(over="ignore", divide="ignore"):
        each = np.exp(np.log(fleet.total_rate * present.times[-1] / fleet.units) - log_medians)
    if lives.weights[(each > MOST_RENEWALS) & (lives.shapes >= 1)].sum() > _TOLERATED_CUT_SHORT:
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
