"""Rows of units, hours and minutes, bounds, and formulas without a result."""

import pytest
import xlsxwriter
import xlwt
from odf.table import TableCell

from core.tables.reading import read_table, read_text
from tests.core.tables.workbooks import contents, ods


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        (",h,degC,", ["h", "degC"]),
        (",h,daN,F/S", ["h", "daN"]),
        (",Zyklen,daN,", ["Zyklen", "daN"]),
    ],
)
def test_a_row_of_units_with_unknown_cells(units, expected):
    table = read_text(f"Serial,Life,Load,Status\n{units}\nK1,410,3,F\nK2,655,4,S\nK3,980,5,F\n")
    assert ([column.unit for column in table.columns[1:3]], len(table)) == (expected, 3)


def test_a_first_row_of_bad_cells_is_not_a_row_of_units():
    assert len(read_text("Serial,Life,Status\nK0,h,F\nK1,410,F\nK2,655,S\nK3,980,F\n")) == 4


@pytest.mark.parametrize("grouped", ["2,050:30", "2.050:30", "2 050:30", "2'050:30"])
def test_grouped_hours_and_minutes(grouped):
    assert contents(read_text(f"Unit;Time\na;{grouped}\nb;12:15\n"))["Time"] == [2050.5, 12.25]


def test_bounds_are_respelled_as_numbers_are():
    table = read_text("Unit;Life\na;>1.250,5\nb;2.000+\nc;>3.000\nd;410,5\n")
    assert contents(table)["Life"] == [">1250.5", "2000+", ">3000", "410.5"]


def written(path, fill):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["A", "B"])
        fill(sheet, book)
    return contents(read_table(path))


def test_durations_shown_as_a_clock_are_hours_and_times_of_day_are_not(tmp_path):
    def fill(sheet, book):
        clock = book.add_format({"num_format": "hh:mm"})
        sheet.write_column(1, 0, [0.5, 59.5, 60.5, 400.25], clock)
        sheet.write_column(1, 1, [0.5, 0.25, 0.75, 0.125], clock)

    read = written(tmp_path / "a.xlsx", fill)
    assert read["A"] == [12, 1428, 1452, 9606]
    assert read["B"][0] == "12:00:00"


@pytest.mark.parametrize("shown", ["h:mm", "hh:mm", "h:mm:ss"])
def test_durations_shown_as_a_clock_are_hours_in_xls(tmp_path, shown):
    book, clock = xlwt.Workbook(), xlwt.easyxf(num_format_str=shown)
    sheet, days = book.add_sheet("A"), [0.5, 59.5, 60, 400.01, 1000 / 24]
    for column, (name, values) in enumerate({"A": days, "B": days, "C": [0.5] * 5}.items()):
        sheet.write(0, column, name)
        for row, value in enumerate(values, 1):
            sheet.write(row, column, value, clock)
    book.save(tmp_path / "a.xls")
    read = contents(read_table(tmp_path / "a.xls"))
    assert read["A"] == read["B"] == pytest.approx([12, 1428, 1440, 9600.24, 1000])
    assert read["C"][0] == "12:00:00"


def test_durations_shown_as_a_clock_are_hours_in_ods(tmp_path):
    rows = [[TableCell(valuetype="time", timevalue=t)] for t in ("PT1428H30M00S", "P2DT3H")]
    read = read_table(ods(tmp_path / "a.ods", {"A": [["Run"], *rows]}))
    assert contents(read)["Run"] == [1428.5, 51]


def test_a_zero_beside_calculated_formulas_is_a_result(tmp_path):
    def fill(sheet, _):
        for row, result in enumerate([1, 0, 1], 1):
            sheet.write_formula(row, 0, "=1+1")
            sheet.write_formula(row, 1, f"={result}+0", None, result)
        sheet.write_row(4, 0, [7, 1])

    assert written(tmp_path / "a.xlsx", fill) == {"A": ["#NO VALUE"] * 3 + ["7"], "B": [1, 0, 1, 1]}


@pytest.mark.parametrize(
    ("cells", "unit"),
    [(("$1,200.50", "-$3", "$ 40"), "$"), (("1.200,50 €", "-3 €", "40€"), "€")],
)
def test_sums_of_money_are_numbers_in_their_currency(cells, unit):
    table = read_text("Part;Price\n" + "".join(f"P{n};{cell}\n" for n, cell in enumerate(cells)))
    assert (contents(table)["Price"], table.column("Price").unit) == ([1200.5, -3, 40], unit)


def test_two_currencies_in_a_column_stay_text():
    assert read_text("Part;Price\na;$5\nb;£6\n").column("Price").kind == "text"
