import numpy as np
import pytest
from scipy import stats

from core.damage import examples
from core.damage.forms import WEAR_LOG
from core.damage.scatter import early_failures
from core.damage.settings import WearSettings
from core.damage.wear.archard import fleet_wear, one_off_wear
from core.damage.wear.threshold import calibrate
from core.damage.wear.usage_log import unit_wear
from core.errors import InputError
from core.project.migrations import MIGRATIONS
from core.project.project import Project
from tests.core.damage.building import faults_of, project_of, typed

ABSORBERS = examples.absorbers(Project())
# A landing of 10,000 kg closes this strut by 0.1 m, so the seal slides 0.2 m and loses 0.5 mm³.
STRUT = WearSettings(wear_rate=2.5e-3, load=1000.0, stiffness=980.665)


def log(text, settings=STRUT):
    return project_of({WEAR_LOG: text}, settings)


def test_one_off():
    assert one_off_wear(WearSettings(2e-4, 1500.0, 100.0)).wear == pytest.approx(30)
    with pytest.raises(InputError, match="Enter the normal load"):
        one_off_wear(WearSettings(2e-4, None, 100.0))


@pytest.mark.parametrize(
    "text",
    [
        "tail,mass_kg\nA,10000\nB,5000\nA,10000",
        "tail,weight (lb)\nA,22046.2262\nB,11023.1131\nA,22046.2262",
        "tail,mass (t),landings\nA,10,2\nB,5,1",
        "tail,sliding (mm)\nA,400\nB,100",
        "tail,sliding (in)\nA,15.7480315\nB,3.93700787",
    ],
)
def test_a_log_worked_by_hand_in_any_unit(text):
    units = unit_wear(log(text))
    assert units.sliding == pytest.approx([0.4, 0.1])
    assert units.wear == pytest.approx([1, 0.25])
    assert not units.problems


def test_a_unit_of_mass_is_never_assumed_silently():
    assert "read in kg" in unit_wear(log("tail,mass\nA,10000")).problems[0].message
    assert "not known here" in str(faults_of(unit_wear, log("tail,mass (stone)\nA,10000")))


def test_the_examples_constants_are_called_out_on_the_users_own_log():
    own = log("tail,mass_kg\nA,10000", ABSORBERS.get(WearSettings))
    assert "the example's" in unit_wear(own).problems[0].message


def test_figure_4():
    result = fleet_wear(ABSORBERS)
    original, new = result.groups
    assert (original.threshold.wear, new.threshold.wear) == pytest.approx((30, 50), abs=1)
    assert np.flatnonzero(result.early).tolist() == [0, 1]
    assert (result.units.hours.min(), result.units.hours.max()) == (33, 220)
    assert all(g.wear_scatter.cv < g.hours_scatter.cv / 2 for g in result.groups)
    assert "SA-01 and SA-02" in result.problems[0].message
    counted = fleet_wear(ABSORBERS.changing(WearSettings, count_early=True)).groups[0]
    assert counted.threshold.wear == original.with_early < 28


def test_the_threshold_and_its_bounds_against_scipy():
    wear = np.array([21.0, 25, 28, 30, 33, 36, 20, 35, 40])
    failed = np.arange(9) < 6
    threshold = calibrate(wear, failed)
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(wear, ~failed), floc=0
    )
    assert threshold.wear == pytest.approx(stats.weibull_min.median(shape, scale=scale), rel=1e-4)

    # The conditional bounds equal the quantiles under a flat prior on log median and log shape.
    medians, shapes = np.geomspace(5, 400, 6001), np.geomspace(0.2, 40, 300)[:, None]
    lives = stats.weibull_min(shapes, scale=medians / np.log(2) ** (1 / shapes))
    logs = sum(lives.logpdf(w) if f else lives.logsf(w) for w, f in zip(wear, failed, strict=True))
    mass = np.exp(logs).sum(axis=0)
    ends = np.interp([0.025, 0.975], (mass.cumsum() - mass / 2) / mass.sum(), medians)
    assert (threshold.low, threshold.high) == pytest.approx(ends, rel=2e-4)
    life, later = (
        stats.weibull_min(shape, scale=scale),
        threshold.wear_at_risk(np.array([30.0]), 0.1),
    )
    assert life.sf(later) / life.sf(30) == pytest.approx([0.9], abs=1e-4)


def test_landings_left():
    text = "tail,mass_kg,landings,status\nA,10000,60,failed\nB,10000,20,ok\nC,5000,8,ok"
    result = fleet_wear(log(text))
    assert result.landings_left[1:].tolist() == [40, 112]
    assert np.isnan(result.landings_left[0])
    assert "only 1 failure, so it has no bounds" in result.problems[0].message
    entered = fleet_wear(log(text).changing(WearSettings, threshold=5.0))
    assert entered.landings_left[1:].tolist() == [0, 12]
    assert entered.sentence == "Replace B now: it is at or past your 5\u00a0mm³."


def test_with_no_failure_there_is_no_threshold():
    result = fleet_wear(log("tail,mass_kg\nA,10000"))
    assert np.isnan(result.landings_left).all()
    assert "Enter a threshold" in result.problems[0].message


@pytest.mark.parametrize(("shape", "size"), [(1, 8), (3, 8), (3, 40), (12, 8)])
def test_an_ordinary_weibull_sample_seldom_has_an_early_failure(shape, size):
    ages, groups = np.random.default_rng(1).weibull(shape, 500 * size), np.arange(500).repeat(size)
    early = early_failures(ages, np.ones(len(ages), dtype=bool), groups)
    assert early.mean() < 0.02


