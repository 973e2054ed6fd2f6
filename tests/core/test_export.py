import math

import numpy as np
import openpyxl

from core.export import save_table, save_workbook, table_text
from core.formatting import percent
from core.results import Heading, ResultTable

TABLE = ResultTable.of_rows(
    "Risk: [all]",
    ["=Serial", Heading("Risk", percent), "Life"],
    [("=1+1", 0.25, 1 / 3), ("@x", np.float64(1e-9), math.inf), ("http://a", None, -2)],
)


def test_a_workbook_keeps_numbers_as_numbers_and_text_as_text(tmp_path):
    save_workbook([TABLE, TABLE], tmp_path / "a.xlsx", marking="=SECRET")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["Risk all", "Risk all 2"]
    rows = list(book.active.iter_rows())
    assert [[cell.value for cell in row] for row in rows[3:]] == [
        ["=1+1", 0.25, 1 / 3],
        ["@x", 1e-9, "∞"],
        ["http://a", None, -2],
    ]
    assert not any(cell.data_type == "f" or cell.hyperlink for row in rows for cell in row)


def test_csv_and_clipboard_text_hold_no_formula(tmp_path):
    save_table(TABLE, tmp_path / "a.csv")
    lines = (tmp_path / "a.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines == ["'=Serial,Risk,Life", f"'=1+1,0.25,{1 / 3}", "'@x,1e-09,inf", "http://a,,-2"]
    assert table_text(TABLE).splitlines() == [line.replace(",", "\t") for line in lines]
