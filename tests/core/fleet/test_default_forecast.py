"""The averaged life as a planner meets it: on records that one Weibull misleads about."""

import json

import numpy as np
import pytest

from core.bayes.settings import PriorSettings
from core.errors import InputError
from core.fleet.forecasts.counts import forecast_failures
from core.fleet.forecasts.life_choices import life_choices
from core.fleet.forecasts.life_wording import choices_sentence, lives_table, modes_table
from core.fleet.forecasts.register import risk_register
from core.fleet.forecasts.residual import residual_life
from core.fleet.forecasts.sites import site_outlook
from core.fleet.forecasts.spares import spares_needed
from core.fleet.policies.maintenance import inspection_plan, replacement_age
from core.fleet.policies.scenarios import what_ifs
from core.fleet.settings import FleetSettings
from core.fleet.study import fleet_study, study_inputs
from core.likelihood.examples import barrels
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.reading import read_table, read_text
from core.tables.table import Table
from tests.benchmarks.coverage import scores
from tests.benchmarks.truths import CASES, fleet_of
from tests.reference import reference_file

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
CASE = {case.name: case for case in CASES}


def misleading(name):
    return reference_file(f"misleading/{name}.csv")


def forecast(command, path, *options):
    code, out, err = command("forecast", path, *options, "--json")
    assert code == 0, err
    return json.loads(out)


def project_of(table, failures="exact", **settings):
    if isinstance(table, str):
        table = read_text(table) if "," in table else read_table(misleading(table))
    project = with_life_table(Project(), table, failures=failures)
    return project.changing(FleetSettings, **settings)


def drawn(name, seed=1):
    return Table.of(fleet_of(CASE[name], np.random.default_rng(seed))[0])


def codes(result):
    return [problem.code for problem in result.problems]


def test_base_d_is_the_site_to_watch(command):
    bleed = reference_file("data/life/bleed.csv")
    made = forecast(command, bleed, "--ahead", 500)
    first, second = made["sites"]
    assert (first["name"], second["name"]) == ("D", "Other")
    # D alone expects 11.6, and pooling draws it a little toward the rest.
    assert 8 < first["expected"] < 11.6 < first["interval"][1]
    assert first["expected"] + second["expected"] == pytest.approx(made["expected"])
    assert "site-shapes-differ" in [problem["code"] for problem in made["problems"]]
    assert "The site to watch is D:" in command("forecast", bleed, "--ahead", 500)[1]


def test_a_limited_population_is_forecast_as_one(command):
    path = reference_file("data/life/defective_sample.csv")
    made = forecast(command, path, "--ahead", 200)
    assert made["expected"] == pytest.approx(281, rel=0.02)
    lives = {life["name"]: life for life in made["lives"]}
    assert lives["limited"]["weight"] + lives["mixture"]["weight"] == pytest.approx(1)
    assert lives["limited"]["expected"] == pytest.approx(281, rel=0.01)
    assert lives["weibull"]["expected"] == pytest.approx(470, rel=0.01)
    said = {problem["code"]: problem["message"] for problem in made["problems"]}
    assert "470 against 28" in said["one-life-differs"]
    assert "misfit" not in said
    fitted = forecast(command, path, "--ahead", 200, "--life", "limited", "--method", "plug-in")
    assert fitted["expected"] == pytest.approx(281, abs=0.5)
    pinned = forecast(command, path, "--ahead", 200, "--life", "weibull")
    assert "life-unsupported" in [problem["code"] for problem in pinned["problems"]]


@pytest.mark.parametrize(
    ("name", "ahead", "truth", "before"),
    [("two_modes", 250, 48, 14), ("steep_wearout", 300, 43, 26)],
)
def test_the_default_is_near_the_truth_where_the_study_is_not(command, name, ahead, truth, before):
    made = forecast(command, misleading(name), "--ahead", ahead)
    assert made["expected"] == pytest.approx(truth, rel=0.12)
    assert made["interval"][0] < truth - 10 < truth + 10 < made["interval"][1]
    old = forecast(command, misleading(name), "--ahead", ahead, "--life", "study")
    assert (round(old["expected"]), old["life"]) == (before, "study")


