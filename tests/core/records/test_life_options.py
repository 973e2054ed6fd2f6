import json

import pytest

from tests.reference import REFERENCE, reference_file


@pytest.fixture
def fit(command, tmp_path):
    def call(text, *options):
        path = tmp_path / "life.csv"
        path.write_text(text.replace("; ", "\n") + "\n", encoding="utf-8")
        code, out, err = command("fit", path, "--json", *options)
        return (json.loads(out) if code == 0 else code), err

    return call


def counts(result):
    return result[0]["units"], result[0]["failures"]


def test_excluding_units_by_serial(command):
    path = reference_file("examples/barrel_inspections.csv")
    answer = REFERENCE["weibull"]["examples/barrel_inspections.csv, without tubes 102 and 189"]
    _, out, err = command("fit", path, "--exclude", "102,189", "--json")
    assert json.loads(out)["loglik"] == pytest.approx(answer["loglik"], abs=1e-5)
    assert "tube 34" in err
    assert "assumed; --failures exact" in err
    assert "assumed" not in command("fit", path, "--failures", "found")[2]
    code, out, err = command("fit", path, "--exclude", "102,1890")
    assert (code, out) == (2, "")
    assert "“1890”" in err


def test_survivors_from_a_second_file(command):
    folder = reference_file("data/as_users_keep_them")
    files = folder / "daTEST.csv", "--survivors", folder / "dasuspendedTEST.csv"
    answer = REFERENCE["weibull"]["data/as_users_keep_them/contour_challenge.csv"]
    result = json.loads(command("fit", *files, "--json")[1])
    assert (result["units"], result["shape"]) == (1762, pytest.approx(answer["shape"], rel=1e-4))


def test_inspection_files_are_joined(fit, tmp_path):
    later = tmp_path / "later.csv"
    later.write_text("tube,efc,status\n1,30,cracked\n2,50,ok\n3,90,cracked\n", encoding="utf-8")
    assert counts(fit("tube,efc,status; 1,10,ok; 2,20,ok; 3,60,ok", "--join", later)) == (3, 2)


@pytest.mark.parametrize(
    ("text", "named", "options", "expected"),
    [
        ("hours,status; 5,2; 7,2; 9,1", "--means", ["--means", "2=failed,1=running"], (3, 2)),
        ("hours,x; 5,1; 7,1; 9,0", "--ignore", ["--ignore", "x"], (3, 3)),
        ("a,b; 5,50; 7,60; 9,80", "--age-column", ["--age-column", "B"], (3, 3)),
        (
            "hours,status,weight; 5,F,2; 9,S,3",
            "--count-column",
            ["--count-column", "weight"],
            (5, 2),
        ),
        ("id,hours,status; a,5,F; a,7,F; b,9,S", "--repeats", ["--repeats", "separate"], (3, 2)),
        (
            "installed,removed; 2020-01-01,2020-05-01; 2020-01-01,",
            "--as-of",
            ["--as-of", "2021-01-01"],
            (2, 1),
        ),
    ],
)
def test_a_question_names_the_option_that_settles_it(fit, text, named, options, expected):
    code, err = fit(text)
    assert code == 2
    assert named in err
    assert len(err.splitlines()) == 1
    assert counts(fit(text, *options)) == expected


def test_excluding_rows_and_values(fit):
    text = "hours,status,site; 5,F,a; 7,F,a; -1,S,a; 9,S,a; 4,F,b"
    assert counts(fit(text, "--exclude-rows", "3", "--exclude-where", "site=b")) == (3, 2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--exclude", "5"], "--serial-column"),
        (["--exclude-rows", "0"], "no row 0"),
        (["--exclude-rows", "x"], "row numbers"),
        (["--exclude-where", "hours"], "COLUMN=VALUE"),
        (["--means", "F=dead"], "VALUE=MEANING"),
        (["--means", "G=failed"], "not in the status column"),
        (["--age-column", "km"], "no column “km”"),
        (["--age-column", "hours", "--count-column", "hours"], "two roles"),
        (["--age-column", "hours", "--lower-column", "status"], "does not go with"),
        (["--as-of", "today"], "year-month-day"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(fit, options, cause):
    code, err = fit("hours,status; 5,F; 7,F; 9,S", *options)
    assert code == 2
    assert cause in err
