"""Public repair histories and work orders, against answers from R, SciPy and SurPyval."""

import json

import pytest

from tests.benchmarks.excavator_back_test import scores
from tests.reference import reference_file


@pytest.fixture
def run(command):
    def call(name, file, *options):
        code, out, _ = command(name, file, *options, "--json")
        assert code == 0
        return json.loads(out)

    return call


def case(name):
    answers = json.loads(reference_file("data/answers.json").read_text(encoding="utf-8"))
    return reference_file(f"data/{name}"), answers[name]


def agrees(ours, right):
    law, trend = right["power_law"], right["trend"]
    assert ours["loglik"] == pytest.approx(law["loglik"], abs=1e-5)
    assert ours["constant_rate_loglik"] == pytest.approx(law["hpp_loglik"], abs=1e-5)
    keys = "beta", "eta", "beta_se_observed_information", "instantaneous_mtbf_at_latest_end"
    figures = [ours[key] for key in ("beta", "eta", "beta_se", "mtbf")]
    assert figures == pytest.approx([law[key] for key in keys], rel=1e-6)
    for key in ("laplace", "laplace_p", "mil_hdbk_189"):
        assert ours[key] == pytest.approx(trend[key], rel=1e-6)
    if "mcf" in right:
        assert ours["mcf"] == pytest.approx(right["mcf"]["mcf"], rel=1e-6)
        assert ours["mcf_se"] == pytest.approx(right["mcf"]["se"], rel=1e-6)


def test_valve_seats(run):
    file, right = case("repairable/valveseat.csv")
    ours = run("repairs", file, "--at", ",".join(map(str, right["mcf"]["at"])))
    assert (ours["systems"], ours["events"]) == (41, 48)
    agrees(ours, right)


def test_one_system_watched_to_a_time_or_to_a_failure(run, tmp_path):
    file, right = case("repairable/grampus.csv")
    ours = run("repairs", file, "--at", "8")
    agrees(ours, right)
    assert (ours["systems"], ours["events"], ours["mcf_se"]) == (1, 56, [None])
    (cut := tmp_path / "cut.csv").write_text("\n".join(file.read_text().splitlines()[:-1]))
    ours = run("repairs", cut)
    for key in ("beta", "eta", "laplace"):
        assert ours[key] == pytest.approx(right["if_end_row_removed"][key], rel=1e-6)
    assert run("repairs", cut, "--watched-to", 16)["beta"] == pytest.approx(
        right["power_law"]["beta"]
    )


def test_two_batches(run):
    file, right = case("repairable/grids.csv")
    ours = run("repairs", file, "--at", "100,200,300,400,500")
    assert [group["name"] for group in ours["groups"]] == ["1", "2"]
    for group in ours["groups"]:
        agrees(group, right[f"batch={group['name']}"])
    for key in ("difference", "se", "score", "score_variance", "chi2", "p"):
        assert ours["differences"][0][key] == pytest.approx(right["difference"][key], rel=1e-5)


@pytest.mark.parametrize("options", [(), ("--work", "replacements", "--as-of", "2021-01-01")])
def test_lives_are_rebuilt_from_replacements(run, options):
    file, right = case("depot/replacements.csv")
    ours = {part["name"]: part for part in run("depot", file, *options)["parts"]}
    assert ours.keys() == right["parts"].keys()
    for name, figures in right["parts"].items():
        assert {key: ours[name][key] for key in figures} == pytest.approx(figures, rel=1e-6)


def test_four_parts(run):
    file, right = case("depot/four_parts.csv")
    for budget, best in right["budgets"].items():
        ours = run("stock", file, "--budget", budget)
        assert (ours["stock"], ours["cost"]) == (best["stock"], best["cost"])
        assert ours["backorders"] == pytest.approx(best["backorders"], rel=1e-9)


def test_the_excavators_broken_rows_are_named_and_no_order_is_lost(run):
    ours = run("depot", reference_file("data/depot/excavators.csv"))
    assert {1811, 3453, 4040} <= {problem["row"] for problem in ours["problems"]}
    # 1,071 orders name no part, and one is dated a year after all the others.
    assert sum(part["events"] for part in ours["parts"]) == 5485 - 1071 - 1


def test_forecasts_of_real_orders_beat_the_average_rate():
    forecasts, ours, plain = scores(
        reference_file("data/depot/excavators.csv"), "FuncLocation", 182
    )
    assert (forecasts, round(plain.score, 1)) == (307, 19.6)
    assert ours.held >= 0.87
    assert ours.score <= 0.7 * plain.score