def test_the_lives_add_up_to_the_forecast(command):
    made = forecast(command, misleading("steep_wearout"), "--ahead", 300)
    weights, expected = np.array([(one["weight"], one["expected"]) for one in made["lives"]]).T
    assert weights.sum() == pytest.approx(1)
    assert weights @ expected == pytest.approx(made["expected"], rel=0.02)
    pinned = forecast(command, misleading("steep_wearout"), "--ahead", 300, "--life", "lognormal")
    assert pinned["lives"] == [{"name": "lognormal", "weight": 1, "expected": pinned["expected"]}]
    assert pinned["expected"] == pytest.approx(expected[1])


def test_a_rated_life_is_only_a_line_and_no_saving_rests_on_the_prior():
    project = project_of("rated_life_is_b10", ahead=500.0)
    rated = project.changing(PriorSettings, rated_life=3160.0)
    study = fleet_study(rated)
    assert study.lives is fleet_study(project).lives
    assert replacement_age(study).curve.best_age is None
    as_b10 = fleet_study(rated.changing(FleetSettings, rated_as="b10"))
    assert replacement_age(as_b10).curve.best_age is None
    old = replacement_age(fleet_study(rated.changing(FleetSettings, life="study")))
    assert (round(old.curve.saving, 3), codes(old)[0]) == (0.152, "wear-out-not-shown")


def test_three_failures_show_no_wear_out_unless_it_is_stated():
    made = replacement_age(fleet_study(project_of("three_failures")))
    assert (made.curve.best_age, made.curve.saving) == (None, 0)
    assert made.sentence.startswith("The records do not show")
    assert replacement_age(fleet_study(project_of("three_failures", least_shape=2.0))).curve.saving
    assert replacement_age(fleet_study(project_of("steep_wearout"))).curve.saving > 0.3


def test_with_no_failures_there_is_a_bound_and_a_question(command):
    made = forecast(command, misleading("no_failures"), "--ahead", 500)
    assert (made["spares"], made["problems"][0]["code"]) == (None, "assumption-needed")
    bound = made["survival_bound"]
    assert (bound["age"], bound["reliability"]) == (1000, pytest.approx(0.05 ** (1 / 20)))
    code, out, err = command("forecast", misleading("no_failures"), "--ahead", 500)
    assert (code, "86.1" in out, "Hold" in out, "--shape-range" in err) == (0, True, False, True)
    project = project_of("no_failures", ahead=500.0).changing(PriorSettings, rated_life=9000.0)
    with pytest.raises(InputError, match="need an assumption") as refusal:
        inspection_plan(fleet_study(project))
    gentle, steep, steady, mean, b10 = (
        spares_needed(fleet_study(cure.edit(project))).needed
        for cure in refusal.value.problem.cures
    )
    assert 0 < steady < gentle < steep
    assert mean >= b10


def test_the_bound_counts_only_units_watched_over_its_span():
    text = "hours,status,entry age,count\n900,running,0,4\n1000,running,0,6\n2000,running,950,50"
    bound = fleet_study(project_of(text)).life.bound
    assert bound.figures["reliability"] == pytest.approx(0.05 ** (1 / 6))
    assert (bound.figures["from"], bound.figures["age"]) == (0, 1000)


def test_the_view_says_what_pinning_and_a_shape_range_save():
    project = project_of(drawn("shape 1.5, 3 failures"), lead_time=1.0)
    study = fleet_study(project)
    made = life_choices(study)
    assert made.average.spares == spares_needed(study).needed
    pinned = fleet_study(project.changing(FleetSettings, life="lognormal"))
    assert made.forms[1].spares == spares_needed(pinned).needed < made.average.spares
    assert choices_sentence(study, made).startswith("The upper end comes")
    assert len(lives_table(study, made)) == 6
    ranged = fleet_study(project.changing(FleetSettings, least_shape=1.0, most_shape=2.0))
    saved = made.average.spares - spares_needed(ranged).needed
    assert saved > 0
    assert choices_sentence(ranged, life_choices(ranged)).endswith(f"saves {saved}.")


