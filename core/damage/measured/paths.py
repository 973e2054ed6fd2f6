"""Readings of wear, and the axes on which each form of path is a straight line."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.damage.settings import PathName

FURTHEST = 1e30
"""Of any x, so that its square and more cannot overflow."""
_FEW_SPARE, MANY_PAIRS = 3, 15
ASSUMED_NOISE = 0.05
"""Of the wear so far: a reading's error, where the readings are too few to show it."""


@dataclass(frozen=True, eq=False)
class Readings:
    """In order of unit and then of usage. Every unit, numbered from 0, has at least one.

    `nominal` is the size when new, if the user gave it. `stress` has an entry for each unit, on
    the scale of its law.
    """

    units: Ints
    usage: Floats
    sizes: Floats
    limit: float
    nominal: float | None = None
    stress: Floats | None = None

    @cached_property
    def starts(self) -> Ints:
        """Where each unit's readings begin, and then where the last one's end."""
        return np.searchsorted(self.units, np.arange(self.units[-1] + 2))

    @property
    def first(self) -> Ints:
        return self.starts[:-1]

    @property
    def latest(self) -> Ints:
        return self.starts[1:] - 1

    @cached_property
    def direction(self) -> int:
        """1 if the sizes must rise to reach the limit, and -1 if they must fall."""
        early = self.sizes[self.first] if self.nominal is None else np.array([self.nominal])
        if early.min() <= self.limit <= early.max():
            return 1 if (self.sizes[self.latest] - early).sum() >= 0 else -1
        return 1 if self.limit > early[0] else -1

    @cached_property
    def fixed_start(self) -> float | None:
        """The size at usage 0, if it is the same by definition and so carries no noise."""
        new = self.sizes[self.usage == 0]
        if not len(new):
            return self.nominal
        agreed = np.ptp(new) == 0 and (len(new) > 1 or new[0] in (0, self.nominal))
        return float(new[0]) if agreed else None

    @cached_property
    def measured(self) -> Flags:
        return (self.usage > 0) | (self.fixed_start is None)

    @cached_property
    def usages(self) -> Floats:
        """At how many different usages each unit was measured."""
        fresh = (np.diff(self.usage, prepend=-1) != 0) | (np.diff(self.units, prepend=-1) != 0)
        return np.bincount(self.units, fresh & self.measured).astype(float)

    @cached_property
    def spare(self) -> int:
        """The readings beyond those that each unit's own straight line must pass through."""
        return int(self.measured.sum() - self.usages.clip(max=2).sum())

    @property
    def shows_bends(self) -> bool:
        """With one or two to spare, some bend would fit them exactly, and leave no noise."""
        return self.spare >= _FEW_SPARE or (
            not self.spare and (self.usages > 1).sum() >= MANY_PAIRS
        )


@dataclass(frozen=True, eq=False)
class PathAxes:
    """The readings that a form of path is fitted to, as `y` against `x`, rising to `limits`.

    `y` is `sign` × (size − origin)^`exponent` / `exponent`, less `centre`, over `spread`. An
    exponent of 0 stands for the log, and `side` is the sign that is taken off first. `x` is usage
    over `span`, or for a power path the log of that. `noise` is σ on this scale, where the
    readings cannot show it. `likely_noise` is a prior guess at it, where too few readings are to
    spare to rule out a noise of zero.
    """

    name: PathName
    starts: Ints
    x: Floats
    y: Floats
    span: float
    origins: Floats
    exponent: float
    side: int
    sign: int
    centre: float
    spread: float
    limits: Floats
    noise: float | None = None
    likely_noise: float = 0.0

    def along(self, usage: Floats, power: Floats | float = 1.0) -> Floats:
        if self.name != "power":
            return np.minimum(usage / self.span, FURTHEST ** (1 / np.maximum(power, 1))) ** power
        return np.log(np.maximum(usage / self.span, 1e-300))

    def usage_at(self, x: Floats, power: Floats | float = 1.0) -> Floats:
        with np.errstate(over="ignore"):
            return self.span * (np.exp(x) if self.name == "power" else x.clip(0) ** (1 / power))

    def sizes_at(self, y: Floats, origins: Floats | float) -> Floats:
        if self.exponent == 1:
            return origins + self.sign * (self.centre + self.spread * y)
        return origins + self.side * np.exp(np.minimum(self._log_sizes(y), 600))

    def log_jacobian(self, y: Floats) -> float:
        """Added to a likelihood of these transformed readings, it gives that of the sizes."""
        return 0 if self.exponent == 1 else (self.exponent - 1) * float(self._log_sizes(y).sum())

    def _log_sizes(self, y: Floats) -> Floats:
        plain = self.sign * (self.centre + self.spread * y)
        return (
            np.log((self.exponent * plain).clip(1e-300)) / self.exponent if self.exponent else plain
        )


