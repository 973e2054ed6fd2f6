import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import core
from core import ResultTable, Table

NOON = datetime.datetime(2020, 3, 1, 12)
EAST = datetime.timezone(datetime.timedelta(hours=13))


@pytest.mark.parametrize(
    ("cells", "kind", "first"),
    [
        (pd.array([3, None], "Int64"), "number", "3"),
        (pd.array([2**53 + 1, None], "Int64"), "text", "9007199254740993"),
        (pd.array([0.5, None], "Float32"), "number", "0.5"),
        (pd.array([True, None], "boolean"), "number", "1"),
        ([False, None], "number", "0"),
        ([Decimal("1.25"), None], "number", "1.25"),
        ([None, None], "number", ""),
        (pd.array(["007", None], "string"), "text", "007"),
        (pd.Categorical(["a", None]), "text", "a"),
        (pd.Categorical([20, None]), "number", "20"),
        (pd.Categorical([NOON, None]), "date", "2020-03-01 12:00:00"),
        ([NOON.replace(tzinfo=EAST), None], "date", "2020-03-01 12:00:00"),
        (pd.Series([NOON.replace(tzinfo=EAST), None], dtype=object), "date", "2020-03-01 12:00:00"),
        ([NOON.date(), None], "date", "2020-03-01"),
        (pd.array([None, None], "M8[ns]"), "date", ""),
        ([datetime.timedelta(hours=36), None], "number", "1.5"),
        (pd.PeriodIndex(["2020-03", None], freq="M"), "text", "2020-03"),
    ],
)
def test_each_kind_of_cell_is_kept_and_a_missing_one_is_blank(cells, kind, first):
    (column,) = Table.of(pd.DataFrame({"a": cells})).columns
    assert (column.kind, list(column.texts())) == (kind, [first, ""])


def test_mixed_cells_are_text_and_conversions_are_noted():
    zoned = pd.Timestamp(NOON, tz=EAST)
    table = Table.of(pd.DataFrame({"a": [2.0, "x"], "when": zoned, "run": zoned - zoned}))
    assert (list(table.texts("a")), table.column("run").unit) == (["2", "x"], "days")
    assert ("“when”" in table.notes[0], "“run”" in table.notes[1]) == (True, True)


def test_names_and_the_index():
    frame = pd.DataFrame([[1, 2, 3, 4]], columns=[0, "a", "a", "Age (h)"])
    table = Table.of(frame)
    assert (table.names, table.column("Age").unit) == (("0", "a", "a 2", "Age"), "h")
    assert (table.numbers("a 2")[0], len(table.notes)) == (3, 1)
    assert Table.of(frame.rename_axis("serial")).names == ("serial", *table.names)
    assert Table.of(frame.set_axis(["S1"])).texts("Index")[0] == "S1"
    assert Table.of(frame.set_index("Age (h)", drop=False)).names == table.names
    assert Table.of(frame.set_index([0, "Age (h)"])).names == ("0", "Age", "a", "a 2")
    assert Table.of(pd.DataFrame({("x", "low"): [1]})).names == ("x low",)
    assert Table.of(frame[:0]).names == table.names


def test_a_frame_is_copied_and_fitted():
    frame = pd.DataFrame({"hours": [5.0, 5.0, 9.0], "failed": [True, True, False]})
    table = Table.of(frame)
    frame.loc[0, "hours"] = 100.0
    data = core.life_data(core.with_life_table(core.Project(), table))
    assert core.fit_life(data, "exponential").scale == pytest.approx(19 / 2)


def test_a_result_becomes_a_frame_of_unrounded_numbers():
    columns = [("Unit", ("a", "b")), ("Risk", (1 / 3, None)), ("Risk", np.arange(2))]
    frame = ResultTable.of_columns("Risks", columns).to_frame()
    assert (list(frame), frame.attrs["title"]) == (["Unit", "Risk", "Risk"], "Risks")
    np.testing.assert_array_equal(frame["Risk"].to_numpy(), [[1 / 3, 0], [np.nan, 1]], strict=True)
    assert ResultTable.of_rows("None", ["a"], []).to_frame().shape == (0, 1)
