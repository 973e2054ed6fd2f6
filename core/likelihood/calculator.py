"""The everyday questions: B-life, reliability at an age, mean life and further risk."""

import math
from dataclasses import dataclass

import numpy as np

from core.errors import InputError, Problem
from core.formatting import (
    number,
    percent,
    quantity,
    rough_percent,
    rounded,
    rounded_down,
    rounded_up,
)
from core.life import measures
from core.life.bounds.methods import Bounds
from core.life.data import LifeData
from core.life.weibayes import ZeroFailureBounds, least_scale
from core.likelihood.caveats import far_age_problems
from core.likelihood.estimates import Figures, assumption, bound_headings, stated
from core.progress import SILENT, Progress
from core.results import ResultTable


@dataclass(frozen=True, eq=False)
class Calculation:
    """`further_risk` is the chance that a unit sound at `age` fails within `further` usage."""

    share_failed: float
    age: float
    further: float
    b_life: Figures
    reliability: Figures
    mean_life: Figures
    further_risk: Figures
    life_sentence: str
    risk_sentence: str
    table: ResultTable
    problems: tuple[Problem, ...]


def calculate(
    data: LifeData,
    bounds: Bounds,
    share_failed: float = 0.1,
    age: float | None = None,
    further: float | None = None,
    progress: Progress = SILENT,
) -> Calculation:
    """By default `age` is about that of the oldest running unit, and `further` a fifth of it."""
    usual = _usual_age(data)
    age = usual if age is None else age
    further = rounded((age or usual) / 5, 1) if further is None else further
    if not 0 < share_failed < 1:
        raise InputError(
            "The share failed of a B-life must be above 0 % and below 100 %.", code="bad-setting"
        )
    if not (age >= 0 and further > 0 and math.isfinite(age + further)):
        raise InputError(
            "The age must be zero or more, and the further usage more than zero.",
            code="bad-setting",
        )
    family, unit = bounds.family, data.usage_unit
    life, sound, mean, risk = (
        bounds.on(measure, progress).single
        for measure in (
            measures.b_life(family, share_failed),
            measures.reliability(family, age),
            measures.mean_life(family),
            measures.further_risk(family, age, further),
        )
    )
    if isinstance(bounds, ZeroFailureBounds):
        sound, risk = (math.nan, sound[1], 1.0), (math.nan, 0.0, risk[2])
    if age == 0:
        sound = 1.0, 1.0, 1.0
    at, more, share = quantity(age, unit, 6), quantity(further, unit, 6), 100 * share_failed
    rows = [
        (f"B{number(share, 6)} life" + (f" ({unit})" if unit else ""), *life),
        (f"Reliability at {at}", *map(percent, sound)),
        ("Mean life" + (f" ({unit})" if unit else ""), *mean),
        (f"Risk over a further {more}, if sound at {at}", *map(percent, risk)),
    ]
    note = f"{assumption(family)}{bounds.name}."
    if bounds.confidence.one_sided:
        note += " Each bound holds on its own."
    if family.fixed_shape and not isinstance(bounds, ZeroFailureBounds):
        note += _classical_bound(data, bounds, share_failed)
    table = ResultTable.of_rows(
        f"{bounds.title} calculator", bound_headings(data.failures), rows, note
    )
    return Calculation(
        *(share_failed, age, further, life, sound, mean, risk),
        assumption(family) + failing_by(share_failed, life, unit, bounds),
        f"A unit sound at {at} has {_risk_words(risk, bounds)} of failing in the next {more}.",
        table,
        tuple(far_age_problems(data, max(age + further, life[0]))),
    )


def failing_by(share_failed: float, life: Figures, unit: str, bounds: Bounds) -> str:
    """A B-life as a sentence."""
    failed, sound = (f"{number(100 * s, 6)}\u00a0%" for s in (share_failed, 1 - share_failed))
    if math.isnan(life[0]):
        return f"{sound} of new units reach {stated(life, unit, bounds)}."
    if life[0] < math.inf:
        return f"{failed} of new units fail by {stated(life, unit, bounds)}."
    never = f"On this fit, fewer than {failed} of new units ever fail"
    if math.isinf(life[1]):
        return f"{never}."
    return f"{never}; {sound} reach {stated((math.nan, life[1], life[2]), unit, bounds)}."


def _usual_age(data: LifeData) -> float:
    running = data.running & (data.count > 0) & (data.lower > 0)
    oldest = data.lower[running].max() if running.any() else np.median(data.ages[data.ages > 0])
    step = 10.0 ** (math.floor(math.log10(oldest)) - 1)
    return rounded(math.floor(oldest / step * (1 + 1e-12)) * step, 2)


def _risk_words(risk: Figures, bounds: Bounds) -> str:
    value, low, high = map(rough_percent, risk, (rounded, rounded_down, rounded_up))
    sure = f"{bounds.confidence.percent} sure"
    if math.isnan(risk[0]):
        return f"a risk of at most {high} ({sure})"
    limits = f"at most {high}" if bounds.confidence.one_sided else f"{low} to {high}"
    return f"a risk of {value} ({sure}: {limits})"


def _classical_bound(data: LifeData, bounds: Bounds, share_failed: float) -> str:
    if not (data.exact | data.running).all():
        return ""
    shape = bounds.family.fixed_shape or 1.0
    scale = least_scale(data, shape, bounds.confidence.level)
    life = measures.b_life(bounds.family, share_failed).at(shape, scale)[0]
    return (
        f" The classical chi-square lower bound on the B-life, one-sided at "
        f"{bounds.confidence.percent}, is {quantity(life, data.usage_unit)}."
    )
