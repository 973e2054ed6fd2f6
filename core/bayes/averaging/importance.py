"""Adaptive importance sampling: a posterior of a few parameters, with its evidence.

Each round fits a mixture of t distributions to the points so far and draws more from it. Every
point is weighed against all the rounds' proposals together (Cornuet, Marin, Mira and Robert,
2012), so none is wasted. The target is tempered for as long as too few points carry the weight.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from core.arrays import Floats
from core.progress import SILENT, Progress

Target = Callable[[Floats], tuple[Floats, Floats]]
"""From points [draw, parameter] to their log densities, and [draw, anything] to keep with them."""

_DEGREES = 8
_ROUND, _MOST_ROUNDS = 512, 40
_POINTS_A_PARAMETER = 14
_FITTED_POINTS, _MOST_PARTS = 400, 5
_PRIMES = np.array([2.0, 3, 5, 7, 11, 13, 17])


@dataclass(frozen=True, eq=False)
class ImportanceSample:
    """`weights` sum to 1. `log_evidence` is the log of the target's integral."""

    points: Floats
    kept: Floats
    weights: Floats
    log_evidence: float


def effective_draws(weights: Floats) -> float:
    """Kish's: how many independent draws would be as good."""
    return float(weights.sum() ** 2 / (weights @ weights))


def even_points(count: int, size: int, random: np.random.Generator) -> Floats:
    """A randomly shifted Kronecker sequence, which fills the unit cube more evenly than chance."""
    cube = (np.arange(count)[:, None] * np.sqrt(_PRIMES[:size]) + random.random(size)) % 1
    return cube.clip(1e-12, 1 - 1e-12)


@dataclass(frozen=True, eq=False)
class _Proposal:
    """t distributions with these `shares`, `centres` and Cholesky factors of their scatter."""

    shares: Floats
    centres: Floats
    factors: Floats

    def part_log_densities(self, points: Floats) -> Floats:
        """[part, point], each times its share."""
        size = points.shape[1]
        z = np.linalg.inv(self.factors) @ (points.T - self.centres[:, :, None])
        constant = math.lgamma((_DEGREES + size) / 2) - math.lgamma(_DEGREES / 2)
        constant -= size / 2 * math.log(_DEGREES * math.pi)
        heights = np.log(self.shares / np.einsum("kii->ki", self.factors).prod(axis=1)) + constant
        far = np.einsum("kip,kip->kp", z, z)
        return heights[:, None] - (_DEGREES + size) / 2 * np.log(1 + far / _DEGREES)

    def density(self, points: Floats) -> Floats:
        return np.exp(self.part_log_densities(points)).sum(axis=0)

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        z = special.ndtri(even_points(count, self.centres.shape[1], random))
        z *= np.sqrt(_DEGREES / random.chisquare(_DEGREES, (count, 1)))
        marks = (np.arange(count) + random.random()) / count
        parts = np.searchsorted(self.shares.cumsum()[:-1], marks)
        return self.centres[parts] + np.einsum("pij,pj->pi", self.factors[parts], z)

    @classmethod
    def fitted(cls, points: Floats, weights: Floats, random: np.random.Generator) -> Self:
        """By a few steps of EM. Each part is drawn toward the whole, so that none collapses."""
        size, effective = points.shape[1], effective_draws(weights)
        marks = (np.arange(_FITTED_POINTS) + random.random()) / _FITTED_POINTS
        picks = np.searchsorted(weights.cumsum() / weights.sum(), marks)
        picks, times = np.unique(picks.clip(max=len(points) - 1), return_counts=True)
        points, weights = points[picks], times / _FITTED_POINTS
        centred = points - weights @ points
        whole = (centred.T * weights) @ centred
        whole += np.diag(1e-6 * np.diag(whole) + 1e-14)
        parts = int(np.clip(effective / (6 * size), 1, min(_MOST_PARTS, size + 1)))
        z = centred @ np.linalg.inv(np.linalg.cholesky(whole)).T
        seeds = z[random.choice(len(z), min(parts, len(z)), replace=False, p=weights)]
        belongs = np.exp(-np.sqrt(((z - seeds[:, None]) ** 2).sum(axis=2)) * 2) + 1e-300
        lean = size / min(effective, _FITTED_POINTS) / 4
        for _ in range(5 if parts > 1 else 1):
            belongs *= weights / belongs.sum(axis=0)
            shares = belongs.sum(axis=1) + 1e-12
            centres = belongs @ points / shares[:, None]
            offsets = points - centres[:, None]
            scatter = (offsets * belongs[:, :, None]).transpose(0, 2, 1) @ offsets
            scatter = (scatter + lean * whole) / (shares + lean)[:, None, None]
            fit = cls((shares + 0.02) / (shares + 0.02).sum(), centres, np.linalg.cholesky(scatter))
            belongs = np.exp(fit.part_log_densities(points)) + 1e-300
        return fit


def importance_sample(
    target: Target,
    centre: Floats,
    spreads: Floats,
    wanted: float,
    random: np.random.Generator,
    progress: Progress = SILENT,
) -> ImportanceSample:
    """Until there are `wanted` effective draws, or the rounds run out.

    `centre` and `spreads` give a first proposal, which must be at least as wide as the target.
    """
    first = _Proposal(np.ones(1), centre[None], np.diag(spreads)[None])
    proposals, fewest = [(first, _ROUND)], _POINTS_A_PARAMETER * len(centre)
    points = first.draw(_ROUND, random)
    log_target, kept = target(points)
    log_first = first.part_log_densities(points)[0]
    # Summed over the rounds, each as many times as it has points.
    density = _ROUND * np.exp(log_first)
    while True:
        log_weights = log_target - np.log(density)
        weights = _from_logs(log_weights)
        effective = effective_draws(weights)
        if effective >= wanted or len(proposals) == _MOST_ROUNDS:
            evidence = float(special.logsumexp(log_weights))
            return ImportanceSample(points, kept, weights / weights.sum(), evidence)
        progress.check()
        count = _ROUND
        if effective < fewest:
            weights = _tempered(log_first - np.log(density), log_target - log_first, fewest)
        else:
            count = int(np.clip(min(1.6 * (wanted - effective), 5 * effective), _ROUND, 3 * _ROUND))
        proposal = _Proposal.fitted(points, weights, random)
        new = proposal.draw(count, random)
        density += count * proposal.density(points)
        proposals.append((proposal, count))
        log_new, kept_new = target(new)
        points, kept = np.concatenate([points, new]), np.concatenate([kept, kept_new])
        log_target = np.append(log_target, log_new)
        log_first = np.append(log_first, first.part_log_densities(new)[0])
        density = np.append(density, sum(n * one.density(new) for one, n in proposals))


def _from_logs(log_weights: Floats) -> Floats:
    top = log_weights.max()
    return np.exp(log_weights - top) if top > -np.inf else np.ones(len(log_weights))


def _tempered(log_weights: Floats, gains: Floats, fewest: float) -> Floats:
    """Weights with about the highest power of the `gains` that leaves `fewest` effective draws."""
    low, high = -60.0, 0.0
    for _ in range(9):
        middle = (low + high) / 2
        enough = effective_draws(_from_logs(log_weights + math.exp(middle) * gains)) >= fewest
        low, high = (middle, high) if enough else (low, middle)
    return _from_logs(log_weights + math.exp(low) * gains)
