"""When a true path, free of the noise of its readings, reaches the limit."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.damage.measured.mixed import POWER, SPEED_UP
from core.damage.measured.mixed_kernel import own_lines
from core.damage.measured.paths import FURTHEST, PathAxes
from core.damage.measured.posterior import PathDraws
from core.life.distributions.families import LOGNORMAL
from core.life.lives import Lives
from core.progress import SILENT, Progress
from core.solvers import newton_roots

NEVER = 1e9
"""So many times the usage of the readings counts as never."""
_UNITS_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class PathLines:
    """Normal beliefs about straight lines, each field [draw, unit].

    A line stands `gap` + `slope`·x above its limit, with variance `v00` + 2·`v01`·x + `v11`·x².
    """

    axes: PathAxes
    power: Floats
    gap: Floats
    slope: Floats
    v00: Floats
    v01: Floats
    v11: Floats

    def __len__(self) -> int:
        return self.gap.shape[1]

    def take(self, units: Ints | slice) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[:, units] for f in fields(self)[1:]})

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """The mean height above the limit, and its variance."""
        variance = self.v00 + x * (2 * self.v01 + x * self.v11)
        return self.gap + self.slope * x, np.maximum(variance, 1e-24)

    def reached(self, usage: Floats) -> tuple[Floats, Floats]:
        """The chance of having reached the limit, and its slope against log usage."""
        x = self.axes.along(usage, self.power)
        level = self.slope * self.v00 - self.gap * self.v01
        tilt = self.slope * self.v01 - self.gap * self.v11
        # Lines that might slope the wrong way make the chance turn once. It is held from there.
        with np.errstate(all="ignore"):
            turn = np.nan_to_num(-level / tilt).clip(-FURTHEST, FURTHEST)
        rising = (level + tilt * x > 0) | (tilt == 0)
        first = -FURTHEST if self.axes.name == "power" else 0.0
        height, variance = self.at(np.where(rising, x, np.maximum(turn, first)))
        z = height / np.sqrt(variance)
        by_x = np.maximum(level + tilt * x, 0) / (variance * np.sqrt(2 * np.pi * variance))
        by_log = 1.0 if self.axes.name == "power" else x * self.power
        return special.ndtr(z), np.exp(-z * z / 2) * by_x * by_log

    def usage_at(self, z: float) -> Floats:
        """Where each line is `z` deviations above its limit, on the way up. Else infinite."""
        a = self.slope**2 - z * z * self.v11
        b = self.gap * self.slope - z * z * self.v01
        c = self.gap**2 - z * z * self.v00
        with np.errstate(all="ignore"):
            x = (np.sign(z) * np.sqrt(np.maximum(b * b - a * c, 0)) - b) / a
            gets_there = (self.slope > z * np.sqrt(self.v11)) & np.isfinite(x)
            return np.where(gets_there, self.axes.usage_at(x, self.power), np.inf)

    def straying(self, share: float, since: Floats) -> Self:
        """With the rate after usage `since` in doubt by this further share, from draw to draw."""
        first = self.axes.x.min() if self.axes.name == "power" else 0.0
        x = self.axes.along(since, self.power).clip(first)
        slope = self.slope * np.exp(share * _normal_scores(len(self.gap), 0.414214))
        return replace(self, gap=self.gap + (self.slope - slope) * x, slope=slope)


@dataclass(frozen=True, eq=False)
class PathBeliefs:
    """The same units under several forms of path. Every draw of them all has the same weight."""

    forms: tuple[PathLines, ...]

    def __len__(self) -> int:
        return len(self.forms[0])

    @property
    def span(self) -> float:
        return self.forms[0].axes.span

    def take(self, units: Ints | slice) -> Self:
        return type(self)(tuple(lines.take(units) for lines in self.forms))

    def reached(self, usage: Floats) -> Floats:
        """`PathLines.reached`, as [chance or slope, ..., draw, unit]."""
        return np.concatenate([lines.reached(usage) for lines in self.forms], axis=-2)

    def usage_at(self, z: float) -> Floats:
        return np.concatenate([lines.usage_at(z) for lines in self.forms])

    def life(self, chance: float, since: Floats, progress: Progress = SILENT) -> Floats:
        """The usage by which each unit has this chance of being at its limit, `since` at least."""
        parts = (slice(at, at + _UNITS_AT_ONCE) for at in range(0, len(self), _UNITS_AT_ONCE))
        return np.concatenate([self.take(p)._life(chance, since[p], progress) for p in parts])

    def _life(self, chance: float, since: Floats, progress: Progress) -> Floats:
        goal, end = special.ndtri(chance), np.full(len(self), self.span * NEVER)
        begin = np.maximum(since, self.span / NEVER)
        already = self.reached(begin)[0].mean(axis=0) >= chance
        never = self.reached(end)[0].mean(axis=0) < chance

        def miss(log_usage: Floats, which: Ints) -> tuple[Floats, Floats]:
            share, slope = self.take(which).reached(np.exp(log_usage)).mean(axis=1)
            z = special.ndtri(share)
            return z - goal, slope * np.sqrt(2 * np.pi) * np.exp(z * z / 2)

        start = np.median(self.usage_at(goal), axis=0).clip(begin, end)
        first, low, high = np.log([start, begin, np.where(already | never, begin, end)])
        found = np.exp(newton_roots(miss, first, low, high, 1e-7, progress))
        return np.where(already, since, np.where(never, np.inf, found))

    def sizes(self, unit: int, usage: Floats, chances: Floats | float) -> Floats:
        """Quantiles of one unit's true size at each usage, [chance, usage]."""
        drawn = []
        for lines in self.take(np.array([unit])).forms:
            axes, draws = lines.axes, len(lines.gap)
            height, variance = lines.at(axes.along(usage, lines.power))
            y = axes.limits[unit] + height + _normal_scores(draws, 0.618034) * np.sqrt(variance)
            drawn.append(axes.sizes_at(y, axes.origins[unit]))
        return np.quantile(np.concatenate(drawn), chances, axis=0)


