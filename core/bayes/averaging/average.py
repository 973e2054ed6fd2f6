"""The average over the forms of life, for every named failure mode."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.averaging.digest import Digest
from core.bayes.averaging.forms import FORMS, SHAPE_SPREAD, USUAL_SHAPE, ShapeRange
from core.bayes.averaging.pool import DrawPool
from core.bayes.averaging.posterior import FormPosterior, form_posterior
from core.bayes.averaging.rating import Rating, log_support
from core.bayes.averaging.unfailed import unfailed_posterior
from core.life.lives import Lives
from core.progress import SILENT, Progress
from core.recent import Recent

AVERAGED = tuple(name for name, form in FORMS.items() if form.prior_weight)
SURE = 0.975
"""As sure as the end of a 95 % interval."""
_DRAWS, _SITE_DRAWS, _RATED_DRAWS = 240, 360, 1200
# With fewer failures, a flat prior on the shape need have no posterior at all.
_FEWEST_TO_SHOW = 2
_TWO_PARTS = ("competing", "mixture")


@dataclass(frozen=True)
class Assumptions:
    """The forms that the life may take, and what the user knows beyond the records."""

    forms: tuple[str, ...] = AVERAGED
    shapes: ShapeRange | None = None
    rating: Rating | None = None


@dataclass(frozen=True, eq=False)
class AveragedLife:
    """`weights[mode, form]` follow `assumptions.forms`, and sum to 1 for each mode.

    `log_evidence` is each mode's, before any rating. `above_rating` is the chance, by the records
    alone, that the life exceeds the rating.
    """

    assumptions: Assumptions
    weights: Floats
    log_evidence: Floats
    pool: DrawPool
    above_rating: float | None

    @cached_property
    def lives(self) -> Lives:
        return self._few(self.pool)

    def without(self, mode: int) -> Lives:
        """The lives of units that cannot fail by this mode."""
        return self._few(self.pool.without(mode))

    @property
    def effective_draws(self) -> float:
        """Of the importance samples behind the mode that is known worst."""
        each = np.array([[one.effective_draws for one in mode] for mode in self.pool.posteriors])
        return float(1 / (self.weights**2 / each).sum(axis=1).max())

    def own_shapes(self) -> set[int]:
        """The sites that more likely than not have a shape of their own, in any mode."""
        if "weibull" not in self.assumptions.forms:
            return set()
        at = self.assumptions.forms.index("weibull")
        return {
            site
            for weights, each in zip(self.weights, self.pool.posteriors, strict=True)
            for site, chance in each[at].own_shapes.items()
            if chance * weights[at] > 0.5
        }

    @staticmethod
    def _few(pool: DrawPool) -> Lives:
        # The draws are spread evenly over the fleet's demand, but only by chance over a site's.
        return pool.thinned(_DRAWS if pool.posteriors[0][0].groups == 1 else _SITE_DRAWS).lives()


class LifeEvidence:
    """The records of each failure mode. It keeps what it learns under each set of assumptions."""

    def __init__(self, modes: Sequence[Digest], seed: int = 1) -> None:
        self.modes, self._seed = tuple(modes), seed
        self._posteriors = Recent[FormPosterior](2 * len(FORMS) * len(modes))
        self._averages = Recent[AveragedLife](3 * len(FORMS))

    @property
    def failures(self) -> Floats:
        return np.array([mode.failures for mode in self.modes])

    def average(self, assumptions: Assumptions, progress: Progress = SILENT) -> AveragedLife:
        """With no failures the life is Weibull, whatever the forms asked for."""
        return self._averages.get(assumptions, lambda: self._average(assumptions, progress))

    def shows_wear_out(self, progress: Progress = SILENT) -> bool:
        """Whether the records themselves show old units failing more readily, by any mode."""
        if not len(telling := np.flatnonzero(self.failures >= _FEWEST_TO_SHOW)):
            return False
        for mode in telling.tolist():
            weibull = self._posterior(mode, "weibull", None, progress)
            shapes = weibull.model.parameters["shape"][:, 0]
            # The prior expects wear-out four times in five. One that is flat in log shape and log
            # scale takes its place, which for exact ages gives the conditional bounds.
            flat = weibull.weights * np.exp((np.log(shapes / USUAL_SHAPE) / SHAPE_SPREAD) ** 2 / 2)
            flat /= shapes
            if flat @ (shapes > 1) >= SURE * flat.sum():
                return True
        # One Weibull through early failures and later wear-out shows neither.
        every = self.average(Assumptions(), progress)
        two_parts = every.weights[:, np.isin(AVERAGED, _TWO_PARTS)].sum(axis=1).max()
        return bool(two_parts >= SURE and every.lives.chance_of_wear_out() >= SURE)

    def _average(self, assumptions: Assumptions, progress: Progress) -> AveragedLife:
        forms, shapes, rating = assumptions.forms, assumptions.shapes, assumptions.rating
        if not self.failures.any():
            pool = DrawPool.of([unfailed_posterior(self.modes[0], shapes, rating)], np.ones(1))
            weibull = replace(assumptions, forms=("weibull",))
            return AveragedLife(weibull, np.ones((1, 1)), np.zeros(1), pool, None)
        priors = np.array([FORMS[name].prior_weight or 1 for name in forms])
        pools, evidence = [], np.empty(len(self.modes))
        for mode in range(len(self.modes)):
            each = [self._posterior(mode, name, shapes, progress) for name in forms]
            support = np.log(priors / priors.sum()) + [one.log_evidence for one in each]
            evidence[mode] = special.logsumexp(support)
            pools.append(DrawPool.of(each, np.exp(support - evidence[mode])))
        weights = np.array([pool.form_weights(0) for pool in pools])
        pool, above = DrawPool.joined(pools, np.random.default_rng(self._seed)), None
        if rating:
            pool = pool.thinned(_RATED_DRAWS)
            gaps = rating.gaps(pool.lives())
            above, pool = float(pool.weights @ (gaps > 0)), pool.reweighted(log_support(gaps))
            weights = np.array([pool.form_weights(mode) for mode in range(len(pools))])
        return AveragedLife(assumptions, weights, evidence, pool, above)

    def _posterior(
        self, mode: int, name: str, shapes: ShapeRange | None, progress: Progress
    ) -> FormPosterior:
        def sample() -> FormPosterior:
            place = list(FORMS).index(name)
            progress((mode + place / len(FORMS)) / len(self.modes), "Learning the life")
            random = np.random.default_rng([self._seed, mode, place])
            return form_posterior(FORMS[name], self.modes[mode], shapes, random, progress)

        return self._posteriors.get((mode, name, shapes), sample)
