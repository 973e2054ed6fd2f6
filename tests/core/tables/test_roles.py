"""The one reader of roles and cells, on a kind of table that no area declares."""

import numpy as np
import pytest

from core.damage.forms import HOURS, VEHICLES, WEAR_LOG
from core.engines.logs import guessing as engines
from core.project.project import Project
from core.records.source import role_column, with_life_table
from core.tables.roles import concepts
from core.tables.roles.cells import CellReader
from core.tables.roles.findings import Findings, TableFaults
from core.tables.roles.matching import Matcher
from core.tables.roles.reader import RoleReader
from core.tables.roles.schema import Role, RoleMap, Schema
from core.tables.table import Table

ORDERS = Schema(
    "orders",
    "Work orders",
    (
        Role("asset", "Asset", "name", (concepts.SERIAL, concepts.EQUIPMENT), required=True),
        Role("fitted", "Fitted", "date", (concepts.IN_SERVICE,), asks_on_tie=True),
        Role("cost", "Cost", "number", (concepts.COST,), many=True),
        Role("part", "Part", "name", (concepts.COMPONENT,), fallback=True),
    ),
)


def matched(columns, given=()):
    return Matcher(Table.of(columns), RoleMap(given, ORDERS)).complete()


@pytest.mark.parametrize("heading", ["S/N", "VIN", "ESN", "sn", "Serial No.", "ESN #", "Seriennr"])
def test_a_serial_names_the_unit_in_every_kind_of_table(heading):
    table = Table.of({"remark": ["new", "old"], heading: ["A1", "B2"], "hours": [5, 9]})
    assert role_column(with_life_table(Project(), table), "serial") == heading
    assert engines.guess_roles(table).engine == heading
    for form in (WEAR_LOG, HOURS, VEHICLES):
        assert form.columns(form.filled(Project(), table))["unit"] == heading


def test_the_likelier_concept_wins_wherever_it_stands():
    assert matched({"Vehicle": ["a"], "VIN": ["b"]}).column("asset") == "VIN"
    assert matched({"Vehicle": ["a"], "VIN": ["b"]}, (("asset", "Vehicle"),)).of("VIN") == "part"


def test_a_heading_is_not_enough_where_the_cells_deny_it():
    roles = matched({"Part": ["x"], "Cost centre": ["north"], "Labour cost": [4], "Price": [9]})
    assert roles.columns("cost") == ["Labour cost", "Price"]
    assert [role.key for role in roles.lacking()] == ["asset"]


def test_a_tie_is_left_open_if_the_role_says_so():
    assert matched({"Installed": ["2020-01-05"]}).has("fitted")
    assert not matched({"Installed": ["2020-01-05"], "Fitted": ["2021-03-04"]}).has("fitted")


def test_every_fault_is_gathered_with_its_place_and_code():
    columns = {
        "S/N": ["a", "", "", "A"],
        "Fitted": ["2020-01-05", "", "soon", "2020-02-01"],
        "Cost": ["12", "", "-3", "a lot"],
    }
    cells = RoleReader(Table.of(columns), matched(columns), [])
    assert cells.classes("asset", unique=True).names == ("a",)
    assert np.isnat(cells.dates("fitted")).tolist() == [False, True, False]
    np.testing.assert_array_equal(cells.numbers("cost"), [12, np.nan, np.nan])
    with pytest.raises(TableFaults, match=r"Work orders, row 3.*4 more faults") as refusal:
        cells.finish()
    assert {(p.table, p.row, p.column, p.code) for p in refusal.value.problems} == {
        ("orders", 2, "S/N", "blank-cell"),
        ("orders", 3, "S/N", "listed-twice"),
        ("orders", 2, "Fitted", "not-a-date"),
        ("orders", 2, "Cost", "negative"),
        ("orders", 3, "Cost", "not-a-number"),
    }


def test_only_the_rows_asked_for_are_judged():
    cells = CellReader(Findings(Table.of({"load": ["7", "?", "5"]})), np.array([2, 0, 2]))
    assert cells.numbers("load").tolist() == [5, 7, 5]
    assert not cells.findings.listed
