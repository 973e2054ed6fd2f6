"""How the units have been used: ranked by age, summed up by group, and between inspections."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints, Texts
from core.formatting import labelled, number, percent, quantity
from core.life.data import LifeData
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.settings import ExploreSettings
from core.records.source import life_reading, life_table, role_column
from core.results import Heading, ResultTable
from core.tables.levels import levels_of, spelled
from core.wording import capitalised

FEWEST_IN_NAMED_GROUP = 5
_MOST_NAMED_GROUPS = 7


@dataclass(frozen=True, eq=False)
class Gains:
    """A histogram of the usage between one inspection of a sound unit and its next."""

    edges: Floats
    counts: Ints
    median: float
    sentence: str


@dataclass(frozen=True, eq=False)
class FleetUsage:
    """`rank` is each record's place among the units, oldest first, and `group` indexes `names`.

    Groups are in order of size. The first `named` are large enough for a colour of their own.
    """

    data: LifeData
    column: str
    rank: Floats
    group: Ints
    names: Texts
    named: int
    summary: ResultTable
    sentence: str
    gains: Gains | None


def group_column(project: Project) -> str:
    """The column that colours the units; "" for none. Cheap."""
    chosen = project.get(ExploreSettings).group
    if chosen is not None and chosen in ("", *life_table(project).names):
        return chosen
    return role_column(project, "group") or ""


def usage_of(project: Project, progress: Progress = SILENT) -> FleetUsage:
    reading, name = life_reading(project, progress), group_column(project)
    data = reading.data
    group, names = np.zeros(len(data), dtype=np.int64), np.array(["All units"], dtype=object)
    if name:
        column = life_table(project).column(name)
        levels = levels_of(column, progress)
        codes = levels.codes[data.rows]
        sizes = np.bincount(codes, data.count, len(levels))
        largest = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        place = np.zeros(len(levels), dtype=np.int64)
        place[largest] = np.arange(len(largest))
        group, names = place[codes], spelled(column, levels.first[largest], progress)
        names[names == ""] = "(blank)"
    progress(0.3)
    oldest_first = np.argsort(-data.ages, kind="stable")
    rank = np.empty(len(data))
    rank[oldest_first] = np.cumsum(data.count[oldest_first]) - (data.count[oldest_first] - 1) / 2
    progress(0.6)
    units, failed = (
        np.bincount(group, w).astype(float) for w in (data.count, data.count * ~data.running)
    )
    named = min(int((units >= FEWEST_IN_NAMED_GROUP).sum()), _MOST_NAMED_GROUPS)
    summary = _summary(data, name, group, names, oldest_first, units, failed)
    sentence = _ranking_sentence(data, oldest_first)
    if len(names) > 1 and data.failures > 1 and data.running.any():
        worst = int(failed.argmax())
        label = str(names[worst])
        label = label if name.casefold() in label.casefold() else f"{name} {label}"
        sentence = (
            f"{capitalised(label)} has {number(failed[worst])} of the "
            f"{number(data.failures)} failures, with {number(units[worst])} of the "
            f"{number(data.units)} units."
        )
    gains = _gains(reading.gains, data.usage_unit)
    return FleetUsage(data, name, rank, group, names, named, summary, sentence, gains)


def _medians(ages: Floats, counts: Floats, units: Floats) -> Floats:
    """Of each group, from records that are sorted by group and then by age."""
    passed, before = np.cumsum(counts), np.cumsum(units) - units
    middles = before + np.floor((units + 1) / 2), before + np.floor(units / 2) + 1
    low, high = (ages[np.minimum(np.searchsorted(passed, m), len(ages) - 1)] for m in middles)
    return (low + high) / 2


def _summary(
    data: LifeData,
    name: str,
    group: Ints,
    names: Texts,
    by_age: Ints,
    units: Floats,
    failed: Floats,
) -> ResultTable:
    order = by_age[np.argsort(group[by_age], kind="stable")]
    ages, unit = data.ages[order], data.usage_unit
    starts = np.flatnonzero(np.diff(group[order], prepend=-1))
    columns: list[tuple[Heading | str, np.ndarray]] = [
        (name or "Group", names),
        ("Units", units),
        ("Failed", failed),
        (Heading("Share failed", percent), failed / units),
        (labelled("Median age", unit), _medians(ages, data.count[order], units)),
        (labelled("Oldest", unit), ages[starts]),
    ]
    if data.rates is not None:
        weight = data.count * np.isfinite(data.rates)
        total, known = (
            np.bincount(group, weight * np.nan_to_num(data.rates)),
            np.bincount(group, weight),
        )
        columns.append(
            (labelled("Mean usage a year", unit), total / np.where(known, known, np.nan))
        )
    note = "A group may have more failures only because its units are older."
    return ResultTable.of_columns("Summary by group", columns, note if len(names) > 1 else "")


def _ranking_sentence(data: LifeData, by_age: Ints) -> str:
    def median(records: Ints) -> str:
        counts = data.count[records]
        middle = _medians(data.ages[records], counts, np.array([counts.sum()]))
        return quantity(float(middle[0]), data.usage_unit)

    running = data.running[by_age]
    if running.all() or not running.any():
        return f"The median age on record is {median(by_age)}."
    return (
        f"The median age is {median(by_age[~running])} among failed units and "
        f"{median(by_age[running])} among running ones."
    )


def _gains(gains: Floats | None, unit: str) -> Gains | None:
    if gains is None or not gains.size:
        return None
    most, median = float(gains.max()), float(np.median(gains))
    rough = max(most / min(max(2 * np.sqrt(len(gains)), 5), 50), 1e-300) if most else 1.0
    decade = 10 ** np.floor(np.log10(rough))
    width = decade * next(step for step in (1, 2, 2.5, 5, 10) if 1.2 * step * decade >= rough)
    counts = np.bincount((gains // width).astype(np.int64))
    sentence = (
        f"Between inspections the median unit gained {quantity(median, unit)}, "
        f"and the busiest {quantity(most, unit)}."
    )
    return Gains(width * np.arange(len(counts) + 1), counts, median, sentence)
