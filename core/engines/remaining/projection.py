"""With no histories to learn from: when a drift would reach a margin, if it kept its pace."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from core.arrays import Floats
from core.engines.analysis import EngineAnalysis
from core.engines.fitting.model import Noise
from core.engines.fitting.noise import baseline_swing
from core.engines.fitting.wild_rows import WILD
from core.engines.remaining.calibration import LEVELS
from core.progress import Progress
from core.units import SECONDS_A_DAY

FEWEST_ROWS = 12
# Standard errors of a bend, beyond which only the later half of a drift shows its present pace.
# To miss a quickening drift is the worse mistake.
_QUICKENING, _SLOWING = 1.0, 2.0
# The start of a drift is chosen to suit the line, which makes it look surer than it is.
_CHOSEN_START = 1.2


@dataclass(frozen=True, eq=False)
class DriftLine:
    """Through an engine's `degrees` above expected, from row `first`. Time is in days if dated.

    `level` is at the last row. `covariance` is that of the level and the `slope`.
    """

    time: Floats
    degrees: Floats
    first: int
    level: float
    slope: float
    covariance: Floats

    def at(self, ahead: Floats, chance: float = 0.5) -> Floats:
        """That point of the line's distribution, so far after the last row."""
        (level, both), (_, slope) = self.covariance
        error = np.sqrt(level + 2 * both * ahead + slope * ahead**2)
        return self.level + self.slope * ahead + stdtrit(self.freedom, chance) * error

    @property
    def freedom(self) -> int:
        return len(self.time) - self.first - 2

    def times_to(self, margin: float) -> Floats:
        """At each of `LEVELS`, the first time by which the line is so likely to have reached it.

        These are Fieller's limits: 0 if it may be there already, infinite if it may never be.
        """
        (level, both), (_, slope) = self.covariance
        t, gap = stdtrit(self.freedom, LEVELS), self.level - margin
        a, b = self.slope**2 - t**2 * slope, gap * self.slope - t**2 * both
        with np.errstate(all="ignore"):
            reach = np.sqrt(b**2 - a * (gap**2 - t**2 * level))
            roots = np.array([(-b - reach) / a, (-b + reach) / a])
            real = (roots >= 0) & ((gap + self.slope * roots) * t >= 0)
        return np.where(gap >= t * np.sqrt(level), 0.0, np.where(real, roots, np.inf).min(axis=0))


def drift_lines(analysis: EngineAnalysis, progress: Progress) -> dict[str, DriftLine]:
    """For each engine that is drifting hot, and has `FEWEST_ROWS` to draw a line through."""
    log, model, lines = analysis.log, analysis.model, {}
    noise, last, degrees = model.noise or Noise(), model.layers[-1], analysis.degrees(2)
    trained = {engine.name: engine.rows for engine in last.engines}
    scatter = model.typical * last.sigma * noise.scatter
    for engine in analysis.watch.engines:
        progress.check()
        start, end = engine.restart or log.starts[engine.engine], log.starts[engine.engine + 1]
        at = start + np.flatnonzero(analysis.watch.rows[start:end])
        time = log.time[at] / (SECONDS_A_DAY if log.dated else 1)
        if engine.state == "drift" and engine.size > 0 and len(np.unique(time)) >= FEWEST_ROWS:
            rows = trained.get(engine.name, 1)
            lines[engine.name] = drift_line(time, degrees[at], scatter, noise, rows)
    return lines


def drift_line(time: Floats, degrees: Floats, scatter: float, noise: Noise, rows: int) -> DriftLine:
    """`scatter` is that of a sound engine's readings, and `rows` of them set its baseline."""
    padded = np.pad(degrees, 2, mode="edge")
    usual = np.median(np.lib.stride_tricks.sliding_window_view(padded, 5), axis=1)
    calm = np.where(np.abs(degrees - usual) > WILD * scatter, usual, degrees)
    ago, latest = time - time[-1], int(np.searchsorted(time, np.unique(time)[-FEWEST_ROWS]))
    first = _start_of_drift(ago, calm, latest)
    pattern = noise.lasting, noise.persistence
    while True:
        x, y = ago[first:], calm[first:]
        basis, factor = np.linalg.qr(np.vander(x / -x[0], 3, increasing=True))
        parts = basis.T @ y
        spread = max(scatter, float(np.std(y - basis @ parts, ddof=3)))
        variance = spread**2 * float(baseline_swing(*pattern, len(x)))
        bend = parts[2] * np.sign(factor[2, 2]) / np.sqrt(variance)
        if first == latest or -_SLOWING < bend < _QUICKENING:
            break
        first = min((first + len(time)) // 2, latest)
    whitener = np.linalg.inv(factor[:2, :2]) / np.array([[1.0], [-x[0]]])
    covariance = _CHOSEN_START**2 * variance * whitener @ whitener.T
    covariance[0, 0] += scatter**2 * float(baseline_swing(*pattern, rows)) / rows
    level, slope = (whitener @ parts[:2]).tolist()
    return DriftLine(time, degrees, first, level, slope, covariance)


def _start_of_drift(ago: Floats, degrees: Floats, latest: int) -> int:
    """The row, up to `latest`, from which a line and before which zero fit best."""
    n, x, y, xx, xy = (
        np.cumsum(values[::-1])[::-1][: latest + 1]
        for values in (np.ones_like(ago), ago, degrees, ago**2, ago * degrees)
    )
    return int(np.argmax(y**2 / n + (xy - x * y / n) ** 2 / (xx - x**2 / n)))
