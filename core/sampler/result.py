"""A finished run with its diagnostics, its verdict and its answer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.bayes.grid import GridPosterior
from core.bayes.marginal import LOG_LARGEST, Marginal
from core.bayes.mcmc.diagnostics import Diagnostics, diagnose_and_sort, sorted_quantile
from core.bayes.mcmc.draws import Draws
from core.bayes.summary import PosteriorSummary
from core.bayes.targets import MEAN_LIFE, SCALE, SHAPE
from core.errors import Problem
from core.formatting import MISSING, counted, labelled, number, percent
from core.pooling.lives import GroupLives
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable
from core.sampler.subjects import SampledRisk
from core.sampler.traces import Histogram, Traces, traces_of
from core.sampler.verdict import Verdict, gap_from_grid, judge

METHOD_NAMES = {"metropolis": "Metropolis", "nuts": "NUTS", "grid": "Grid"}


@dataclass(frozen=True, eq=False)
class Sample:
    """`intervals` are 95 % equal-tailed. A life has a `summary`, and a `gap` from the
    grid in Monte Carlo errors; a `Subject` has `conclusions`, a sentence and a table.
    """

    draws: Draws
    diagnostics: Mapping[str, Diagnostics]
    intervals: Mapping[str, tuple[float, float]]
    verdict: Verdict
    traces: Traces
    summary: PosteriorSummary | None = None
    gap: float | None = None
    conclusions: tuple[str, ResultTable] | None = None
    groups: GroupLives | None = None
    risk: SampledRisk | None = None

    @property
    def label(self) -> str:
        return f"{METHOD_NAMES[self.draws.method]}, {counted(self.draws.total, 'draw')}"

    @property
    def problems(self) -> list[Problem]:
        problems = [
            Problem(f"Do not rely on this run. {fault}", code="run-unreliable")
            for fault in self.verdict.faults
        ]
        if cut := sum(self.draws.cut_short()):
            text = f"{counted(cut, 'trajectory', 'trajectories')} reached the greatest length"
            problems.append(
                Problem(
                    f"{text}, which slows NUTS but does not bias it.", "note", code="deep-trees"
                )
            )
        return problems

    @property
    def answer(self) -> str:
        """Of a `Subject`. A run that fails its diagnostics gives no figure as the answer."""
        passed = self.verdict.passed
        return self.conclusions[0] if passed and self.conclusions else self.verdict.sentence

    def diagnostics_table(self) -> ResultTable:
        unit = self.summary.usage_unit if self.summary else ""
        return ResultTable.of_rows(
            f"Estimates and diagnostics: {self.label}",
            [
                "Quantity",
                "Median",
                Heading("Monte Carlo error", lambda error: number(error, 2)),
                "95 % from",
                "95 % to",
                Heading("R-hat", lambda rhat: f"{rhat:.4f}" if rhat < 100 else number(rhat)),
                Heading("Bulk ESS", _whole),
                Heading("Tail ESS", _whole),
            ],
            [
                (
                    labelled(name, unit if name in (SCALE, MEAN_LIFE) else ""),
                    *(found.median, found.mcse_median, *self.intervals[name]),
                    *(found.rhat, found.ess_bulk, found.ess_tail),
                )
                for name, found in self.diagnostics.items()
            ],
            "Equal-tailed credible intervals. The error is the median's. R-hat should be below "
            "1.01, and each effective sample size (ESS) at least 400.",
        )

    def chains_table(self) -> ResultTable:
        draws = self.draws
        columns: list[tuple[Heading | str, list]] = [
            ("Chain", list(range(1, draws.chains + 1))),
            (Heading("Acceptance", percent), draws.acceptance_rates()),
            (Heading("Step", lambda step: number(step, 3)), list(draws.step_sizes)),
        ]
        if draws.method == "nuts":
            columns.append(("Divergences", draws.divergences()))
        return ResultTable.of_columns("Chains", columns)


def _whole(value: float) -> str:
    return f"{value:,.0f}" if value == value else MISSING


def grid_marginals(grid: GridPosterior | None) -> dict[str, Marginal]:
    if grid is None:
        return {}
    return {
        SHAPE: grid.quadrature.shape,
        SCALE: grid.quadrature.scale,
        MEAN_LIFE: grid.quadrature.mean_life,
    }


def summarise(
    draws: Draws, grid: GridPosterior | None = None, progress: Progress = SILENT
) -> Sample:
    """One quantity at a time, to spare memory. A life comes with its `grid`."""
    names, known = draws.model.names, grid_marginals(grid)
    rated = grid.prior.rated_life if grid else None
    wearing = grid.prior.family.wear_out_shape if grid else 1.0
    diagnostics, intervals, marginals, histograms, below = {}, {}, {}, {}, {}
    for index, name in enumerate(names):
        progress(index / len(names), "Checking the draws")
        diagnostics[name], ordered = diagnose_and_sort(draws.series(name, progress), progress)
        intervals[name] = sorted_quantile(ordered, 0.025), sorted_quantile(ordered, 0.975)
        if name == MEAN_LIFE and ordered[int(0.975 * len(ordered))] >= math.exp(LOG_LARGEST - 1):
            intervals[name] = intervals[name][0], math.inf
        if name in known:
            marginals[name] = Marginal.of_sorted(ordered)
            histograms[name] = Histogram.of_marginal(marginals[name], known[name])
            limit = wearing if name == SHAPE else rated or 0.0
            below[name] = int(np.searchsorted(ordered, limit, "right")) / len(ordered)
        del ordered
    if grid is not None and grid.summary.p_infinite_mean > 0.5:
        # Its median and most of its ranks are then one value, which says nothing of the mixing.
        del diagnostics[MEAN_LIFE]
    seen, summary, gap = traces_of(draws, known), None, None
    if grid is not None:
        p_below = None if rated is None else below[MEAN_LIFE]
        summary = PosteriorSummary.of(
            marginals[SHAPE],
            marginals[MEAN_LIFE],
            marginals[SCALE],
            grid.prior,
            1 - below[SHAPE],
            p_below,
        )
        gap = gap_from_grid(summary, diagnostics, grid.summary)
        seen = replace(seen, histograms=histograms)
    return Sample(draws, diagnostics, intervals, judge(draws, diagnostics, gap), seen, summary, gap)
