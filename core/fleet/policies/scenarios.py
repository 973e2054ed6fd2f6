"""What-if scenarios beside the baseline."""

from dataclasses import dataclass, replace

import numpy as np

from core.errors import Cure, InputError, Problem
from core.fleet.forecasts.outlook import count_columns
from core.fleet.forecasts.projection import Projection, project_parts
from core.fleet.forecasts.register import (
    Columns,
    expected_text,
    rate_text,
    remark_column,
    unit_columns,
)
from core.fleet.learning.choices import setting
from core.fleet.policies.levelling import level_usage
from core.fleet.policies.sparing import most_worn, spared
from core.fleet.study import FleetStudy, baseline_fleet
from core.fleet.units import Fleet
from core.formatting import counted, labelled, number, percent, quantity, rounded_up, three_digits
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable

_NOTABLE_GAP = 0.005
_SACRIFICE = 0.5


@dataclass(frozen=True, eq=False)
class Scenario:
    """`key` is "baseline", "scaled", "retire", "cap" or "level"."""

    key: str
    name: str
    fleet: Fleet
    projection: Projection


@dataclass(frozen=True, eq=False)
class WhatIfs:
    """The baseline comes first. `plan` lists each unit's levelled rate, where there is one.

    The "level" scenario is then the last, and its fleet follows the inventory.
    """

    scenarios: tuple[Scenario, ...]
    table: ResultTable
    plan: ResultTable | None
    sentence: str
    problems: tuple[Problem, ...]


def what_ifs(study: FleetStudy, progress: Progress = SILENT) -> WhatIfs | None:
    """Retiring, capping and levelling all start from the scaled usage. None if there is no use."""
    if not study.clock.yearly or not study.fleet.total_rate:
        return None
    at = "" if study.factor == 1 else f", usage × {number(study.factor)}"
    fleets = [("baseline", "Baseline", baseline_fleet(study))]
    if at:
        fleets.append(("scaled", f"Usage × {number(study.factor)}", study.fleet))
    problems: list[Problem] = []
    plan = None
    try:
        fleets += [(key, name + at, fleet) for key, name, fleet in _sparing_the_worn(study)]
    except InputError as refusal:
        problems.append(replace(refusal.problem, severity="warning", code="scenario-left-out"))
    try:
        levelled, plan, caveats = _levelled(study, progress)
        fleets.append(("level", f"Level usage{at}", levelled))
        problems += caveats
    except InputError as refusal:
        too_low = refusal.problem.code == "cap-too-low"
        cures = (Cure("Lift the cap", setting(levelling_cap=None)),) if too_low else ()
        problems.append(
            replace(refusal.problem, severity="warning", code="scenario-left-out", cures=cures)
        )
    parts = {key: fleet for key, _, fleet in fleets}
    made, replaced, caveats = project_parts(
        study, parts, study.settings.replace_in_what_ifs, progress
    )
    scenarios = tuple(Scenario(key, name, fleet, made[key]) for key, name, fleet in fleets)
    sentence = _sentence(study, scenarios) + (" Failed units are replaced." if replaced else "")
    table = _table(study, scenarios, replaced)
    return WhatIfs(
        scenarios, table, plan, study.said(sentence), (*problems, *dict.fromkeys(caveats))
    )


def _sparing_the_worn(study: FleetStudy) -> list[tuple[str, str, Fleet]]:
    fleet, settings = study.fleet, study.settings
    wanted, in_use = settings.worn_units, fleet.counts * (fleet.rates > 0)
    if not wanted:
        return []
    if wanted >= in_use.sum():
        raise InputError(
            f"Retiring or capping the {number(wanted)} most worn would touch every unit in use. "
            f"Choose fewer than {number(in_use.sum())}.",
            code="bad-setting",
            cures=[Cure("Leave these scenarios out", setting(worn_units=0))],
        )
    worn, cap = most_worn(fleet, wanted), settings.worn_rate_cap
    if cap is None:
        cap = float(np.quantile(fleet.rates, 0.5, weights=in_use, method="inverted_cdf"))
    those = f"the {number(wanted)} most worn"
    limit = quantity(cap, study.rate_unit, 3)
    return [
        ("retire", f"Retire {those}", spared(fleet, worn, None, settings.share_usage)),
        ("cap", f"Cap {those} at {limit}", spared(fleet, worn, cap, settings.share_usage)),
    ]


