"""How often a back-test raises a false alarm or a true one, and what it costs."""

import time

import numpy as np

from core.fleet.back_test.track_record import track_record
from core.fleet.settings import FleetSettings
from core.progress import Progress
from tests.benchmarks.fleet_forecast import default_forecast
from tests.core.fleet import dated_fleets as fleets

TRUTHS = {
    "Service dates, Weibull": lambda r: fleets.service_columns(r),
    "Service dates, lognormal": lambda r: fleets.service_columns(
        r, lives=lambda start: r.lognormal(8.2, 0.8, len(start))
    ),
    "Yearly inspections": lambda r: fleets.log_columns(r),
    "Staggered inspections": lambda r: fleets.log_columns(r, staggered=True),
    "Sudden wear": lambda r: fleets.service_columns(r, lives=fleets.sudden_wear(r)),
}


def alarms(fleets_each=15):
    print(f"{'Synthetic truth':26} periods  forecast held  time run held  in doubt  usage warning")
    for name, truth in TRUTHS.items():
        made = (fleets.opened(truth(np.random.default_rng(seed))) for seed in range(fleets_each))
        records = [track_record(project) for project in made]
        trials = [trial for record in records for trial in record.trials]
        held = np.mean([not t.judged_forecast.missed for t in trials if t.judged_forecast])
        ran = np.mean([not t.time_run.missed for t in trials])
        doubt = np.mean([record.life_fails for record in records])
        usage = np.mean([record.forecast_fails and not record.life_fails for record in records])
        print(f"{name:26} {len(trials):7} {held:14.0%} {ran:14.0%} {doubt:9.0%} {usage:14.0%}")


def cost():
    print(f"{'Processor time':26} periods       forecast      back-test")
    for units, sites in (300, 0), (20_000, 50), (100_000, 50):
        columns = fleets.service_columns(np.random.default_rng(0), units, sites=sites)
        project = fleets.still_in_service(columns).changing(FleetSettings, horizon=2.0)
        started = time.thread_time()
        default_forecast(project, Progress())
        between, periods = time.thread_time(), len(track_record(project).trials)
        spans = f"{between - started:12.2f} s {time.thread_time() - between:12.2f} s"
        print(f"{f'{units:,} units, {sites or 1} sites':26} {periods:7} {spans}")


if __name__ == "__main__":
    alarms()
    cost()
