"""From a project to the register, spares, sites and what-ifs."""

from datetime import date

import msgspec
import numpy as np
import pytest
from scipy import stats

from core.bayes.grid import grid_posterior
from core.bayes.prior import prior_for
from core.bayes.settings import PriorSettings
from core.checks import run_checks
from core.errors import InputError
from core.fleet.clock import ForecastClock
from core.fleet.forecasts.counts import forecast_failures
from core.fleet.forecasts.outlook import failure_outlook
from core.fleet.forecasts.register import residual_curve, risk_register
from core.fleet.forecasts.serviceable import serviceable_units
from core.fleet.forecasts.sites import site_outlook
from core.fleet.forecasts.spares import spares_needed
from core.fleet.inventory import typed_rate, with_typed_rate
from core.fleet.policies.maintenance import inspection_plan, replacement_age
from core.fleet.policies.scenarios import what_ifs
from core.fleet.settings import FleetSettings
from core.fleet.study import fleet_study
from core.life.lives import Lives
from core.likelihood.examples import barrels, fans
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.reading import read_table, read_text
from tests.core.fleet import naive
from tests.reference import reference_file

LOG = """serial,date,hours,status,site,planned
A,2018-01-01,100,sound,North,10
A,2022-01-01,500,sound,North,70
B,2016-01-01,300,sound,North,20
B,2020-01-01,500,sound,North,20
C,2018-01-01,900,sound,South,
C,2022-01-01,900,sound,South,
D,2022-01-01,950,sound,,5
E,2018-01-01,400,sound,South,
E,2022-01-01,800,cracked,South,x
F,2018-01-01,600,sound,South,
F,2022-01-01,1200,cracked,South,
G,2022-01-01,300,cracked,South,
"""
COUNTED = (
    "hours,status,count\n300,failed,1\n700,failed,2\n900,failed,1\n800,running,4\n200,running,9"
)


def project_of(text, **settings):
    return with_life_table(Project(), read_text(text)).changing(FleetSettings, **settings)


def study_of(text, method="posterior", **settings):
    return fleet_study(project_of(text, **settings), method=method)


def cells(table, title):
    return list(table.columns[[h.title for h in table.headings].index(title)])


def messages(result):
    return " ".join(problem.message for problem in result.problems)


def fitted(study):
    (model,) = study.lives.models
    return model.shapes[0, 0], np.exp(model.log_scales[0, 0])


@pytest.fixture(scope="module")
def tubes():
    return barrels(Project()).changing(FleetSettings, life="study")


def test_the_self_test_passes():
    checks = list(run_checks("fleet"))
    assert len(checks) == 11
    assert [check.name for check in checks if not check.passed] == []


def test_units_with_no_rate_or_a_zero_rate_never_vanish():
    study = study_of(LOG)
    register, sites = risk_register(study), site_outlook(study)
    assert study.rates.values == pytest.approx([100, 50, 0, np.nan], nan_ok=True)
    for table in (register.table, inspection_plan(study).table, what_ifs(study).plan):
        remarks = dict(zip(cells(table, "Unit"), cells(table, "Remark"), strict=True))
        assert remarks == {"A": "", "B": "", "C": "Idle", "D": "No rate"}
    assert cells(register.table, "Unit") == ["A", "B", "C", "D"]
    assert register.risks[2] == 0
    assert np.isnan(register.risks[3])
    assert np.isfinite(register.medians).all()
    assert register.failures.expected == pytest.approx(np.nansum(register.risks))
    assert "among 4 units" in register.sentence
    assert sites.sentence.endswith("Not forecast: 1 unit with no rate. 1 unit is idle.")
    assert sorted(sites.names) == ["(no site)", "North", "South"]
    assert sum(cells(sites.table, "Running units")) == 4
    assert "No usage rate is known for D" in messages(study)


def test_a_unit_last_seen_earlier_has_gone_on_being_used():
    study = study_of(LOG, "plug-in", usage_factor=2.0, horizon=3.0)
    unseen, register = 50 * 731 / 365.25, risk_register(study)
    assert study.clock.start == date(2022, 1, 1)
    assert register.risks[1] == pytest.approx(naive.risk(*fitted(study), 500, unseen + 300))
    assert register.even_times[1] == pytest.approx((register.medians[1] - unseen) / 100)
    assert "1 January 2022, the latest inspection. For 1 unit last seen" in register.table.note


def test_a_later_first_year_carries_the_usage_forward():
    assert study_of(LOG, start_year=2026).fleet.unseen[0] == pytest.approx(400)
    with pytest.raises(InputError, match="cannot start before"):
        study_of(LOG, start_year=2021)


@pytest.mark.parametrize(
    ("settings", "rates"),
    [
        ({"common_rate": 7.0}, [100, 50, 0, 7]),
        ({"rate_source": "common", "common_rate": 7.0}, [7, 7, 7, 7]),
        ({"rate_source": "column", "rate_column": "planned"}, [70, 20, np.nan, 5]),
        ({"rate_source": "none", "common_rate": 7.0}, [np.nan] * 4),
    ],
)
def test_sources_of_rates(settings, rates):
    assert study_of(LOG, **settings).rates.values == pytest.approx(rates, nan_ok=True)