def _levelled(study: FleetStudy, progress: Progress) -> tuple[Fleet, ResultTable, list[Problem]]:
    fleet, settings, horizon = study.fleet, study.settings, study.clock.horizon
    sharing = ~study.rates.unknown & (settings.level_idle_units | ~study.rates.idle)
    cap = float(fleet.rates.max()) if settings.levelling_cap is None else settings.levelling_cap
    found = level_usage(fleet.take(sharing), study.lives, horizon, cap, progress)
    rates = np.zeros(len(fleet))
    rates[sharing] = found.rates
    levelled = replace(fleet, rates=rates)
    before, after = (
        fleet.risks(study.lives, one.usage_by(horizon), progress) for one in (fleet, levelled)
    )

    problems = []
    if found.gap > _NOTABLE_GAP * found.expected:
        message = (
            "The search for a levelling plan stopped early. A better plan could avoid at most "
            f"{expected_text(found.gap)} more failures."
        )
        problems.append(Problem(message, "note", code="levelling-stopped-early"))
    if len(spent := np.flatnonzero((after > _SACRIFICE) & (rates > 1.01 * fleet.rates))):
        # Halfway to an even share, which is the lowest cap that still delivers the usage.
        peak, even = rates[spent].max(), fleet.total_rate / fleet.counts[sharing].sum()
        lower = rounded_up((peak + even) / 2, 2)
        label = f"Lower the cap to {quantity(lower, study.rate_unit)}"
        problems.append(
            Problem(
                f"Levelling loads more usage on {study.inventory.listed(spent)}, which will "
                "probably fail before delivering it all. Lower the cap, or shorten the horizon.",
                code="levelling-overloads",
                cures=(Cure(label, setting(levelling_cap=lower)),) if lower < peak else (),
            )
        )

    planned, before, after = (
        np.where(study.rates.unknown, np.nan, values) for values in (rates, before, after)
    )
    order = np.argsort(planned - fleet.rates, kind="stable")
    columns = unit_columns(study, order, "Present rate")
    columns += [
        (Heading(labelled("Planned rate", study.rate_unit), rate_text), planned[order]),
        (Heading("Present risk", percent), before[order]),
        (Heading("Planned risk", percent), after[order]),
    ]
    note = (
        f"The same {quantity(fleet.total_rate, study.rate_unit)}, "
        f"at most {three_digits(cap)} for a unit, "
        f"shared out for the fewest failures {study.clock.by(horizon)}, across all sites. "
        "Risk is the chance of failing by then."
    )
    columns += remark_column(study, order)
    return levelled, ResultTable.of_columns("Levelling plan", columns, note), problems


def _table(study: FleetStudy, scenarios: tuple[Scenario, ...], replaced: bool) -> ResultTable:
    clock, level = study.clock, study.settings.level
    columns: Columns = [
        ("Scenario", [s.name for s in scenarios]),
        (labelled("Usage", study.rate_unit), [s.fleet.total_rate for s in scenarios]),
    ]
    near = tuple(s.projection.at_horizon for s in scenarios)
    far = tuple(s.projection.forecast.cumulative[-1] for s in scenarios)
    columns += count_columns(clock.title_by(clock.horizon), near, level)
    if clock.steps[-1] > clock.horizon:
        columns += count_columns(clock.title_by(clock.steps[-1]), far, level)
    left = [
        s.fleet.units - law.expected * (not replaced) for s, law in zip(scenarios, far, strict=True)
    ]
    columns.append((Heading("Units left", three_digits), left))
    note = (
        "Failed units are replaced at once, and retired ones are not."
        if replaced
        else "Neither failed nor retired units are replaced, and a failed unit's usage is lost."
    )
    note += f" {study.interval_note}"
    return ResultTable.of_columns("Failures in each scenario", columns, note)


def _sentence(study: FleetStudy, scenarios: tuple[Scenario, ...]) -> str:
    clock, made = study.clock, {s.key: s.projection for s in scenarios}
    present = made.get("scaled", made["baseline"])
    if "level" not in made:
        count = expected_text(present.at_horizon.expected)
        return f"Without levelling, expect {count} failures {clock.by(clock.horizon)}."
    near, far = (
        [law.expected for law in laws]
        for laws in (
            (present.at_horizon, made["level"].at_horizon),
            (present.forecast.cumulative[-1], made["level"].forecast.cumulative[-1]),
        )
    )
    if expected_text(near[0]) == expected_text(near[1]):
        sentence = (
            f"Levelling usage leaves the expected failures {clock.by(clock.horizon)} at about "
            f"{expected_text(near[0])}."
        )
    else:
        sentence = (
            f"Levelling usage {'cuts' if near[1] < near[0] else 'raises'} the expected failures "
            f"{clock.by(clock.horizon)} from {expected_text(near[0])} to {expected_text(near[1])}."
        )
    if clock.steps[-1] > clock.horizon:
        turn = "but " if near[1] < near[0] and far[1] > far[0] else ""
        sentence = (
            f"{sentence[:-1]}; {turn}kept up for {counted(clock.steps[-1], 'year')}, it gives "
            f"{expected_text(far[1])} against {expected_text(far[0])}"
            f"{_bunching(study, present, made['level'])}."
        )
    return sentence


def _bunching(study: FleetStudy, present: Projection, levelled: Projection) -> str:
    """A clause on the year in which levelled usage first has the more failures, if it does."""
    pairs = zip(present.forecast.periods, levelled.forecast.periods, strict=True)
    worse = np.array([after.expected > 1.02 * before.expected for before, after in pairs])
    if not (worse := worse & (study.clock.steps > study.clock.horizon)).any():
        return ""
    year = study.clock.show_mark(study.clock.marks[worse.argmax()])
    return f", with more failures a year from {'' if study.clock.start else 'year '}{year}"
