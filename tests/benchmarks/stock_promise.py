"""The shortage that a stock list promises, beside the shortage in the half-year that follows.

Each synthetic depot has 150 parts and four years of orders. The budget is a share of what it costs
to make every part 95 % sure. "growing" breaks the model: all demand rises by a tenth each year.
"""

import numpy as np

from core.depot.study import demand_outlook
from tests.core.depot.simulated import TRUTHS, interval_outcomes, promised_and_met, simulated_depot

DEPOTS = 30


def main():
    print(
        "Truth      Budget  Parts short: promised, occurred  "
        "From shelf: promised, met  Held  Warned"
    )
    for truth in TRUTHS:
        runs, outcomes, warned = [], [], 0
        for seed in range(100, 100 + DEPOTS):
            depot = simulated_depot(truth, seed)
            runs.append([promised_and_met(depot, share) for share in (0.5, 1.0)])
            outcomes.append(interval_outcomes(depot, 365))
            warned += any(
                p.code == "demand-outruns" for p in demand_outlook(depot.project).problems
            )
        _, low, high, actual = np.hstack(outcomes)
        held = np.mean((low <= actual) & (actual <= high))
        for share, figures in zip((0.5, 1.0), np.swapaxes(runs, 0, 1), strict=True):
            promised, occurred, share_promised, share_met = figures.mean(axis=0)
            error = (figures[:, 1] - figures[:, 0]).std(ddof=1) / DEPOTS**0.5
            print(
                f"{truth:11}{share:6.0%}{promised:19.1f}{occurred:8.1f} ± {error:3.1f}"
                f"{share_promised:20.1%}{share_met:7.1%}{held:6.0%}{warned:8}",
                flush=True,
            )


if __name__ == "__main__":
    main()
