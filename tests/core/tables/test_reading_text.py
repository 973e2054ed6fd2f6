import hashlib
import subprocess
import sys

import numpy as np
import pytest

import resources
from core.errors import InputError
from core.progress import Cancelled, Progress
from core.tables import checks, limits
from core.tables.formats import delimited
from core.tables.options import Ambiguity, ReadOptions
from core.tables.reading import read_table, read_text
from tests.core.tables.workbooks import contents
from tests.reference import reference_file

AGES = {"serial": ["A1", "A2"], "age": [100, 200]}


def read(text, **options):
    return read_text(text, ReadOptions(**options))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("hours\n12,5\n13,7", {"hours": [12.5, 13.7]}),
        ("100,1\n200,0", {"Column 1": [100, 200], "Column 2": [1, 0]}),
        ("12,5 13,7\n1,5 2,25", {"Column 1": [12.5, 1.5], "Column 2": [13.7, 2.25]}),
        ("hours\n40\n1 419\n2\u00a0188\n3'000", {"hours": [40, 1419, 2188, 3000]}),
        ("Failure time\n419\n188", {"Failure time": [419, 188]}),
        ("age,note\n1,a;b\n2,c;d", {"age": [1, 2], "note": ["a;b", "c;d"]}),
        ("tube  site\n1     Site A\n2     Site B", {"tube": [1, 2], "site": ["Site A", "Site B"]}),
        ("sep=;\nserial;age\nA1;100\nA2;200", AGES),
        ('serial , age\n"A1" , "100" \n A2,200 ', AGES),
        ("| serial | age |\n|---|---|\n| A1 | 100 |\n| A2 | 200 |", AGES),
        ("```csv\nserial,age\nA1,100\nA2,200\n```", AGES),
        ("# serial age\nA1 100\nA2 200", AGES),
        ("Fleet report 2020\nserial age\nA1 100\nA2 200", AGES),
        ("By,John\nDate,2024-01-01\n\nserial,age\nA1,100\nA2,200", AGES),
        ("Exported:,2024-01-01\nRows:,2\nserial,age\nA1,100\nA2,200", AGES),
        ("serial,age\nA1,100\nserial,age\nA2,200", AGES),
        ("serial,age\nA1,100\nA2,200\n\nTotal,300\nAverage,150\n\nSource: the depot", AGES),
        ("serial,age\nA1,100\nSite X total,100\nA2,200\nSite Y total,200", AGES),
        ("serial;age\nA1;100\nA2;200\n(2 rows affected)", AGES),
        ("serial,,age,\nA1,,100,\n,,,\nA2,,200,\n,,,", AGES),
        ('serial,age\n="A1",１００\nA2\0\0,2e2', AGES),
        ("mode,age\nwear,1\nTotal loss,7", {"mode": ["wear", "Total loss"], "age": [1, 7]}),
        ("firm,age\nTotal,2\nBP,5\nTotal,4", {"firm": ["Total", "BP", "Total"], "age": [2, 5, 4]}),
        ("serial,age\nA1,100\nSpare,", {"serial": ["A1", "Spare"], "age": [100, None]}),
        ("id,2014,2020\n1,10,20\n2,15,30", {"id": [1, 2], "2014": [10, 15], "2020": [20, 30]}),
        (",age\n0,25\n1,45", {"Column 1": [0, 1], "age": [25, 45]}),
        ("F,100\nS,200\nS,300", {"Column 1": ["F", "S", "S"], "Column 2": [100, 200, 300]}),
        ("failed,hours\nfailed,2\nok,3", {"failed": ["failed", "ok"], "hours": [2, 3]}),
        ("a,A,,a\n1,2,3,5", {"a": [1], "A 2": [2], "Column 3": [3], "a 3": [5]}),
        (
            ",2014,,2020,\ntube,efc,ok,efc,ok\n1,10,y,20,n",
            {"tube": [1], "2014 efc": [10], "2014 ok": ["y"], "2020 efc": [20], "2020 ok": ["n"]},
        ),
        (
            'a,b\n1,"x\ny"\n3,5" gun\n4,"Big" gun',
            {"a": [1, 3, 4], "b": ["x\ny", '5" gun', '"Big" gun']},
        ),
        ("id\n007\n10", {"id": ["007", "10"]}),
        (f"id\n{10**19 + 1}\n{10**19 + 2}", {"id": [str(10**19 + 1), str(10**19 + 2)]}),
        ("id\n12E3\nA7\nB2", {"id": ["12E3", "A7", "B2"]}),
        ("a,p\n120:30,7%\n1:15,5 %", {"a": [120.5, 1.25], "p": [0.07, 0.05]}),
        ("a;b\n1.419;0,5\n2.188;1", {"a": [1419, 2188], "b": [0.5, 1]}),
        ("a;b\n1,419;0.5\n1,23,456;1", {"a": [1419, 123456], "b": [0.5, 1]}),
        ("a,b\n1.419,1\n2.188,2", {"a": [1.419, 2.188], "b": [1, 2]}),
        ("a,region\nn/a,NA\n2,EU\n3,EU", {"a": [None, 2, 3], "region": ["NA", "EU", "EU"]}),
        ("a,s\n1,OK\n2,ok\n4,OK", {"a": [1, 2, 4], "s": ["OK", "OK", "OK"]}),
        ("d;e\n03/04/2020;31/01/2020", {"d": ["2020-04-03"], "e": ["2020-01-31"]}),
        ("d\n15-Jun-20\n3. März 2020", {"d": ["2020-06-15", "2020-03-03"]}),
        ("d;n\nJan 3, 2020 12:30 AM;1", {"d": ["2020-01-03 00:30:00"], "n": [1]}),
        ("d\n2020-01-01T01:00:00+02:00", {"d": ["2019-12-31 23:00:00"]}),
        ("date,hours to date\n43997,43997", {"date": ["2020-06-15"], "hours to date": [43997]}),
        ("InspectionDate\n20200615", {"InspectionDate": ["2020-06-15"]}),
        ("v,x\n1.2.10,1\n1.2.11,2", {"v": ["1.2.10", "1.2.11"], "x": [1, 2]}),
        ("```csv\n5,\n7,\n```", {"Column 1": [5, 7]}),
        ("Depot report\n\nNA\n7", {"Column 1": [None, 7]}),
        ("# Source: the depot\n5\n7", {"Column 1": [5, 7]}),
        ("a,s\n1,Ｌｅｆｔ", {"a": [1], "s": ["Left"]}),
        ("a;b\nok;0,5\nok;1\n1.419;1", {"a": ["ok", "ok", "1419"], "b": [0.5, 1, 1]}),
        (
            "n,out\n1,in use\n2,in use\n3,31.01.2020",
            {"n": [1, 2, 3], "out": ["in use", "in use", "2020-01-31"]},
        ),
        ("[1,2,4]", {"Column 1": [1, 2, 4]}),
        ("c(1.5, 2.5,\n 3)", {"Column 1": [1.5, 2.5, 3]}),
        ("1,5;2,5;3,5;4,5", {"Column 1": [1.5, 2.5, 3.5, 4.5]}),
    ],
)
def test_spellings(text, expected):
    assert contents(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        ("age\n40\n1,419", "decimal", {"point": [40, 1419], "comma": [40, 1.419]}),
        ("age\tn\n1.419\t1", "decimal", {"point": [1.419], "comma": [1419]}),
        ('age,modes\n1.419,"1,2"', "decimal", {"point": [1.419], "comma": [1419]}),
        (
            "40, 540, 1,419, 7",
            "decimal",
            {"point": [40, 540, 1419, 7], "comma": [40, 540, 1.419, 7]},
        ),
        ("d\n03/04/2020", "date_order", {"dmy": ["2020-04-03"], "mdy": ["2020-03-04"]}),
        ("d\n15/06/14", "date_order", {"dmy": ["2014-06-15"], "ymd": ["2015-06-14"]}),
        ("12,5\n13,7", "separator", {"none": [12.5, 13.7], "comma": [12, 13]}),
        ("about 5\n1\n2", "header_line", {1: [1, 2], 0: ["about 5", "1", "2"]}),
        ("12O\n1\n2", "header_line", {1: [1, 2], 0: ["12O", "1", "2"]}),
        ("A1,bent\nA2,1\nA3,2", "header_line", {1: ["A2", "A3"], 0: ["A1", "A2", "A3"]}),
        ("1\n2\n4\n7", "totals", {"drop": [1, 2, 4], "keep": [1, 2, 4, 7]}),
        ("1\t2\t3\n4\t5\t6", "arrangement", {"list": [1, 2, 3, 4, 5, 6], "table": [1, 4]}),
        ("old\n1\n\nnew\n2", "table", {1: [1], 2: [2], 0: ["1", "new", "2"]}),
    ],
)
def test_a_doubt_is_asked_and_each_answer_settles_it(text, option, answers):
    with pytest.raises(Ambiguity, match="--" + option.replace("_", "-")) as asked:
        read(text)
    question = asked.value
    assert question.option == option
    assert {
        reading.value: next(
            iter(contents(read_text(text, question.answered(ReadOptions(), reading))).values())
        )
        for reading in question.readings
    } == answers


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,ok\n100,1\n1,419,0\n300,1", "Line 3 has 3 cells where the header has 2"),
        ("age,s,note\n100,F,\n1,419,F,\n300,S,x", "Line 3 has 4 cells where the header has 3"),
        ("5,F\n1,419,S\n300,F\n7,S", "Line 2 has 3 cells where most lines have 2"),
        ("a b\n1 2\n3\n4 5", "Line 3 has 1 cell where"),
        ('a,b\n1,"x\n2,y\n3,z', "Line 2 opens a quotation mark"),
        ('a,b\n1,"x\n2,y\n3,z"\n4,w', "Line 2 opens a quotation mark"),
        ("age,status", "no rows of data"),
        (" \n,,\n", "empty"),
        ("<html><table><tr><td>1</td></tr></table>", "web page"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_only_the_bad_cell_of_a_column_is_refused():
    table = read("age;seen\nbad;soon\n1.419,5;31.01.2020\n2.000;01.02.2020\nn/a;")
    assert contents(table) == {
        "age": ["bad", "1419.5", "2000", None],
        "seen": ["soon", "2020-01-31", "2020-02-01", None],
    }
    with pytest.raises(InputError, match=r"Row 1 \(line 2 of the file\).*“bad”"):
        table.numbers("age")


@pytest.mark.parametrize("cell", ["1,41", "1e999", "inf", "1_000", "12\x003", "1.2.3"])
def test_a_near_miss_is_never_a_number(cell):
    table = read(f"age\tn\n1,419\t1\n{cell}\t1\n2,000.5\t1", decimal="point")
    values, unreadable = table.numbers_where_readable("age")
    assert unreadable.tolist() == [False, True, False]
    assert values[~unreadable].tolist() == [1419, 2000.5]


def test_units():
    table = read("Age (h),Load [kN],Run,Mass,Status (1=failed),Site (old)\n,,,kg,,\n1,2,3 km,4,1,X")
    assert [(column.name, column.unit) for column in table.columns] == [
        ("Age", "h"),
        ("Load", "kN"),
        ("Run", "km"),
        ("Mass", "kg"),
        ("Status (1=failed)", ""),
        ("Site (old)", ""),
    ]
    assert read("age\n1 h\n2 km").columns[0].kind == "text"


def test_notes_lines_and_source(tmp_path):
    data = 'Depot\n\nid,age,note\nA1,1,"two\nlines"\n\nA2,NA\nA3,5,x\nTotal,6,\n'.encode("utf-16")
    (path := tmp_path / "log.csv").write_bytes(data)
    table = read_table(path)
    assert table.lines.tolist() == [4, 7, 8]
    (source,) = table.sources
    assert (source.name, source.sha256) == ("log.csv", hashlib.sha256(data).hexdigest())
    for told in ("UTF-16", "line 1, above", "empty line 6", "line 9, a total", "“NA”", "on line 7"):
        assert sum(told in note for note in table.notes) == 1, told


@pytest.mark.parametrize("text", ["age\n1.419\n2e-07", "age;load\n1.419;0.5"])
def test_a_decimal_point_that_its_column_does_not_prove_is_noted(tmp_path, text):
    (path := tmp_path / "a.csv").write_text(text, encoding="utf-8")
    assert read_table(path).notes == ("The decimal mark is a point: “1.419” was read as 1.419.",)


def test_a_short_line_does_not_make_up_for_a_long_one():
    with pytest.raises(InputError, match="Line 5 has 3 cells"):
        read("a,b\n1,2\n3,4\n5\n6,7,8\n9,10")


def test_what_was_set_aside_can_be_kept():
    text = "Depot\nid,age\nA1,1\nTotal,1"
    assert contents(read(text, totals="keep"))["id"] == ["A1", "Total"]
    assert read(text, header_line=3, totals="keep").names == ("A1", "1")
    assert contents(read("5 1\n7 0", names=("age", "failed"))) == {"age": [5, 7], "failed": [1, 0]}
    with pytest.raises(InputError, match="the table has 2 columns"):
        read("5 1\n7 0", names=("age",))


@pytest.mark.parametrize(
    ("site", "codec", "asks"),
    [
        ("Düren 5 °C", "cp1252", False),
        ("Besançon à côté", "cp1252", False),
        ("Łódź", "cp1250", False),
        ("Genève", "cp1252", True),
        ("Москва", "cp1251", True),
        ("東京の工場", "cp932", True),
        ("北京工厂", "gbk", True),
        ("서울 공장", "cp949", True),
        ("Αθήνα", "cp1253", True),
        ("Москва", "utf-16-be", False),
    ],
)
def test_code_pages(tmp_path, site, codec, asks):
    (path := tmp_path / "a.csv").write_bytes(f"age,site\n1,{site}\n2,X\n".encode(codec))
    if asks:
        with pytest.raises(Ambiguity, match=f"--encoding {codec}"):
            read_table(path)
    assert read_table(path, ReadOptions(encoding=codec if asks else None)).texts("site")[0] == site


def test_a_code_page_that_changes_only_the_title_is_not_asked_about(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("Отчёт\nserial,age\nA1,100\nA2,200".encode("cp1251"))
    assert contents(read_table(path)) == AGES


def test_unreadable_files(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("a,b\n1,Düren\n".encode() + b"2,D\xfcren\n")
    for arguments, message in [
        ((path,), "Line 3 has a character that is not UTF-8"),
        ((path, ReadOptions(encoding="zip")), "not an encoding"),
        ((tmp_path,), "folder"),
        ((tmp_path / "none.csv",), "could not be read"),
    ]:
        with pytest.raises(InputError, match=message):
            read_table(*arguments)
    path.write_bytes(np.random.default_rng(0).bytes(5000))
    with pytest.raises(InputError, match="not a table"):
        read_table(path)


def test_block_edges_change_nothing(monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 50)
    rows = "".join(f'{n}.000;"a\nb{n}"\n' for n in range(1, 300))
    table = read(f"age;note\n{rows}0,5;last")
    assert table.numbers("age").tolist() == [*range(1000, 300_000, 1000), 0.5]
    assert table.texts("note")[-2] == "a\nb299"
    assert table.lines.tolist() == list(range(2, 602, 2))


@pytest.mark.parametrize("limit", ["ROWS", "COLUMNS", "CELLS", "FILE_BYTES", "LINE_CHARACTERS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(delimited, "_BLOCK", 2)
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match="Wearout reads"):
        read("a,b,c,d\n" + "1,2,3,4\n" * 5)


def test_progress_rises_and_can_cancel():
    text, seen = "a,b\n" + "1.5,x\n" * 100_000, []
    read_text(text, progress=Progress(lambda share, _: seen.append(share)))
    assert seen == sorted(seen)
    assert len(set(seen)) > 5
    progress = Progress(lambda share, _: share > 0.2 and progress.cancel())
    with pytest.raises(Cancelled):
        read_text(text, progress=progress)


def test_examples_match_pandas():
    import pandas as pd

    for path in resources.EXAMPLES.glob("*.csv"):
        frame = pd.read_csv(path).astype(object)
        table = read_table(path)
        assert contents(table) == frame.where(frame.notna(), None).to_dict("list"), path.name
        assert not table.notes


def test_public_files_match_pandas():
    import pandas as pd

    for folder in ("life", "stress", "engines"):
        for path in reference_file(f"data/{folder}").glob("*.csv"):
            frame = pd.read_csv(path)
            assert contents(read_table(path)) == frame.to_dict("list"), path.name
    path = reference_file("data/engines/train_FD002.txt")
    assert np.array_equal([c.values for c in read_table(path).columns], np.loadtxt(path).T)


@pytest.mark.parametrize("name", ["data1.csv", "data2.csv"])
def test_lists_with_quoted_thousands(name):
    folder = reference_file("data/as_users_keep_them")
    with pytest.raises(Ambiguity, match=r"“1,419” mean 1419 or 1\.419"):
        read_table(folder / name)
    ages = read_table(folder / name, ReadOptions(decimal="point")).columns[0].values
    assert ages.tolist() == read_table(folder / "data3_noeditedit.csv").numbers("A").tolist()


def test_the_command_line_names_the_flag_that_settles_a_doubt(command, tmp_path):
    (path := tmp_path / "ages.csv").write_text("age\n400\n900\n1,419\n2,188\n", encoding="utf-8")
    code, _, error = command("fit", path)
    assert code == 2
    assert "--decimal point" in error
    assert command("fit", path, "--decimal", "point")[0] == 0


def test_a_small_file_needs_no_heavy_library():
    script = (
        "from core.tables.examples import example_table;"
        "import sys; example_table('barrel_2020.csv');"
        "print({'pandas', 'charset_normalizer', 'python_calamine'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_checks_pass():
    assert [check.name for check in checks.checks() if not check.passed] == []
