"""The numerics of measured wear."""

import json

import numpy as np
import pytest
from scipy import stats

from core.damage.measured.choice import rank_paths
from core.damage.measured.crossing import as_lives, unit_lines
from core.damage.measured.mixed import MixedModel, fit_path
from core.damage.measured.paths import Readings, path_axes
from core.damage.measured.posterior import PathDraws, path_draws
from core.damage.measured.prediction import hindcast, predict
from tests.benchmarks import measured_wear as truths
from tests.reference import reference_file


def drawn(truth, units, readings, seed=1):
    return truths.fleet(np.random.default_rng(seed), truth, units, readings)[0]


@pytest.mark.parametrize(
    ("file", "model", "options", "clock", "shares"),
    [
        ("gaaslaser", "line_without_time_0", "10 --path line", "hours", "fraction"),
        ("gaaslaser", "line_without_time_0", "10", "hours", "fraction"),
        ("alloya", "exponential", "1.6 --path exponential", "megacycles", "fraction"),
        *(
            (
                "resistor",
                "power_law_arrhenius",
                f"5 --path power --stress celsius --law arrhenius --use-stress {celsius}",
                "hours",
                f"celsius={celsius}",
            )
            for celsius in (50, 83, 173)
        ),
    ],
)
def test_the_reference_fits(command, file, model, options, clock, shares):
    known = json.loads(reference_file("data/answers.json").read_text())[f"degradation/{file}.csv"]
    right = known[model]["ML"]
    at = ",".join(map(str, right["fraction_failing"][clock]))
    path = str(reference_file(f"data/degradation/{file}.csv"))
    _, out, _ = command(
        "damage", "measured", path, "--json", "--at", at, "--threshold", *options.split()
    )
    answer = json.loads(out)
    assert answer["loglik"] == pytest.approx(right["loglik"], abs=1e-4)
    assert answer["fraction_failed"] == pytest.approx(right["fraction_failing"][shares], abs=1e-4)


@pytest.mark.parametrize(
    ("file", "model", "name", "limit", "scale"),
    [
        ("gaaslaser", "line_without_time_0", "line", 10, 1000),
        ("alloya", "exponential", "exponential", 1.6, 1),
        ("alloya", "reciprocal", "crack", 1.6, 1),
    ],
)
def test_the_reference_parameters(file, model, name, limit, scale):
    right = json.loads(reference_file("data/answers.json").read_text())[f"degradation/{file}.csv"][
        model
    ]
    sizes, units, usage = np.loadtxt(
        reference_file(f"data/degradation/{file}.csv"), delimiter=",", skiprows=1
    ).T
    axes = path_axes(Readings(np.unique(units, return_inverse=True)[1], usage, sizes, limit), name)
    fit, plain = fit_path(MixedModel(axes)), axes.spread * np.array([1, scale / axes.span])
    assert len(axes.y) == right["rows"]
    assert fit.effects * plain + [axes.centre, 0] == pytest.approx(right["ML"]["fixed"], rel=1e-3)
    assert fit.covariance * np.outer(plain, plain) == pytest.approx(
        np.array(right["ML"]["cov"]), rel=0.01
    )
    assert fit.noise * axes.spread == pytest.approx(right["ML"]["sigma"], rel=0.01)


@pytest.mark.parametrize("name", ["line", "exponential", "power", "curve"])
def test_against_dense_matrices_with_a_stress_and_uneven_records(name):
    rng, lengths = np.random.default_rng(2), np.array([1, 2, 3, 5, 4, 6, 2, 7])
    units, stress = np.arange(8).repeat(lengths), rng.normal(size=8)
    usage = np.concatenate([np.sort(rng.uniform(1, 9, n)) for n in lengths])
    sizes = usage * np.exp(0.3 * stress + rng.normal(0, 0.2, 8))[units] * rng.lognormal(0, 0.05, 30)
    fit = fit_path(MixedModel(path_axes(Readings(units, usage, sizes, 30.0), name), stress))
    axes, lines, total = fit.axes, unit_lines(PathDraws.at_maximum(fit)), 0
    for unit, s in enumerate(fit.model.standard_stress):
        speed, y = np.exp(fit.trial[4] * s), axes.y[units == unit]
        design = np.column_stack([y * 0 + 1, speed * axes.x[units == unit] ** fit.power])
        mean = fit.effects[:2] + np.array([fit.effects[2] * s if name == "power" else 0, 0])
        spread = design @ fit.covariance @ design.T + fit.noise**2 * np.eye(len(y))
        total += stats.multivariate_normal(design @ mean, spread).logpdf(y)
        gain, at = fit.covariance @ design.T @ np.linalg.inv(spread), np.array([1, 2 * speed])
        height = at @ (mean + gain @ (y - design @ mean)) - axes.limits[unit]
        variance = at @ (fit.covariance - gain @ design @ fit.covariance) @ at
        assert [v[0, unit] for v in lines.at(2.0)] == pytest.approx([height, variance], rel=1e-6)
    assert fit.loglik == pytest.approx(total - 30 * np.log(axes.spread), abs=1e-4)


