"""Time a fit to a million exact and running rows, from `LifeData` to `LifeFit`."""

import time

import numpy as np

from core.life.data import LifeData
from core.life.families import FAMILIES
from core.life.fit import fit_life
from core.life.likelihood import Likelihood
from core.life.maximum import maximise


def fleet(rows, seed=1):
    """Synthetic: Weibull lives of shape 2 and scale 1000, watched for up to 2000."""
    rng = np.random.default_rng(seed)
    life, watched = 1000 * rng.weibull(2, rows), rng.uniform(1, 2000, rows)
    return LifeData.of(np.minimum(life, watched), np.where(life <= watched, life, np.inf))


def milliseconds(work, repeats=7):
    work()
    spent = []
    for _ in range(repeats):
        start = time.thread_time()
        work()
        spent.append(time.thread_time() - start)
    return 1000 * float(np.median(spent))


def main():
    data = fleet(1_000_000)
    for name, family in FAMILIES.items():
        fit, plain = fit_life(data, family), maximise(Likelihood(data, family))
        print(
            f"{name:12} fit {milliseconds(lambda f=family: fit_life(data, f)):5.1f} ms, "
            f"shape bounds {milliseconds(fit.shape_bounds):5.1f} ms, "
            f"plain fit {milliseconds(lambda f=family: maximise(Likelihood(data, f)), 1):5.0f} ms, "
            f"log-likelihoods differ by {abs(fit.loglik / plain.loglik - 1):.0e} relative"
        )


if __name__ == "__main__":
    main()
