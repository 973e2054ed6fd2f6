"""Synthetic records of each compound life, and its likelihood from the definitions."""

import numpy as np

from core.life.data import LifeData

TRUTHS = {
    "limited": (2.0, 400.0, 0.35),
    "mixture": (3.0, 250.0, 4.0, 1100.0, 0.3),
    "competing": (0.7, 3000.0, 6.0, 1000.0),
    "threshold": (1.8, 600.0, 300.0),
}


def sound_and_density(name, values, t):
    """From the definitions, sharing nothing with the program."""

    def weibull(shape, scale, t):
        u = np.maximum(t, 1e-300) / scale
        sound = np.exp(-(u**shape))
        return sound, np.nan_to_num(shape / scale * u ** (shape - 1) * sound) * (t > 0)

    with np.errstate(all="ignore"):
        if name == "threshold":
            return weibull(*values[:2], t - values[2])
        (s, f), p = weibull(*values[:2], t), values[-1]
        if name == "limited":
            return 1 - p + p * s, p * f
        r, g = weibull(*values[2:4], t)
    return (
        (s * r, f * r + s * g)
        if name == "competing"
        else (p * s + (1 - p) * r, p * f + (1 - p) * g)
    )


def plain_loglik(name, values, data):
    start, end, entry = (
        sound_and_density(name, values, t)
        for t in (np.maximum(data.lower, data.entry), data.upper, data.entry)
    )
    chance = np.where(data.exact, end[1], start[0] - np.where(data.running, 0, end[0]))
    with np.errstate(all="ignore"):
        return float(np.nan_to_num(data.count @ np.log(chance / entry[0]), nan=-np.inf))


def drawn(name, size, seed=0, kinds=("exact",), late=False):
    """Synthetic records, cut short at random."""
    rng, values = np.random.default_rng(seed), TRUTHS[name]
    life = values[1] * rng.weibull(values[0], size)
    other = values[3] * rng.weibull(values[2], size) if len(values) > 3 else np.inf
    if name == "threshold":
        life += values[2]
    elif name == "competing":
        life = np.minimum(life, other)
    else:
        life = np.where(rng.random(size) < values[-1], life, other)
    seen, entry = rng.uniform(300, 2000, size), late * rng.uniform(-200, 200, size).clip(0)
    kind = np.where(life < seen, rng.choice(kinds, size), "running")
    cases, step = [kind == k for k in ("exact", "found", "interval")], rng.uniform(50, 150, size)
    before = np.floor(np.minimum(life, seen) / step) * step
    lower = np.select(cases, [life, 0, before], seen)
    upper = np.select(cases, [life, seen, before + step], np.inf)
    kept = life > entry
    return LifeData.of(lower[kept], upper[kept], entry[kept], rng.integers(1, 3, size)[kept])


def csv_of(name, size, seed=0):
    """The text of a table with exact failure ages."""
    data = drawn(name, size, seed)
    rows = zip(data.lower, np.where(data.running, "running", "failed"), data.count, strict=True)
    return "hours,status,count\n" + "".join(f"{t:.2f},{s},{n:.0f}\n" for t, s, n in rows)
