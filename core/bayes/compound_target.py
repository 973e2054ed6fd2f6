"""A life in two parts as a target for NUTS, with a chain started at each peak of its posterior."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations

import numpy as np
from scipy import special

from core.arrays import Floats, Ints
from core.bayes.averaging import forms as priors
from core.bayes.averaging.digest import Digest
from core.bayes.compound_target_kernel import WORK, PartsPrior, TwoParts, two_parts_density
from core.errors import InputError
from core.life.compound.ascent import Evaluations, climb, is_peak, with_hessians
from core.life.compound.forms import COMPETING, LIMITED, MIXTURE, STEEPEST_PART, Compound
from core.life.compound.surface import sums_of
from core.life.data import LifeData
from core.progress import SILENT, Progress

SAMPLED = {form.name: form for form in (LIMITED, MIXTURE, COMPETING)}
_STARTS = 12
_BIN_WIDTH = 0.05
_LEAST_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class Peaks:
    """The posterior's peaks as Gaussians in the position, the weightiest first.

    `roots[i] @ (position - centres[i])` is standard normal about peak i. The `shares` of the
    posterior are Laplace's, and so only rough.
    """

    centres: Floats
    roots: Floats
    shares: Floats

    def distances(self, positions: Floats) -> Floats:
        """Squared and in deviations, [peak, position]."""
        each = zip(self.centres, self.roots, strict=True)
        return np.array([(((positions - at) @ root.T) ** 2).sum(axis=1) for at, root in each])

    def leaps(self) -> tuple[Floats, Floats]:
        """The maps of each Gaussian onto each other one, and their log Jacobians."""
        count, size = self.centres.shape
        leaps = np.empty((count * (count - 1), size, size + 1))
        for matrix, (start, end) in zip(leaps, permutations(range(count), 2), strict=True):
            matrix[:, :size] = np.linalg.solve(self.roots[end], self.roots[start])
            matrix[:, size] = self.centres[end] - matrix[:, :size] @ self.centres[start]
        return leaps, np.linalg.slogdet(leaps[:, :, :size])[1]

    def nearest(self, positions: Floats) -> Ints:
        heights = np.log(self.shares) + np.linalg.slogdet(self.roots)[1]
        return (heights[:, None] - self.distances(positions) / 2).argmax(axis=0)


def two_parts_of(
    data: LifeData, form: Compound, progress: Progress = SILENT
) -> tuple[TwoParts, float, Peaks]:
    """The target, whitened at its weightiest peak; the log of its reference age; and its peaks."""
    if not (data.failures and (data.lower > data.entry)[data.count > 0].any()):
        raise InputError(
            f"To sample {form.spoken}, some unit must have failed and some have been seen sound.",
            code="cannot-sample",
        )
    digest, size = Digest.of(data, progress=progress), len(form.names)
    reference = digest.log_reference
    prior = PartsPrior(
        math.log(priors.USUAL_SHAPE),
        priors.SHAPE_SPREAD,
        math.log(priors.SHAPES[0]),
        math.log(STEEPEST_PART),
        priors.WEAK_LEAD,
        priors.WEAK_LEAD_SPREAD,
    )
    reach = np.array([digest.reach.nodes - reference, digest.reach.counts])
    sums = sums_of(data, reference, _BIN_WIDTH)
    parts = TwoParts(form.code, sums, reach, prior, np.zeros(size), np.eye(size))
    starts = 1.3 * np.random.default_rng(0).standard_normal((_STARTS * size, size))
    starts[:, 0] = math.log(-math.log1p(-data.failures / (data.units + 1)))
    found = _peaks(_evaluator(parts, progress), starts, progress)
    if found is None:
        raise InputError(
            f"The posterior of {form.spoken} has no peak that NUTS could start from. Check the "
            "ages in the Data tab.",
            code="cannot-sample",
        )
    origin, axes = found.centres[0], np.linalg.inv(found.roots[0])
    peaks = Peaks((found.centres - origin) @ found.roots[0].T, found.roots @ axes, found.shares)
    whitened = origin, np.ascontiguousarray(axes)
    return TwoParts(form.code, sums, reach, prior, *whitened, *peaks.leaps()), reference, peaks


def _evaluator(parts: TwoParts, progress: Progress) -> Callable[..., Evaluations]:
    work = np.zeros(WORK)

    def slopes(points: Floats) -> tuple[Floats, Floats]:
        values, gradients = np.empty(len(points)), np.empty(points.shape)
        for i, point in enumerate(points):
            progress.check()
            values[i] = two_parts_density(parts, work, point, gradients[i])
        return values, gradients

    return lambda points, _=None: with_hessians(slopes, points, central=True)


def _peaks(
    evaluate: Callable[..., Evaluations], starts: Floats, progress: Progress
) -> Peaks | None:
    ends, heights = climb(evaluate, starts, np.array([-50.0, 50.0]), progress, 1e-5)
    centres: list[Floats] = []
    roots: list[Floats] = []
    masses = []
    for at in np.argsort(-heights)[: np.isfinite(heights).sum()]:
        known = zip(centres, roots, strict=True)
        if any(np.linalg.norm(root @ (ends[at] - centre)) < 1 for centre, root in known):
            continue
        if is_peak(hessian := evaluate(ends[at, None])[2][0]):
            centres.append(ends[at])
            roots.append(np.linalg.cholesky(-hessian).T)
            masses.append(heights[at] - np.linalg.slogdet(roots[-1])[1])
    if not masses:
        return None
    shares = special.softmax(masses)
    kept = np.argsort(-shares)[: max((shares > _LEAST_SHARE).sum(), 1)]
    return Peaks(np.array(centres)[kept], np.array(roots)[kept], shares[kept])
