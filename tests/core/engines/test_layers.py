from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.engines.analysis import analyse_engines
from core.engines.fitting.coefficients import coefficients, thermodynamic_coefficients
from core.engines.fitting.least_squares import triangle
from core.engines.fitting.stepwise import stepwise
from core.engines.logs.roles import EngineRoles, Units
from core.errors import InputError
from core.tables.table import Table
from tests.core.engines import naive
from tests.reference import reference_file


def names(model, terms):
    return [model.variables[term].name for term in terms]


def own_names(model):
    return {e.name: names(model, e.terms[1:]) for e in model.layers[2].engines if e.terms[1:]}


@pytest.mark.parametrize("layer", [0, 1, 2])
@pytest.mark.parametrize("gaps", [False, True])
def test_studentized_residuals_equal_refits_and_new_rows_get_prediction_residuals(layer, gaps):
    made = naive.columns(engines=3, cycles=80)
    if gaps:
        made["s0"][[3, 75, 100]] = made["s2"][[5, 90]] = made["s4"][[7, 170]] = np.nan
    analysis = analyse_engines(Table.of(made), naive.settings(training="first", training_rows=60))
    assert own_names(analysis.model) == {"1": ["s2"]}
    x, y = naive.design(made, analysis.model, layer), np.log(made["tgt"])
    training = (made["cycle"] <= 60) & np.isfinite(x).all(axis=1)
    rows = np.arange(len(y))
    expected = [naive.prediction_residual(x, y, training & (rows != row), row) for row in rows]
    np.testing.assert_allclose(analysis.scores.layers[layer].studentized, expected, atol=1e-8)
    assert analysis.model.layers[layer].rows == training.sum()


@pytest.mark.parametrize("layer", [0, 1, 2])
def test_coefficients_and_errors_match_statsmodels(layer):
    from statsmodels.regression.linear_model import OLS

    made = naive.columns(1)
    model = analyse_engines(Table.of(made), naive.settings()).model
    peer = OLS(np.log(made["tgt"]), naive.design(made, model, layer)).fit()
    ours = coefficients(model, layer)
    # Our second-layer intercept is at the candidates' means, not at zero.
    part = slice(1 if layer == 1 else 0, len(ours.terms))
    np.testing.assert_allclose(ours.values[part], peer.params[part], rtol=1e-8)
    np.testing.assert_allclose(ours.errors[part], peer.bse[part], rtol=1e-8)
    assert model.layers[layer].sigma == pytest.approx(np.sqrt(peer.scale), rel=1e-9)


def test_without_an_intercept_the_fleet_layer_adds_centred_variables():
    made = naive.columns(2)
    analysis = analyse_engines(Table.of(made), naive.settings(intercept=False))
    x, y = naive.design(made, analysis.model, 1), np.log(made["tgt"])
    x[:, 2:] -= x[:, 2:].mean(axis=0)
    assert "Intercept" not in names(analysis.model, analysis.model.layers[1].terms)
    expected = y - x @ np.linalg.lstsq(x, y)[0]
    np.testing.assert_allclose(analysis.scores.layers[1].logs, expected, atol=1e-11)


@given(st.integers(0, 10_000), st.sampled_from([2.0, 4.0]), st.integers(0, 7))
def test_stepwise_on_the_triangle_equals_refitting_every_neighbour(seed, penalty, most):
    random = np.random.default_rng(seed)
    x = np.column_stack([np.ones(50), random.normal(size=(50, 7)) @ random.normal(size=(7, 7))])
    y = x @ (random.normal(size=8) * (random.random(8) < 0.5)) + random.normal(size=50)
    root = triangle(np.column_stack([x, y]))
    chosen, path = stepwise(root, root[:, -1], 50, [0], range(1, 8), penalty, most)
    expected, criterion = naive.stepwise(x, y, [0], range(1, 8), penalty, most)
    assert chosen == expected
    assert not path or path[-1].criterion == pytest.approx(criterion)


def test_the_search_drops_a_proxy_once_the_real_causes_are_in():
    made = naive.columns(3, engines=1, cycles=400, own=0)
    proxy = made["s0"] - made["s1"] / 2 + np.random.default_rng(0).normal(0, 0.4, 400)
    model = analyse_engines(Table.of({**made, "proxy": proxy}), naive.settings()).model
    moves = [(step.action, model.variables[step.term].name) for step in model.path]
    assert (moves[1], moves[-1]) == (("add", "proxy"), ("drop", "proxy"))
    assert sorted(names(model, model.layers[1].terms[3:])) == ["s0", "s1"]


def test_cap_forcing_and_keeping_out():
    def fleet(**changes):
        model = analyse_engines(naive.table(own=0), naive.settings(**changes)).model
        return names(model, model.layers[1].terms[3:]), names(model, model.used_terms())

    assert sorted(fleet()[0]) == ["s0", "s1"]
    assert len(fleet(most_variables=1)[0]) == 1
    assert fleet(forced_in=("s4",), most_variables=1)[0] == ["s4"]
    assert "s0" not in fleet(kept_out=("s0",))[1]
    assert fleet(forced_in=("p20",))[0][0] == "p20"
    with pytest.raises(InputError, match="capped at 1 variable"):
        fleet(forced_in=("s3", "s4"), most_variables=1)