def test_a_column_of_rates_is_found_and_fills_in_for_the_inspections():
    study = study_of(LOG.replace("planned", "hours per year").replace(",x", ","))
    assert study.rates.values == pytest.approx([100, 50, 0, 5])


@pytest.mark.parametrize("cell", ["-3", "lots"])
def test_a_bad_rate_is_refused_by_its_row(cell):
    with pytest.raises(InputError, match=f"Row 2.*“{cell}” is not a usage a year"):
        study_of(LOG.replace(",70", f",{cell}"), rate_source="column", rate_column="planned")


def test_a_typed_rate_is_saved_and_stays_with_its_unit():
    project = project_of(COUNTED, common_rate=10.0)
    key = fleet_study(project).inventory.key(0)
    project = with_typed_rate(project, key, 99)
    settings = project.get(FleetSettings)
    assert msgspec.convert(msgspec.to_builtins(settings), FleetSettings) == settings
    assert list(fleet_study(project).rates.values) == [99, 10]
    assert typed_rate(with_typed_rate(project, key, None), key) is None
    moved = fleet_study(project_of(COUNTED.replace("300,failed,1\n", "")).with_settings(settings))
    assert list(moved.rates.values) == [10, 10]
    assert "Not in use: 1 edited rate (row 4)" in messages(moved)


def test_with_no_rates_the_forecast_is_by_usage_and_asks_for_one():
    study = fleet_study(fans(Project()))
    register = risk_register(study)
    assert np.isnan(study.rates.values).all()
    assert "within a further 2,000" in register.sentence
    assert "type a usage a year" in messages(study)
    assert not any("Rate" in h.title or "Year" in h.title for h in register.table.headings)
    assert what_ifs(study) is None


def test_a_model_that_misses_the_data_is_flagged():
    table = read_table(reference_file("data/life/defective_sample.csv"))
    assert "plainly misses" in messages(
        fleet_study(with_life_table(Project(), table).changing(FleetSettings, life="study"))
    )


def test_the_register_agrees_with_each_units_own_curve(tubes):
    study = fleet_study(tubes)
    register = risk_register(study)
    assert (np.diff(register.risks[register.order]) <= 0).all()
    entry = register.order[0]
    curve = residual_curve(study, entry)
    usage = [register.lows[entry], register.medians[entry], register.highs[entry]]
    survival = np.interp([*usage, curve.horizon_usage], curve.usage, curve.survival)
    assert survival == pytest.approx([0.95, 0.5, 0.05, 1 - register.risks[entry]], abs=1e-3)
    days = round(365.25 * register.medians[entry] / study.fleet.rates[entry])
    when = (np.datetime64("2020-06-15") + days).item()
    assert cells(register.table, "Year of 50 % risk")[0] == when.year


def test_spares_count_the_spares_that_fail():
    study = study_of(COUNTED, "plug-in", common_rate=1000.0)
    spares, life = spares_needed(study), [(*fitted(study), 1)]
    ages = np.repeat([800.0, 200.0], [4, 9])
    plain = naive.renewals(life, ages, 1000, 0, [2], 20_000, np.random.default_rng(0))
    assert (plain < spares.needed).mean() < 0.955
    assert (plain <= spares.needed).mean() > 0.945
    assert spares.needed > max(cells(spares.table, "Spares for the present units alone")) == 13
    assert "sure, counting spares that fail" in spares.sentence


def test_runaway_spares_and_forecasts_fall_back_and_say_so():
    study = study_of(COUNTED, common_rate=1e9, replace_failed=True)
    spares, outlook = spares_needed(study), failure_outlook(study)
    assert "at least 13 spares" in spares.sentence
    assert "not counting" in spares.sentence
    assert "not replaced" in outlook.sentence
    assert "same unit as the ages" in messages(spares)
    assert "same unit as the ages" in messages(outlook)


@pytest.mark.parametrize("replaced", [False, True])
def test_sites_add_up_to_the_fleet(tubes, replaced):
    study = fleet_study(tubes.changing(FleetSettings, replace_failed=replaced, horizon=12.5))
    fleet, sites = failure_outlook(study).shown, site_outlook(study)
    tolerance = 0.004 if replaced else 1e-9
    total = sum(made.at_horizon.expected for made in sites.projections)
    assert total == pytest.approx(fleet.at_horizon.expected, tolerance)
    total = sum(cells(sites.by_period, "In the year, expected"))
    assert total == pytest.approx(fleet.forecast.cumulative[-1].expected, tolerance)


