"""Which measure of usage predicts failure best: the one on which life scatters least.

Likelihoods on different clocks are densities in different units, so AIC cannot compare them.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Ints
from core.damage.forms import WEAR_LOG, plain_name
from core.damage.scatter import MOST_GROUPS, LifeScatter, early_failures, lives, scatter_of
from core.damage.settings import ClockSettings
from core.damage.sheet import classes_of
from core.damage.wear.usage_log import unit_wear
from core.errors import InputError, Problem
from core.formatting import counted, percent
from core.life.data import LifeData
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.guessing import holds_numbers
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
from core.results import Heading, ResultTable
from core.wording import listed

FORMULA = (
    "Scatter = standard deviation of life / mean life = √(Γ(1 + 2/β) / Γ(1 + 1/β)² − 1), "
    "with β the shape of a Weibull fit that counts the units still running"
)
_USAGE = re.compile(
    r"\b(age|hours?|hrs|h|days|weeks|months|years|cycles|starts|landings|flights|sorties|rounds|"
    r"shots|efc|km|miles|mileage|odometer|distance|wear|damage|usage|revolutions|operations)\b"
)


@dataclass(frozen=True)
class UsageClock:
    """`scatter` is the one ranked. The others show how the answer depends on two choices.

    `other_way` pools the groups if `scatter` keeps them apart, and the reverse. `without_early`
    counts the early failures as units withdrawn unfailed.
    """

    name: str
    scatter: LifeScatter
    other_way: LifeScatter | None
    without_early: LifeScatter | None


@dataclass(frozen=True, eq=False)
class ClockRanking:
    """`clocks` run from least scatter to most. `within_groups` is how they were fitted."""

    clocks: tuple[UsageClock, ...]
    units: int
    failures: int
    within_groups: bool
    problems: tuple[Problem, ...]

    @property
    def other_way(self) -> str:
        return "Groups pooled" if self.within_groups else "Within groups"

    @property
    def sentence(self) -> str:
        best, *rest = self.clocks
        least, among = _rounded(best.scatter.cv), len(self.clocks)
        worse = next((c for c in rest if best.scatter.clearly_below(c.scatter, among)), None)
        if worse is None:
            return (
                f"Life scatters least by “{best.name}” ({least}), but "
                f"{counted(self.failures, 'failure')} cannot show that it beats "
                f"{listed((f'“{c.name}”' for c in rest), 2)}."
            )
        better = [c for c in self.clocks if c.scatter.clearly_below(worse.scatter, among)]
        if (most := _rounded(better[-1].scatter.cv)) != least:
            least = f"{least} to {most}"
        return (
            f"{listed((f'“{c.name}”' for c in better), 3)} "
            f"{'predicts' if len(better) == 1 else 'predict'} failure better than “{worse.name}”: "
            f"life scatters by {least} against {_rounded(worse.scatter.cv)}"
            f"{' within groups' if self.within_groups else ''}."
        )

    @property
    def alternatives_sentence(self) -> str:
        """How the best and the worst clock compare when the units are read the other ways."""
        best, worst = self.clocks[0].name, self.clocks[-1].name
        parts = [
            f"{_rounded(scatters[0].cv)} against {_rounded(scatters[-1].cv)} ({title.lower()})"
            for title, scatters in self.series[1:]
            if scatters[0].known and scatters[-1].known
        ]
        return (
            f"Read other ways, “{best}” and “{worst}” scatter by {listed(parts)}." if parts else ""
        )

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        columns: list[tuple[Heading | str, list[object]]] = [
            ("Clock", [clock.name for clock in self.clocks])
        ]
        for title, scatters in self.series:
            columns.append((Heading(title, percent), [s.cv for s in scatters]))
            columns.append(("95 % bounds", [s.bounds for s in scatters]))
        method = "conditional bounds, which allow for few failures"
        if any(scatter.rough for _, scatters in self.series for scatter in scatters):
            method = "likelihood-ratio bounds, which hold less often than 95 % with few failures"
        note = (
            f"{counted(self.failures, 'failure')} among {counted(self.units, 'unit')}. Coefficient "
            f"of variation of a Weibull fit, with {method}. The first column of figures is "
            "ranked, and counts every failure."
        )
        return (ResultTable.of_columns("Scatter of life", columns, note),)

    @property
    def series(self) -> list[tuple[str, list[LifeScatter]]]:
        """The ranked scatters, then each alternative that applies, under their titles."""
        ways = [
            ("Within groups" if self.within_groups else "Scatter", "scatter"),
            (self.other_way, "other_way"),
            ("Early failures set aside", "without_early"),
        ]
        series = [(title, [getattr(c, field) for c in self.clocks]) for title, field in ways]
        return [(title, scatters) for title, scatters in series if scatters[0] is not None]


def _rounded(cv: float) -> str:
    return percent(float(f"{cv:.2g}"))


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
    named = [(c.name, plain_name(f"{c.name} {c.unit}")) for c in columns]
    return [name for name, said in named if _USAGE.search(said) and "per" not in said.split()]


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
    return replace(ranking, problems=(*problems, *_caveats(ranking, int(early.sum()), groups)))


def _reasons(problems: list[Problem]) -> list[str]:
    return [problem.message for problem in problems if "left out" in problem.message][:2]


def _caveats(ranking: ClockRanking, early: int, groups: Ints) -> list[Problem]:
    caveats, (best, *rest) = [], ranking.clocks
    others = [(c.name, c.other_way) for c in rest if c.other_way and c.other_way.known]
    if best.other_way and best.other_way.known and others:
        how = "With the groups pooled" if ranking.within_groups else "Within groups"
        name, least = min(others, key=lambda other: other[1].cv)
        lead = f"{how}, “{best.name}” scatters by {percent(best.other_way.cv)}"
        if least.cv < 0.95 * best.other_way.cv:
            caveats.append(
                Problem(f"{lead} and “{name}” by less, {percent(least.cv)}.", code="clocks-close")
            )
        elif ranking.within_groups and not any(
            best.other_way.clearly_below(s, len(ranking.clocks)) for _, s in others
        ):
            message = f"{lead} and no clock is clearly best: the groups differ, so keep them apart."
            if best.other_way.cv > 1.25 * best.scatter.cv:
                caveats.append(Problem(message, "note", code="clocks-differ-by-group"))
    if early:
        caveats.append(
            Problem(
                f"The ranking counts {counted(early, 'failure')} that came far too early by "
                f"“{best.name}”, since setting any aside flatters the clock that picked them.",
                "note",
                code="early-failures",
            )
        )
    if ranking.failures < 4 * (len(np.unique(groups)) if ranking.within_groups else 1):
        caveats.append(
            Problem(
                "With so few failures each scatter is too small: go by its bounds.",
                code="few-failures",
            )
        )
    return caveats


def _log_clocks(
    project: Project, problems: list[Problem], progress: Progress
) -> tuple[dict[str, LifeData], Ints]:
    units = unit_wear(project, progress)
    problems += [problem for problem in units.problems if problem.severity == "warning"]
    ages = {"Wear": units.wear, "Hours": units.hours, "Landings": units.landings}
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
            other = review_table(table, settings, False, progress).require_reading().data
            if len(other) != len(data) or (other.running != data.running).any():
                raise InputError(
                    "It does not give the same units and failures as the age.",
                    code="clock-mismatch",
                )
            candidates[name] = other
        except InputError as refusal:
            problems.append(Problem(f"“{name}” is left out. {refusal}", code="clock-left-out"))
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
