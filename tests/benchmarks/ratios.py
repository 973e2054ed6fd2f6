"""Wearout beside its peers on the same data and model. An answer that disagrees is an error.

Our side starts from bare records each time, so that nothing prepared earlier is reused, and has one
thread and the window's default settings. Only the two-thread rows start with the grid at hand.
"""

import math
import os
import statistics
from dataclasses import replace
from functools import partial

import numba
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from core.bayes.averaging.forms import SHAPE_SPREAD, USUAL_SHAPE
from core.bayes.averaging.posterior import USUAL_SITE_SPREAD
from core.bayes.averaging.sites_kernel import UNUSUAL_SHARE, UNUSUAL_SPREAD
from core.bayes.grid import grid_posterior
from core.bayes.mcmc.run import Run
from core.bayes.prior import prior_for
from core.bayes.settings import PriorSettings, SamplerSettings
from core.bayes.targets import MEAN_LIFE, SCALE, SHAPE
from core.damage.fatigue.rainflow import count_cycles
from core.life.data import LifeData
from core.life.fast.surface import surface_of
from core.life.fit import fit_life
from core.models.regression.covariates import Covariate
from core.models.regression.fit import fit_regression
from core.pooling.fit import fit_pooled
from core.pooling.posterior import SPREAD, pooled_posterior
from core.sampler.result import grid_marginals
from core.sampler.sampling import life_sampling
from core.sampler.traces import traces_of
from tests.benchmarks import peers
from tests.benchmarks.measuring import chosen, print_ratio, print_ratio_heading, timed
from tests.core.bayes.cases import REFERENCE_PRIOR, barrels, simulated

LONG_RUN = 5_000_000
SEEDS = (1, 2, 3)
BARRELS, DEFAULTS = barrels(), SamplerSettings(threads=1)
GAMMAS = tuple(
    getattr(REFERENCE_PRIOR, f"{name}_{part}")
    for name in ("shape", "scale")
    for part in ("alpha", "rate")
)


def warm_timed(work, repeats):
    """After one untimed call, which loads the kernels."""
    work()
    return timed(work, repeats)


def bare(data):
    return LifeData(data.lower, data.upper, data.entry, data.count)


def sampled(data=BARRELS, prior=REFERENCE_PRIOR, afresh=True, **changes):
    """As the Sampler tab does it, the figures for its live plots included.

    Unless `afresh`, the grid is at hand, as it is when Start is pressed.
    """
    data, settings = bare(data) if afresh else data, replace(DEFAULTS, **changes)
    sampling = life_sampling(data, prior_for(data, prior), settings)
    watcher = partial(traces_of, marginals=grid_marginals(sampling.grid))
    return sampling, sampling.run.advance(settings.draws, settings.threads, watcher=watcher)


def shapes_and_scales(draws):
    return np.array([draws.series(SHAPE), draws.series(SCALE)])


def require_posterior(who, run, data=BARRELS, prior=REFERENCE_PRIOR):
    """The share of draws below each of the grid's deciles must be right within 5 errors.

    The Monte Carlo error comes from the scatter of that share between 100 batches.
    """
    quadrature = grid_posterior(data, prior_for(data, prior)).quadrature
    for series, marginal in zip(run, (quadrature.shape, quadrature.scale), strict=True):
        for share in (0.1, 0.5, 0.9):
            batches = (series.reshape(100, -1) < marginal.quantile(share)).mean(axis=1)
            error = batches.std(ddof=1) / 10
            assert error < 0.03, f"{who} has not mixed"
            assert_allclose(batches.mean(), share, 0, 5 * error, err_msg=f"{who} and the grid")