def test_a_shape_range_that_the_records_contradict_is_questioned():
    assert "shapes-unsupported" in codes(fleet_study(project_of("steep_wearout", most_shape=1.5)))
    fair = fleet_study(project_of("steep_wearout", least_shape=3.0, most_shape=9.0))
    assert "shapes-unsupported" not in codes(fair)


def test_removing_the_wear_mode_leaves_the_random_one():
    study = fleet_study(project_of("two_modes", ahead=250.0))
    made = life_choices(study)
    without = {mode.name: mode.failures.expected for mode in made.modes}
    # Eight random failures in about 107,000 hours, and 181 units with 250 more each.
    assert pytest.approx(without["wear"], rel=0.25) == 8 / 107_000 * 181 * 250
    assert without["random"] > 0.85 * made.in_force.failures.expected
    assert "“wear” drives the upper end" in choices_sentence(study, made)
    assert len(modes_table(study, made)) == 2


def test_rare_modes_share_a_life():
    rows = [f"{100 + 37 * n},failed,1,{mode}" for n, mode in enumerate("aaaaabbbbcde")]
    study = fleet_study(
        project_of("\n".join(["hours,status,count,mode", *rows, "600,running,90,"]))
    )
    assert study.life.records.modes == ("a", "b", "(rarer modes)")
    assert "modes-share-life" in codes(study)


def test_like_sites_are_drawn_together_and_a_harsh_one_is_not():
    rows = [f"{300 + 40 * n},failed,1,S{n % 10}" for n in range(12)]
    rows += [f"800,running,40,S{n}" for n in range(10)]
    text = "\n".join(["hours,status,count,site", *rows, "800,running,8,H"])

    def risks(more):
        study = fleet_study(project_of(text + more, ahead=200.0))
        return study, dict(zip(study.inventory.sites, risk_register(study).risks, strict=True))

    like = risks("")[1]
    assert 1 < like["S0"] / like["S5"] < 1.3
    study, harsh = risks("".join(f"\n{age},failed,1,H" for age in range(350, 800, 75)))
    assert harsh["H"] > 6 * harsh["S5"]
    assert "H" in site_outlook(study).sentence


def test_the_binning_does_not_let_small_sites_fit_an_absurd_shape():
    random = np.random.default_rng([1, 26])
    tables = [fleet_of(CASE["one harsh site of 20"], random)[0] for _ in range(13)]
    for table in tables[6], tables[12]:
        study = fleet_study(project_of(Table.of(table), horizon=1.0))
        low, high = forecast_failures(study.fleet, study.lives, 1).cumulative[0].interval()
        assert high - low > 8


def test_the_order_of_the_rows_does_not_move_the_forecast():
    table = fleet_of(CASE["the harsh site's own count"], np.random.default_rng(2))[0]
    turned = {name: list(column)[::-1] for name, column in table.items()}
    first, second = (risk_register(fleet_study(project_of(Table.of(t)))) for t in (table, turned))
    assert first.failures.expected == pytest.approx(second.failures.expected, rel=1e-6)


def test_rounded_ages_do_not_pass_for_a_weak_batch():
    ages = np.arange(100, 700, 100)
    counts = np.diff(-2000 * np.exp(-((np.arange(50, 700, 100) / 1500) ** 2))).round()
    rows = [f"{age},failed,{count}" for age, count in zip(ages, counts, strict=True)]
    text = "\n".join(["hours,status,count", *rows, f"650,running,{2000 - counts.sum()}"])
    study = fleet_study(project_of(text, ahead=300.0))
    truth = study.fleet.units * -np.expm1((650 / 1500) ** 2 - (950 / 1500) ** 2)
    assert risk_register(study).failures.expected == pytest.approx(truth, rel=0.06)
    assert "ages-rounded" in codes(study)


