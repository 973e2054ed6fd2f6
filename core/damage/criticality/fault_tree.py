"""A fault tree of AND and OR gates: its minimal cut sets and the top event's probability."""

import itertools
import math

import numpy as np

from core.arrays import Floats
from core.damage.criticality.decision_diagram import MOST_EVENTS, Diagram
from core.damage.criticality.outline import MOST_ROWS
from core.damage.forms import TREE
from core.damage.results.fault_tree import Event, FaultTree
from core.errors import Problem
from core.progress import SILENT, Progress
from core.project.project import Project
from core.tables.levels import Classes, name_key
from core.tables.roles.reader import RoleReader

FORMULA = (
    "P(AND) = P₁ × P₂ × …;   P(OR) = 1 − (1 − P₁) × (1 − P₂) × …;   "
    "for an event e that repeats, P = Pₑ × P(top if e occurs) + (1 − Pₑ) × P(top if not)"
)
MOST_LISTED = 500
_MOST_LEVELS = 30
_GATES = {"and": "and", "or": "or", **dict.fromkeys(("", "basic", "event", "basic event"), "")}


def fault_tree(project: Project, progress: Progress = SILENT) -> FaultTree:
    """Solve the project's outline exactly, for basic events that are independent.

    Rows of one name are one event. A row without causes may name a gate defined elsewhere.
    """
    problems: list[Problem] = []
    cells = TREE.reader(project, problems, progress)
    cells.require("the top event on level 1, and its causes below it on level 2")
    if len(cells) > MOST_ROWS:
        cells.report(f"it has more than {MOST_ROWS:,} rows. Split the tree.")
    cells.finish()
    names = cells.classes("event")
    given = np.full(len(cells), math.nan)
    if "probability" in cells.columns:
        whole = 100 if cells.stated_unit("probability", ["%"]) == "%" else 1
        given = cells.numbers("probability", high=whole, needed=False) / whole
    depths, causes = _structure(cells)
    cells.finish()
    gates, defined = _gates(cells, names, causes, given)
    basic = [name for name in range(len(names)) if name not in defined]
    if len(basic) > MOST_EVENTS:
        cells.report(f"it has more than {MOST_EVENTS} basic events. Split the tree.")
    chances = _chances(cells, names, basic, given)
    cells.finish()

    diagram = Diagram(progress)
    solved = {name: diagram.event(number) for number, name in enumerate(basic)}
    while waiting := [name for name in reversed(defined) if name not in solved]:
        for name in waiting:
            inputs = names.of_row[causes[defined[name]]].tolist()
            if all(cause in solved for cause in inputs):
                solved[name] = diagram.gate(gates[defined[name]], [solved[c] for c in inputs])
        if not any(name in solved for name in waiting):
            loop = np.isin(names.of_row, waiting) & (np.array(gates) == "")
            cells.faults(loop, "event", "this gate ends up among its own causes. Rename the row.")
            cells.finish()

    known, listed_chances = not np.isnan(chances).any(), chances.tolist()
    probability = {
        name: diagram.probability(diagram.below(node), listed_chances)
        for name, node in solved.items()
    }
    top, importance = solved[0], np.full(len(basic), math.nan)
    if known and probability[0] > 0:
        nodes = diagram.below(top)
        for event in range(len(basic)):
            prevented = [*listed_chances[:event], 0.0, *listed_chances[event + 1 :]]
            importance[event] = max(1 - diagram.probability(nodes, prevented) / probability[0], 0)
    family = diagram.minimal(top)
    costs = [1 + round(-1e9 * math.log(max(p, 1e-300))) if known else 1 for p in listed_chances]
    cut_sets = tuple(itertools.islice(diagram.cheapest(family, costs), MOST_LISTED))
    rows = np.bincount(names.of_row)
    events = tuple(
        Event(names.names[n], depths[r], gates[r], tuple(causes[r]), probability[n], rows[n] > 1)
        for r, n in enumerate(names.of_row.tolist())
    )
    labels = tuple(names.names[name] for name in basic)
    count = diagram.count(family)
    return FaultTree(events, labels, chances, importance, cut_sets, count, tuple(problems))


def _structure(cells: RoleReader) -> tuple[list[int], list[list[int]]]:
    """Each row's depth below the top event, and the rows that are its direct causes."""
    levels = cells.numbers("level", high=_MOST_LEVELS)
    cells.faults(levels % 1 > 0, "level", "a level is a whole number: 1 for the top event.")
    cells.finish()
    depths = (levels - levels[0]).astype(int).tolist()
    causes: list[list[int]] = [[] for _ in depths]
    path = [0]
    for row, depth in enumerate(depths[1:], 1):
        if depth < 1:
            cells.fault(row, "level", "a tree has one top event. Move this row under it.")
        elif depth > depths[row - 1] + 1:
            cells.fault(row, "level", "it skips a level. Go at most one deeper than the row above.")
        elif depth <= len(path):
            causes[path[depth - 1]].append(row)
            path = [*path[:depth], row]
    return depths, causes


def _gates(
    cells: RoleReader, names: Classes, causes: list[list[int]], given: Floats
) -> tuple[list[str], dict[int, int]]:
    """Each row's gate, and for each gate's name the row that lists its causes."""
    gates, defined = [], dict[int, int]()
    for row, text in enumerate(cells.texts("gate")):
        gate = _GATES.get(name_key(text))
        gates.append(gate or "")
        if gate is None:
            cells.fault(row, "gate", f"“{text}” is not a gate. Type AND or OR, or leave it blank.")
        elif causes[row] and not gate:
            cells.fault(row, "gate", "this event has causes. Type AND or OR.")
        elif gate and not causes[row]:
            cells.fault(row, "gate", "this gate has no causes. Add some, or leave it blank.")
        if causes[row]:
            first = defined.setdefault(int(names.of_row[row]), row)
            logic = [(gates[r], set(names.of_row[causes[r]].tolist())) for r in (first, row)]
            if logic[0] != logic[1]:
                cause = "a gate of this name has other causes. Rename it, or leave out its causes."
                cells.fault(row, "event", cause)
    cause = "a gate's probability follows from its causes. Clear the cell."
    cells.faults(np.isin(names.of_row, [*defined]) & ~np.isnan(given), "probability", cause)
    return gates, defined


def _chances(cells: RoleReader, names: Classes, basic: list[int], given: Floats) -> Floats:
    chances, lacking = np.full(len(basic), math.nan), np.zeros(len(cells), dtype=bool)
    for number, name in enumerate(basic):
        own = names.of_row == name
        stated = own & ~np.isnan(given)
        if not stated.any():
            lacking |= own
            continue
        chances[number] = given[stated][0]
        if (given[stated] != chances[number]).any():
            cause = f"“{names.names[name]}” has different probabilities. Give it one."
            cells.shared_fault(stated, ["probability"], cause)
    if lacking.any() and "probability" in cells.columns:
        cause = "a basic event has none, so the top event has none. Type one, from 0 to 1."
        cells.shared_fault(lacking, ["probability"], cause, "warning")
    return chances