@numba.njit
def scalar_metropolis(log_ages, failed, draws, warm_up):
    shape_alpha, shape_rate, scale_alpha, scale_rate = GAMMAS
    kept, u, v, here = np.empty((2, draws)), 0.0, math.log(7500.0), -np.inf
    np.random.seed(1)
    for i in range(-warm_up, draws):
        new_u, new_v = u + 0.3 * np.random.randn(), v + 0.2 * np.random.randn()
        shape = math.exp(new_u)
        there = shape_alpha * new_u - shape_rate * shape
        there += scale_alpha * new_v - scale_rate * math.exp(new_v)
        for j in range(len(log_ages)):
            hazard = math.exp(shape * (log_ages[j] - new_v))
            there += math.log(-math.expm1(-hazard)) if failed[j] else -hazard
        if math.log(np.random.rand()) < there - here:
            u, v, here = new_u, new_v, there
        kept[0, max(i, 0)], kept[1, max(i, 0)] = u, v
    return kept


def metropolis():
    rows = np.log(BARRELS.ages), ~BARRELS.running
    scalar_metropolis(*rows, 10, 0)
    theirs, logs = timed(lambda: scalar_metropolis(*rows, LONG_RUN, DEFAULTS.warm_up), 3)
    ours, (_, draws) = warm_timed(lambda: sampled(draws=LONG_RUN), 7)
    require_posterior("The scalar loop", np.exp(logs))
    require_posterior("Metropolis", shapes_and_scales(draws))
    print_ratio("5,000,000 Metropolis draws", ours, theirs, "scalar numba loop", theirs / ours, 6)


def effective_rates(total, metrics):
    """Effective draws a second of each sampler: the median over seeds, for the worse quantity."""
    found = peers.ask(
        "nutpie",
        log_ages=np.log(BARRELS.ages),
        failed=~BARRELS.running,
        prior=GAMMAS,
        chains=DEFAULTS.chains,
        draws=total,
        warm_up=DEFAULTS.warm_up,
        seeds=SEEDS,
        metrics=metrics,
    )
    runs = {metric: found[metric] for metric in metrics}
    seconds = {metric: found[f"{metric} seconds"] for metric in runs}
    for method in ("nuts", "metropolis"):
        made = [warm_timed(partial(sampled, method=method, draws=total, seed=s), 3) for s in SEEDS]
        runs[method] = [shapes_and_scales(draws) for _, (_, draws) in made]
        seconds[method] = [took for took, _ in made]
    for name, made in runs.items():
        for run in made:
            require_posterior(name, run)
    sizes = peers.ask("effective_draws", **runs)
    return {name: np.median(sizes[name].min(axis=1) / seconds[name]) for name in runs}


def effective():
    """Beside nutpie's better metric. The longest run tries only the one that won the last."""
    metric = None
    for total in (4000, DEFAULTS.draws, 1_000_000):
        metrics = (metric,) if total > DEFAULTS.draws else ("diagonal", "low-rank")
        rates = effective_rates(total, metrics)
        metric = max(metrics, key=rates.get)
        for name, reach in (("NUTS", 12 if total == DEFAULTS.draws else 5), ("Metropolis", 30)):
            ours, theirs = rates[name.lower()], rates[metric]
            work, peer = f"Effective draws a second, {name}, {total:,}", f"nutpie, {metric}"
            print_ratio(work, ours, theirs, peer, ours / theirs, reach, spell="{:,.0f}".format)


