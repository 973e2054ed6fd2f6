"""The answers to "how many units?", in words and tables."""

import numpy as np

from core.errors import Problem
from core.formatting import counted, labelled, number, percent, quantity, three_digits
from core.models.chances import reliability
from core.models.planning.demonstration import Demonstration
from core.models.planning.plans import planned_law
from core.models.planning.precision import SampleSize
from core.results import Heading, ResultTable

_LIKELY_TO_PASS = 0.8


def _time(value: float, unit: str) -> str:
    return quantity(value, unit) if unit else f"a time of {number(value)}"


def demonstration_sentence(test: Demonstration) -> str:
    s = test.settings
    allowed, goal = s.allowed_failures, reliability(np.log1p(-s.reliability))
    where = "" if s.test_stress is None else f" at {planned_law(s).spell(s.test_stress)}"
    passing = (
        f"at most {allowed} {'fails' if allowed == 1 else 'fail'}" if allowed else "none fails"
    )
    return (
        f"Test {counted(test.units[allowed], 'unit')} for {_time(test.test_time, s.time_unit)}"
        f"{where}: if {passing}, reliability for {_time(s.mission_life or 0, s.time_unit)} in "
        f"service is at least {goal} with {percent(s.confidence)} confidence."
    )


def demonstration_table(test: Demonstration) -> ResultTable:
    rows, unit = range(len(test.units)), test.settings.time_unit
    columns: list[tuple[Heading | str, list[float]]] = [
        ("Failures allowed", [*rows]),
        ("Units", [*test.units]),
    ]
    if (risk := test.planned_risk) is not None:
        chances = [float(test.pass_chance(risk, allowed)) for allowed in rows]
        columns.append((Heading("Chance of passing, by the planning values", percent), chances))
    if test.family.fixed_shape:
        title = labelled("Or total time, replacing failed units", unit)
        columns.append((title, [test.total_time(allowed) for allowed in rows]))
    note = f"Binomial. Each unit's test is worth {counted(test.missions, 'mission')} in service."
    return ResultTable.of_columns("Units to test", columns, note)


def demonstration_problems(test: Demonstration) -> list[Problem]:
    s, problems = test.settings, []
    if test.planned_risk is not None:
        chance = float(test.pass_chance(test.planned_risk, s.allowed_failures))
        if chance < _LIKELY_TO_PASS:
            short = test.planned_risk >= 1 - s.reliability
            advice = "They miss the target themselves." if short else "Allow more failures."
            text = f"By the planning values, the chance of passing is {percent(chance)}. {advice}"
            problems.append(Problem(text, code="unlikely-to-pass"))
    if test.shift:
        law = "" if s.test_stress is None else " and the law"
        shape = test.family.fixed_shape or s.shape or 0
        text = (
            f"This takes the {test.family.spoken} shape of {number(shape)}{law} as known. Only a "
            "test of one mission at service stress needs no such assumption."
        )
        problems.append(Problem(text, "note", code="shape-assumed"))
    return problems


def life_name(size: SampleSize) -> str:
    return f"B{number(100 * size.settings.life_share)} life"


def size_sentence(size: SampleSize) -> str:
    s = size.settings
    return (
        f"Test {counted(size.units, 'unit')} for {_time(size.plan.stop_time, s.time_unit)} to "
        f"know the {life_name(size)} in service to within a factor of {number(s.factor)}, with "
        f"{percent(s.confidence)} confidence."
    )


def size_table(size: SampleSize) -> ResultTable:
    s, plan, failures = size.settings, size.plan, size.expected_failures
    rows: list[tuple[object, ...]] = [("All", size.units, float(failures.sum()))]
    if s.sensitivity is not None:
        rows[:0] = zip(plan.stresses.tolist(), plan.units.tolist(), failures.tolist(), strict=True)
    note = (
        f"The planning values put the {life_name(size)} at {quantity(size.life, s.time_unit, 3)}."
    )
    if len(size.errors):
        note += f" {percent(size.achieved)} of {s.runs:,} simulated tests came within the factor."
    stress = labelled("Stress", size.values.law.unit)
    headings = stress, "Units", Heading("Expected failures", three_digits)
    return ResultTable.of_rows("Units to test", headings, rows, note)


def size_problems(size: SampleSize) -> list[Problem]:
    if size.plan.has_several_levels or size.plan.stresses[0] == size.values.service_stress:
        return []
    text = "One level cannot estimate the law, so this takes it as known. Add a second level."
    return [Problem(text, code="single-stress")]
