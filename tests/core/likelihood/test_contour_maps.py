import numpy as np
import pytest
from scipy import optimize, stats

from core.bayes.prior import prior_for
from core.bayes.settings import PriorSettings
from core.life import measures
from core.life.bounds.methods import Confidence
from core.life.contours import contour_set
from core.life.distributions.families import WEIBULL
from core.likelihood.contour_maps import LEVELS, Window, contour_maps, rated_curve
from core.likelihood.examples import barrels, barrels_2020, fans, wheels
from core.likelihood.prior_curves import scale_density, shape_density
from core.likelihood.study import life_analysis, life_posterior
from core.project.project import Project
from tests.core.life.plain_life import loglik, peer


def test_contour_lines_trace_each_hill_apart():
    xs, ys = np.linspace(-4, 4, 161), np.linspace(-2, 2, 81)
    heights = -np.hypot(np.abs(xs) - 2, ys[:, None])
    heights[0, :2] = np.nan, -np.inf
    (x, y), above_both = contour_set(xs, ys, heights, [-1.0, 1.0])
    assert np.isnan(x).sum() == 1
    assert np.hypot(np.abs(x) - 2, y)[~np.isnan(x)] == pytest.approx(1, abs=1e-3)
    assert len(above_both[0]) == 0


@pytest.mark.parametrize("example", [barrels, barrels_2020, fans, wheels])
def test_contour_extremes_are_the_profile_limits(example):
    analysis = life_analysis(example(Project()))
    drawn, _ = contour_maps(analysis, None)
    for level, (_, (scales, shapes)) in zip(LEVELS, drawn.lines, strict=True):
        alike = stats.chi2(1).cdf(stats.chi2(2).ppf(level))
        limits = analysis.bounds(WEIBULL, Confidence(alike)).on(measures.SCALE).single[1:]
        assert (np.nanmin(scales), np.nanmax(scales)) == pytest.approx(limits, rel=0.02)
        limits = analysis.fit(WEIBULL).shape_bounds(alike)
        assert (np.nanmin(shapes), np.nanmax(shapes)) == pytest.approx(limits, rel=0.005)


@pytest.mark.parametrize("example", [barrels_2020, fans])
def test_posterior_contours_hold_the_probability_on_their_labels(example):
    project = example(Project())
    analysis, posterior = life_analysis(project), life_posterior(project)
    _, drawn = contour_maps(analysis, posterior)

    def height(shape, scale):
        prior = posterior.prior.log_density(shape, scale) + posterior.prior.weak * np.log(scale)
        return loglik(analysis.data, "weibull", shape, scale) + prior

    heights = np.array([height(*draw) for draw in zip(*posterior.draws(1500, 1), strict=True)])
    for level, (_, (scales, shapes)) in zip(LEVELS, drawn.lines, strict=True):
        edge = np.median([height(*at) for at in zip(shapes[::20], scales[::20], strict=True)])
        assert np.mean(heights > edge) == pytest.approx(level, abs=0.01)
    best = optimize.minimize(lambda logs: -height(*np.exp(logs)), np.log(drawn.peak[::-1]))
    assert drawn.peak[::-1] == pytest.approx(np.exp(best.x), rel=0.005)


def test_a_zoomed_window_is_computed_afresh():
    analysis = life_analysis(barrels_2020(Project()))
    drawn, _ = contour_maps(analysis, None, Window((2500, 2520), (5.0, 7.0)))
    scales, shapes = drawn.lines[0][1]
    assert np.count_nonzero(~np.isnan(scales)) > 100
    peak = analysis.fit(WEIBULL).loglik
    assert loglik(analysis.data, "weibull", shapes[5], scales[5]) == pytest.approx(peak - np.log(2))


def test_the_rated_curve_has_the_rated_mean():
    scales, shapes = rated_curve(7500, Window((1, 1e4), (0.3, 9)))
    assert peer("weibull", shapes, scales).mean() == pytest.approx(7500)


def test_the_prior_curves_are_its_marginals():
    data = life_analysis(fans(Project())).data
    shapes, density = shape_density(2, 1.678)
    assert density == pytest.approx(stats.gamma(2, scale=1 / 1.678).pdf(shapes))
    shapes = np.linspace(0, 15, 3001)[:, None]
    for settings in (PriorSettings(), PriorSettings(5000)):
        prior = prior_for(data, settings)
        scales, density = scale_density(prior)
        marginal = np.exp(prior.log_density(shapes, scales)).sum(axis=0) * 0.005
        assert density == pytest.approx(marginal * scales * np.log(10), rel=0.005)
