"""How often the 90 % prediction intervals hold the failures that then happen.

Each fleet's Weibull life is drawn from the default prior for a rated life of 7,500. Its units
are watched to random ages, and then each survivor gets 1,000 more. The exit code is 1 if the
posterior intervals cover less than 88 %.
"""

import sys

import numpy as np

from core.bayes.prior import prior_rates
from core.bayes.settings import PriorSettings
from core.fleet.forecasts.counts import forecast_failures
from core.fleet.settings import FleetSettings
from core.fleet.study import fleet_study
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.table import Table

PRIOR = PriorSettings(rated_life=7500.0)
AHEAD = 1000.0


def one_fleet(units, reading, random):
    """The failures to come, with their posterior and plug-in distributions (None if no fit)."""
    shape_rate, scale_rate = prior_rates(PRIOR)
    while True:
        shape = random.gamma(PRIOR.shape_alpha, 1 / shape_rate)
        scale = random.gamma(PRIOR.scale_alpha, 1 / scale_rate)
        lives = np.maximum(scale * random.weibull(shape, units), 1e-300)
        ages = random.gamma(2, 600, units)
        failed = lives <= ages
        # Redrawn on what is observed alone, which leaves the posterior calibrated.
        if not failed.all():
            break
    recorded = np.minimum(lives, ages) if reading == "exact" else ages
    table = Table.of({"age": recorded, "status": np.where(failed, "failed", "running").tolist()})
    project = with_life_table(Project(), table, failures=reading).with_settings(PRIOR)
    study = fleet_study(project.changing(FleetSettings, ahead=AHEAD))
    laws = [
        model and forecast_failures(study.fleet, model, AHEAD).cumulative[0]
        for model in (study.lives, study.plug_in)
    ]
    return int((~failed & (lives <= ages + AHEAD)).sum()), *laws


def scores(outcomes, laws):
    """Coverage, the coverage that the whole-number intervals claim, and their mean width."""
    low, high = np.array([law.interval(0.9) for law in laws]).T
    claimed = [
        law.at_most(b) - law.at_most(a - 1) for law, a, b in zip(laws, low, high, strict=True)
    ]
    return ((low <= outcomes) & (outcomes <= high)).mean(), np.mean(claimed), (high - low).mean()


def main(fleets=1000):
    print(f"{fleets} fleets a case, 90 % prediction intervals")
    print("units  reading  method                  fleets  covered  claimed  mean width")
    worst = 1.0
    for seed, (units, reading) in enumerate([(100, "exact"), (100, "found"), (1000, "exact")]):
        random = np.random.default_rng(seed)
        made = [one_fleet(units, reading, random) for _ in range(fleets)]
        fitted = [fleet for fleet in made if fleet[2]]
        for method, among, column in (
            ("posterior", made, 1),
            ("posterior, where fitted", fitted, 1),
            ("plug-in, where fitted", fitted, 2),
        ):
            outcomes = np.array([fleet[0] for fleet in among])
            covered, claimed, width = scores(outcomes, [fleet[column] for fleet in among])
            print(
                f"{units:5}  {reading:7}  {method:23} {len(among):6}  {covered:7.1%}  "
                f"{claimed:7.1%}  {width:10.1f}"
            )
            worst = min(worst, covered) if method == "posterior" else worst
    return int(worst < 0.88)


if __name__ == "__main__":
    sys.exit(main())
