"""A table, however it is written down, reads back as itself or raises the question that fits."""

import contextlib
import csv
import datetime as dt
import io
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from core.tables.options import Ambiguity, ReadOptions
from core.tables.reading import read_table, read_text
from tests.core.tables.workbooks import WRITERS, contents

DATE_SPELLINGS = {
    "%Y-%m-%d": "ymd",
    "%Y/%m/%d": "ymd",
    "%d/%m/%Y": "dmy",
    "%m/%d/%Y": "mdy",
    "%d.%m.%Y": "dmy",
    "%d-%m-%y": "dmy",
    "%y-%m-%d": "ymd",
    "%d-%b-%y": "dmy",
    "%B %d, %Y": "mdy",
}
CELLS = {
    "Serial": st.integers(1, 9999).map("T-{}".format),
    "Age": st.builds(lambda n, d: Decimal(n).scaleb(-d), st.integers(1, 10**7), st.integers(0, 3)),
    "Rounds": st.integers(0, 10**5).map(Decimal),
    "Seen": st.dates(dt.date(1990, 1, 1), dt.date(2035, 1, 1)),
    "Site": st.sampled_from(["Düren", "Fort Hood", "Depot, north", 'The "Pit"', "A;B"]),
    "Status": st.sampled_from(["F", "S"]),
}


@st.composite
def tables(draw):
    extra = draw(st.lists(st.sampled_from(sorted(set(CELLS) - {"Age"})), unique=True))
    size = draw(st.integers(2, 12))
    names = draw(st.permutations(["Age", *extra]))
    return {name: draw(st.lists(CELLS[name], min_size=size, max_size=size)) for name in names}


@st.composite
def laid_out(draw):
    """The rows of a table with the things people put around it, and the table to expect."""
    table, maybe = draw(tables()), lambda: draw(st.booleans())
    rows = [list(row) for row in zip(*table.values(), strict=True)]
    width, headed, case = len(table), maybe(), draw(st.sampled_from([str, str.upper, str.lower]))
    if maybe():
        rows.insert(draw(st.integers(1, len(rows))), [None] * width)
    if headed:
        unit = draw(st.sampled_from(["", " (h)", " [h]"]))
        if width > 1 and next(iter(table)) not in ("Age", "Rounds") and maybe():
            sums = [sum(table[name]) if name in ("Age", "Rounds") else None for name in table]
            rows.append([case("Total"), *sums[1:]])
        rows.insert(0, [case(name) + unit * (name == "Age") for name in table])
        if maybe():
            title = ["Barrel report for the depot"] + [None] * (width - 1) * maybe()
            rows = [title, *[[]] * maybe(), *rows]
    if width > 1 and maybe():
        at = draw(st.integers(1, width))
        rows = [[*row[:at], None, *row[at:]] if len(row) == width else row for row in rows]
    expected = {
        case(name) if headed else f"Column {n}": [
            float(cell) if isinstance(cell, Decimal) else str(cell) for cell in cells
        ]
        for n, (name, cells) in enumerate(table.items(), 1)
    }
    return rows, expected


def answered(path, truth):
    """Only the questions in `truth` may be asked, and the true answer must be on offer."""
    options = ReadOptions()
    while True:
        try:
            return read_table(path, options)
        except Ambiguity as question:
            (reading,) = [r for r in question.readings if r.value == truth[question.option]]
            options = question.answered(options, reading)


@settings(max_examples=300)
@given(laid_out(), st.data())
def test_text_round_trip(tmp_path_factory, case, data):
    def one_of(*choices):
        return data.draw(st.sampled_from(choices))

    rows, expected = case
    mark, pad = one_of(",", ";", "\t", "|"), one_of("", " ")
    decimal, thousands = one_of((".", ""), (",", ""), (".", ","), (",", "."), (",", "\u00a0"))
    if len(expected) == 1 and thousands == ".":
        thousands = ""  # 1.419 alone in a file is read as an ordinary decimal, with a note.
    if mark == "," and thousands == ".":
        mark = ";"
    day = one_of(*DATE_SPELLINGS)

    def spelled(cell):
        if isinstance(cell, Decimal):
            cell = f"{cell:,f}".translate({ord(","): thousands, ord("."): decimal})
        return "" if cell is None else pad + (cell if isinstance(cell, str) else f"{cell:{day}}")

    text, quoting = io.StringIO(), one_of(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    writer = csv.writer(text, delimiter=mark, lineterminator="\n", quoting=quoting)
    writer.writerows([spelled(cell) for cell in row] for row in rows)
    ended = text.getvalue().replace("\n", one_of("\n", "\r\n", "\r"))
    path = tmp_path_factory.getbasetemp() / "round_trip.csv"
    path.write_bytes(ended.encode(one_of("utf-8", "utf-8-sig", "utf-16", "cp1252")))
    named = {",": "comma", ".": "point"}
    truth = {
        "decimal": named[decimal],
        "date_order": DATE_SPELLINGS[day],
        "separator": "none" if len(expected) == 1 else "comma",
        "totals": "keep",
        "header_line": 0,
    }
    assert contents(answered(path, truth)) == expected


@settings(max_examples=90)
@given(laid_out(), st.sampled_from(sorted(WRITERS)), st.integers(0, 2), st.integers(0, 2))
def test_workbook_round_trip(tmp_path_factory, case, kind, down, across):
    rows, expected = case
    rows = [[float(cell) if isinstance(cell, Decimal) else cell for cell in row] for row in rows]
    placed = [[]] * down + [[None] * across + row for row in rows]
    path = WRITERS[kind](tmp_path_factory.getbasetemp() / f"round_trip.{kind}", {"Log": placed})
    assert contents(answered(path, {"totals": "keep", "header_line": 0})) == expected


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=20))
def test_spaced_text_gives_the_nearest_double(values):
    rows = "".join(f"  {value!r}   {value:.30e} {value:.5E}\n" for value in values)
    table = read_text(rows, ReadOptions(totals="keep", arrangement="table", separator="space"))
    rounded = [float(f"{value:.5E}") for value in values]
    assert [column.values.tolist() for column in table.columns] == [values, values, rounded]


def test_halfway_cases_round_as_python_does():
    cells = ["9007199254740993.0", "2.2250738585072011e-308", "0.1" + "0" * 800 + "1", "4.9e-324"]
    cells += ["1.00000000000000011102230246251565404236316680908203125", "8.5e22", "1e23"]
    assert read_text("\n".join(["x", *cells])).numbers("x").tolist() == list(map(float, cells))


PIECES = [*',;\t |\n\n\n"#[]-:.%\0\2', "1", "20", "1,419", "age", "Total", "NA", "1/2/2020", "é"]


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from(PIECES), max_size=30).map("".join), st.sampled_from([None, 0, 1, 2])
)
def test_any_text_is_read_or_refused(text, header_line):
    with contextlib.suppress(InputError):
        table = read_text(text, ReadOptions(header_line=header_line))
        assert len(table) == len(table.lines) > 0
        assert not any("\2" in cell for column in table.columns for cell in column.texts())