def path_axes(readings: Readings, name: PathName, paris: float = 4) -> PathAxes | None:
    """None where the readings cannot take this form, as when a log of zero would be needed.

    A crack grows at a rate that goes as its length to the power `paris` / 2.
    """
    count, rows = len(readings.first), np.flatnonzero(readings.measured)
    origins: Floats | None = np.zeros(count)
    if name == "power":
        rows, origins = np.flatnonzero(readings.usage > 0), _sizes_when_new(readings)
    elif name == "exponential" and readings.nominal is not None:
        worn = readings.direction * (readings.sizes - readings.nominal) > 0
        origins = np.full(count, readings.nominal if worn.all() else 0.0)
    if origins is None or not len(rows):
        return None
    units, usage, sizes = readings.units[rows], readings.usage[rows], readings.sizes[rows]
    anchored = readings.usages.max() < 2
    if anchored:
        # One reading shows no rate by itself, so the known start must serve as another.
        if name not in ("line", "exponential") or readings.fixed_start is None:
            return None
        at = np.searchsorted(units, np.arange(count))
        units, usage = np.insert(units, at, np.arange(count)), np.insert(usage, at, 0.0)
        sizes = np.insert(sizes, at, readings.fixed_start)
    usages = len(np.unique(usage))
    if usages < 2 or (name in ("curve", "crack") and (usages < 3 or not readings.shows_bends)):
        return None

    y, limits = sizes - origins[units], readings.limit - origins
    exponent = {"exponential": 0, "power": 0, "crack": 1 - paris / 2}.get(name, 1)
    side = 1 if limits[0] > 0 or exponent == 1 else -1
    sign = readings.direction * side
    if exponent != 1:
        y, limits = side * y, side * limits
        least = 1 / FURTHEST if exponent else 0
        if min(y.min(), limits.min()) <= least or (sign < 0 and name != "exponential"):
            return None
        y, limits = (v**exponent / exponent if exponent else np.log(v) for v in (y, limits))
    y, limits = sign * y, sign * limits
    centre, spread = float(y.mean()), float(y.std()) or 1.0
    y, limits = (y - centre) / spread, (limits - centre) / spread
    span = float(np.exp(np.log(usage).mean()) if name == "power" else usage.max())
    starts = np.searchsorted(units, np.arange(count + 1))
    scales = origins, exponent, side, sign, centre, spread
    axes = PathAxes(name, starts, usage, y, span, *scales, limits)
    axes = replace(axes, x=axes.along(usage))
    if readings.spare >= _FEW_SPARE:
        return axes
    lengths = np.diff(starts)
    worn = np.abs(y[starts[1:] - 1] - y[starts[:-1].clip(max=len(y) - 1)])[lengths > 1]
    guess = ASSUMED_NOISE * (float(worn.sum()) / max(len(worn), 1) or 1)
    if lengths.max() < 3 and (anchored or usages < 3 or len(y) < 8):
        return replace(axes, noise=guess)
    return replace(axes, likely_noise=guess)


def _sizes_when_new(readings: Readings) -> Floats | None:
    """Each unit's, from which a power path's change is counted. None if they are unknown."""
    count, new = len(readings.first), readings.usage == 0
    if (start := readings.fixed_start) is not None:
        return np.full(count, start)
    if new.any():
        once_each = new.sum() == count and new[readings.first].all()
        return readings.sizes[new] if once_each else None
    # Readings that lead back nearer to zero than to the limit are changes already. The first
    # readings alone would not show it, where they were taken late in life.
    first, latest = readings.first, readings.latest
    early = float(np.median(readings.sizes[first]))
    if gained := float((readings.usage[latest] - readings.usage[first]).sum()):
        rate = (readings.sizes[latest] - readings.sizes[first]).sum() / gained
        at_zero = np.median(readings.sizes[first] - rate * readings.usage[first])
        early = min(early, float(at_zero), key=abs)
    return np.zeros(count) if abs(early) < abs(readings.limit) / 2 else None
