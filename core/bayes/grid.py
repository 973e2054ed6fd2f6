"""The posterior of a Weibull life by quadrature: no random numbers, so it referees the samplers."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Floats
from core.bayes.influence import prior_problems
from core.bayes.marginal import LOG_LARGEST, SCORES
from core.bayes.prior import Prior
from core.bayes.quadrature import Mesh, posterior_mesh
from core.bayes.summary import PosteriorSummary
from core.errors import Problem
from core.life.data import LifeData
from core.life.fast.surface import surface_of
from core.progress import SILENT, Progress
from core.recent import Recent

_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class GridPosterior:
    """Scales beyond exp(±690), which only shapes near zero give, are held at those limits."""

    prior: Prior
    mesh: Mesh
    summary: PosteriorSummary
    problems: tuple[Problem, ...]

    def draws(self, n: int, seed: int) -> tuple[Floats, Floats]:
        """`n` shapes and scales, in random order, spread evenly so that averages converge fast."""
        generator = np.random.default_rng(seed)
        index, (first, second) = generator.permutation(n), generator.random(2)
        shares = np.clip([(index + first) / max(n, 1), (index * _GOLDEN + second) % 1], 1e-9, None)
        return self.at_scores(*special.ndtri(shares))

    def nodes(self, most: int) -> tuple[Floats, Floats, Floats]:
        """At most `most` shapes and scales, with weights that sum to 1, for posterior averages."""
        side = max(math.isqrt(most), 1)
        if side < 12:
            scores, weights = np.polynomial.hermite_e.hermegauss(side)
        else:
            scores = np.linspace(-1, 1, side) * min(3.6 + side / 20, 6.0)
            weights = np.exp(-(scores**2) / 2)
        products = np.outer(weights, weights).ravel()
        shapes, scales = self.at_scores(np.repeat(scores, side), np.tile(scores, side))
        return shapes, scales, products / products.sum()

    def at_scores(self, shape_scores: Floats, scale_scores: Floats) -> tuple[Floats, Floats]:
        """The map that takes independent standard normals to the posterior."""
        log_shapes = np.interp(shape_scores, SCORES, self.mesh.shape.logs)
        shapes = np.exp(log_shapes)
        log_scales = self.mesh.log_oldest + self.mesh.level_at(log_shapes, scale_scores) / shapes
        return shapes, np.exp(np.clip(log_scales, -LOG_LARGEST, LOG_LARGEST))


_recent: Recent[GridPosterior] = Recent(6)


def grid_posterior(data: LifeData, prior: Prior, progress: Progress = SILENT) -> GridPosterior:
    """The posterior of the shape and scale. The last few are kept."""
    return _recent.get((data, prior), lambda: _computed(data, prior, progress))


def _computed(data: LifeData, prior: Prior, progress: Progress) -> GridPosterior:
    mesh = posterior_mesh(surface_of(data), prior, progress)
    rated = prior.rated_life
    summary = PosteriorSummary.of(
        mesh.shape,
        mesh.mean_life,
        prior,
        1 - float(mesh.shape.share_below(1.0)),
        None if rated is None else float(mesh.mean_life.share_below(rated)),
    )
    problems = prior_problems(data, prior, mesh, progress)
    if mesh.error > 2e-3:
        message = (
            "The posterior is too irregular for the grid to resolve, so its figures are rough. "
            "Reset the prior, or check them against a sampler."
        )
        problems += (Problem(message, code="grid-unresolved"),)
    return GridPosterior(prior, mesh, summary, problems)