def pooled(total=4000):
    """On the public drive records. Our time takes in the fit from which the sampler starts."""
    if not (folder := os.environ.get("WEAROUT_REFERENCE_DATA")):
        return print("Pooled drives: skipped, since WEAROUT_REFERENCE_DATA is unset.")
    frame = pd.read_csv(f"{folder}/pooling/drives_wdc.csv").query("time > 0")
    ages, failed = frame["time"].to_numpy(), frame["status"].to_numpy() == 1
    groups, names = pd.factorize(frame["model"])

    def ours(seed):
        fit = fit_pooled(LifeData.of(ages, np.where(failed, ages, np.inf)), groups)
        model = pooled_posterior(fit, tuple(names)).model
        run = Run(model, "nuts", DEFAULTS.chains, DEFAULTS.warm_up, seed)
        draws = run.advance(total, 1, watcher=partial(traces_of, marginals={}))
        return [draws.series(SHAPE), draws.series(SPREAD)]

    metrics = "diagonal", "low-rank"
    found = peers.ask(
        "nutpie",
        log_ages=np.log(ages / np.quantile(ages, 0.9)),
        failed=failed,
        groups=groups,
        prior=(USUAL_SHAPE, SHAPE_SPREAD, USUAL_SITE_SPREAD, UNUSUAL_SHARE, UNUSUAL_SPREAD),
        chains=DEFAULTS.chains,
        draws=total,
        warm_up=DEFAULTS.warm_up,
        seeds=SEEDS,
        metrics=metrics,
    )
    timings = [warm_timed(partial(ours, seed), 1) for seed in SEEDS]
    found["ours seconds"], found["ours"] = map(np.array, zip(*timings, strict=True))
    sizes = peers.ask("effective_draws", **{name: found[name] for name in ("ours", *metrics)})
    rates = {n: np.median(size.min(axis=1) / found[f"{n} seconds"]) for n, size in sizes.items()}
    metric = max(metrics, key=rates.get)
    logs = [np.log(found[name]).swapaxes(0, 1).reshape(2, -1) for name in ("ours", metric)]
    error = logs[0].std(axis=1) * np.sqrt(sum(1 / sizes[n].sum(axis=0) for n in ("ours", metric)))
    assert (abs(logs[0].mean(axis=1) - logs[1].mean(axis=1)) < 5 * error).all(), "pooled drives"
    work, peer = "Effective draws a second, NUTS, pooled drives", f"nutpie, {metric}"
    ratio = rates["ours"] / rates[metric]
    print_ratio(work, rates["ours"], rates[metric], peer, ratio, 3, spell="{:,.0f}".format)


def threads():
    for name, total in (("Metropolis", LONG_RUN), ("NUTS", DEFAULTS.draws)):
        run = partial(sampled, afresh=False, method=name.lower(), draws=total)
        run()
        seconds, series = {1: [], 2: []}, {}
        # In turn, so that a slow spell of the machine falls on both.
        for count in (1, 2) * 15:
            took, (_, draws) = timed(partial(run, threads=count), 1)
            seconds[count].append(took)
            series[count] = shapes_and_scales(draws)
        assert np.array_equal(series[1], series[2]), "the threads changed the draws"
        one, two = map(statistics.median, seconds.values())
        print_ratio(f"Two threads, {total:,} {name} draws", two, one, "one thread", one / two, 1.7)


def fit():
    data = simulated(1_000_000)
    peer = peers.ask("surpyval", ages=data.ages, failed=~data.running)
    ours, found = warm_timed(lambda: fit_life(LifeData.of(data.lower, data.upper)), 15)
    assert_allclose([found.shape, found.scale], [peer["shape"], peer["scale"]], rtol=1e-5)
    assert_allclose(found.loglik, peer["loglik"], rtol=1e-9)
    theirs = peer["seconds"]
    print_ratio("Weibull fit, 1,000,000 rows", ours, theirs, "SurPyval", theirs / ours, 20)


def rows():
    seconds, prior = [], PriorSettings(1000)
    for data in (simulated(1_000_000), simulated(100)):
        took, (_, draws) = warm_timed(partial(sampled, data, prior, draws=1_000_000), 11)
        require_posterior("Metropolis", shapes_and_scales(draws), data, prior)
        seconds.append(took)
    many, few = seconds
    print_ratio("1,000,000 draws on 1,000,000 rows", many, few, "100 rows", many / few, most=3)


def broadcast_grid(data, shapes, scales):
    hazards = np.exp(shapes[:, None, None] * (np.log(data.ages) - np.log(scales)[:, None]))
    failed = ~data.running
    return np.log(-np.expm1(-hazards[..., failed])).sum(-1) - hazards @ data.running.astype(float)


