"""The time a 30-year forecast takes for 10,000 running units, each with its own age and rate."""

import time

import numpy as np

from core.fleet.settings import FleetSettings
from core.fleet.study import fleet_study
from core.progress import Progress
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.table import Table
from gui.tabs.fleet.pages import PAGES


def fleet_project(running, seed=0, scale=3500.0):
    """Synthetic: a Weibull life of shape 3, at 20 sites."""
    random = np.random.default_rng(seed)
    ages, lives = random.gamma(2, 600, 2 * running), scale * random.weibull(3, 2 * running)
    units = int(np.searchsorted(np.cumsum(lives > ages), running)) + 1
    table = Table.of(
        {
            "serial": [f"U{n}" for n in range(units)],
            "hours": np.minimum(ages, lives)[:units],
            "status": np.where(lives <= ages, "failed", "running")[:units].tolist(),
            "site": [f"Site {n}" for n in random.integers(1, 21, units)],
            "hours per year": random.gamma(1.5, 30, units),
        }
    )
    roles = {"age": "hours", "rate": "hours per year"}
    return with_life_table(Project(), table, roles=roles).changing(FleetSettings, long_horizon=30)


class Stopwatch(Progress):
    """Also notes the longest spell in which the work could not have been cancelled."""

    def __init__(self):
        super().__init__()
        self.started = self.last = time.thread_time()
        self.longest, self.wall = 0.0, time.perf_counter()

    def check(self):
        now = time.thread_time()
        self.longest, self.last = max(self.longest, now - self.last), now

    def report(self, name):
        self.check()
        print(
            f"{name:34} {time.perf_counter() - self.wall:6.2f} s  "
            f"{self.last - self.started:6.2f} s  {1000 * self.longest:6.0f} ms"
        )


def main(running=10_000):
    warm = fleet_study(fleet_project(400))
    for page in PAGES.values():
        page(warm, Progress())
    project = fleet_project(running)
    print(f"{f'{running:,} running units, 30 years':34}  elapsed       CPU  longest spell")
    watch = Stopwatch()
    study = fleet_study(project, watch)
    watch.report("Reading, fit and posterior")
    assert (study.fleet.units, study.clock.steps[-1]) == (running, 30)
    for title, page in PAGES.items():
        watch = Stopwatch()
        page(study, watch)
        watch.report(f"{title} view")


if __name__ == "__main__":
    main()