def test_a_lone_unit_gets_about_the_interval_of_its_own_regression():
    usage = np.arange(1.0, 13)
    sizes = 2 + 0.5 * usage + np.random.default_rng(3).normal(0, 0.1, 12)
    fit = fit_path(MixedModel(path_axes(Readings(usage.astype(int) * 0, usage, sizes, 12), "line")))
    lines = unit_lines(path_draws(fit, 4000))
    (slope, start), spread = np.polyfit(usage, sizes, 1, cov=True)
    for at in (19.5, 20.0, 20.5):
        t = (start + slope * at - 12) / np.sqrt([at, 1] @ spread @ [at, 1])
        assert lines.reached(np.array([at]))[0].mean() == pytest.approx(
            stats.t.cdf(t, 10), abs=0.02
        )


@pytest.mark.parametrize(
    ("truth", "name"),
    [
        (truths.pads, "line"),
        (truths.exponential, "exponential"),
        (truths.power, "power"),
        (truths.bores, "curve"),
        (truths.cracks, "crack"),
    ],
)
def test_the_true_path_is_chosen_and_its_lives_hold_their_chances(truth, name):
    readings = drawn(truth, 30, 8)
    ranked = rank_paths(readings)
    assert ranked[0].name == name
    beliefs, since = predict(readings, ranked).units, readings.usage[readings.latest]
    for chance in (0.05, 0.5, 0.95):
        lives = beliefs.life(chance, since)
        reached = beliefs.reached(lives)[0].mean(axis=0)
        assert reached[lives > since] == pytest.approx(chance, abs=1e-5)
        # What Fleet is given has the same chances, to within its lognormal form.
        risks = as_lives(beliefs).risk(0, lives, groups=np.arange(30))
        assert risks[lives > since] == pytest.approx(chance, abs=0.015)


def test_neither_the_direction_nor_the_units_change_a_life():
    rising = drawn(truths.line, 8, 4)
    falling = Readings(rising.units, 1e3 * rising.usage, 500 - 25.4 * rising.sizes, 500 - 254.0)
    lives = [
        predict(r, [p for p in rank_paths(r) if p.name == "line"]).units.life(0.05, np.zeros(8))
        for r in (rising, falling)
    ]
    assert lives[1] == pytest.approx(1e3 * lives[0], rel=1e-3)


def test_the_intervals_hold_in_a_short_simulation():
    assert 0.86 <= truths.share_held(truths.line, 40, 5, scored=480) <= 0.95


def test_a_power_path_is_tried_on_wear_that_was_first_read_late_in_life():
    read, _ = truths.fleet(np.random.default_rng(1), truths.power, 30, 2)
    assert np.median(read.sizes[read.first]) > read.limit / 2
    assert path_axes(read, "power") is not None
    assert (
        path_axes(truths.fleet(np.random.default_rng(1), truths.bores, 30, 2)[0], "power") is None
    )


def test_pairs_of_readings_leave_their_true_noise_within_the_doubt():
    rng, below = np.random.default_rng(2), []
    for _ in range(8):
        axes = path_axes(truths.fleet(rng, truths.power, 30, 2)[0], "power")
        below.append(
            np.mean(path_draws(fit_path(MixedModel(axes)), 200).noise * axes.spread < 0.05)
        )
    assert 0.05 < np.median(below) < 0.95


def test_the_hindcast_notices_wear_that_wanders_and_not_wear_that_does_not():
    steady, wandering = (
        rank_paths(drawn(t, 60, 15))[0].fit for t in (truths.line, truths.wandering)
    )
    assert hindcast(steady).stray == 0
    assert 0.1 < hindcast(wandering).stray < 0.5
