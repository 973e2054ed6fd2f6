"""Synthetic fleets with dates."""

import numpy as np

from core.project.project import Project
from core.records.settings import LifeSettings
from core.records.source import with_life_table
from core.tables.table import Table

ORIGIN = np.datetime64("2010-01-01", "s")


def dated(days):
    return ORIGIN + (np.asarray(days) * 86_400).astype(np.int64)


def service_columns(random, units=300, end=3000, lives=None, sites=0):
    """Units enter over the first 1,000 days, and a tenth are withdrawn at random."""
    start = random.uniform(0, 1000, units)
    life = 4000 * random.weibull(2, units) if lives is None else lives(start)
    withdrawn = np.where(random.random(units) < 0.1, random.uniform(1000, end, units), end)
    stop = np.minimum(start + life + 0.01, withdrawn)
    columns = {
        "serial": [f"U{n}" for n in range(units)],
        "fitted": dated(start),
        "removed": dated(stop),
        "status": np.where(stop < withdrawn, "failed", "running").tolist(),
    }
    if sites:
        columns["site"] = [f"Site {n}" for n in random.integers(sites, size=units)]
    return columns


def still_in_service(columns, end=3000):
    """The project in which the units that ran to the end have no removal date."""
    removed = np.where(columns["removed"] == dated(end), np.datetime64("NaT"), columns["removed"])
    made = opened(columns | {"removed": removed})
    return made.changing(LifeSettings, as_of=str(dated(end).astype("M8[D]")))


def log_columns(random, units=120, years=8, staggered=False):
    """Yearly inspections, which end when a unit is found cracked."""
    rows = []
    for unit in range(units):
        rate, life = random.uniform(100, 400), 3000 * random.weibull(2.5)
        offset = random.integers(365) if staggered else 0
        for year in range(1, years + 1):
            usage = round(rate * (year + offset / 365), 1)
            status = "cracked" if usage > life else "sound"
            rows.append((f"U{unit}", 365 * year + offset, usage, status))
            if usage > life:
                break
    serial, day, usage, status = map(list, zip(*rows, strict=True))
    return {"serial": serial, "date": dated(day), "hours": np.array(usage), "status": status}


def sudden_wear(random):
    """Lives that give no sign of it until, on day 2,500, a third of the units begin to fail."""

    def lives(start):
        late = np.where(
            random.random(len(start)) < 1 / 3, random.uniform(2500, 3000, len(start)), 1e9
        )
        return np.minimum(random.exponential(20_000, len(start)), late - start)

    return lives


def opened(columns):
    return with_life_table(Project(), Table.of(columns))
