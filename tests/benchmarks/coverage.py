"""Does the default forecast mean what it says, when the truth is fixed and it is not told it?

usage: python -m tests.benchmarks.coverage [FLEETS_A_CASE [SEED [WORD_OF_A_CASE [LIFE]]]]

Given a fleet, the true count is Poisson-binomial, so these are exact chances, averaged:
  holds    the 90 % interval holds the count (the aim is at least 70)
  enough   the count is at most the interval's upper end, which promises 95 %
  stock    that upper end over the one that the truth calls for (the median, each plus 1)
The exit code is 1 if a case that has aims is short of one.
"""

import sys

import numpy as np

import core
from core.fleet.forecasts.counts import forecast_failures
from tests.benchmarks.truths import CASES, fleet_of


def interval(case, table, life):
    reading = "found" if case.found else "exact"
    project = core.with_life_table(core.Project(), core.Table.of(table), failures=reading)
    project = project.changing(core.PriorSettings, rated_life=case.rated)
    study = core.fleet_study(project.changing(core.FleetSettings, horizon=1.0, life=life))
    return forecast_failures(study.fleet, study.lives, 1.0).cumulative[0].interval(0.9)


def scores(case, fleets, random, life=None):
    rows = []
    for _ in range(fleets):
        table, law = fleet_of(case, random)
        low, high = interval(case, table, life)
        ideal = np.searchsorted(law.cumsum(), 0.95)
        rows.append((law[low : high + 1].sum(), law[: high + 1].sum(), (high + 1) / (ideal + 1)))
    return *(100 * np.mean(rows, axis=0)[:2]), np.median(rows, axis=0)[2]


def main(fleets=100, seed=1, word="", life=None):
    short = 0
    for number, case in enumerate(CASES):
        if word not in case.name:
            continue
        random = np.random.default_rng([int(seed), number])
        holds, enough, stock = scores(case, int(fleets), random, life)
        line = f"{case.name:36} holds {holds:3.0f}  enough {enough:3.0f}  stock {stock:4.2f}"
        if case.enough:
            met = holds >= 70 and enough >= case.enough and stock <= case.stock
            line += f"  (aims {case.enough} and {case.stock}){'' if met else ' SHORT'}"
            short += not met
        print(line, flush=True)
    print(f"{short} cases short")
    return bool(short)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
