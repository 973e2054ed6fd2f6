"""Binary decision diagrams of AND and OR logic: exact probability and minimal cut sets.

A node is an index. Its `low` branch is taken if its event does not occur, its `high` if it does.
"""

import heapq
import itertools
from collections.abc import Iterator, Sequence

from core.errors import InputError
from core.progress import SILENT, Progress

NEVER, ALWAYS = 0, 1
MOST_EVENTS = 300
"""Keeps the recursion, at most two calls deep for each event, within Python's limit."""
MOST_STEPS = 400_000


class Diagram:
    """Events are numbered from 0, and every path meets them in that order.

    The same store of nodes holds logic and, zero-suppressed, families of cut sets.
    """

    def __init__(self, progress: Progress = SILENT) -> None:
        self._nodes = [(MOST_EVENTS, NEVER, NEVER), (MOST_EVENTS, ALWAYS, ALWAYS)]
        self._index: dict[tuple[int, int, int], int] = {}
        self._known: dict[tuple[str, int, int], int] = {}
        self._progress = progress

    def event(self, number: int) -> int:
        return self._node(number, NEVER, ALWAYS)

    def gate(self, logic: str, inputs: Sequence[int]) -> int:
        """`logic` is "and" or "or"."""
        result = ALWAYS if logic == "and" else NEVER
        for node in reversed(inputs):
            result = self._combine(logic, node, result)
        return result

    def below(self, top: int) -> list[int]:
        """The nodes that `top` leads to, itself included, each after its branches."""
        seen, waiting = {NEVER, ALWAYS}, [top]
        while waiting:
            if (node := waiting.pop()) not in seen:
                seen.add(node)
                waiting += self._nodes[node][1:]
        return sorted(seen)[2:]

    def probability(self, nodes: Sequence[int], chances: Sequence[float]) -> float:
        """Of the last of `nodes`, which come from `below`, for independent events."""
        self._progress.check()
        value = {NEVER: 0.0, ALWAYS: 1.0}
        for node in nodes:
            event, low, high = self._nodes[node]
            value[node] = chances[event] * value[high] + (1 - chances[event]) * value[low]
        return value[nodes[-1]]

    def minimal(self, node: int) -> int:
        """The family of minimal cut sets, by Rauzy's recursion for logic without negation."""
        if node in (NEVER, ALWAYS):
            return node
        if (found := self._known.get(key := ("minimal", node, node))) is not None:
            return found
        event, low, high = self._nodes[node]
        lacking = self.minimal(low)
        holding = self._without(self.minimal(high), lacking)
        return self._keep(key, lacking if holding == NEVER else self._node(event, lacking, holding))

    def count(self, family: int) -> int:
        sets = {NEVER: 0, ALWAYS: 1}
        for node in self.below(family):
            sets[node] = sum(sets[branch] for branch in self._nodes[node][1:])
        return sets[family]

    def cheapest(self, family: int, costs: Sequence[int]) -> Iterator[tuple[int, ...]]:
        """The family's sets, in order of the summed costs of their events.

        Whole-number costs keep ties exact, so that the search follows one to its end before it
        starts on the next.
        """
        best: dict[int, int] = {ALWAYS: 0}
        for node in self.below(family):
            event, low, high = self._nodes[node]
            holding = costs[event] + best[high]
            best[node] = min(holding, best.get(low, holding))
        newest = itertools.count(0, -1)
        waiting: list[tuple[int, int, int, tuple[int, ...]]] = [(best[family], 0, family, ())]
        while waiting:
            self._progress.check()
            bound, _, node, events = heapq.heappop(waiting)
            if node == ALWAYS:
                yield events
                continue
            event, low, high = self._nodes[node]
            spent = bound - best[node]
            if low != NEVER:
                heapq.heappush(waiting, (spent + best[low], next(newest), low, events))
            onward = spent + costs[event] + best[high]
            heapq.heappush(waiting, (onward, next(newest), high, (*events, event)))

    def _node(self, event: int, low: int, high: int) -> int:
        node = self._index.setdefault((event, low, high), len(self._nodes))
        if node == len(self._nodes):
            self._nodes.append((event, low, high))
        return node

    def _keep(self, key: tuple[str, int, int], node: int) -> int:
        self._known[key] = node
        if len(self._known) % 2048 == 0:
            self._progress.check()
        if len(self._known) > MOST_STEPS:
            raise InputError(
                "This tree repeats so many events across its branches that it cannot be solved "
                "exactly. List branches that share events next to each other, or split the tree.",
                code="too-large",
            )
        return node

    def _combine(self, logic: str, a: int, b: int) -> int:
        a, b = min(a, b), max(a, b)
        if a in (NEVER, ALWAYS):
            return b if (a == ALWAYS) == (logic == "and") else a
        if a == b:
            return a
        if (found := self._known.get(key := (logic, a, b))) is not None:
            return found
        event = min(self._nodes[a][0], self._nodes[b][0])
        a_low, a_high = self._nodes[a][1:] if self._nodes[a][0] == event else (a, a)
        b_low, b_high = self._nodes[b][1:] if self._nodes[b][0] == event else (b, b)
        low, high = self._combine(logic, a_low, b_low), self._combine(logic, a_high, b_high)
        return self._keep(key, low if low == high else self._node(event, low, high))

    def _without(self, family: int, others: int) -> int:
        """The sets of `family` that contain no set of `others`. Both families are minimal."""
        if family == NEVER or others in (ALWAYS, family):
            return NEVER
        if others == NEVER or family == ALWAYS:
            return family
        if (found := self._known.get(key := ("without", family, others))) is not None:
            return found
        event, low, high = self._nodes[family]
        other_event, other_low, other_high = self._nodes[others]
        if event > other_event:
            return self._keep(key, self._without(family, other_low))
        if event < other_event:
            low, high = self._without(low, others), self._without(high, others)
        else:
            low = self._without(low, other_low)
            high = self._without(self._without(high, other_high), other_low)
        return self._keep(key, low if high == NEVER else self._node(event, low, high))
