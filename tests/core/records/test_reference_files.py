"""Every file with a known answer, from its guessed roles to its fit."""

import subprocess
import sys

import pytest

from core.errors import InputError
from core.examples import EXAMPLES
from core.life.fit import fit_life
from core.project.project import Project
from core.records.answers import with_role
from core.records.combining import with_added_table
from core.records.settings import LifeSettings
from core.records.source import (
    excluding,
    failures_reading,
    free_columns,
    life_data,
    life_reading,
    life_roles,
    with_failures_reading,
    with_life_table,
)
from core.tables.options import ReadOptions
from core.tables.reading import read_table
from tests.core.records.tables import refusal, said
from tests.reference import AWKWARD, REFERENCE, reference_file

WEIBULL = REFERENCE["weibull"]
USERS = "data/as_users_keep_them/"


def opened(name, **options):
    return with_life_table(Project(), read_table(reference_file(name), ReadOptions(**options)))


def assert_fit(project, answer):
    fit = fit_life(life_data(project))
    assert (fit.units, fit.failures) == (answer["units"], answer["failures"])
    assert (fit.shape, fit.scale) == pytest.approx((answer["shape"], answer["scale"]), rel=1e-4)
    assert fit.loglik == pytest.approx(answer["loglik"], abs=1e-5)
    if "shape_lr_95" in answer:
        assert fit.shape_bounds() == pytest.approx(answer["shape_lr_95"], rel=1e-4)


@pytest.mark.parametrize("name", [name for name in WEIBULL if name.endswith(".csv")])
def test_a_file_meets_its_reference_fit_with_nothing_but_guesses(name):
    assert_fit(opened(name), WEIBULL[name])


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_files(name):
    project = opened(f"awkward/{name}")
    if AWKWARD[name] == "no finite maximum":
        assert "no finite maximum" in fit_life(life_data(project)).no_maximum
    else:
        assert_fit(project, AWKWARD[name])


def test_cracks_are_read_as_found_until_the_user_says_otherwise():
    project = opened("examples/barrel_2020.csv")
    assert failures_reading(project) == "found"
    assert_fit(project, WEIBULL["examples/barrel_2020.csv, found"])
    assert_fit(with_failures_reading(project, "exact"), WEIBULL["examples/barrel_2020.csv, exact"])


def test_the_barrel_log_flags_its_outliers_and_its_conflict_and_excludes_nothing():
    project = opened("examples/barrel_inspections.csv")
    warnings = [problem.message for problem in said(project, "warning")]
    assert len(warnings) == 3
    for expected in (
        "tube 34 was found failed",
        "tube 102 is an outlier",
        "tube 189 is an outlier",
    ):
        assert any(expected in warning for warning in warnings)
    assert life_data(project).units == 105
    for tube in ("102", "189"):
        project = excluding(project, "tube", tube, "trials")
    assert len(said(project, "warning")) == 1
    assert_fit(project, WEIBULL["examples/barrel_inspections.csv, without tubes 102 and 189"])
    assert free_columns(project) == ["rounds", "site", "force", "role"]


@pytest.mark.parametrize(
    ("key", "answer", "unit"),
    [
        ("barrels", "barrel_inspections.csv, without tubes 102 and 189", "EFC"),
        ("barrels-2020", "barrel_2020.csv, found", "EFC"),
        ("wheels", "turbine_wheels.csv", "hundred hours"),
        ("fans", "generator_fans.csv", "hours"),
    ],
)
def test_examples(key, answer, unit):
    project = EXAMPLES[key].added_to(Project())
    assert_fit(project, WEIBULL[f"examples/{answer}"])
    assert life_data(project).usage_unit == unit


@pytest.mark.parametrize(
    ("name", "roles", "units", "failures"),
    [
        ("data/life/electronics.csv", "age time, count quantity, status category", 4082, 10),
        ("data/life/defective_sample.csv", "age time, status category", 13645, 1350),
        ("data/life/shockabsorber.csv", "age miles, mode mode, status event", 38, 11),
        ("data/life/bleed.csv", "age hours, status event, count count, group base", 2256, 19),
        ("data/stress/devicea.csv", "age hours, status event, count count", 165, 33),
        ("data/stress/kevlarvessels.csv", "age time, status event, count count", 108, 86),
        ("data/stress/mylarsub.csv", "age minutes", 36, 36),
        ("examples/insulating_fluid.csv", "age time", 41, 41),
        (USERS + "johnson_example.csv", "age time, status event, count n_events", 23, 8),
        (USERS + "acid_gas_compressor.csv", "age agc", 200, 200),
    ],
)
def test_roles_of_files_without_a_reference_fit(name, roles, units, failures):
    project = opened(name)
    assert ", ".join(" ".join(pair) for pair in life_roles(project).pairs) == roles
    assert (life_data(project).units, life_data(project).failures) == (units, failures)
    notes = " ".join(problem.message for problem in life_reading(project).problems)
    assert ("every age is read as a failure" in notes) == (units == failures)


def test_strands_that_failed_on_the_ramp_are_set_aside():
    project = opened("examples/strand_rupture.csv")
    outcome, reading = project.tables["life"].texts("outcome"), life_reading(project)
    assert life_roles(project).column("age") == "hold_hours"
    assert reading.ramp_rows.tolist() == [i for i, o in enumerate(outcome) if o == "ramp failure"]
    assert reading.data.failures == (outcome == "hold failure").sum()
    assert reading.data.units + len(reading.ramp_rows) == 975


def test_failures_and_survivors_in_two_files():
    failed, running = USERS + "daTEST.csv", USERS + "dasuspendedTEST.csv"
    answer = WEIBULL[USERS + "contour_challenge.csv"]
    survivors, failures = (read_table(reference_file(name)) for name in (running, failed))
    assert_fit(with_added_table(opened(failed), survivors, "running"), answer)
    assert_fit(with_added_table(opened(running), failures, "failed", "running"), answer)
    with pytest.raises(InputError, match="failures or survivors"):
        with_added_table(opened(failed), survivors)


@pytest.mark.parametrize("name", ["data1.csv", "data2.csv"])
def test_three_spellings_of_one_list(name):
    with pytest.raises(InputError, match="--decimal"):
        opened(USERS + name)
    plain = life_data(opened(USERS + "data3_noeditedit.csv"))
    assert life_data(opened(USERS + name, decimal="point")).upper.tolist() == plain.upper.tolist()
    assert plain.failures == 23


def test_a_rising_list_may_be_one_repaired_machine():
    project = opened(USERS + "bathtype_intensity.xlsx", sheet="Sheet2", arrangement="list")
    assert life_data(project).upper[:3].tolist() == [16, 39, 71]
    assert life_data(project).failures == 44
    assert "one repaired machine" in said(project, "note")[0].message


def test_components_side_by_side_are_not_taken_for_inspections():
    project = opened(USERS + "bathtype_intensity.xlsx", sheet="Sheet6")
    assert "Which column holds the age?" in refusal(project).message
    project = with_role(project, "Engines A", "age")
    assert "“Censored” say which units failed" in refusal(project).message
    project = with_role(project, project.tables["life"].names[1], "status")
    assert (life_data(project).units, life_data(project).failures) == (17, 14)
    assert project.get(LifeSettings).failures == "exact"


def test_a_small_table_does_not_import_pandas():
    code = (
        "import sys; from core.likelihood.examples import barrels; "
        "from core.project.project import "
        "Project; from core.records.source import life_data; life_data(barrels(Project())); "
        "sys.exit('pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
