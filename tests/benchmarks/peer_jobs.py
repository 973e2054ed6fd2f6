"""The peers' side of each comparison. Runs in their environment, and imports none of Wearout.

Each job first does its work untimed on a little of the data, which leaves out imports and
compilation. Draws are arrays of (quantity, chain, draw).
"""

import math
import sys
import time
import warnings

import numpy as np

from tests.benchmarks.measuring import timed


def _compiled_model(log_ages, failed, prior):
    """Found-failed and running units under gamma priors, in log shape and log scale.

    This is the form in which nutpie runs a PyMC model: a C function, with no Python in the loop.
    The gradient is analytic and shares its exponentials with the density.
    """
    import numba
    from numba import types

    cracked, sound = log_ages[failed], log_ages[~failed]
    shape_alpha, shape_rate, scale_alpha, scale_rate = prior
    doubles = types.CPointer(types.double)
    options = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "arcp"}}

    @numba.cfunc(types.int64(types.uint64, doubles, doubles, doubles, types.voidptr), **options)
    def density(size, position, gradient, out, _):
        u, v = position[0], position[1]
        shape, scale = math.exp(u), math.exp(v)
        value = shape_alpha * u - shape_rate * shape + scale_alpha * v - scale_rate * scale
        by_u, pull = shape_alpha - shape_rate * shape, 0.0
        for i in range(len(sound)):
            z = shape * (sound[i] - v)
            hazard = math.exp(z)
            value, by_u, pull = value - hazard, by_u - hazard * z, pull - hazard
        for i in range(len(cracked)):
            z = shape * (cracked[i] - v)
            hazard = math.exp(z)
            chance = -math.expm1(-hazard)
            slope = hazard * (1 - chance) / chance
            value, by_u, pull = value + math.log(chance), by_u + slope * z, pull + slope
        out[0], gradient[0] = value, by_u
        gradient[1] = scale_alpha - scale_rate * scale - shape * pull
        return 0 if math.isfinite(value + by_u + pull) else 3

    @numba.cfunc(types.int64(types.uint64, types.uint64, doubles, doubles, types.voidptr))
    def expand(size, expanded, position, out, _):
        out[0], out[1] = math.exp(position[0]), math.exp(position[1])
        return 0

    return _for_nutpie(density, expand, np.array([0.5, log_ages.max()]))


def _pooled_model(log_ages, failed, groups, prior):
    """Exact and running units in groups, summed row by row, with each level over its spread.

    The position is the log hazard at age 1, the log shape, the log spread and those levels.
    """
    import numba
    from numba import types

    usual_shape, shape_spread, usual_spread, unusual_share, wider = prior
    count, doubles = groups.max() + 1, types.CPointer(types.double)
    lost, lost_logs = np.bincount(groups, failed, count), log_ages[failed].sum()
    order = np.argsort(groups, kind="stable")
    logs, starts = log_ages[order], np.searchsorted(groups[order], np.arange(count + 1))
    options = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "arcp"}}

    @numba.cfunc(types.int64(types.uint64, doubles, doubles, doubles, types.voidptr), **options)
    def density(size, position, gradient, out, _):
        shape, spread = math.exp(position[1]), math.exp(position[2])
        a = (position[1] - math.log(usual_shape)) / shape_spread
        b = position[2] - math.log(usual_spread)
        value = shape * lost_logs - (a * a + b * b) / 2
        gradient[0], gradient[1], gradient[2] = 0.0, shape * lost_logs - a / shape_spread, -b
        for g in range(count):
            z, total, moment = position[3 + g], 0.0, 0.0
            level = position[0] + spread * z
            for i in range(starts[g], starts[g + 1]):
                hazard = math.exp(level + shape * logs[i])
                total, moment = total + hazard, moment + hazard * logs[i]
            usual = (1 - unusual_share) * math.exp(-z * z / 2)
            unusual = unusual_share / wider * math.exp(-((z / wider) ** 2) / 2)
            value += lost[g] * (level + position[1]) - total + math.log(usual + unusual)
            pull, back = lost[g] - total, z * (usual + unusual / wider**2) / (usual + unusual)
            gradient[0] += pull
            gradient[1] += lost[g] - shape * moment
            gradient[2] += pull * spread * z
            gradient[3 + g] = pull * spread - back
        out[0] = value
        return 0 if math.isfinite(value + gradient[1]) else 3

    @numba.cfunc(types.int64(types.uint64, types.uint64, doubles, doubles, types.voidptr))
    def expand(size, expanded, position, out, _):
        out[0], out[1] = math.exp(position[1]), math.exp(position[2] - position[1])
        return 0

    middle = np.append([math.log(failed.mean()), 0.0, -1.0], np.zeros(count))
    return _for_nutpie(density, expand, middle)


