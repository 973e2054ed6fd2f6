import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from core.errors import InputError
from core.models.checks import checks
from core.models.columns import chosen_columns
from core.models.comparison import Score, comparison_table, likelihood_ratio_test, standings
from core.models.examples import strands
from core.models.ladder import fit_left_censored
from core.models.ramp import fit_strength
from core.models.settings import ModelsSettings, Term
from core.models.study import fit_ramp
from core.models.verdict import compare_models
from core.project.project import Project
from core.records.source import excluding, with_life_table
from core.tables.examples import example_table
from tests.core.models import naive
from tests.reference import REFERENCE

STRANDS = "examples/strand_rupture.csv, blocks 2-4, "


def by_name(comparison):
    return {score.name: score for score in comparison.scores}


def messages(comparison):
    return " ".join(problem.message for problem in comparison.problems)


@pytest.fixture(scope="module")
def sound_blocks():
    return excluding(strands(Project()), "block", "1", "grips")


def test_the_self_test_passes():
    results = list(checks())
    assert len(results) > 10
    assert [check.name for check in results if not check.passed] == []


def test_the_slides_arithmetic():
    hold = Score("law", "Fit-to-hold", "hold", 708, 3, -306.411, frozenset(["full"]))
    full = Score("full", "Full", "hold", 708, 6, -305.900)
    rigorous = Score("rigorous", "Rigorous", "ramp", 730, 5, -251.103, frozenset(["both"]))
    both = Score("both", "Full with ramp", "ramp", 730, 8, -250.592)
    left = Score("left", "Left-censored", "coarsened", 730, 3, -390.779)
    scores = [hold, full, rigorous, both, left]
    assert [s.aic for s in scores] == pytest.approx([618.822, 623.8, 512.206, 517.184, 787.558])
    for pair in ((hold, full), (full, hold), (rigorous, both)):
        test = likelihood_ratio_test(*pair)
        assert (round(test.p, 4), test.df) == (0.7959, 3)
    for other in scores[:-1]:
        test = likelihood_ratio_test(left, other)
        assert math.isnan(test.p)
        assert "different data" in test.sentence
    weights = [s.weight for s in standings(scores)]
    share = 1 / (1 + math.exp(-4.978 / 2))
    assert weights == pytest.approx([share, 1 - share, share, 1 - share, math.nan], nan_ok=True)
    assert comparison_table(scores).text(4, 1) == "Not comparable"
    assert hold.aicc == pytest.approx(618.822 + 24 / 704)
    assert hold.bic == pytest.approx(612.822 + 3 * math.log(708))


@pytest.mark.parametrize(
    ("ramp_fit", "entry"),
    [("censored", "ramp, survivors censored at target"), ("failures-only", "ramp failures only")],
)
def test_ramp_references(sound_blocks, ramp_fit, entry):
    comparison = compare_models(sound_blocks.changing(ModelsSettings, ramp_fit=ramp_fit))
    expected, records = REFERENCE["weibull"][STRANDS + entry], comparison.study.strength_records()
    fit = fit_ramp(comparison.study)
    if ramp_fit == "failures-only":
        fit = fit_strength(records.take(~records.running))
    assert (fit.data.units, fit.data.failures) == (expected["units"], expected["failures"])
    found = fit.shape, math.exp(fit.log_scale(()))
    assert found == pytest.approx((expected["shape"], expected["scale"]), rel=1e-4)
    scores = by_name(comparison)
    for name, hold, parameters in (("rigorous", "law", 5), ("full-with-ramp", "full", 8)):
        assert scores[name].ramp_loglik == pytest.approx(expected["loglik"], abs=1e-5)
        total = expected["loglik"] + scores[hold].loglik
        assert scores[name].loglik == pytest.approx(total, abs=1e-5)
        assert (scores[name].parameters, scores[name].observations) == (parameters, 730)
    assert ("overstates" in messages(comparison)) == (ramp_fit == "failures-only")


