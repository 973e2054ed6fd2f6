from dataclasses import replace

import numpy as np
import pytest

from core.engines.alarms.watch_tables import gap_table
from core.engines.analysis import analyse_engines
from core.engines.fitting.coefficients import thermodynamic_coefficients
from core.engines.fitting.training import typed_time
from core.engines.inspection import inspect_row
from core.engines.logs.guessing import guess_roles, proposed_units
from core.engines.logs.missing_codes import missing_codes
from core.engines.logs.roles import EngineRoles, Units
from core.errors import InputError
from core.project.project import Project
from core.tables.reading import read_table
from core.tables.table import Column, Table
from core.units import pressure_unit, temperature_unit
from tests.core.engines import naive
from tests.reference import reference_file


def test_spellings_of_units():
    spelled = ["degC", "° F", "kelvin", "deg R", "℃", "rpm", ""]
    assert list(map(temperature_unit, spelled)) == ["°C", "°F", "K", "°R", "°C", None, None]
    spelled = ["psia", "PSIG", "bar(g)", "mbar", "kPa abs", "Pa", "inHg"]
    expected = ["psi", "psi gauge", "bar gauge", "mbar", "kPa", "Pa", None]
    assert list(map(pressure_unit, spelled)) == expected


@pytest.mark.parametrize(
    ("units", "degree"),
    [
        (Units("°C", "°F", "bar gauge", "mbar"), 1),
        (Units("°F", "°C", "psi", "psi gauge"), 1.8),
        (Units("°R", "K", "MPa", "kPa gauge"), 1.8),
    ],
)
def test_the_unit_of_logging_changes_no_residual(units, degree):
    convert = {
        "K": lambda k: k,
        "°C": lambda k: k - 273.15,
        "°F": lambda k: (k - 273.15) * 1.8 + 32,
        "°R": lambda k: 1.8 * k,
        "bar gauge": lambda p: p / 100 - 1.01325,
        "mbar": lambda p: 10 * p,
        "MPa": lambda p: p / 1000,
        "kPa gauge": lambda p: p - 101.325,
        "psi": lambda p: p * 0.1450377377302,
        "psi gauge": lambda p: p * 0.1450377377302 - 14.69594877551,
    }
    made = naive.columns()
    plain, table = analyse_engines(Table.of(made), naive.settings()), Table.of(made)
    for name, unit in zip(("tgt", "ambient", "p30", "p20"), vars(units).values(), strict=True):
        table = table.with_column(Column(name, convert[unit](made[name]), unit))
    analysis = analyse_engines(table, naive.settings(units=Units()))
    assert analysis.log.units == units
    assert any(problem.message.startswith("Taken as absolute") for problem in analysis.problems)
    np.testing.assert_allclose(analysis.degrees(2), degree * plain.degrees(2), atol=1e-7)
    exponents = thermodynamic_coefficients(analysis.model)[1:]
    assert exponents == pytest.approx(thermodynamic_coefficients(plain.model)[1:], rel=1e-9)


def test_an_unknown_unit_is_refused_and_an_odd_one_doubted():
    with pytest.raises(InputError, match="unit of “ambient” is not known"):
        analyse_engines(naive.table(), naive.settings(units=Units("K", None, "kPa", "kPa")))
    odd = analyse_engines(naive.table(), naive.settings(units=Units("K", "°C", "mbar", "bar")))
    messages = " ".join(problem.message for problem in odd.problems)
    assert "not a temperature of outside air" in messages
    assert "no compressor gives" in messages


def test_roles_and_units_proposed_for_the_real_turbine():
    table = read_table(reference_file("data/engines/gt_2011.csv"))
    roles = guess_roles(table)
    assert roles == EngineRoles(None, None, "TIT", "AT", "CDP", "AP")
    assert proposed_units(table, roles, Units()) == Units("°C", "°C", "bar", "mbar")


def test_every_unusable_reading_is_counted_and_listed():
    made = naive.columns()
    made["tgt"][4], made["ambient"][9], made["p20"][20], made["tgt"][21] = np.nan, -5, 0, 9999
    made["engine"][30], made["cycle"][31], made["s0"][40] = np.nan, np.nan, np.inf
    made["s4"] = [*made["s4"][:50], "n/a", *made["s4"][51:]]
    analysis = analyse_engines(Table.of(made), naive.settings())
    assert list(zip(*gap_table(analysis).columns, strict=True)) == [
        (5, "tgt", "missing", "Row left out"),
        (10, "ambient", "at or below absolute zero", "Row left out"),
        (21, "p20", "at or below a vacuum", "Row left out"),
        (22, "tgt", "above 4,000 K", "Row left out"),
        (31, "engine", "missing", "Row left out"),
        (32, "cycle", "missing", "Row left out"),
        (41, "s0", "too large to be a reading", "Row not judged: it lacks an input of the model"),
        (51, "s4", "not a number", "Row judged without it"),
    ]
    assert any("8 of 280 rows; 7 of them" in problem.message for problem in analysis.problems)
    assert [layer.rows for layer in analysis.model.layers] == [274, 273, 273]


