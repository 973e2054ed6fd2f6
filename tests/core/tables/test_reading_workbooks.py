import datetime as dt
import zipfile

import openpyxl
import pytest
import xlwt
from odf import office, table, text

from core.errors import InputError
from core.export import save_table, table_text
from core.results import ResultTable
from core.tables import limits
from core.tables.options import Ambiguity, ReadOptions
from core.tables.reading import read_table, read_text
from tests.core.tables.workbooks import WRITERS, contents, ods, ods_cell, xlsx
from tests.reference import reference_file


@pytest.fixture(params=WRITERS)
def write(request, tmp_path):
    return lambda **sheets: WRITERS[request.param](tmp_path / f"book.{request.param}", sheets)


def test_stored_values_are_never_in_doubt(write):
    rows = [["age", "seen", "ok", "id"], [1.419, dt.date(2020, 4, 3), True, "007"]]
    rows += [["2,5", "2020-01-31", False, 8]]
    assert contents(read_table(write(Log=rows))) == {
        "age": [1.419, 2.5],
        "seen": ["2020-04-03", "2020-01-31"],
        "ok": ["TRUE", "FALSE"],
        "id": ["007", "8"],
    }


def test_choice_of_sheet(write):
    path = write(Empty=[], Old=[["age"], [1]], Новый=[[], [None, "age"], [None, 2]])
    with pytest.raises(Ambiguity, match="--sheet Old") as asked:
        read_table(path)
    assert [reading.value for reading in asked.value.readings] == ["Old", "Новый"]
    for name in ("новый", "3"):
        read = read_table(path, ReadOptions(sheet=name))
        assert (contents(read), read.lines.tolist()) == ({"age": [2]}, [3])
        assert read.sources[0].sheet == "Новый"
    with pytest.raises(InputError, match="The sheets are: Empty, Old"):
        read_table(path, ReadOptions(sheet="Other"))


def test_choice_of_table(write):
    rows = [["age", "ok", None, "age"], [1, 0, None, 5], [2, 1, None, 6], [], ["Spares"]]
    path = write(Log=[*rows, ["part", "stock"], ["P1", 4], ["P2", 9]])
    with pytest.raises(Ambiguity) as asked:
        read_table(path)
    assert [reading.label for reading in asked.value.readings[:3]] == ["A1:B3", "D1:D3", "A5:B8"]
    assert contents(read_table(path, ReadOptions(table=2))) == {"age": [5, 6]}
    assert read_table(path, ReadOptions(table=3)).names == ("part", "stock")


