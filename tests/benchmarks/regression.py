"""One stress regression with standard errors on 100,000 rows, beside lifelines if installed."""

import time
from importlib.util import find_spec

import numpy as np

from core.life.data import LifeData
from core.models.covariates import Covariate
from core.models.regression import fit_regression

ROWS = 100_000


def stress_test(rows=ROWS, seed=1):
    """Synthetic (times, failed, stresses): a continuous stress, and about a third censored."""
    random = np.random.default_rng(seed)
    stresses = random.uniform(20, 40, rows)
    lives = 1000 * (stresses / 30) ** -4 * random.weibull(1.5, rows)
    stops = random.uniform(500, 2000, rows)
    return np.minimum(lives, stops), lives <= stops, stresses


def ours(times, failed, stresses):
    """(coefficients, standard errors, log-likelihood), from plain arrays."""
    data = LifeData.of(times, np.where(failed, times, np.inf))
    fit = fit_regression(data, [Covariate.stress("stress", stresses)])
    return fit.coefficients, fit.standard_errors, fit.loglik


def lifelines(times, failed, stresses):
    import pandas as pd
    from lifelines import WeibullAFTFitter

    frame = pd.DataFrame({"time": times, "failed": failed, "x": np.log(stresses)})
    fit = WeibullAFTFitter().fit(frame, "time", "failed")
    order = [("lambda_", "Intercept"), ("lambda_", "x")]
    return (
        fit.params_[order].to_numpy(),
        fit.standard_errors_[order].to_numpy(),
        fit.log_likelihood_,
    )


def best_of(repeats, work, *arguments):
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work(*arguments)
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def main():
    rows = stress_test()
    seconds, answer = best_of(20, ours, *rows)
    print(f"Weibull power law, {ROWS:,} rows, with standard errors: {1000 * seconds:.1f} ms")
    if find_spec("lifelines") is None:
        print("lifelines is not installed, so there is no ratio.")
        return
    peer_seconds, peer = best_of(3, lifelines, *rows)
    for mine, theirs in zip(answer, peer, strict=True):
        np.testing.assert_allclose(mine, theirs, rtol=1e-3)
    print(f"lifelines: {1000 * peer_seconds:.0f} ms, {peer_seconds / seconds:.0f} times as long")


if __name__ == "__main__":
    main()
