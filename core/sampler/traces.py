"""A run reduced to what plots can show, quickly enough to do while it is still going."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.arrays import Floats
from core.bayes.marginal import Marginal
from core.bayes.mcmc.draws import Draws

_TRACE_POINTS, _HISTOGRAM_DRAWS, _BINS = 400, 16_000, 48


@dataclass(frozen=True, eq=False)
class Histogram:
    """`shares` are of all the draws, so they fall short of 1 by what lies beyond the `edges`."""

    edges: Floats
    shares: Floats
    logarithmic: bool

    @classmethod
    def of_marginal(cls, marginal: Marginal, like: Marginal | None = None) -> Self:
        """On the bins that suit `like`, so that two can be laid over each other."""
        edges, logarithmic = _edges(like or marginal)
        return cls(edges, np.diff(marginal.share_below(edges)), logarithmic)

    @classmethod
    def of_draws(cls, values: Floats, like: Marginal | None = None, positive: bool = False) -> Self:
        """On the bins that suit `like`, or else their own: logarithmic ones if `positive`."""
        if like is not None:
            edges, logarithmic = _edges(like)
        else:
            low, high = np.quantile(values, [0.001, 0.999])
            high = max(high, low + 1e-9 * (1 + abs(low)))
            edges, logarithmic = (
                (np.geomspace if positive else np.linspace)(low, high, _BINS + 1),
                positive,
            )
        return cls(edges, np.histogram(values, edges)[0] / len(values), logarithmic)


def _edges(marginal: Marginal) -> tuple[Floats, bool]:
    low, high, logarithmic = marginal.plot_range()
    return (np.geomspace if logarithmic else np.linspace)(low, high, _BINS + 1), logarithmic


def share_curve(marginal: Marginal, between: tuple[float, float] | None = None) -> Floats:
    """Values, and the probability in a histogram bin centred on each: a density to that scale."""
    edges, logarithmic = _edges(marginal)
    low, high = np.clip(between or edges[[0, -1]], edges[0], edges[-1])
    if logarithmic:
        values, half = np.geomspace(low, high, 160), (edges[1] / edges[0]) ** (1 / 8)
        below, above = values / half, values * half
    else:
        values, half = np.linspace(low, high, 160), (edges[1] - edges[0]) / 8
        below, above = np.maximum(values - half, 0), values + half
    return np.array([values, 4 * (marginal.share_below(above) - marginal.share_below(below))])


@dataclass(frozen=True, eq=False)
class Traces:
    """`series[name]` has a row for each chain and a column for each of `steps`, counted from 1.

    There are no `histograms` until the warm-up is over.
    """

    steps: Floats
    warm_up: int
    total: int
    series: Mapping[str, Floats]
    histograms: Mapping[str, Histogram]
    acceptance: float
    divergences: int
    positive: frozenset[str] = frozenset()


def traces_of(draws: Draws, marginals: Mapping[str, Marginal]) -> Traces:
    """`marginals` fix the bins of the quantities that the grid knows."""
    model = draws.model
    # A power of two keeps the same draws on show from one frame to the next.
    stride = 2 ** max(math.ceil(math.log2(max(draws.steps, 1) / _TRACE_POINTS)), 0)
    steps = np.arange(0, draws.steps, stride)
    shown = np.concatenate([trace[:, ::stride] for trace in draws.traces], axis=1)
    traces = {n: model.quantity(n, shown).reshape(draws.chains, -1) for n in model.names}
    kept = draws.thinned(_HISTOGRAM_DRAWS)
    histograms = {
        name: Histogram.of_draws(
            model.quantity(name, kept), marginals.get(name), name in model.positive
        )
        for name in (model.names if draws.kept else ())
    }
    acceptance, divergences = float(np.mean(draws.acceptance_rates())), sum(draws.divergences())
    return Traces(
        steps + 1.0,
        draws.warm_up,
        draws.total,
        traces,
        histograms,
        acceptance,
        divergences,
        model.positive,
    )
