"""One small table, written as different programs write it and read back."""

import io
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from core.checks import Check
from core.export import save_table
from core.results import ResultTable
from core.tables.examples import example_table
from core.tables.options import Ambiguity, ReadOptions
from core.tables.reading import read_table, read_text
from core.tables.table import Table

_AGES = (1419.5, 812.25, 20000.0)
_SUM = 22231.75
_BY_ADDITION = "1,419.5 + 812.25 + 20,000"
_GERMAN = (
    "Prüfbericht\r\n\r\nRohr;Alter (h);Datum\r\nA1;1.419,5;31.01.2020\r\nA2;812,25;01.03.2020\r\n"
    "A3;20.000;02.03.2020\r\nSumme;22.231,75;\r\n"
)


def checks() -> Iterator[Check]:
    barrels = example_table("barrel_inspections.csv")
    yield Check("Rows of the barrel log", len(barrels), 210, "105 tubes, inspected twice", 0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ages.csv"
        for codec in ("utf-8-sig", "utf-16", "cp1252"):
            path.write_bytes(_GERMAN.encode(codec))
            table = read_table(path)
            name = f"Sum of ages: {codec.removesuffix('-sig')}, decimal commas, title and total"
            yield Check(name, table.numbers("Alter").sum(), _SUM, _BY_ADDITION, 0)
        days = np.diff(table.dates("Datum"))[0] / np.timedelta64(1, "D")
        yield Check("Days from 31.01.2020 to 01.03.2020", float(days), 30, "The calendar", 0)

        path.write_bytes("Наработка;Состояние\n100;отказ\n200;исправен\n".encode("cp1251"))
        try:
            offered = read_table(path).names[0] == "Наработка"
        except Ambiguity as question:
            offered = "cp1251" in [reading.value for reading in question.readings]
        yield Check("Cyrillic text is recognised or offered", offered, 1, "Windows-1251", 0)

        path = path.with_suffix(".xlsx")
        save_table(ResultTable.of_columns("Ages", [("Age (h)", _AGES)], "A note"), path)
        total = read_table(path).numbers("Age").sum()
        yield Check("Sum of ages: xlsx, written and read back", total, _SUM, _BY_ADDITION, 0)

        path = path.with_suffix(".ods")
        path.write_bytes(_ods())
        total = read_table(path).columns[0].values.sum()
        yield Check("Sum of ages: ods", total, _SUM, _BY_ADDITION, 0)

    try:
        readings = len(read_text("age\n40\n1,419").sources)
    except Ambiguity as question:
        readings = len(question.readings)
    yield Check("Readings offered for 1,419", readings, 2, "1419 or 1.419", 0)
    age = read_text("age\n40\n1,419", ReadOptions(decimal="point")).numbers("age")[1]
    yield Check("1,419 with a decimal point", age, 1419, "The comma parts thousands", 0)
    yield Check("Sum of ages: a DataFrame, grouped", _sum_by_pandas(), _SUM, _BY_ADDITION, 0)


def _sum_by_pandas() -> float:
    import pandas as pd

    days = ("2020-01-31", "2020-03-01", "2020-03-02")
    frame = ResultTable.of_columns("Ages", [("Age (h)", _AGES), ("Date", days)]).to_frame()
    months = pd.to_datetime(frame.pop("Date")).dt.to_period("M")
    return Table.of(frame.groupby(months).sum()).numbers("Age").sum()


def _ods() -> bytes:
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    rows = "".join(f"<table:table-row>{cell.format(age)}</table:table-row>" for age in _AGES)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", f'<table:table table:name="Ages">{rows}</table:table>')
    return data.getvalue()
