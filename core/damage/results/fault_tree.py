"""A solved fault tree, with its sentences and tables."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import Problem
from core.formatting import counted, percent
from core.results import Heading, ResultTable
from core.wording import listed


@dataclass(frozen=True)
class Event:
    """A row of the outline. `gate` is "and", "or", or "" where the row has no causes of its own.

    `depth` is 0 for the top event, `causes` indexes the tree's events, and `repeated` says that
    another row has the same name.
    """

    name: str
    depth: int
    gate: str
    causes: tuple[int, ...]
    probability: float
    repeated: bool


@dataclass(frozen=True, eq=False)
class FaultTree:
    """`cut_sets` holds the likeliest 500 of `cut_set_count`, or else the smallest.

    Its numbers index `basic`. `importance` is the share of the top event's probability that goes
    if a basic event is prevented. Probabilities are NaN unless every basic event has one.
    """

    events: tuple[Event, ...]
    basic: tuple[str, ...]
    chances: Floats
    importance: Floats
    cut_sets: tuple[tuple[int, ...], ...]
    cut_set_count: int
    problems: tuple[Problem, ...]

    @property
    def probability(self) -> float:
        return self.events[0].probability

    @property
    def sentence(self) -> str:
        top, ways = self.events[0].name, counted(float(self.cut_set_count), "way")
        first = listed((f"“{self.basic[event]}”" for event in self.cut_sets[0]), 2)
        if math.isnan(self.probability):
            return f"“{top}” can come about in {ways}; the shortest is {first}."
        return (
            f"The chance of “{top}” is {percent(self.probability)}. It can come about in {ways}, "
            f"most likely by {first}."
        )

    @property
    def prevention_sentence(self) -> str:
        if np.isnan(self.importance).any():
            return ""
        event = int(self.importance.argmax())
        return (
            f"Preventing “{self.basic[event]}” would do most: it would remove "
            f"{percent(self.importance[event])} of the risk."
        )

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        chance = Heading("Probability", percent)
        note = "Each is a smallest set of basic events that together cause the top event."
        if self.cut_set_count > len(self.cut_sets):
            note += f" These are the first {len(self.cut_sets)} of {self.cut_set_count:,}."
        cut_sets = [
            (" + ".join(self.basic[e] for e in events), len(events), self.chances[[*events]].prod())
            for events in self.cut_sets
        ]
        order = np.argsort(-self.importance, kind="stable")
        return (
            ResultTable.of_rows("Minimal cut sets", ["Cut set", "Events", chance], cut_sets, note),
            ResultTable.of_rows(
                "Basic events",
                ["Event", chance, Heading("Share of the risk", percent)],
                [(self.basic[e], self.chances[e], self.importance[e]) for e in order],
                "The share of the top event's probability that goes if this event is prevented.",
            ),
        )
