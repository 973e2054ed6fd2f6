import json
import math

import numpy as np
import pytest
from scipy import integrate, optimize, special

from core.errors import InputError
from core.life import measures
from core.life.bounds.conditional import ConditionalBounds
from core.life.bounds.methods import Confidence, LikelihoodRatioBounds
from core.life.data import LifeData
from core.life.distributions.families import LOGNORMAL, WEIBULL
from core.life.fit import fit_life
from core.likelihood.analysis import LifeAnalysis
from core.likelihood.estimates import estimates
from tests.benchmarks.few_failures import b10_cover

THREE = LifeData.of([700, 1000, 1300], [700, 1000, 1300])
CENSORED = LifeData.of([3, 8, 9, 20], [3, 8, np.inf, np.inf], count=[1, 1, 40, 500])


def plain_share_below(data, log_age, hazard):
    """P(the hazard at this age exceeds `hazard`), by adaptive quadrature of Lawless's integral."""
    logs, r = np.log(data.lower) - log_age, data.failures

    def integrand(log_shape, whole):
        shape = math.exp(log_shape)
        log_sum = special.logsumexp(shape * logs, b=data.count)
        density = math.exp((r - 1) * log_shape + shape * logs[data.exact].sum() - r * log_sum)
        return density * (whole or special.gammaincc(r, hazard * math.exp(min(log_sum, 99))))

    part, whole = (
        integrate.quad(integrand, -30, 6, (w,), points=[-6, -3, 0], epsabs=0, limit=200)[0]
        for w in (0, 1)
    )
    return part / whole


@pytest.mark.parametrize("data", [THREE, CENSORED])
def test_against_adaptive_quadrature(data):
    bounds, age = ConditionalBounds(fit_life(data), Confidence(0.9)), data.lower[1]
    lives = bounds.on(measures.b_life(WEIBULL, 0.1)).single[1:]
    found = [plain_share_below(data, math.log(life), -math.log(0.9)) for life in lives]
    assert found == pytest.approx([0.05, 0.95], abs=1e-6)
    sound = bounds.on(measures.reliability(WEIBULL, age)).single[1:]
    found = [plain_share_below(data, math.log(age), -math.log(share)) for share in sound]
    assert found == pytest.approx([0.05, 0.95], abs=1e-6)
    curve = bounds.on(measures.reliability(WEIBULL, [0, age]))
    assert [*curve.low, *curve.high] == pytest.approx([1, sound[0], 1, sound[1]], rel=1e-4)


@pytest.mark.parametrize("level", [0.95, 0.99999])
def test_two_failures_bound_the_shape_as_algebra_does(level):
    """The shape times the gap between two log lives is the size of a logistic variable."""
    bounds = ConditionalBounds(fit_life(LifeData.of([1, math.e], [1, math.e])), Confidence(level))
    expected = 2 * np.arctanh([(1 - level) / 2, (1 + level) / 2])
    assert bounds.on(measures.SHAPE).single[1:] == pytest.approx(expected, rel=3e-3)


def test_many_failures_give_the_likelihood_ratio_bounds():
    life = 1e6 * np.random.default_rng(1).weibull(3, 30_000)
    fit = fit_life(LifeData.of(np.minimum(life, 1e6), np.where(life < 1e6, life, np.inf)))
    ours, plain = (kind(fit, Confidence()) for kind in (ConditionalBounds, LikelihoodRatioBounds))
    risk, rate = measures.further_risk(WEIBULL, 5e5, 1e4), measures.hazard(WEIBULL, 2e5)
    for measure in (measures.SHAPE, measures.SCALE, measures.mean_life(WEIBULL), risk, rate):
        assert ours.on(measure).single == pytest.approx(plain.on(measure).single, rel=3e-4)


def test_b10_is_covered_with_two_failures():
    held = b10_cover("at a failure", 10, 2, 250, np.random.default_rng(3))
    assert 0.92 <= held <= 0.98


def test_three_failures_give_no_verdict(command, tmp_path):
    file = tmp_path / "three_failures.csv"
    file.write_text("hours,status\n700,failed\n1000,failed\n1300,failed\n")
    _, out, err = command("fit", file)
    assert "cannot tell whether these units wear out" in out
    assert "shape at 0.57 to 8.2 and the B10 life at 23" in err
    assert "--bounds conditional" in err
    usual = json.loads(command("fit", file, "--json")[1])
    assert (usual["shape_bounds"][0] > 1, round(usual["b10_bounds"][0])) == (True, 201)
    found = json.loads(command("fit", file, "--bounds", "conditional", "--json")[1])
    assert found["shape_bounds"] == pytest.approx([0.57, 8.2], rel=0.01)
    root = optimize.brentq(lambda at: plain_share_below(THREE, at, -math.log(0.9)) - 0.025, 0, 7)
    assert found["b10_bounds"][0] == pytest.approx(math.exp(root), rel=1e-4)
    assert (found["shape"], found["bounds"]) == (
        usual["shape"],
        "95 % two-sided conditional bounds",
    )


def test_one_failure_gives_no_verdict():
    analysis = LifeAnalysis(LifeData.of([99, 100], [99, np.inf], count=[1, 5]))
    found = estimates(analysis, analysis.bounds(WEIBULL, Confidence(), "auto"))
    assert found.shape[1] > 1
    assert "cannot tell" in found.sentence()


@pytest.mark.parametrize(
    ("data", "family", "lack"),
    [
        (THREE, LOGNORMAL, "a Weibull life"),
        (LifeData.of([1, 2, 5], [1, 3, 5]), WEIBULL, "exact age"),
        (LifeData.of([2, 3, 5], [2, 3, 5], [0, 1, 0]), WEIBULL, "watched from new"),
        (LifeData.of([2, 3], [2, np.inf]), WEIBULL, "two or more failures"),
    ],
)
def test_where_they_do_not_apply(data, family, lack):
    analysis = LifeAnalysis(data)
    with pytest.raises(InputError, match=lack):
        analysis.bounds(family, Confidence(), "conditional")
    assert analysis.bounds(family, Confidence(), "auto").method == "likelihood-ratio"