def contours():
    shapes, scales = np.linspace(0.5, 8, 400), np.linspace(1500, 9000, 400)
    ours, heights = warm_timed(lambda: surface_of(bare(BARRELS)).grid(shapes, scales), 15)
    theirs, expected = warm_timed(lambda: broadcast_grid(BARRELS, shapes, scales), 7)
    assert_allclose(heights, expected, rtol=1e-9)
    print_ratio("400 x 400 contour grid", ours, theirs, "NumPy broadcasting", theirs / ours, 15)


def regression(size=100_000):
    """Synthetic: a power law in a continuous stress, with about a third still running."""
    random = np.random.default_rng(1)
    stresses, stops = random.uniform(20, 40, size), random.uniform(500, 2000, size)
    lives = 1000 * (stresses / 30) ** -4 * random.weibull(1.5, size)
    ages, failed = np.minimum(lives, stops), lives <= stops

    def work():
        data = LifeData.of(ages, np.where(failed, ages, np.inf))
        found = fit_regression(data, [Covariate.stress("stress", stresses)])
        return found.coefficients, found.standard_errors, found.loglik

    peer = peers.ask("lifelines", ages=ages, failed=failed, stresses=stresses)
    ours, (coefficients, errors, loglik) = warm_timed(work, 15)
    assert_allclose([coefficients, errors], [peer["coefficients"], peer["errors"]], rtol=1e-3)
    assert_allclose(loglik, peer["loglik"], rtol=1e-8)
    theirs = peer["seconds"]
    print_ratio("Stress regression, 100,000 rows", ours, theirs, "lifelines", theirs / ours, 20)


def diagnostics():
    drawing, (sampling, draws) = warm_timed(partial(sampled, draws=LONG_RUN), 3)
    names = SHAPE, SCALE, MEAN_LIFE
    peer = peers.ask("arviz_summary", draws=[draws.series(name) for name in names])
    ours, sample = warm_timed(lambda: sampling.summarise(draws), 3)
    for field in ("rhat", "ess_bulk", "ess_tail", "mcse_mean"):
        found = [getattr(sample.diagnostics[name], field) for name in names]
        assert_allclose(found, peer[field.replace("rhat", "r_hat")], rtol=1e-6, err_msg=field)
    interval = peer["hdi_2.5%"][-1], peer["hdi_97.5%"][-1]
    assert_allclose(sample.summary.mean_life_hdi_95, interval, rtol=5e-3)
    work, theirs = "Summaries and diagnostics of 5,000,000 draws", peer["seconds"]
    print_ratio(work, ours, theirs, "ArviZ", theirs / ours, 3)
    work, whole = "Start to verdict, 5,000,000 Metropolis draws", drawing + ours
    print_ratio(work, whole, drawing, "the sampling alone", whole / drawing, most=4)


def rainflow():
    noise = np.random.default_rng(1).normal(size=10_000_000)
    smooth = np.convolve(noise, np.hanning(12), "same")
    for kind, loads in (("noisy", noise), ("smooth", smooth)):
        peer = peers.ask("pylife", loads=loads)
        ours, cycles = warm_timed(partial(count_cycles, loads), 5)
        assert_allclose(cycles.counts @ cycles.ranges**3, peer["cubes"], rtol=1e-9)
        work, theirs = f"Rainflow count of 10,000,000 {kind} samples", peer["seconds"]
        print_ratio(work, ours, theirs, "pyLife", theirs / ours, 1)


PARTS = (
    metropolis,
    effective,
    pooled,
    threads,
    fit,
    rows,
    contours,
    regression,
    diagnostics,
    rainflow,
)


def main():
    parts = {part.__name__: part for part in PARTS}
    names = chosen(parts)
    peers.install()
    print_ratio_heading()
    for name in names:
        parts[name]()
    print("All the answers agree.")


if __name__ == "__main__":
    main()
