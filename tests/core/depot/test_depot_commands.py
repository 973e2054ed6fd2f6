import json

import pytest
from python_calamine import CalamineWorkbook

from core.depot.synthetic import synthetic_depot
from core.export import save_table
from core.results import ResultTable


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    paths = [tmp_path_factory.mktemp("depot") / "table.csv" for _ in range(3)]
    for table, path in zip(synthetic_depot(), paths, strict=True):
        columns = [(f"{c.name} ({c.unit})" if c.unit else c.name, c.texts()) for c in table.columns]
        save_table(ResultTable.of_columns("", columns), path)
    return paths


def test_work_orders_and_prices_give_an_order(command, files, tmp_path):
    orders, assets, parts = files
    options = "--assets", assets, "--prices", parts, "--budget", 50_000, "--by", "year"
    code, out, _ = command("depot", orders, *options, "--out", tmp_path / "order.xlsx", "--json")
    ours = json.loads(out)
    assert (code, len(ours["parts"])) == (0, 200)
    assert 49_950 < ours["cost"] <= 50_000
    assert ours["backorders"] < ours["present_backorders"] / 4
    clutch = next(part for part in ours["parts"] if part["name"] == "Clutch pack")
    assert (clutch["shape"], clutch["scale"]) == pytest.approx((3.5, 1150), rel=0.1)
    assert len(clutch["steps"]["expected"]) == 3
    rows = (
        CalamineWorkbook.from_path(tmp_path / "order.xlsx")
        .get_sheet_by_name("Order")
        .to_python()[3:]
    )
    assert {row[0]: row[1] for row in rows} == {name: n for name, n in ours["stock"].items() if n}
    assert sum(row[3] for row in rows) == ours["cost"]


def test_every_option_that_a_problem_proposes_works(command, tmp_path):
    rows = "".join(
        f"\n2020-{month:02}-{day},{'AB'[day % 2]},Oil seal"
        for month in range(1, 13)
        for day in range(10, 14)
    )
    (path := tmp_path / "log.csv").write_text(
        f"Date,Thing,Part{rows}\n2020-02-02,A,Oil-seal\n2040-01-01,A,X"
    )
    problems = json.loads(command("depot", path, "--json")[1])["problems"]
    cures = {p["code"]: p["cures"][0]["option"] for p in problems if p["cures"]}
    assert cures.keys() == {"role-missing", "stray-date", "work-assumed", "spellings-alike"}
    for code, option in cures.items():
        status, out, _ = command("depot", path, *option, "--json")
        assert status == 0
        assert code not in [p["code"] for p in json.loads(out)["problems"]]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--budget", 5), "needs --prices"),
        (("--days", 0), "days ahead must be"),
        (("--planned", "PM02"), "No work is of kind"),
        (("--merge", "a"), "both sides"),
    ],
)
def test_bad_options_are_refused(command, files, options, cause):
    code, _, error = command("depot", files[0], *options)
    assert code == 2
    assert cause in error
