"""Likelihood-ratio and Fisher bounds on any quantity of a compound life."""

import math
from functools import cached_property

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.life.bounds.methods import Bounds, Confidence
from core.life.compound.ascent import Evaluations, climb
from core.life.compound.fit import CompoundFit
from core.life.compound.forms import GENTLEST_PART, LIMITED, ODDS_LIMITS, THRESHOLD
from core.life.distributions.families import WEIBULL
from core.life.distributions.model import LifeModel
from core.life.maximum import likelihood_drop
from core.life.measures import LifeLink, Measure
from core.progress import SILENT, Progress

_FAR = 30.0
"""A link that can move this far from its estimate has no bound."""
_MOST_SOLVED = 16
_BARRIERS = (0.3, 0.02, 1e-3, 3e-5)
_STEP = 1e-4


class CompoundBounds(Bounds):
    """A likelihood-ratio bound is the extreme over the lives whose likelihood is high enough.

    The fit must have a peak. `family` is only the paper that it is plotted on.
    """

    def __init__(
        self,
        fit: CompoundFit,
        confidence: Confidence,
        fisher: bool = False,
        progress: Progress = SILENT,
    ) -> None:
        super().__init__(WEIBULL, confidence)
        assert fit.peak is not None
        self.fit, self._peak, self._surface = fit, fit.peak, fit.peak.surface
        self.method, self._fisher = "Fisher" if fisher else "likelihood-ratio", fisher
        self._drop = likelihood_drop(1 - 2 * confidence.tail)
        known = np.vstack([fit.peak.theta, fit.peak.others])
        heights = self._surface.evaluate(known, progress)[0]
        self._floor = heights[0] - self._drop
        self._inside = known[heights > self._floor]
        places = np.arange(len(fit.form.names), dtype=float)
        # The lives at the parameters' own bounds mark out the region, and start later searches.
        self._links, self._inside = self._bounded(self._parameter_link, places, progress)

    @property
    def title(self) -> str:
        return self.fit.form.title

    @property
    def admits_one_weibull(self) -> bool:
        return self.fit.loglik - self.fit.weibull.loglik < self._drop

    @cached_property
    def parameters(self) -> dict[str, tuple[float, float, float]]:
        """Each one's estimate and bounds. A bound at the edge of the search is no bound."""
        form, first, found = self.fit.form, self._surface.first_failure, {}
        unidentified = self.admits_one_weibull and form not in (LIMITED, THRESHOLD)
        for (name, value), low, high in zip(
            self.fit.parameters.items(), *self._links[1:], strict=True
        ):
            if name == "threshold":
                high = high if self._fisher or high < -self._surface.box[0, -1] - 1e-3 else np.inf
                found[name] = value, -first * math.expm1(-max(low, 0.0)), -first * math.expm1(-high)
                continue
            least, most = ODDS_LIMITS if name == "p" else (-np.inf, np.inf)
            if name.startswith("shape"):
                least, most = math.log(GENTLEST_PART), math.log(form.steepest)
            if not self._fisher:
                low = -np.inf if unidentified or low < least + 1e-6 else low
                whole = name == "p" and self.admits_one_weibull
                high = np.inf if unidentified or whole or high > most - 1e-6 else high
            with np.errstate(over="ignore"):
                low, high = (special.expit if name == "p" else np.exp)([low, high])
            found[name] = value, float(low), float(high)
        return found

    def _parameter_link(self, life: LifeModel, places: Floats) -> Floats:
        links = []
        for name, values in life.parameters.items():
            if name == "threshold":
                links.append(-np.log1p(-values / self._surface.first_failure))
            elif name == "share":
                links.append(special.logit(values))
            else:
                links.append(values if "log" in name else np.log(values))
        return np.choose(places.astype(int), links)

    def _linked(self, measure: Measure, progress: Progress) -> tuple[Floats, Floats, Floats]:
        assert measure.of_life is not None
        points = np.array(measure.points, dtype=float, ndmin=1)
        return self._bounded(measure.of_life, points, progress)[0]

    def _bounded(
        self, link: LifeLink, points: Floats, progress: Progress
    ) -> tuple[tuple[Floats, Floats, Floats], Floats]:
        """The link's estimates and bounds, and the lives known to be within the region."""
        with np.errstate(all="ignore"):
            at_peak = np.tile(self._peak.theta, (len(points), 1))
            values, slopes, _ = self._derivatives(link, at_peak, points)
            errors = np.sqrt(np.einsum("pi,ij,pj->p", slopes, self._peak.covariance, slopes))
            if self._fisher:
                reach = math.sqrt(2 * self._drop) * errors
                return (values, values - reach, values + reach), self._inside
            # A curve is solved at some points. The lives found there bound it in between.
            some = np.unique(np.linspace(0, len(points) - 1, _MOST_SOLVED).round().astype(int))
            found = self._extremes(link, points[some], values[some], errors[some], progress)
            inside = np.vstack([self._inside, found])
            each = self._at(link, inside, points)
            low, high = np.fmin.reduce(each), np.fmax.reduce(each)
            settled = np.isfinite(values)
            low[settled & (low <= values - _FAR)] = -np.inf
            high[settled & (high >= values + _FAR)] = np.inf
        return (values, low, high), inside

    def _extremes(
        self, link: LifeLink, points: Floats, values: Floats, errors: Floats, progress: Progress
    ) -> Floats:
        """The lives that take the link furthest each way, behind a barrier that is lowered.

        Each is sought from the peak, and from the best life known, which may lie in another arm.
        """
        known = np.nan_to_num(self._at(link, self._inside, points))
        best = np.concatenate([known.argmin(axis=0), known.argmax(axis=0)])
        sides, columns = np.repeat([-1.0, 1.0], len(points)), np.tile(np.arange(len(points)), 2)
        again = best > 0
        thetas = self._inside[np.append(0 * best, best[again])]
        sides, columns = np.append(sides, sides[again]), np.append(columns, columns[again])
        points, start = points[columns], self._derivatives(link, thetas, points[columns])[0]
        origins = np.where(np.isfinite(values[columns]), values[columns], start)
        scales = np.nan_to_num(errors[columns], nan=1.0).clip(1e-9, 1.0)
        scales[~np.isfinite(values[columns])] = 1.0

        def evaluate(at: Floats, which: Ints) -> Evaluations:
            heights, pulls, bends = self._surface.evaluate(at, progress)
            reached, slopes, curves = self._derivatives(link, at, points[which])
            gains, room = sides[which] * (reached - origins[which]), heights - self._floor
            weights = (sides[which] * (gains < _FAR) / scales[which])[:, None]
            pulls, bends = pulls / room[:, None], bends / room[:, None, None]
            return (
                np.minimum(gains, _FAR) / scales[which] + barrier * np.log(np.maximum(room, 0)),
                weights * slopes + barrier * pulls,
                weights[:, None] * curves + barrier * (bends - pulls[:, None] * pulls[:, :, None]),
            )

        for barrier in _BARRIERS:
            thetas = climb(evaluate, thetas, self._surface.box, progress, barrier / 20, 40)[0]
            moved = abs(self._derivatives(link, thetas, points)[0] - origins)
            scales = np.fmax(scales, np.minimum(moved / 2, 1.0))
        return thetas

    def _at(self, link: LifeLink, thetas: Floats, points: Floats) -> Floats:
        """[life, point]."""
        return np.broadcast_to(
            link(self._surface.lives(thetas), points), (len(thetas), len(points))
        )

    def _derivatives(self, link: LifeLink, thetas: Floats, points: Floats) -> Evaluations:
        """Of the link at each life's own point, by differences. Zero where it is infinite."""
        count, size = thetas.shape
        axes, (rows, columns) = _STEP * np.eye(size), np.triu_indices(size, 1)
        moves = np.vstack([np.zeros(size), axes, -axes, axes[rows] + axes[columns]])
        low, high = self._surface.box
        near = thetas.clip(low + _STEP, high - _STEP)[:, None] + moves
        every = np.concatenate([near, thetas[:, None]], axis=1).reshape(-1, size)
        asked = np.repeat(points, len(moves) + 1)[:, None]
        found = link(self._surface.lives(every), asked).reshape(count, -1)
        rises = found[:, 1:-1] - found[:, :1]
        rises[~np.isfinite(rises).all(axis=1)] = 0
        ahead, behind, both = np.split(rises, [size, 2 * size], axis=1)
        curves = (ahead + behind)[:, None] * np.eye(size)
        crossed = both - ahead[:, rows] - ahead[:, columns]
        curves[:, rows, columns] = curves[:, columns, rows] = crossed
        return found[:, -1], (ahead - behind) / (2 * _STEP), curves / _STEP**2
