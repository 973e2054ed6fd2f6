"""A ranking of usage clocks, with its sentences, table and caveats."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Ints
from core.damage.scatter import LifeScatter
from core.errors import Problem
from core.formatting import counted, percent, rounded
from core.results import Heading, ResultTable
from core.wording import listed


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
    return percent(rounded(cv, 2))


def ranking_caveats(ranking: ClockRanking, early: int, groups: Ints) -> list[Problem]:
    caveats, (best, *rest) = [], ranking.clocks
    others = [(c.name, c.other_way) for c in rest if c.other_way and c.other_way.known]
    if best.other_way and best.other_way.known and others:
        how = "With the groups pooled" if ranking.within_groups else "Within groups"
        name, least = min(others, key=lambda other: other[1].cv)
        lead = f"{how}, “{best.name}” scatters by {_rounded(best.other_way.cv)}"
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