def test_left_censored_reference(sound_blocks):
    comparison = compare_models(sound_blocks)
    expected = REFERENCE["regression"][STRANDS + "left-censored at 1 h"]
    fit = fit_left_censored(comparison.study, comparison.ladder.family, 1.0)
    assert fit.coefficients == pytest.approx(expected["coefficients"], rel=1e-4)
    assert fit.sigma == pytest.approx(expected["sigma"], rel=1e-4)
    assert by_name(comparison)["left-censored"].loglik == pytest.approx(
        expected["loglik"], abs=1e-5
    )
    assert by_name(comparison)["left-censored"].aic == pytest.approx(expected["aic"], abs=1e-4)
    valid = {(t.first.name, t.second.name) for t in comparison.valid_tests}
    ladder = ["none", "law", "scale-per-level", "full"]
    nested = {(a, b) for i, a in enumerate(ladder) for b in ladder[i + 1 :]}
    assert valid == nested | {("rigorous", "full-with-ramp")}


@settings(max_examples=20)
@given(st.integers(0, 10_000), st.sampled_from(list(naive.STANDARD)))
def test_the_ladder_climbs_and_its_tests_ignore_the_unit_of_time(seed, family):
    columns = naive.stress_test(seed=seed, each=12)
    hours = compare_models(naive.project_of(columns, family=family))
    columns["hours"] = columns["hours"] * 3600
    seconds = compare_models(naive.project_of(columns, family=family))
    logliks = [score.loglik for score in hours.scores if score.fitted]
    assert (np.diff(logliks) > -1e-8).all()
    assert [t.p for t in hours.valid_tests] == pytest.approx(
        [t.p for t in seconds.valid_tests], 1e-4
    )
    assert np.nansum([s.weight for s in standings(hours.scores)]) == pytest.approx(1)


def test_a_single_level():
    comparison = compare_models(naive.project_of(naive.stress_test(levels=[14])))
    assert "tested at stress 14, so these data cannot say" in comparison.sentence
    assert not by_name(comparison)["law"].fitted
    assert by_name(comparison)["none"].fitted
    assert comparison.valid_tests == []


def test_two_levels_cannot_test_the_line():
    comparison = compare_models(naive.project_of(naive.stress_test(levels=[10, 20])))
    assert "the same model" in comparison.test("law", "scale-per-level").invalid
    assert comparison.test("law", "full").df == 1
    assert standings(comparison.scores)[2].remark.startswith("Same as")
    assert "A third level" in messages(comparison)


def test_a_level_with_no_failures():
    comparison = compare_models(naive.project_of(naive.stress_test(levels=[0.5, 10, 14, 20])))
    assert [score.fitted for score in comparison.scores] == [True, True, False, False]
    assert "no failures at stress 0.5" in messages(comparison)
    assert math.isnan(comparison.test("law", "full").p)
    columns = {name: v[20:] for name, v in naive.stress_test(levels=[0.5, 10, 14, 20]).items()}
    without = compare_models(naive.project_of(columns)).test("law", "full")
    assert (comparison.ladder.check.p, comparison.ladder.check.df) == (pytest.approx(without.p), 3)


def test_a_level_that_should_have_had_failures_casts_doubt():
    columns = naive.stress_test(levels=[10, 12, 14, 20])
    columns["hours"][20:40], columns["status"][20:40] = 1500, "running"
    assert "No unit failed at stress 12" in messages(compare_models(naive.project_of(columns)))


def test_a_level_with_one_failure_has_a_scale_but_no_shape():
    columns = naive.stress_test(levels=[3, 10, 14, 20])
    columns["hours"][:20], columns["status"][:20] = 1500, "running"
    columns["hours"][0], columns["status"][0] = 1499, "failed"
    comparison = compare_models(naive.project_of(columns))
    assert [score.fitted for score in comparison.scores] == [True, True, True, False]
    assert "only one failure at stress 3" in messages(comparison)
    assert comparison.usual_pair == ("law", "scale-per-level")


