"""Whether a run can be trusted, in plain words."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core.bayes.mcmc.diagnostics import Diagnostics
from core.bayes.mcmc.draws import Draws
from core.bayes.summary import PosteriorSummary
from core.bayes.targets import MEAN_LIFE, SHAPE
from core.formatting import counted, number

MOST_RHAT = 1.01
LEAST_ESS = 400
MOST_ERRORS = 4.0
"""How many Monte Carlo errors a sampler may stray from the grid, over a dozen comparisons."""
_GRID_ERROR = 1e-4
_SHARES = np.array([0.025, 0.1, 0.5, 0.9, 0.975])


@dataclass(frozen=True)
class Verdict:
    """`faults` each name a cause and a cure. `rhat` is the largest and `ess` the smallest bulk."""

    faults: tuple[str, ...]
    rhat: float
    ess: float

    @property
    def passed(self) -> bool:
        return not self.faults

    @property
    def sentence(self) -> str:
        if self.faults:
            return f"Do not rely on this run. {self.faults[0]}"
        return (
            "The run can be trusted: the chains mix well, and are worth "
            f"{number(float(f'{self.ess:.2g}'))} independent draws."
        )


def judge(
    draws: Draws, diagnostics: Mapping[str, Diagnostics], gap: float | None = None
) -> Verdict:
    """`gap` is the run's distance from the grid, in Monte Carlo errors, where there is a grid."""
    each = diagnostics.values()
    # NumPy's extremes keep a NaN, and every test below is written so that NaN fails it.
    rhat = float(np.max([d.rhat for d in each]))
    ess = float(np.min([d.ess_bulk for d in each]))
    least = float(np.min([ess, *(d.ess_tail for d in each)]))
    cure = "Change the step." if draws.model.fixed_step else "Lengthen the warm-up, or run more."
    faults = []
    if stuck := sum(rate < 0.01 for rate in draws.acceptance_rates()):
        cure = "Take a smaller step." if draws.model.fixed_step else "Lengthen the warm-up."
        faults.append(f"{counted(stuck, 'chain is', 'chains are')} stuck. {cure}")
    if not rhat < MOST_RHAT:
        faults.append(
            f"The chains have not settled on one answer (R-hat {number(rhat)}, and it should be "
            f"below {MOST_RHAT}). {cure}"
        )
    if not least >= (needed := max(LEAST_ESS, 50 * draws.chains)):
        worth = number(round(least)) if math.isfinite(least) else "no"
        faults.append(f"It is worth {worth} independent draws, and needs {needed}. Run more.")
    if diverged := sum(draws.divergences()):
        faults.append(
            f"{counted(diverged, 'trajectory', 'trajectories')} diverged, so part of the posterior "
            "may have been missed. Raise the target acceptance."
        )
    if gap is not None and not gap <= MOST_ERRORS:
        faults.append("It differs from the grid by more than its Monte Carlo error. Run more.")
    return Verdict(tuple(faults), rhat, ess)


def gap_from_grid(
    sampled: PosteriorSummary, diagnostics: Mapping[str, Diagnostics], grid: PosteriorSummary
) -> float:
    """The largest difference between a run and the grid, in Monte Carlo errors.

    Each comparison is of a probability: those of wear-out and of a mean life below the rated
    one, and the share of draws below each of five of the grid's quantiles of shape and mean life.
    """
    gaps = []
    for name, ours, theirs, headline in (
        (SHAPE, sampled.shape, grid.shape, (sampled.p_wear_out, grid.p_wear_out)),
        (MEAN_LIFE, sampled.mean_life, grid.mean_life, (sampled.p_below_rated, grid.p_below_rated)),
    ):
        found = diagnostics.get(name, diagnostics[SHAPE])
        ess = np.min([found.ess_bulk, found.ess_tail, found.ess_median])
        quantiles = theirs.quantile(_SHARES)
        comparable = (quantiles > 1e-290) & (quantiles < 1e290)
        pairs = list(zip(ours.share_below(quantiles[comparable]), _SHARES[comparable], strict=True))
        for seen, expected in pairs + [headline] * (None not in headline):
            # A chain visits a far tail in a few long spells, which a normal error understates.
            variance = expected * (1 - expected) * (1 / ess + 4 * _GRID_ERROR**2) + (3 / ess) ** 2
            gaps.append(abs(seen - expected) / np.sqrt(variance))
    return float(np.max(gaps))
