"""What the probability, survival and hazard plots draw."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.errors import Problem
from core.formatting import quantity
from core.life import measures
from core.life.bounds.methods import Bounded, Bounds
from core.life.distributions.families import Family
from core.life.nonparametric import METHODS, position_method
from core.likelihood.analysis import LifeAnalysis
from core.likelihood.ranking import AnyFit
from core.progress import SILENT, Progress

_AGES = 120
_MOST_POINTS = 1500


@dataclass(frozen=True, eq=False)
class Observed:
    """Plotting positions, thinned where they overlap. `method` is their name in words."""

    ages: Floats
    shares: Floats
    method: str
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True, eq=False)
class Curve:
    ages: Floats
    heights: Bounded


def observed(
    analysis: LifeAnalysis,
    family: Family,
    method: str = "auto",
    progress: Progress = SILENT,
    fit: AnyFit | None = None,
) -> Observed:
    """The points of a probability plot. Under late entry they start from the fitted share.

    That is the share by `fit`, or else by the family's own fit.
    """
    ages, shares = analysis.points(method, progress)
    reached, problems = _reaching_first_entry(analysis, family, fit, progress)
    problems += _broken_watch(analysis, progress)
    shares = np.minimum(1 - reached + reached * shares, 1 - 1e-15)
    shown = _spread_out(np.log(ages), family.quantile(shares))
    title = METHODS[position_method(analysis.data, method)]
    return Observed(ages[shown], shares[shown], title, problems)


def observed_survival(
    analysis: LifeAnalysis, family: Family, progress: Progress = SILENT, fit: AnyFit | None = None
) -> Observed:
    """The share surviving, as a line: upright at exact failures, sloping between inspections."""
    steps, data = analysis.steps(progress), analysis.data
    reached, problems = _reaching_first_entry(analysis, family, fit, progress)
    shown = _spread_out(steps.ends, steps.failed)
    sound = reached * (1 - np.append(0.0, steps.failed[shown]))
    corners = np.column_stack([steps.starts[shown], steps.ends[shown]]).ravel()
    last = max(data.lower[data.count > 0].max(), corners.max(initial=steps.first_entry))
    ages = np.concatenate([[steps.first_entry], corners, [last]])
    problems += _broken_watch(analysis, progress)
    return Observed(ages, np.repeat(sound, 2), METHODS[steps.method], problems)


def _broken_watch(analysis: LifeAnalysis, progress: Progress) -> tuple[Problem, ...]:
    """Under late entry, all the units being watched may fail before others come in."""
    data = analysis.data
    if not data.entry.any():
        return ()
    steps = analysis.steps(progress)
    end = float(steps.ends[steps.failed == 1].min(initial=np.inf))
    if not data.lower[data.count > 0].max() > end:
        return ()
    text = (
        f"By {quantity(end, data.usage_unit)} every unit then being watched had failed, so the "
        "observed shares show nothing later. The fit uses all the records."
    )
    return (Problem(text, "note", code="late-entry-shares"),)


def _reaching_first_entry(
    analysis: LifeAnalysis, family: Family, fit: AnyFit | None, progress: Progress
) -> tuple[float, tuple[Problem, ...]]:
    data = analysis.data
    first = float(data.entry[data.count > 0].min())
    if first == 0:
        return 1.0, ()
    fit, age = fit or analysis.fit(family, progress), quantity(first, data.usage_unit)
    if fit.no_maximum:
        text = f"The observed shares are of the units that reach {age}: none was watched sooner."
        return 1.0, (Problem(text, "note", code="late-entry-shares"),)
    text = f"No unit was watched before {age}, so the observed shares start from the fit there."
    reached = math.exp(-fit.life.hazard(np.log([first]))[0, 0])
    return reached, (Problem(text, "note", code="late-entry-shares"),)


def _spread_out(x: Floats, y: Floats) -> Ints:
    """Indices of points spaced evenly along a rising curve, so that its sparse tails all stay."""
    if len(x) <= _MOST_POINTS:
        return np.arange(len(x))
    y = np.clip(y, -50, 50)
    along = sum((v - v[0]) / (v[-1] - v[0] or 1.0) for v in (x, y))
    picks = np.searchsorted(along, np.linspace(0, 2, _MOST_POINTS))
    return np.unique(np.append(np.minimum(picks, len(x) - 1), len(x) - 1))


def probability_ages(analysis: LifeAnalysis, points: Floats, also: float | None = None) -> Floats:
    """Ages evenly spaced in their logarithm, around the points and up to the oldest unit."""
    oldest = analysis.data.oldest_age
    first = float(points.min(initial=oldest)) if len(points) else oldest / 10
    room = min(max(oldest / first, 1.1) ** 0.3, 2.0)
    last = oldest * room
    if also is not None and last / 1.1 < also < 10 * oldest:
        last = also * 1.15
    return np.geomspace(first / room, last, _AGES)


def usage_ages(analysis: LifeAnalysis, bounds: Bounds, at_least: float = 0.0) -> Floats:
    """Evenly spaced ages, until nearly all have failed or well past the oldest unit."""
    oldest = analysis.data.oldest_age
    most = float(bounds.on(measures.b_life(bounds.family, [0.97, 0.97])).value[0])
    last = max(min(most, 2 * oldest) if math.isfinite(most) else 2 * oldest, at_least, 1e-300)
    return np.linspace(0.1 / _AGES, 1.05, _AGES) * min(last, 1e300)


def probability_curve(bounds: Bounds, ages: Floats, progress: Progress = SILENT) -> Curve:
    """Heights are z, which is `family.quantile` of the share failed."""
    return Curve(ages, bounds.on(measures.standard_age(ages), progress))


def survival_curve(bounds: Bounds, ages: Floats, progress: Progress = SILENT) -> Curve:
    return Curve(ages, bounds.on(measures.reliability(bounds.family, ages), progress))


def hazard_curve(bounds: Bounds, ages: Floats, progress: Progress = SILENT) -> Curve:
    return Curve(ages, bounds.on(measures.hazard(bounds.family, ages), progress))


def risk_curve(bounds: Bounds, age: float, further: float, progress: Progress = SILENT) -> Curve:
    """The risk of a unit sound at `age`, against further usage up to twice `further`."""
    usage = np.linspace(0.1 / _AGES, 2, _AGES) * min(further, 1e300)
    return Curve(usage, bounds.on(measures.further_risk(bounds.family, age, usage), progress))