def test_the_year_the_fleet_falls_short():
    text = COUNTED.replace("800,running,4\n200,running,9", "500,running,40")
    study = study_of(text, "plug-in", common_rate=150.0, required_units=30, start_year=2030)
    left = serviceable_units(study, failure_outlook(study).present.forecast)
    years = np.arange(1, 31)
    short = stats.binom.cdf(29, 40, 1 - naive.risk(*fitted(study), 500, 150 * years))
    assert left.short == pytest.approx(short, abs=1e-9)
    assert left.shortfall == tuple(2029 + years[short >= c][0] for c in (0.05, 0.5, 0.95))
    assert f"by the end of {left.shortfall[1]:.0f}" in left.sentence


def test_inspections_come_at_the_chosen_risk():
    study = study_of(LOG, "plug-in", inspection_risk=0.02)
    plan = inspection_plan(study)
    assert naive.risk(*fitted(study), study.inventory.ages, plan.usage) == pytest.approx(0.02)
    assert "inspect unit B first" in plan.sentence
    assert "2 units, 1 of them overdue" in plan.sentence


def test_no_replacement_age_says_why(tubes):
    cheap = replacement_age(fleet_study(tubes.changing(FleetSettings, cost_ratio=1.0)))
    assert "costs no more" in cheap.sentence
    infant = "hours,status\n1,failed\n3,failed\n20,failed\n900,failed\n5000,running\n9000,running"
    assert "do not show old units failing more" in replacement_age(study_of(infant)).sentence


def test_scenarios_keep_the_total_and_levelling_is_best(tubes):
    made = what_ifs(fleet_study(tubes.changing(FleetSettings, usage_factor=1.5)))
    fleets = {s.key: s.fleet for s in made.scenarios}
    failures = {s.key: s.projection.at_horizon.expected for s in made.scenarios}
    total = fleets["baseline"].total_rate
    assert [f.total_rate / total for f in fleets.values()] == pytest.approx([1] + [1.5] * 4)
    assert [f.units for f in fleets.values()] == [92, 92, 87, 92, 92]
    assert failures["level"] < failures["retire"] < failures["cap"] < failures["scaled"]
    scaled, *_, level = (s.projection.forecast.periods for s in made.scenarios[1:])
    year = int(made.sentence.split("more failures a year from ")[1][:4])
    assert level[year - 2021].expected > scaled[year - 2021].expected
    assert level[year - 2023].expected < scaled[year - 2023].expected
    baseline = risk_register(fleet_study(tubes)).failures.expected
    assert failures["baseline"] == pytest.approx(baseline)


def test_retiring_splits_a_counted_row():
    study = study_of(COUNTED, "plug-in", common_rate=10.0, worn_units=3, share_usage=False)
    retired = what_ifs(study).scenarios[1].projection.at_horizon.expected
    assert retired == pytest.approx(naive.risk(*fitted(study), np.array([800, 200]), 100) @ [1, 9])


def test_an_impossible_scenario_is_explained_and_the_rest_stand():
    made = what_ifs(study_of(LOG, levelling_cap=1.0))
    assert [s.key for s in made.scenarios] == ["baseline"]
    assert "needs 75 from each unit" in messages(made)
    assert "Choose fewer than 2" in messages(made)


def test_a_plan_that_uses_a_unit_up_is_flagged():
    made = what_ifs(study_of(LOG, horizon=20.0, levelling_cap=1000.0))
    assert "will probably fail before delivering" in messages(made)
    (cure,) = next(p for p in made.problems if p.code == "levelling-overloads").cures
    # The same total needs 75 from each unit, and one unit cannot be given more than both.
    assert 75 < cure.edit(Project()).get(FleetSettings).levelling_cap < 150


@pytest.mark.parametrize(
    ("start", "time", "words", "first_mark"),
    [
        (date(2020, 6, 15), 10, "by June 2030", 2021),
        (date(2026, 1, 1), 10, "by the end of 2035", 2026),
        (date(2020, 6, 15), 0.5, "within 0.5 years of 15 June 2020", 2021),
        (None, 1, "within 1 year", 1),
    ],
)
def test_the_clock_names_its_dates(start, time, words, first_mark):
    clock = ForecastClock(True, start, time, time, np.arange(1.0, 4), "h")
    assert (clock.by(time), clock.marks[0]) == (words, first_mark)


def test_the_quadrature_holds_where_doubt_about_the_life_outweighs_chance():
    text = "hours,status,count\n300,failed,1\n700,failed,1\n800,running,4000\n200,running,9000"
    study = study_of(text, ahead=5000.0, life="study")
    posterior = grid_posterior(study.data, prior_for(study.data, PriorSettings()))
    draws = Lives.of(*posterior.draws(40_000, seed=1))
    dense = forecast_failures(study.fleet, draws, 5000).cumulative[0]
    law = risk_register(study).failures
    assert law.expected == pytest.approx(dense.expected, 0.005)
    for chance in (0.05, 0.5, 0.95):
        assert dense.at_most(law.quantile(chance) - 1) < chance + 0.01
        assert dense.at_most(law.quantile(chance)) > chance - 0.01
