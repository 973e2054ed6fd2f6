"""The time that the default forecast takes from the table on, and then each view over 30 years."""

import time

import numpy as np

from core.fleet.forecasts.life_choices import expected_by_life
from core.fleet.forecasts.register import risk_register
from core.fleet.forecasts.sites import site_failures
from core.fleet.forecasts.spares import spares_needed
from core.fleet.settings import FleetSettings
from core.fleet.study import fleet_study
from core.likelihood.examples import barrels
from core.progress import Progress
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.table import Table
from gui.tabs.fleet.views import VIEWS


def fleet_project(running, seed=0, scale=3500.0, sites=20):
    """Synthetic: a Weibull life of shape 3, whose scale scatters by 15 % between sites."""
    random = np.random.default_rng(seed)
    ages, lives = random.gamma(2, 600, 2 * running), scale * random.weibull(3, 2 * running)
    site = random.integers(sites, size=2 * running)
    lives *= np.exp(0.15 * random.normal(size=sites))[site]
    units = int(np.searchsorted(np.cumsum(lives > ages), running)) + 1
    table = Table.of(
        {
            "serial": [f"U{n}" for n in range(units)],
            "hours": np.minimum(ages, lives)[:units],
            "status": np.where(lives <= ages, "failed", "running")[:units].tolist(),
            "site": [f"Site {n}" for n in site[:units]],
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


def default_forecast(project, progress):
    """All that `forecast` reports."""
    study = fleet_study(project, progress)
    expected = risk_register(study, progress).failures.expected
    spares_needed(study, progress, plug_in=False)
    expected_by_life(study, expected, progress)
    site_failures(study, progress)


def main(running=10_000):
    warm = fleet_study(fleet_project(400))
    for page in VIEWS.values():
        page(warm, Progress())
    default_forecast(barrels(Project()).changing(FleetSettings, site_column="role"), Progress())
    print(f"{'The default forecast':34}  elapsed       CPU  longest spell")
    for name, project in (
        ("Barrels (reach 0.5 s)", barrels(Project())),
        ("100,000 in 50 sites (reach 5 s)", fleet_project(100_000, sites=50)),
    ):
        watch = Stopwatch()
        default_forecast(project, watch)
        watch.report(name)
    project = fleet_project(running)
    print(f"{f'{running:,} running units, 30 years':34}  elapsed       CPU  longest spell")
    watch = Stopwatch()
    study = fleet_study(project, watch)
    watch.report("Reading, fit and posterior")
    assert (study.fleet.units, study.clock.steps[-1]) == (running, 30)
    for title, page in VIEWS.items():
        watch = Stopwatch()
        page(study, watch)
        watch.report(f"{title} view")


if __name__ == "__main__":
    main()