def test_aic_keeps_more_than_bic():
    table = naive.table(sensors=40, own=0)
    aic, bic = (analyse_engines(table, naive.settings(criterion=c)).model for c in ("aic", "bic"))
    assert aic.layers[1].size > bic.layers[1].size


def test_useless_columns_are_set_aside_with_their_reasons():
    made = naive.columns()
    extra = {
        "fixed": np.full(280, 0.1),
        "again": 32 - 1.8 * made["s0"],
        "blend": made["s0"] + 2 * made["s3"],
        "tgt in F": np.round(1.8 * made["tgt"] - 459.67, 2),
        "sparse": np.where(made["cycle"] < 9, made["s4"] ** 2, np.nan),
        "empty": np.full(280, np.nan),
        "remark": ["fine"] * 280,
    }
    plain = analyse_engines(Table.of(made), naive.settings())
    analysis = analyse_engines(Table.of(made | extra), naive.settings())
    reasons = {column.name: column.reason for column in analysis.model.set_aside}
    words = "constant", "duplicates “s0”", "collinear", "hide", "missing", "no numbers", "numbers"
    assert set(reasons) == set(extra)
    assert all(word in reasons[name] for name, word in zip(extra, words, strict=True))
    assert any(problem.message.startswith("Set aside") for problem in analysis.problems)
    np.testing.assert_allclose(analysis.degrees(2), plain.degrees(2), atol=1e-8)


def test_a_constant_ambient_temperature_has_no_exponent():
    made = naive.columns() | {"ambient": np.full(280, 288.15)}
    model = analyse_engines(Table.of(made), naive.settings()).model
    assert np.isnan(thermodynamic_coefficients(model)).tolist() == [False, True, False]
    assert model.set_aside[0].name == "log ambient"


def test_a_variable_fixed_for_each_engine_gives_way_to_the_offsets():
    made = naive.columns(own=0)
    made["build"] = made["engine"] ** 2
    analysis = analyse_engines(Table.of(made), naive.settings(forced_in=("build",)))
    model = analysis.model
    assert "build" in names(model, model.layers[1].terms)
    assert "build" not in names(model, model.layers[2].terms)
    assert model.layers[2].size == np.linalg.matrix_rank(naive.design(made, model, 2))


def test_one_odd_engine_does_not_give_its_variable_to_the_others():
    model = analyse_engines(naive.table(engines=6, cycles=3000), naive.settings()).model
    assert own_names(model) == {"1": ["s2"]}


@pytest.mark.parametrize(("rows", "most"), [(39, 0), (60, 0.08)])
def test_short_training_does_not_overfit(rows, most):
    table = naive.table(engines=200, cycles=2 * rows, sensors=45, own=0)
    analysis = analyse_engines(table, naive.settings(training="first", training_rows=rows))
    assert len(own_names(analysis.model)) <= most * 200
    later = analysis.scores.layers[2].studentized[~analysis.scores.training]
    assert later.std() == pytest.approx(1, abs=0.03)


def test_engines_of_one_row_each_fall_back_on_the_fleet_layer():
    analysis = analyse_engines(naive.table(engines=50, cycles=1), naive.settings())
    assert analysis.model.layers[2] == analysis.model.layers[1]
    assert any("too few training rows" in problem.message for problem in analysis.problems)


def certified(name):
    lines = reference_file(f"data/regression/{name}.dat").read_text(encoding="utf-8").splitlines()
    figures = [line.split()[1:] for line in lines[30:55] if line.strip().startswith("B")]
    return np.array(figures, dtype=float).T, np.loadtxt(lines[60:]).T


def through_the_layers(y, first, second, *others):
    """Any regression as a log: y and two of its variables go in by their exponentials."""
    sizes = [2.0 ** np.ceil(np.log2(np.abs(column).max())) for column in (y, first, second)]
    logs = (np.exp(column / size) for column, size in zip((y, first, second), sizes, strict=True))
    forced = {f"x{place}": column for place, column in enumerate(others)}
    table = Table.of(dict(zip("tap", logs, strict=True)) | {"one": np.ones(len(y))} | forced)
    settings = replace(
        naive.settings(forced_in=tuple(forced)),
        roles=EngineRoles(None, None, "t", "a", "p", "one"),
        units=Units(*["absolute"] * 4),
    )
    model = analyse_engines(table, settings).model
    assert not model.set_aside
    fit = coefficients(model, 1)
    scale = sizes[0] / np.array([1, *sizes[1:], *np.ones(len(others))])
    values = fit.values * scale
    values[0] -= values[3:] @ np.mean(others, axis=1)
    return values, fit.errors * scale


def test_longley_to_nine_digits():
    (estimates, errors), data = certified("Longley")
    values, ours = through_the_layers(*data)
    np.testing.assert_allclose(values, estimates, rtol=1e-9)
    np.testing.assert_allclose(ours[1:], errors[1:], rtol=1e-9)


def test_filip_to_six_digits():
    (estimates, _), (y, x) = certified("Filip")
    values, _ = through_the_layers(y, *(x**power for power in range(1, 11)))
    np.testing.assert_allclose(values, estimates, rtol=1e-6)
