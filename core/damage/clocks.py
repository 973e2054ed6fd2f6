"""Which measure of usage predicts failure best: the one on which life scatters least.

Likelihoods on different clocks are densities in different units, so AIC cannot compare them.
"""

from dataclasses import replace

import numpy as np

from core.arrays import Ints
from core.damage.forms import WEAR_LOG
from core.damage.results.clocks import ClockRanking, UsageClock, ranking_caveats
from core.damage.scatter import MOST_GROUPS, early_failures, lives, scatter_of
from core.damage.settings import ClockSettings
from core.damage.wear.usage_log import unit_wear
from core.errors import InputError, Problem
from core.life.data import LifeData
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.reading import review_table
from core.records.settings import LifeSettings
from core.records.source import (
    free_columns,
    has_life_data,
    life_data,
    life_roles,
    life_table,
    role_column,
)
from core.tables.levels import classes_of
from core.tables.roles.concepts import ANY_USAGE
from core.tables.roles.values import holds_numbers
from core.tables.roles.words import plain_name
from core.wording import capitalised

FORMULA = (
    "Scatter = standard deviation of life / mean life = √(Γ(1 + 2/β) / Γ(1 + 1/β)² − 1), "
    "with β the shape of a Weibull fit that counts the units still running"
)


def clock_source(project: Project) -> str | None:
    """Whose units are compared: "wear" for the usage log's, "data" for the Data tab's."""
    present = {"wear": WEAR_LOG.key in project.tables, "data": has_life_data(project)}
    chosen = project.get(ClockSettings).source
    return next((source for source in (chosen, *present) if source and present[source]), None)


def possible_columns(project: Project) -> list[str]:
    """The numeric columns of the Data tab's table that could stand in for its age."""
    taken = [role_column(project, role) for role in ("group", "mode", "rate")]
    free = [name for name in free_columns(project) if name not in taken]
    return [name for name in free if holds_numbers(life_table(project).column(name))]


def candidate_columns(project: Project) -> list[str]:
    """Those chosen, or those named like usage: a mass or a date would scatter little, and win."""
    possible, chosen = possible_columns(project), project.get(ClockSettings).columns
    if chosen is not None:
        return [name for name in possible if name in chosen]
    columns = [life_table(project).column(name) for name in possible]
    return [column.name for column in columns if ANY_USAGE(column)]


def rank_clocks(project: Project, progress: Progress = SILENT) -> ClockRanking:
    """Fit a Weibull life on each candidate clock, with censoring, and rank them by scatter."""
    problems: list[Problem] = []
    read = _log_clocks if clock_source(project) == "wear" else _data_clocks
    candidates, groups = read(project, problems, progress)
    some = next(iter(candidates.values()))
    if some.failures < 2:
        raise InputError(
            f"Clocks are compared by the scatter of failures, and there "
            f"{'is only one' if some.failures else 'are none'}. Mark the failed units in a status "
            "column.",
            code="too-few-failures",
        )
    grouped = len(np.unique(groups)) > 1
    within = grouped and project.get(ClockSettings).within_groups
    ranked_by, other_way = (groups, None) if within else (None, groups)
    scatters = {}
    for done, (name, data) in enumerate(candidates.items()):
        progress(done / len(candidates) / 2, f"Fitting {name}")
        if (scatter := scatter_of(data, ranked_by, progress)).known:
            scatters[name] = scatter
        else:
            problems.append(
                Problem(
                    f"“{name}” is left out: its failures cannot settle a scatter.",
                    code="clock-left-out",
                )
            )
    if len(scatters) < 2:
        raise InputError(
            " ".join(["Fewer than two clocks can be fitted.", *_reasons(problems)]),
            code="too-few-clocks",
        )

    names = sorted(scatters, key=lambda name: scatters[name].cv)
    best = candidates[names[0]]
    early = early_failures(best.ages, best.exact & (best.count == 1), groups)
    clocks = []
    for done, name in enumerate(names):
        progress(0.5 + done / len(names) / 2, f"Fitting {name}")
        data = candidates[name]
        withdrawn = replace(data, upper=np.where(early, np.inf, data.upper))
        clocks.append(
            UsageClock(
                name,
                scatters[name],
                scatter_of(data, other_way, progress) if grouped else None,
                scatter_of(withdrawn, ranked_by, progress) if early.any() else None,
            )
        )
    ranking = ClockRanking(tuple(clocks), best.units, best.failures, within, ())
    return replace(
        ranking, problems=(*problems, *ranking_caveats(ranking, int(early.sum()), groups))
    )


def _reasons(problems: list[Problem]) -> list[str]:
    return [problem.message for problem in problems if problem.code == "clock-left-out"][:2]


def _log_clocks(
    project: Project, problems: list[Problem], progress: Progress
) -> tuple[dict[str, LifeData], Ints]:
    units = unit_wear(project, progress)
    problems += [problem for problem in units.problems if problem.severity == "warning"]
    ages = {"Wear": units.wear, "Hours": units.hours}
    # Under one load, sliding is wear by another name.
    if not np.allclose(units.wear * units.sliding.sum(), units.sliding * units.wear.sum(), atol=0):
        ages["Sliding"] = units.sliding
    if units.event or "Sliding" not in ages:
        ages[capitalised(units.events) if units.event else "Rows"] = units.landings
    if units.hours is not None:
        words = plain_name(WEAR_LOG.columns(project)["hours"]).capitalize()
        ages = {words if k == "Hours" and "hours" in words else k: v for k, v in ages.items()}
    failed = units.has_failed
    usable = {k: v for k, v in ages.items() if v is not None and v[failed].all()}
    return {name: lives(values, failed) for name, values in usable.items()}, units.groups


def _data_clocks(
    project: Project, problems: list[Problem], progress: Progress
) -> tuple[dict[str, LifeData], Ints]:
    table, data, roles = life_table(project), life_data(project, progress), life_roles(project)
    age = role_column(project, "age")
    if age is None or roles.has("entry"):
        raise InputError(
            "Clocks can be compared only where the Data tab's table has one age column and no "
            "entry ages, since bounds and entry ages are known on a single clock.",
            code="too-few-clocks",
        )
    if not (names := candidate_columns(project)):
        raise InputError(
            f"There is no other clock to compare with “{age}”. Tick a usage column, such as "
            "cycles or distance, or add one to the Data tab's table.",
            code="too-few-clocks",
        )
    candidates = {age: data}
    for name in names:
        swapped = roles.assigning(name, "age").assigning(age, "unused")
        settings = replace(project.get(LifeSettings), roles=swapped.pairs, usage_unit="")
        try:
            other = review_table(table, settings, progress).require_reading().data
            if len(other) != len(data) or (other.running != data.running).any():
                raise InputError(
                    "It does not give the same units and failures as the age.",
                    code="clock-mismatch",
                )
            candidates[name] = other
        except InputError as refusal:
            problems.append(
                replace(
                    refusal.problem,
                    message=f"“{name}” is left out. {refusal}",
                    severity="warning",
                    code="clock-left-out",
                )
            )
    groups = np.zeros(len(data), dtype=np.int64)
    if group := role_column(project, "group"):
        found = classes_of(table.texts(group)[data.rows], progress)
        if len(found) <= MOST_GROUPS:
            groups = found.of_row
        else:
            problems.append(
                Problem(
                    f"“{group}” has too many groups, so they are pooled.",
                    "note",
                    code="groups-pooled",
                )
            )
    return candidates, groups
