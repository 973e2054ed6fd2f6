"""The samplers, the contour grid and the diagnostics beside plain twins, in processor seconds."""

import math
import threading
import time

import numba
import numpy as np

from core.bayes.diagnostics import diagnose
from core.bayes.grid import grid_posterior
from core.bayes.prior import prior_for
from core.bayes.sampling import life_sampling
from core.bayes.settings import PriorSettings, SamplerSettings
from core.life.surface import surface_of
from core.progress import Cancelled, Progress
from tests.core.bayes.cases import REFERENCE_PRIOR, barrels, simulated

DRAWS = 5_000_000


def least(work, repeats=3, clock=time.process_time):
    """The shortest of a few times, and the last result."""
    times = []
    for _ in range(repeats):
        began = clock()
        result = work()
        times.append(clock() - began)
    return min(times), result


@numba.njit
def scalar_metropolis(log_ages, failed, draws):
    kept, u, v, here = np.empty((draws, 2)), 0.0, math.log(7500.0), -np.inf
    for i in range(draws):
        new_u, new_v = u + 0.3 * np.random.randn(), v + 0.2 * np.random.randn()
        shape = math.exp(new_u)
        there = 2 * new_u - 1.678 * shape + 2 * new_v - 0.00024 * math.exp(new_v)
        for j in range(len(log_ages)):
            hazard = math.exp(shape * (log_ages[j] - new_v))
            there += math.log(-math.expm1(-hazard)) if failed[j] else -hazard
        if math.log(np.random.rand()) < there - here:
            u, v, here = new_u, new_v, there
        kept[i, 0], kept[i, 1] = u, v
    return kept


def sampled(data, prior, draws, method="metropolis", threads=1, progress=None):
    """From the bare records: a copy, so that nothing prepared earlier is reused."""
    data = type(data)(data.lower, data.upper, data.entry, data.count)
    sampling = life_sampling(data, prior_for(data, prior), SamplerSettings(method=method))
    return sampling, sampling.run.advance(draws, threads, progress or Progress())


def broadcast_grid(data, shapes, scales):
    hazards = (data.ages / scales[:, None]) ** shapes[:, None, None]
    failed = ~data.running
    return np.log(-np.expm1(-hazards[..., failed])).sum(-1) - hazards[..., ~failed].sum(-1)


def cancel_delay(work, after):
    progress = Progress()
    threading.Timer(after, progress.cancel).start()
    began = time.perf_counter()
    try:
        work(progress)
    except Cancelled:
        return time.perf_counter() - began - after
    return math.nan


def main():
    import arviz

    data = barrels()
    for method in ("metropolis", "nuts"):
        sampling, draws = sampled(data, REFERENCE_PRIOR, 100_000, method)
        sampling.summarise(draws)
    scalar_metropolis(np.log(data.ages), ~data.running, 10)
    plain, _ = least(lambda: scalar_metropolis(np.log(data.ages), ~data.running, DRAWS), 1)
    ours, (sampling, draws) = least(lambda: sampled(data, REFERENCE_PRIOR, DRAWS))
    print(f"Metropolis, {DRAWS:,}: {ours:.3f} s; scalar loop {plain:.2f} s; {plain / ours:.1f} x")

    summing, sample = least(lambda: sampling.summarise(draws), 1)
    print(f"Metropolis: {sample.verdict.ess / ours:,.0f} effective draws a second")
    series = draws.series("Mean life")
    one, _ = least(lambda: diagnose(series), 1)
    peer, _ = least(lambda: arviz.summary({"life": series}), 1)
    print(f"Diagnostics of one quantity: {one:.2f} s; ArviZ {peer:.2f} s; {peer / one:.1f} x")
    print(f"Summary and diagnostics of all three quantities: {summing:.2f} s")
    delay = max(cancel_delay(lambda p: sampling.summarise(draws, p), t) for t in (0.1, 0.3, 0.6))
    print(f"Cancel in the diagnostics: {1000 * delay:.0f} ms")

    for size in (16_000, 400_000):
        took, (sampling, draws) = least(lambda n=size: sampled(data, REFERENCE_PRIOR, n, "nuts"))
        rate = sampling.summarise(draws).verdict.ess / took
        print(f"NUTS, {size:,}: {rate:,.0f} effective draws a second")
    delay = cancel_delay(lambda p: sampled(data, REFERENCE_PRIOR, DRAWS, "nuts", 2, p), 0.3)
    print(f"Cancel in NUTS: {1000 * delay:.0f} ms")

    for method, size in (("metropolis", DRAWS), ("nuts", 200_000)):
        one, two = (
            least(
                lambda t=t, n=size, m=method: sampled(data, REFERENCE_PRIOR, n, m, t),
                clock=time.perf_counter,
            )[0]
            for t in (1, 2)
        )
        print(f"Two threads, {method}: {one / two:.2f} x (wall clock; needs two idle cores)")

    few, many = (
        least(lambda rows=rows: sampled(rows, PriorSettings(1000), 1_000_000))[0]
        for rows in (simulated(100), simulated(1_000_000))
    )
    print(f"1,000,000 draws: 100 rows {few:.3f} s; 1,000,000 rows {many:.3f} s; {many / few:.1f} x")

    shapes, scales = np.linspace(0.5, 8, 400), np.linspace(1500, 9000, 400)
    ours, heights = least(lambda: surface_of(data).grid(shapes, scales))
    plain, expected = least(lambda: broadcast_grid(data, shapes, scales))
    np.testing.assert_allclose(heights, expected, rtol=1e-9)
    print(
        f"400 x 400 grid: {1000 * ours:.1f} ms; NumPy {1000 * plain:.0f} ms; {plain / ours:.0f} x"
    )

    lives = iter(range(7000, 8000))
    took, _ = least(lambda: grid_posterior(data, prior_for(data, PriorSettings(next(lives)))), 20)
    print(f"Prior, grid and summary for a new rated life: {1000 * took:.1f} ms")


if __name__ == "__main__":
    main()