def test_a_stress_that_is_not_positive_stops_the_power_law_alone():
    columns = naive.stress_test()
    columns["stress"] = 14 - columns["stress"]
    comparison = compare_models(naive.project_of(columns))
    assert [score.fitted for score in comparison.scores] == [True, False, True, True]
    assert "Row 21: The power law" in messages(comparison)
    assert "cannot be fitted" in comparison.sentence
    assert by_name(compare_models(naive.project_of(columns, law="log-linear")))["law"].fitted


def test_a_continuous_stress_is_checked_for_a_bend():
    columns = naive.stress_test(np.linspace(10, 20, 200), each=1, stop=np.inf)
    straight = compare_models(naive.project_of(columns))
    assert "200 different values" in by_name(straight)["full"].reason
    assert (straight.use, straight.test().second.name, straight.test().df) == ("law", "curved", 1)
    columns["hours"] *= np.exp(15 * np.log(columns["stress"] / 14) ** 2)
    assert "is rejected" in compare_models(naive.project_of(columns)).sentence


def test_no_stress_effect():
    columns = naive.stress_test(levels=[14] * 3)
    columns["stress"] = np.tile([1.0, 2.0, 3.0], 20)
    comparison = compare_models(naive.project_of(columns))
    assert comparison.use == "none"
    assert "do not show that life depends on stress" in comparison.sentence


def test_a_category_makes_levels_of_every_combination():
    columns = naive.stress_test() | {"site": ["east", "west"] * 30}
    comparison = compare_models(naive.project_of(columns, terms=(Term("site"),)))
    assert [score.parameters for score in comparison.scores] == [2, 4, 7, 12]


def test_without_a_stress_the_families_are_ranked():
    project = with_life_table(Project(), example_table("generator_fans.csv"))
    comparison = compare_models(project)
    aics = [score.aic for score in comparison.scores]
    assert aics == sorted(aics)
    scores, data = by_name(comparison), comparison.study.data
    rate = data.failures / (data.count @ data.ages)
    assert scores["exponential"].loglik == pytest.approx(data.failures * (math.log(rate) - 1))
    gain = 2 * (scores["weibull"].loglik - scores["exponential"].loglik)
    assert comparison.test().p == pytest.approx(stats.chi2.sf(gain, 1))
    assert "neither model is a special case" in comparison.test("weibull", "lognormal").invalid


def test_ramp_failures_without_loads_lie_below_their_targets(sound_blocks):
    comparison = compare_models(sound_blocks.changing(ModelsSettings, ramp_load=""))
    loads, broke, held = np.array([0.8, 0.85, 0.9]), np.array([9, 6, 7]), np.array([511, 144, 53])

    def binomial(v):
        hazard = (loads / v[1]) ** v[0]
        return broke @ np.log(-np.expm1(-hazard)) - held @ hazard

    peak = naive.climb(binomial, [20, 1])[1]
    assert by_name(comparison)["rigorous"].ramp_loglik == pytest.approx(peak, abs=1e-6)
    assert "somewhere below its target" in messages(comparison)


@pytest.mark.parametrize(
    ("name", "law", "unit"),
    [
        ("Pressure", "power", "C"),
        ("testVoltage", "power", "C"),
        ("celsius", "arrhenius", "C"),
        ("temp_K", "arrhenius", "K"),
        ("Oven °F", "arrhenius", "F"),
    ],
)
def test_the_stress_is_guessed(name, law, unit):
    columns = naive.stress_test()
    columns[name] = columns.pop("stress")
    assert chosen_columns(naive.project_of(columns)).stress == Term(name, law, unit)


def test_bad_stress_cells_are_named_unless_excluded():
    columns = naive.stress_test()
    columns["stress"][4] = np.nan
    with pytest.raises(InputError, match=r"Row 5.*stress is missing"):
        compare_models(naive.project_of(columns))
    columns["stress"] = ["ten" if np.isnan(v) else f"{v:g}" for v in columns["stress"]]
    with pytest.raises(InputError, match=r"Row 5.*“ten” is not a number"):
        compare_models(naive.project_of(columns))
    kept = compare_models(excluding(naive.project_of(columns), "stress", "ten", "typing slip"))
    assert by_name(kept)["law"].observations == 59
