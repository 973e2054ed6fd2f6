import itertools
import math
import random

import pytest

from core.damage import examples
from core.damage.criticality.fault_tree import fault_tree
from core.damage.criticality.outline import edited_outline
from core.damage.forms import TREE
from core.errors import InputError
from core.progress import Cancelled, Progress
from core.project.project import Project
from core.tables.table import Table
from tests.core.damage.building import faults_of, project_of, typed

EXAMPLE = examples.fault_tree(Project())


def outline(tree, chances):
    """A tree is an event's name, or (gate, causes)."""
    rows = []

    def add(node, level):
        if isinstance(node, str):
            rows.append((level, node, "", chances.get(node)))
        else:
            rows.append((level, f"Gate {len(rows)}", node[0], None))
            for cause in node[1]:
                add(cause, level + 1)

    add(tree, 1)
    names = ("Level", "Event", "Gate", "Probability")
    return TREE.filled(Project(), Table.of(dict(zip(names, zip(*rows, strict=True), strict=True))))


def occurs(node, happened):
    if isinstance(node, str):
        return node in happened
    return (all if node[0] == "AND" else any)(occurs(cause, happened) for cause in node[1])


def random_tree(rng, depth=0):
    if depth == 4 or (depth and rng.random() < 0.35):
        return rng.choice("abcdefgh")
    return rng.choice(["AND", "OR"]), [
        random_tree(rng, depth + 1) for _ in range(rng.randint(1, 4))
    ]


@pytest.mark.parametrize("seed", range(60))
def test_against_enumeration_of_every_state(seed):
    rng = random.Random(seed)
    tree, chances = random_tree(rng), {name: rng.random() for name in "abcdefgh"}
    states = [frozenset(s) for n in range(9) for s in itertools.combinations(chances, n)]
    failing = [state for state in states if occurs(tree, state)]

    def probability(chances):
        return sum(math.prod(p if e in s else 1 - p for e, p in chances.items()) for s in failing)

    result = fault_tree(outline(tree, chances))
    assert result.probability == pytest.approx(probability(chances), rel=1e-12)
    cut_sets = [frozenset(result.basic[e] for e in events) for events in result.cut_sets]
    assert set(cut_sets) == {s for s in failing if not any(occurs(tree, s - {e}) for e in s)}
    assert result.cut_set_count == len(cut_sets) == len(set(cut_sets))
    likelihoods = [math.prod(chances[e] for e in events) for events in cut_sets]
    assert likelihoods == pytest.approx(sorted(likelihoods, reverse=True))
    prevented = probability(chances | {result.basic[0]: 0})
    assert result.importance[0] == pytest.approx(1 - prevented / result.probability, abs=1e-9)


def test_tiny_probabilities_keep_their_digits():
    result = fault_tree(outline(("OR", ["a", "b"]), {"a": 1e-20, "b": 2e-20}))
    assert result.probability == pytest.approx(3e-20, rel=1e-12, abs=0)


def test_a_vast_number_of_cut_sets_is_counted_and_not_listed():
    tree = ("AND", [("OR", [f"{g}-{n}" for n in range(3)]) for g in range(100)])
    result = fault_tree(outline(tree, {e: 0.5 for _, events in tree[1] for e in events}))
    assert (result.cut_set_count, len(result.cut_sets)) == (3**100, 500)
    assert result.probability == pytest.approx(0.875**100)


def tangled():
    # The first branch fixes an order of the events in which the second needs 2^30 nodes.
    first = ("AND", [f"{side}{n}" for side in "ab" for n in range(30)])
    return outline(("OR", [first, *(("AND", [f"a{n}", f"b{n}"]) for n in range(30))]), {})


def test_a_tree_that_blows_up_is_refused_and_can_be_cancelled():
    with pytest.raises(InputError, match="cannot be solved exactly"):
        fault_tree(tangled())

    class Impatient(Progress):
        calls = 0

        def check(self):
            self.calls += 1
            if self.calls > 20:
                raise Cancelled

    with pytest.raises(Cancelled):
        fault_tree(tangled(), Impatient())


def test_without_probabilities_the_smallest_cut_set_comes_first():
    result = fault_tree(outline(("OR", [("AND", ["a", "b"]), "c"]), {"a": 0.1}))
    assert math.isnan(result.probability)
    assert "the shortest is “c”" in result.sentence
    assert {problem.row for problem in result.problems} == {3, 4}


def test_a_gate_can_be_named_again_but_not_under_itself():
    text = """level,event,gate,probability (%)
        1,Top,and,
        2,Power lost,or,
        3,Fuse,,10
        3,Cable,,50
        2,Either,or,
        3,power lost,,
        3,Pump,,20"""
    assert fault_tree(project_of({TREE: text})).probability == pytest.approx(0.55)
    looped = typed(project_of({TREE: text}), TREE, 5, "event", "Top")
    assert "its own causes" in faults_of(fault_tree, looped)[TREE.key, 5, "event"]


@pytest.mark.parametrize(
    ("row", "column", "text", "says"),
    [
        (3, "Probability", "1.5", "above 1"),
        (11, "Probability", "0.003", "different probabilities"),
        (1, "Probability", "0.1", "follows from its causes"),
        (1, "Gate", "XOR", "not a gate"),
        (1, "Gate", "", "has causes"),
        (3, "Gate", "AND", "no causes"),
        (3, "Level", "6", "skips a level"),
        (6, "Level", "1", "one top event"),
        (6, "Level", "2.5", "whole number"),
        (10, "Event", "Oil is lost", "other causes"),
        (4, "Event", "", "blank"),
    ],
)
def test_a_fault_is_placed_at_its_cell(row, column, text, says):
    assert (
        says
        in faults_of(fault_tree, typed(EXAMPLE, TREE, row, column, text))[TREE.key, row, column]
    )


def test_outline_edits_move_whole_branches():
    project = outline(("OR", [("AND", ["a", "b", "c"]), "d"]), {})

    def edit(kind, row):
        table, at = edited_outline(project, kind, row)
        rows = zip(*(table.texts(name) for name in ("Level", "Event", "Gate")), strict=True)
        return " ".join(f"{level}{event[-1]}{gate}" for level, event, gate in rows), at

    assert edit("outdent", 2) == ("10OR 21AND 3b 3c 2a 2d", 4)
    assert edit("indent", 3) == ("10OR 21AND 3aOR 4b 3c 2d", 3)
    assert edit("delete", 1) == ("10OR 2d", 0)
    assert edit("cause", 5) == ("10OR 21AND 3a 3b 3c 2dOR 36", 6)
    assert edit("beside", 1) == ("10OR 21AND 3a 3b 3c 26 2d", 5)
    assert edit("gate", 1) == ("10OR 21OR 3a 3b 3c 2d", 1)


@pytest.mark.parametrize("seed", range(5))
def test_any_run_of_outline_edits_leaves_a_tree_that_can_be_solved(seed):
    rng, project = random.Random(seed), TREE.filled(Project(), TREE.blank())
    for _ in range(60):
        kind = rng.choice(["cause", "cause", "beside", "beside", "indent", "outdent", "delete"])
        try:
            table, _ = edited_outline(project, kind, rng.randint(0, len(project.tables[TREE.key])))
        except InputError:
            continue
        project = project.with_table(TREE.key, table)
        if len(table):
            assert len(fault_tree(project).events) == len(table)