@pytest.mark.parametrize(
    ("rows", "failures"),
    [
        ("500,failed,1\n300,running,20", "exact"),
        ("0.001,failed,1\n3000,running,20", "exact"),
        ("500,failed,10\n500,running,40", "exact"),
        ("100,running,10\n900,failed,5", "found"),
        ("400,failed,2\n700,failed,1\n0,running,9", "found"),
        ("4e80,failed,1\n7e80,failed,2\n9e80,running,9", "exact"),
        ("4e-80,failed,1\n7e-80,failed,2\n9e-80,running,9", "exact"),
        ("410,failed,9\n520,failed,1\n610,failed,1\n5000,running,1", "exact"),
    ],
)
def test_awkward_records_give_a_finite_forecast(rows, failures):
    study = fleet_study(project_of(f"hours,status,count\n{rows}", failures))
    law = risk_register(study).failures
    assert 0 <= law.expected <= study.fleet.units * (1 + 1e-9)
    assert spares_needed(study).needed >= law.quantile(0.95)
    assert "few-effective-draws" not in codes(study)


@pytest.mark.parametrize(
    "name", ["only 12 % can fail", "30 unequal sites, all", "nine modes, named"]
)
def test_life_left_is_where_the_risk_reaches_its_chance(name):
    study = fleet_study(project_of(drawn(name)))
    ages = np.geomspace(1, 2000, 900)
    groups = np.arange(900) % 3 * bool(study.life.records.sites)
    for chance in (0.05, 0.95):
        left = residual_life(study.lives, ages, chance, groups=groups)
        risks = study.lives.risk(ages, np.minimum(left, 1e290), groups=groups)
        assert risks[left < np.inf] == pytest.approx(chance, abs=1e-4)
        assert (risks[left == np.inf] < chance).all()


def test_the_priors_constants_keep_the_study_and_one_click_leaves_it():
    project = barrels(Project()).changing(PriorSettings, shape_rate=1.678)
    study = fleet_study(project)
    (note,) = (problem for problem in study.problems if problem.code == "study-life")
    assert (study.life.name, fleet_study(note.cures[0].edit(project)).life.name) == (
        "study",
        "average",
    )


def test_the_life_is_learnt_once_for_every_horizon_rate_and_rated_line():
    project = barrels(Project())
    moved = project.changing(FleetSettings, horizon=3.0, usage_factor=2.0)
    assert (
        fleet_study(moved.changing(PriorSettings, rated_life=5e3)).lives
        is fleet_study(project).lives
    )


def test_a_rating_is_an_input_only_where_it_counts():
    def moves(**settings):
        project = barrels(Project()).changing(FleetSettings, **settings)
        return study_inputs(project) != study_inputs(
            project.changing(PriorSettings, rated_life=5e3)
        )

    assert (moves(), moves(rated_as="mean"), moves(life="study")) == (False, True, True)


def test_what_ifs_can_replace_failed_units():
    project = project_of(drawn("shape 3, 10 failures"), horizon=3.0, long_horizon=3)
    kept, replaced = (
        what_ifs(fleet_study(project.changing(FleetSettings, replace_in_what_ifs=choice)))
        for choice in (False, True)
    )
    for first, second in zip(kept.scenarios, replaced.scenarios, strict=True):
        assert second.projection.at_horizon.expected > first.projection.at_horizon.expected
    assert replaced.sentence.endswith("Failed units are replaced.")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--shape-range 3,1", "lower end first"),
        ("--shape-range 2", "two numbers"),
        ("--shape-range 0,2", "above zero"),
        ("--rated-as b10", "--rated-life"),
        ("--life study --shape-range 1,2", "gamma priors"),
        ("--life average --method plug-in", "one best fit"),
        ("--life limited --shape-prior 2,1", "no gamma prior"),
    ],
)
def test_an_option_that_would_go_unused_is_refused(command, options, words):
    code, _, err = command("forecast", misleading("steep_wearout"), "--ahead", 9, *options.split())
    assert (code, words in err) == (2, True)


def test_the_upper_end_suffices_where_the_studys_does_not():
    case = CASE["two modes, not named"]
    default, study = (scores(case, 12, np.random.default_rng(3), life) for life in (None, "study"))
    assert default[1] > 80 > 30 > study[1]
