"""The posterior of a life by quadrature: no random numbers, so it referees the samplers."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.bayes.influence import prior_problems
from core.bayes.prior import Prior
from core.bayes.quadrature import Quadrature, posterior_quadrature
from core.bayes.summary import PosteriorSummary
from core.errors import Problem
from core.life.data import LifeData
from core.life.fast.surface import surface_of
from core.life.lives import Lives
from core.progress import SILENT, Progress
from core.recent import Recent


@dataclass(frozen=True, eq=False)
class GridPosterior:
    """Scales beyond exp(±690), which only shapes near zero give, are held at those limits."""

    prior: Prior
    quadrature: Quadrature
    summary: PosteriorSummary
    problems: tuple[Problem, ...]

    def draws(self, n: int, seed: int) -> tuple[Floats, Floats]:
        """`n` shapes and scales, in random order, spread evenly so that averages converge fast."""
        generator = np.random.default_rng(seed)
        return self.quadrature.lattice(generator.permutation(n), *generator.random(2))

    def nodes(self, most: int) -> tuple[Floats, Floats, Floats]:
        """At most `most` shapes and scales, with weights that sum to 1, for posterior averages."""
        side = max(math.isqrt(most), 1)
        if side < 12:
            scores, weights = np.polynomial.hermite_e.hermegauss(side)
        else:
            scores = np.linspace(-1, 1, side) * min(3.6 + side / 20, 6.0)
            weights = np.exp(-(scores**2) / 2)
        products = np.outer(weights, weights).ravel()
        shapes, scales = self.quadrature.at_scores(np.repeat(scores, side), np.tile(scores, side))
        return shapes, scales, products / products.sum()

    def lives(self, most: int) -> Lives:
        """The `nodes`, as a forecast takes them."""
        return Lives.of(*self.nodes(most), self.prior.family)


_recent: Recent[GridPosterior] = Recent(6)


def grid_posterior(data: LifeData, prior: Prior, progress: Progress = SILENT) -> GridPosterior:
    """The posterior of the shape and scale. The last few are kept."""
    return _recent.get((data, prior), lambda: _computed(data, prior, progress))


def _computed(data: LifeData, prior: Prior, progress: Progress) -> GridPosterior:
    quadrature = posterior_quadrature(surface_of(data, prior.family), prior, progress)
    rated = prior.rated_life
    summary = PosteriorSummary.of(
        quadrature.shape,
        quadrature.mean_life,
        quadrature.scale if prior.family.infinite_mean_shape else None,
        prior,
        1 - float(quadrature.shape.share_below(prior.family.wear_out_shape)),
        None if rated is None else float(quadrature.mean_life.share_below(rated)),
    )
    problems = prior_problems(data, prior, quadrature, progress)
    if quadrature.error > 2e-3:
        message = (
            "The posterior is too irregular for the grid to resolve, so its figures are rough. "
            "Reset the prior, or check them against a sampler."
        )
        problems += (Problem(message, code="grid-unresolved"),)
    return GridPosterior(prior, quadrature, summary, problems)
