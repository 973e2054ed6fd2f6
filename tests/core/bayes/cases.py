"""Records and priors for the tests, read without the importer."""

import numpy as np

import resources
from core.bayes.settings import PriorSettings
from core.life.data import LifeData
from tests.reference import reference_file

REFERENCE_PRIOR = PriorSettings(7500.0, 2.0, 1.678, 2.0, 0.00024)


def _columns(path):
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def barrels(reading="found"):
    rows = _columns(resources.EXAMPLES / "barrel_2020.csv")
    ages, cracked = rows["efc"].astype(float), rows["status"] == "cracked"
    lower = np.where(cracked & (reading == "found"), 0, ages)
    return LifeData.of(lower, np.where(cracked, ages, np.inf), usage_unit="EFC")


def awkward(name):
    rows = np.genfromtxt(reference_file(f"awkward/{name}"), delimiter=",", names=True)
    entry = rows["entry"] if "entry" in rows.dtype.names else 0.0
    return LifeData.of(rows["lower"], rows["upper"], entry, rows["count"])


def simulated(size, seed=0, kinds=("exact",), shape=1.8, late=False):
    """Weibull lives of scale 1,000, cut short at random, with failures of the given kinds."""
    rng = np.random.default_rng(seed)
    life, seen = 1000 * rng.weibull(shape, size), rng.uniform(50, 1500, size)
    kind = np.where(life < seen, rng.choice(kinds, size), "running")
    cases = [kind == name for name in ("exact", "found", "interval")]
    lower = np.select(cases, [life, 0, life * rng.uniform(0.3, 1, size)], seen)
    upper = np.select(cases, [life, seen, seen], np.inf)
    entry = late * (rng.random(size) < 0.5) * 0.2 * np.minimum(life, seen)
    return LifeData.of(lower, upper, entry)
