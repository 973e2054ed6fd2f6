import numpy as np
import pytest

from core.errors import InputError
from core.tables import editing
from core.tables.table import Table

TABLE = Table.of({"serial": [7, 8], "age": [10.5, 20]})


def test_a_paste_grows_the_table_and_leaves_the_original():
    grown = editing.with_cells(TABLE, 1, 1, [["1,5", "2020-06-15"], ["30"]])
    np.testing.assert_array_equal(grown.numbers("age"), [10.5, 1.5, 30])
    assert grown.texts("Column 3").tolist() == ["", "2020-06-15", ""]
    assert grown.column("Column 3").kind == "date"
    assert TABLE.numbers("age").tolist() == [10.5, 20]


@pytest.mark.parametrize("text", ["soon", "1,419"])
def test_text_for_a_number_is_kept_and_refused_by_its_row_until_corrected(text):
    wrong = editing.with_cells(TABLE, 1, 1, [[text]])
    with pytest.raises(InputError, match=f"Row 2, column “age”: “{text}” is not a number"):
        wrong.numbers("age")
    assert editing.with_cells(wrong, 1, 1, [["3"]]).column("age").values.tolist() == [10.5, 3]


@pytest.mark.parametrize("serial", ["007", "12345678901234567891"])
def test_a_typed_serial_keeps_every_digit(serial):
    assert editing.with_cells(TABLE, 0, 0, [[serial]]).texts("serial").tolist() == [serial, "8"]


def test_columns_cannot_share_a_name():
    with pytest.raises(InputError, match="already a column"):
        editing.with_column_renamed(TABLE, "age", " serial ")