def test_the_order_of_the_rows_changes_nothing():
    table, settings = naive.table(engines=12), naive.settings(training="share")
    plain = analyse_engines(table, settings)
    mixed = analyse_engines(table.take(np.random.default_rng(0).permutation(840)), settings)
    assert mixed.log.engines == tuple(str(n) for n in range(1, 13))
    assert mixed.scores.training.sum() == 12 * 21
    np.testing.assert_allclose(mixed.watch.drift, plain.watch.drift, atol=1e-9)


def test_a_period_of_dates_includes_its_last_day():
    made = naive.columns(engines=1)
    made["cycle"] = np.datetime64("2024-01-01T12:00") + np.arange(70) * np.timedelta64(1, "D")
    made["tgt"][60] += 40
    end = typed_time("2024-02-09", True, end=True)
    analysis = analyse_engines(Table.of(made), naive.settings(training="period", training_to=end))
    assert analysis.scores.training.sum() == 40
    assert analysis.sentence.endswith("hot on 2024-03-01 12:00:00.")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"roles": EngineRoles(response="tgt")},
            "ambient temperature, outlet pressure, inlet pressure",
        ),
        ({"roles": EngineRoles(None, None, "tgt", "tgt", "p30", "p20")}, "“tgt” is both"),
        ({"training": "period", "training_from": 500.0}, "runs from 1 to 70"),
        ({"training": "first", "training_rows": 1}, "4 usable rows"),
        ({"kept_out": ("nothing",)}, "no column “nothing”"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        analyse_engines(naive.table(), naive.settings(**changes))


def test_a_row_shows_which_input_is_unusual():
    made = naive.columns()
    made["s1"][65] = 40
    analysis = analyse_engines(Table.of(made), naive.settings(training="first", training_rows=60))
    report = inspect_row(analysis, 65)
    assert (report.title, report.unusual) == ("Engine 1, cycle 66", ("s1",))
    assert "outside the training range, and so not judged" in report.sentence
    training = made["s1"][made["cycle"] <= 60]
    distance = (40 - training.mean()) / training.std(ddof=1)
    first = [column[0] for column in report.table.columns]
    assert first == ["s1", "40", pytest.approx(distance), "Out of range"]
    assert set(made) <= set(report.table.columns[0])


@pytest.mark.parametrize(("name", "code"), [("s1", -999), ("s1", 9999), ("ambient", 999)])
def test_a_code_for_no_reading_counts_as_a_blank_and_is_listed(name, code):
    def analysed(value):
        made = naive.columns()
        made[name][[5, 90]] = value
        return analyse_engines(Table.of(made), naive.settings())

    coded, blank = analysed(code), analysed(np.nan)
    assert coded.model.layers == blank.model.layers
    assert [(gap.column, gap.rows.tolist()) for gap in coded.log.gaps] == [(name, [5, 90])]
    assert any(p.severity == "warning" and f"({code})" in p.message for p in coded.problems)


def test_a_reading_that_only_looks_like_a_code_is_kept():
    assert missing_codes(np.arange(1.0, 1000)) == missing_codes(np.array([998.0, 999])) == []
    assert missing_codes(np.array([-99.0, -80, -20, 40])) == []
    assert missing_codes(np.array([-9999, -999, np.nan, 0, 35000])) == [-9999, -999]
    made = naive.columns()
    made["tgt"][60] = 999
    made["tgt"][np.arange(280) != 60] /= 2
    analysis = analyse_engines(Table.of(made), naive.settings(training="first", training_rows=60))
    assert not analysis.log.gaps
    assert analysis.watch.engines[0].since == 60


def test_a_pressure_taken_as_absolute_can_be_made_gauge():
    table = Table.of(naive.columns())
    table = table.with_column(Column("p30", table.numbers("p30"), "bar"))
    settings = replace(naive.settings(), units=Units("K", "K", None, "bar"))
    before = analyse_engines(table, settings)
    (problem,) = [p for p in before.problems if p.code == "pressure-taken-as-absolute"]
    (cure,) = problem.cures
    assert cure.option == ("--pressure-out-unit", "bar gauge")
    after = analyse_engines(table, cure.edit(Project().with_settings(settings)).get(type(settings)))
    gained = np.exp(after.log.log_ratio) - np.exp(before.log.log_ratio)
    assert gained == pytest.approx(1.01325 / table.numbers("p20")[after.log.rows])
    assert problem not in after.problems