def _for_nutpie(density, expand, middle):
    """`expand` gives the two quantities that are compared."""
    from nutpie.compile_pymc import CompiledPyMCModel

    size = len(middle)
    return CompiledPyMCModel(
        dims={},
        compiled_logp_func=density,
        compiled_expand_func=expand,
        initial_point_func=lambda seed: (
            middle + np.random.default_rng(seed).uniform(-0.5, 0.5, size)
        ),
        shared_data={},
        user_data=np.zeros(1),
        n_expanded=2,
        shape_info=(["first", "second"], [slice(0, 1), slice(1, 2)], [(), ()]),
        logp_func=None,
        expand_func=None,
        _n_dim=size,
        _shapes={"first": (), "second": ()},
        _coords={},
    )


def nutpie(log_ages, failed, prior, chains, draws, warm_up, seeds, metrics, groups=None):
    """Runs with its “diagonal” or “low-rank” metric. Turning its trace into arrays is not timed."""
    from nutpie import sample
    from nutpie.sample import _arrow_to_arviz

    answer = {}
    if groups is None:
        model = _compiled_model(log_ages, failed, prior)
    else:
        model = _pooled_model(log_ages, failed, groups, prior)
    fixed = {"chains": chains, "tune": warm_up, "cores": 1, "progress_bar": False}
    sample(model, draws=100, seed=0, **fixed)
    for metric in metrics.tolist():
        runs, seconds = [], []
        for seed in seeds:
            began = time.perf_counter()
            trace = sample(
                model,
                draws=draws // chains,
                seed=int(seed),
                low_rank_modified_mass_matrix=metric == "low-rank",
                return_raw_trace=True,
                **fixed,
            )
            seconds.append(time.perf_counter() - began)
            kept = _arrow_to_arviz(*trace.get_arrow_trace()).posterior
            runs.append([kept["first"].values, kept["second"].values])
        answer |= {metric: np.array(runs), f"{metric} seconds": np.array(seconds)}
    return answer


def effective_draws(**samplers):
    """The bulk ESS of each quantity of each run, by one estimator for every sampler."""
    import arviz

    return {
        name: np.array([[arviz.ess(series, method="bulk") for series in run] for run in runs])
        for name, runs in samplers.items()
    }


def arviz_summary(draws):
    import arviz

    def summary(draws):
        named = {str(i): series for i, series in enumerate(draws)}
        return arviz.summary(named, hdi_prob=0.95, round_to="none")

    summary(draws[..., :1000])
    seconds, table = timed(lambda: summary(draws), 3)
    return {"seconds": seconds, **{name: table[name].to_numpy() for name in table}}


def surpyval(ages, failed):
    from surpyval import Weibull

    censored = (~failed).astype(int)
    Weibull.fit(ages[:1000], censored[:1000])
    seconds, fit = timed(lambda: Weibull.fit(ages, censored), 3)
    return {"seconds": seconds, "shape": fit.beta, "scale": fit.alpha, "loglik": -fit.neg_ll()}


def lifelines(ages, failed, stresses):
    import pandas as pd
    from lifelines import WeibullAFTFitter

    frame = pd.DataFrame({"age": ages, "failed": failed, "x": np.log(stresses)})
    WeibullAFTFitter().fit(frame[:1000], "age", "failed")
    seconds, fit = timed(lambda: WeibullAFTFitter().fit(frame, "age", "failed"), 3)
    order = [("lambda_", "Intercept"), ("lambda_", "x")]
    return {
        "seconds": seconds,
        "coefficients": fit.params_[order].to_numpy(),
        "errors": fit.standard_errors_[order].to_numpy(),
        "loglik": fit.log_likelihood_,
    }


def pylife(loads):
    """By its compiled four-point counter, keeping the two ends of each cycle and no more."""
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    def count(loads):
        return FourPointDetector(recorder=LoopValueRecorder()).process(loads)

    count(loads[:1000])
    seconds, found = timed(lambda: count(loads), 5)
    closed = np.abs(found.recorder.values_from - found.recorder.values_to)
    halves = np.abs(np.diff(found.residuals))
    return {"seconds": seconds, "cubes": (closed**3).sum() + (halves**3).sum() / 2}


def main():
    job, file = sys.argv[1:]
    warnings.simplefilter("ignore", FutureWarning)
    with np.load(file) as stored:
        given = {
            name: stored[name] if stored[name].ndim else stored[name].item() for name in stored
        }
    np.savez(file, **globals()[job](**given))


if __name__ == "__main__":
    main()