def _normal_scores(draws: int, stride: float) -> Floats:
    """A column evenly spread in chance, in an order that an irrational `stride` makes its own."""
    ranks = (np.arange(draws) * stride % 1).argsort().argsort()
    return special.ndtri((ranks[:, None] + 0.5) / draws)


def new_lines(draws: PathDraws, stress: Floats, limits: Floats) -> PathLines:
    """Of units that have not been measured, at these standard stresses."""
    return _lines(draws, stress, limits, np.zeros((6, 1, len(stress))))


def unit_lines(draws: PathDraws, progress: Progress = SILENT) -> PathLines:
    """Of each unit, from its own readings and the fleet's."""
    axes, own = draws.model.axes, []
    powers, which = np.unique(np.exp(draws.trials[:, POWER]), return_inverse=True)
    for power in powers:
        progress.check()
        own.append(own_lines(axes.starts, axes.x**power, axes.y))
    by_draw = np.array(own)[which if len(own) > 1 else [0]].transpose(2, 0, 1)
    return _lines(draws, draws.model.standard_stress, axes.limits, by_draw)


def _lines(draws: PathDraws, stress: Floats, limits: Floats, own: Floats) -> PathLines:
    """With the kernel's M: the effects are Λ·w, and w has precision (I + M'M) / σ²."""
    trials, effects = draws.trials.T[..., None], draws.effects.T[..., None]
    l00, l10, l11 = trials[:3]
    speed = np.exp(trials[SPEED_UP] * stress)
    start = effects[0] + (effects[2] * stress if len(effects) > 2 else 0)
    r00, r01, r11 = own[0], speed * own[1], speed * own[2]
    m00, m01, m10, m11 = r00 * l00 + r01 * l10, r01 * l11, r11 * l10, r11 * l11
    cross = r00 * l00 * m11
    determinant = 1 + m00**2 + m01**2 + m10**2 + m11**2 + cross**2
    e0, e1 = own[3] - r00 * start - r01 * effects[1], own[4] - r11 * effects[1]
    w0 = (m00 * e0 + m10 * e1 + cross * (m11 * e0 - m01 * e1)) / determinant
    w1 = (m01 * e0 + m11 * e1 + cross * (m00 * e1 - m10 * e0)) / determinant
    scale, both = draws.noise[:, None] ** 2 / determinant, l00 * l11
    parts = (
        np.exp(trials[POWER]),
        start + l00 * w0 - limits,
        speed * (effects[1] + l10 * w0 + l11 * w1),
        scale * (l00**2 + both**2 * (r01**2 + r11**2)),
        scale * (l00 * l10 - both**2 * r00 * r01) * speed,
        scale * (l10**2 + l11**2 + both**2 * r00**2) * speed**2,
    )
    return PathLines(draws.model.axes, *np.broadcast_arrays(*parts))


def as_lives(*beliefs: PathBeliefs) -> Lives:
    """A group for each unit of these in turn: the lognormal that has its 10 % and 50 % points.

    The early side is matched because that is where a forecast looks. Where half never reach the
    limit, the 1 % and 10 % points serve.
    """
    z = special.ndtri([0.01, 0.1, 0.5])
    span = beliefs[0].span
    first, early, middle = (
        np.log(np.hstack([each.usage_at(at) for each in beliefs]).clip(span / NEVER, span * NEVER))
        for at in z
    )
    halfway = middle < np.log(span * NEVER)
    sigma = np.where(halfway, (middle - early) / -z[1], (early - first) / (z[1] - z[0]))
    sigma = sigma.clip(1e-3, 5)
    middle = np.where(halfway, middle, early - z[1] * sigma)
    return Lives.of(1 / sigma, np.exp(middle), family=LOGNORMAL)
