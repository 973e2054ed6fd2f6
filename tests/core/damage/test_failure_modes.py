import pytest

from core.damage import examples
from core.damage.criticality.failure_modes import rank_modes, with_root_cause
from core.damage.forms import MODES
from core.damage.settings import ModeSettings, RootCause
from core.errors import InputError
from core.project.project import Project
from tests.core.damage.building import faults_of, project_of, typed

EXPORT = project_of(
    {
        MODES: """Work order,Fault,Repair cost (EUR),Down time (h)
            1,Leak,100,1
            2,Crack,900,2
            3,leak,150,3
            4,Jam,50,40
            5,Leak,50,4"""
    }
)


@pytest.mark.parametrize(
    ("measure", "modes", "values"),
    [
        (None, ("Leak", "Crack", "Jam"), [3, 1, 1]),
        ("cost", ("Crack", "Leak", "Jam"), [900, 300, 50]),
        ("downtime", ("Jam", "Leak", "Crack"), [40, 8, 2]),
    ],
)
def test_an_export_by_each_measure(measure, modes, values):
    ranking = rank_modes(EXPORT.changing(ModeSettings, rank_by=measure))
    assert (ranking.modes, ranking.values.tolist()) == (modes, values)
    assert ranking.shares == pytest.approx([value / sum(values) for value in values])


def test_an_fmeca_takes_each_modes_highest_rpn_and_checks_the_stated_one():
    text = """Item,Mode,S,O,D,RPN
        Pump,Leak,2,3,4,24
        Valve,Leak,5,5,5,120
        Pump,Leak,9,2,2,36"""
    ranking = rank_modes(project_of({MODES: text}))
    assert (ranking.modes, ranking.values.tolist()) == (("Valve: Leak", "Pump: Leak"), [125, 36])
    assert ranking.shares is None
    assert (ranking.problems[0].row, ranking.problems[0].column) == (1, "RPN")


def test_a_root_cause_follows_its_mode_through_the_ranking():
    project = with_root_cause(EXPORT, RootCause("jam", "Wear", "Cycles", "redesign", "wear"))
    top = rank_modes(project.changing(ModeSettings, rank_by="downtime")).tables[0]
    assert [top.text(0, c) for c in range(6)] == [
        "Jam",
        "40",
        "Wear",
        "Cycles",
        "Redesign",
        "Sliding wear",
    ]


def test_a_tie_for_fifth_place_is_declared():
    ranking = rank_modes(typed(examples.maintenance_export(Project()), MODES, 5, "Count", "7"))
    assert len(ranking.top) == 5
    assert "tie" in ranking.problems[0].message


def test_faults():
    by_cost = typed(EXPORT.changing(ModeSettings, rank_by="cost"), MODES, 1, "Repair cost", "")
    assert list(faults_of(rank_modes, by_cost)) == [(MODES.key, 1, "Repair cost")]
    scored = typed(examples.fmeca(Project()), MODES, 2, "Severity", "11")
    assert list(faults_of(rank_modes, scored)) == [(MODES.key, 2, "Severity")]
    with pytest.raises(InputError, match="rank by count, cost or downtime"):
        rank_modes(EXPORT.changing(ModeSettings, rank_by="rpn"))


def test_a_measure_that_the_table_lacks_offers_those_it_has():
    project = EXPORT.changing(ModeSettings, rank_by="rpn")
    with pytest.raises(InputError) as refusal:
        rank_modes(project)
    cured = [rank_modes(cure.edit(project)).measure for cure in refusal.value.problem.cures]
    assert cured == ["count", "cost", "downtime"]