def test_a_damaged_workbook_is_refused(write):
    path = write(Log=[["age"], *([n] for n in range(50))])
    data = path.read_bytes()
    path.write_bytes(data[: len(data) // 2])
    with pytest.raises(InputError, match="damaged"):
        read_table(path)


def test_what_the_values_of_an_xlsx_hide(tmp_path):
    book = openpyxl.Workbook()
    sheet, hours = book.active, dt.timedelta(hours=36, minutes=30)
    for row in [["site", "age", "share", "run"], ["X", 1, 0.05, hours], [None, "#DIV/0!"]]:
        sheet.append(row)
    sheet.append(["Y", 7])
    sheet.append([None, "=B2*2"])
    sheet.merge_cells("A2:A3")
    sheet["C2"].number_format = "0%"
    sheet.row_dimensions[4].hidden = True
    book.create_sheet("Secret").append([1])
    book["Secret"].sheet_state = "hidden"
    book.save(path := tmp_path / "a.xlsx")
    read = read_table(path)
    assert contents(read) == {
        "site": ["X", "X", "Y", None],
        "age": ["1", "#DIV/0!", "7", "#NO VALUE"],
        "share": [0.05, None, None, None],
        "run": [36.5, None, None, None],
    }
    for told in ("Secret", "in B3", "in B5", "from A2", "column C", "column D", "1 hidden"):
        assert sum(told in note for note in read.notes) == 1, told


def test_what_the_values_of_an_xls_hide(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Log")
    for r, row in enumerate([["age", "site"], [1], [], [3, "Y"]]):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    sheet.write_merge(1, 2, 1, 1, "X")
    sheet.row(2).set_cell_error(0, 0x07)
    book.save(path := tmp_path / "a.xls")
    assert contents(read_table(path)) == {"age": ["1", "#DIV/0!", "3"], "site": ["X", "X", "Y"]}


def test_what_the_values_of_an_ods_hide(tmp_path):
    failed = table.TableCell(formula="of:=1/0", valuetype="float", value=0)
    failed.addElement(text.P(text="#DIV/0!"))
    site = ods_cell("X")
    site.setAttribute("numberrowsspanned", 2)
    site.addElement(remark := office.Annotation())
    remark.addElement(text.P(text="a comment"))
    twice = table.TableRow(numberrowsrepeated=2)
    twice.addElement(table.TableCell(valuetype="float", value=4, numbercolumnsrepeated=2))
    padding = table.TableRow(numberrowsrepeated=1_048_000)
    padding.addElement(table.TableCell(numbercolumnsrepeated=16_384))
    rows = [["age", "site"], [1, site], [failed, table.CoveredTableCell()], twice, padding]
    assert contents(read_table(ods(tmp_path / "a.ods", {"Log": rows}))) == {
        "age": ["1", "#DIV/0!", "4", "4"],
        "site": ["X", "X", "4", "4"],
    }


def test_a_far_off_cell_is_refused_before_it_is_allocated(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ALL1000000"] = 1
    book.save(path := tmp_path / "a.xlsx")
    flood = table.TableRow(numberrowsrepeated=1_000_000)
    flood.addElement(table.TableCell(valuetype="float", value=1, numbercolumnsrepeated=1000))
    for file in (path, ods(tmp_path / "a.ods", {"Log": [flood]})):
        with pytest.raises(InputError, match="row 1,000,000 and column 1,000"):
            read_table(file)


def test_a_sheet_that_is_all_but_empty_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["Z1000000"] = 1
    book.save(path := tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="only 2 of its cells are filled"):
        read_table(path)


def test_unpacked_size_is_limited(tmp_path, monkeypatch):
    path = xlsx(tmp_path / "a.xlsx", {"Log": [[1]]})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(3_000_000))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2_000_000)
    with pytest.raises(InputError, match="unpacks to 3 MB"):
        read_table(path)


@pytest.mark.parametrize("note", ["", "Bounds are 95 %, by the likelihood ratio."])
@pytest.mark.parametrize("width", [1, 2, 3])
def test_exports_read_back(tmp_path, note, width):
    columns = [("Life (h)", [1.419, 2e-7, None, 5]), ("Unit", ["=A1", "-x", 'a,"b', "é"])]
    columns += [("Risk", [0.1 + 0.2, 1 / 3, 1, 0])]
    result = ResultTable.of_columns("Units at risk", columns[:width], note)
    expected = {name.removesuffix(" (h)"): cells for name, cells in columns[:width]}
    if width == 1:
        expected["Life"] = [1.419, 2e-7, 5]
    save_table(result, tmp_path / "a.csv")
    assert contents(read_table(tmp_path / "a.csv")) == expected
    assert contents(read_text(table_text(result), ReadOptions(decimal="point"))) == expected
    save_table(result, tmp_path / "a.xlsx")
    read = read_table(tmp_path / "a.xlsx")
    if width == 3:
        expected["Risk"][0] = 0.3  # XlsxWriter keeps sixteen digits.
    assert contents(read) == expected
    assert read.columns[0].unit == "h"


def test_a_workbook_as_its_author_kept_it():
    path = reference_file("data/as_users_keep_them/bathtype_intensity.xlsx")
    book = openpyxl.load_workbook(path)
    for options, option in [((), "sheet"), (("Sheet1",), "arrangement"), (("Sheet4",), "table")]:
        with pytest.raises(Ambiguity) as asked:
            read_table(path, ReadOptions(*options))
        assert asked.value.option == option
    for sheet in ("Sheet1", "Sheet2"):
        ages = read_table(path, ReadOptions(sheet, arrangement="list")).columns[0].values
        assert ages.tolist() == [cell for row in book[sheet].values for cell in row if cell]
    for options, cells in [
        (ReadOptions("Sheet3"), "A2:D18"),
        (ReadOptions("Sheet4", 1), "A2:H18"),
        (ReadOptions("Sheet4", 2), "J2:M18"),
        (ReadOptions("Sheet6"), "A2:L19"),
        (ReadOptions("Sheet7"), "A1:C44"),
    ]:
        rows = zip(*contents(read_table(path, options)).values(), strict=True)
        assert list(rows) == [tuple(c.value for c in row) for row in book[options.sheet][cells]]
