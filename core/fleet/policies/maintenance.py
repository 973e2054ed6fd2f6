"""When to inspect each unit, and at what age to replace sound ones."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.errors import InputError, Problem
from core.fleet.forecasts.register import remark_column, times_to_use, unit_columns
from core.fleet.forecasts.residual import residual_life
from core.fleet.policies.replacement import SMALLEST_SAVING, CostCurve, cost_curve
from core.fleet.study import FleetStudy
from core.formatting import (
    counted,
    estimate,
    labelled,
    number,
    percent,
    quantity,
    rough_percent,
    rounded_down,
    three_digits,
)
from core.likelihood.caveats import far_age_problems
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable


@dataclass(frozen=True, eq=False)
class Inspections:
    """`usage` from each entry's recorded age brings its risk to the chosen one, after `times`.

    Both follow the inventory; `order` lists its entries as `table` does, soonest first.
    The `overdue` are taken to have had that usage by the start, and lead in order of their risk.
    """

    order: Ints
    usage: Floats
    times: Floats
    overdue: Flags
    table: ResultTable
    sentence: str
    problems: tuple[Problem, ...] = ()


def inspection_plan(study: FleetStudy, progress: Progress = SILENT) -> Inspections:
    if study.life.bound:
        raise InputError.of(study.life.problems[0])
    clock, inventory, risk = study.clock, study.inventory, study.settings.inspection_risk
    usage = residual_life(study.lives, inventory.ages, risk, progress, study.fleet.groups)
    times = times_to_use(study, usage)
    unseen, overdue = study.fleet.unseen, study.fleet.unseen > usage
    so_far = np.full(len(usage), np.nan)
    so_far[overdue] = study.fleet.take(overdue).risks(study.lives, unseen[overdue], progress)
    order = np.lexsort((usage, -np.nan_to_num(so_far), times))
    columns = unit_columns(study, order)
    columns += [
        (Heading(labelled("Inspect after", study.unit), three_digits), usage[order]),
        (
            Heading(labelled("Inspect at age", study.unit), three_digits),
            (inventory.ages + usage)[order],
        ),
    ]
    if overdue.any():
        columns.append((Heading("Risk already run", percent), so_far[order]))
    elif clock.yearly:
        title = "Years from the start" if clock.start else "Years to go"
        years = Heading(title, lambda t: "never" if t == np.inf else three_digits(t))
        columns.append((years, times[order]))
    if clock.start:
        fell_due = np.divide(usage - unseen, study.rates.values, out=times.copy(), where=overdue)
        years_due = clock.calendar_years(fell_due)
        columns.append((Heading("Year due", clock.show_year), years_due[order]))
    note = (
        f"A unit's chance of failing between its recorded age and its inspection is "
        f"{percent(risk)}. {study.basis}"
    )
    columns += remark_column(study, order)
    table = ResultTable.of_columns("Next inspections", columns, note)
    if not len(inventory):
        return Inspections(order, usage, times, overdue, table, study.empty_sentence)
    first, late = int(order[0]), order[: overdue.sum()]
    if len(late):
        then = f" Then {inventory.listed(late[1:], 2)}." if len(late) > 1 else ""
        sentence = (
            f"Overdue: inspect {study.named(first)} first, at once. Its risk since it was last "
            f"seen is already {rough_percent(so_far[first])}, against {percent(risk)} "
            f"accepted.{then}"
        )
    else:
        further = rounded_down(usage[first] - unseen[first], 2)
        sentence = (
            f"To keep each unit's risk to {percent(risk)}, inspect {study.named(first)} first, "
            f"after a further {quantity(further, study.unit)}."
        )
    if clock.yearly:
        sentence += f" Due {clock.by(1)}: {counted(inventory.counts[times <= 1].sum(), 'unit')}"
        sentence += f", {inventory.counts[late].sum():,.0f} of them overdue." if len(late) else "."
    problems = _far_age(study, float((inventory.ages + usage).max()))
    return Inspections(order, usage, times, overdue, table, study.said(sentence), tuple(problems))


@dataclass(frozen=True, eq=False)
class ReplacementAge:
    curve: CostCurve
    plug_in: CostCurve | None
    table: ResultTable
    sentence: str
    problems: tuple[Problem, ...]


def replacement_age(study: FleetStudy, progress: Progress = SILENT) -> ReplacementAge:
    ratio, inventory = study.settings.cost_ratio, study.inventory
    lives, kinds = study.lives, np.zeros(0, dtype=np.int64)
    if study.life.linked:
        kinds = np.bincount(study.life.linked.new_groups)
        lives = lives.of_group(int(kinds.argmax()))
    curve = cost_curve(lives, ratio, progress)
    plug_in = cost_curve(study.plug_in, ratio, progress) if study.plug_in else None
    unshown = curve.best_age is not None and not study.life.shows_wear_out(progress)
    if unshown and study.life.average:
        curve = replace(curve, best_age=None, saving=0.0)

    def past(made: CostCurve) -> int | None:
        if made.best_age is None:
            return None
        return int(inventory.counts[inventory.ages >= made.best_age].sum())

    table = ResultTable.of_rows(
        "Cost-optimal replacement age",
        [
            "Method",
            Heading(labelled("Best age", study.unit), estimate),
            Heading("Saving on running to failure", percent),
            "Running units past that age",
        ],
        [
            (name, made.best_age or "None", made.saving, past(made))
            for name, made in ((study.method.capitalize(), curve), ("Plug-in", plug_in))
            if made
        ],
        f"A failure costs {number(ratio)} planned replacements, and is noticed at once. Costs are "
        "long-run averages per unit of usage, not discounted.",
    )
    if curve.best_age is None and ratio > 1 and not (study.data.failures or study.life.linked):
        sentence = "No unit has failed yet, so the data cannot show whether a replacement age pays."
    elif unshown and curve.best_age is None:
        sentence = (
            "The records do not show that old units fail more readily than new ones, so no "
            "replacement age is advised. If you know that they do, state a shape above 1."
        )
    elif curve.best_age is None:
        sentence = f"No replacement age pays, so run units to failure: {_why_none(study)}."
    else:
        sentence = (
            f"If a failure costs {number(ratio)} times a planned replacement, replace units at "
            f"{estimate(curve.best_age, 3, study.unit)}: that costs "
            f"{rough_percent(curve.saving)} less than running them to failure. "
            f"Already past it: {counted(past(curve) or 0, 'unit')}."
        )
    problems = _far_age(study, curve.best_age or 0.0)
    if np.count_nonzero(kinds) > 1:
        message = "The units differ in design or in stress. This age is for the commonest kind."
        problems.append(Problem(message, code="age-for-one-kind"))
    if unshown and curve.best_age:
        message = (
            "The records alone do not show wear-out, so this saving may be none. If there is no "
            "wear-out, replacing sound units only adds cost."
        )
        problems.insert(0, Problem(message, code="wear-out-not-shown"))
    return ReplacementAge(curve, plug_in, table, sentence, tuple(problems))


def _far_age(study: FleetStudy, age: float) -> list[Problem]:
    """A linked life does not rest on the ages on record."""
    return [] if study.life.linked else far_age_problems(study.data, age)


def _why_none(study: FleetStudy) -> str:
    ratio, lives = study.settings.cost_ratio, study.lives
    if ratio <= 1:
        return "a failure costs no more than a planned replacement"
    if lives.chance_of_wear_out() <= 0.5:
        if (family := study.life.family) and not family.power_law_hazard:
            return f"as a {family.spoken} life, the data do not show risk still rising at mid-life"
        return "the data do not show old units failing more readily than new ones"
    return (
        f"wear-out is too slight or too doubtful for any age to save {percent(SMALLEST_SAVING)} "
        f"when a failure costs {number(ratio)} times a planned replacement"
    )