def test_hours_as_a_running_total_or_by_the_row():
    project = log("tail,hours,mass_kg\nA,2,9000\nA,1.5,9000")
    assert "hours fall" in faults_of(unit_wear, project)[WEAR_LOG.key, 1, "hours"]
    assert unit_wear(project.changing(WearSettings, hours_are="each")).hours == pytest.approx([3.5])


def test_a_log_that_begins_late_or_numbers_its_landings_is_doubted():
    rows = "".join(f"\nA,{900 + n},9000,{n}" for n in range(1, 13))
    messages = " ".join(
        p.message for p in unit_wear(log(f"tail,hours,mass_kg,landings{rows}")).problems
    )
    assert "begins at 901 of its 912 h" in messages
    assert "running total" in messages


def test_usage_after_a_failure_is_refused_but_a_status_on_every_row_is_not():
    head = "tail,mass_kg,leaked\n"
    faults = faults_of(unit_wear, log(head + "A,1,no\nA,1,yes\nB,1,no\nA,1,no"))
    assert list(faults) == [(WEAR_LOG.key, 3, "tail")]
    assert unit_wear(log(head + "A,1,yes\nA,1,yes\nB,1,")).failed.tolist() == [True, False]
    censored = log("tail,mass_kg,censored\nA,1,yes\nB,1,no")
    assert unit_wear(censored).failed.tolist() == [False, True]


@pytest.mark.parametrize(
    ("column", "text", "says"),
    [
        ("landing_mass_kg", "-8000", "negative"),
        ("landing_mass_kg", "heavy", "not a number"),
        ("flight_hours", "-1", "negative"),
        ("seal", "new", "began in “original”"),
        ("absorber", "", "blank"),
        ("leaked", "maybe", "Type Failed or Running"),
    ],
)
def test_a_fault_is_placed_at_its_cell(column, text, says):
    faults = faults_of(fleet_wear, typed(ABSORBERS, WEAR_LOG, 7, column, text))
    assert list(faults) == [(WEAR_LOG.key, 7, column)]
    assert says in faults[WEAR_LOG.key, 7, column]


def test_landings_left_say_that_early_failures_are_left_out():
    project = examples.absorbers_in_service(Project())
    result = fleet_wear(project)
    counted = fleet_wear(project.changing(WearSettings, count_early=True))
    assert result.landings_left_with_early == pytest.approx(counted.landings_left, nan_ok=True)
    fewer = int(np.nanmin(counted.landings_left))
    assert "leaving out 2 early failures" in result.sentence.replace("\u00a0", " ")
    assert result.sentence.endswith(f"or {fewer} with early failures.")
    assert "leaves out early failures" in result.tables[1].note
    assert "early" not in counted.sentence + counted.tables[1].note


PUMPS = """Pump,Load (N),Sliding distance (m),Failed
    P1,500,2000,no
    P1,700,3000,yes
    P2,400,2500,no
    P2,450,5000,yes
    P3,900,1000,no
    P3,800,2000,yes
    P4,300,4000,no"""
PUMP = WearSettings(wear_rate=1e-6, load=500.0)


def test_each_row_has_its_own_load_and_pumps_have_no_landings():
    result = fleet_wear(log(PUMPS, PUMP))
    assert result.units.wear == pytest.approx([3.1, 3.25, 2.5, 1.2])
    said = result.sentence + "".join(table.as_text() for table in result.tables)
    assert "anding" not in said
    to_go = (result.groups[0].threshold.wear - 1.2) / (1e-6 * 300)
    assert result.tables[1].columns[3] == pytest.approx([to_go])
    assert f"P4 next: it is about {to_go // 100 * 100:,.0f}\u00a0m of sliding" in result.sentence
    in_kilonewtons = log(PUMPS.replace("(N)", "(kN)"), WearSettings(wear_rate=1e-9))
    assert unit_wear(in_kilonewtons).wear == pytest.approx(result.units.wear)


def test_an_old_project_keeps_its_one_load_and_is_offered_the_rows():
    project = log(PUMPS, PUMP).changing(WearSettings, **MIGRATIONS[2].pinned["damage.wear"])
    units = unit_wear(project)
    assert units.wear[2] == pytest.approx(1.5)
    assert unit_wear(units.problems[0].cures[0].edit(project)).wear[2] == pytest.approx(2.5)


def test_a_unit_short_of_the_threshold_is_never_called_past_it():
    project = log(PUMPS, PUMP).changing(WearSettings, row_loads=False, event="campaign")
    result = fleet_wear(project)
    assert result.units.wear[3] < result.groups[0].threshold.wear
    assert "P4 next: it is less than one campaign from that" in result.sentence
    assert result.tables[1].title == "Campaigns left"


def test_the_heading_gives_the_word_for_an_event_and_an_unused_column_is_named():
    text = "ram,strokes,sliding (m),oil\nA,100,40,thin\nB,100,10,thick"
    result = fleet_wear(log(text).changing(WearSettings, threshold=150.0))
    assert result.sentence == "Replace A next: it is about 50 strokes from your 150\u00a0mm³."
    assert "“oil”" in next(p.message for p in result.problems if p.code == "unused-columns")
