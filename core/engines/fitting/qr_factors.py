"""The training rows, reduced in one pass to a small factor for each engine."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.engines.fitting.least_squares import add_rows, merged
from core.engines.fitting.model import Variable
from core.engines.logs.log import EngineLog
from core.progress import Progress

TEMPERATURE, TARGET = -2, -1
"""A factor's columns are the model's variables, then the monitored temperature and its log."""


@dataclass(frozen=True, eq=False)
class QrFactor:
    """`whole` stands for the `rows` that have every reading; `partial` holds the others as is."""

    whole: Floats
    rows: int
    partial: Floats

    def of(self, terms: Sequence[int]) -> tuple[Floats, int]:
        """A factor of these terms and the target over all rows that have them, and their number."""
        columns = [*terms, TARGET]
        if not len(self.partial):
            return self.whole[:, columns], self.rows
        more = self.partial[:, columns]
        more = more[np.isfinite(more).all(axis=1)]
        return np.vstack([self.whole[:, columns], more]), self.rows + len(more)


def engine_factors(
    log: EngineLog,
    training: Flags,
    variables: Sequence[Variable],
    response: Variable,
    progress: Progress,
) -> list[QrFactor]:
    """One for each engine of the log, with no rows if it has none to train on."""
    factors, nothing = [], np.empty((0, len(variables) + 2))
    for engine in range(len(log.engines)):
        whole, rows, partial = nothing, 0, [nothing]
        for block in log.blocks(engine):
            progress(0.2 + 0.4 * block.start / len(log), "Fitting the layers")
            if not len(at := block.start + np.flatnonzero(training[block])):
                continue
            values = np.empty((len(at), nothing.shape[1]), order="F")
            values[:, :TEMPERATURE] = log.design(variables, range(len(variables)), at)
            values[:, TEMPERATURE] = log.temperature[at] / np.exp(response.mean) - 1
            values[:, TARGET] = np.log(log.temperature[at]) - response.centre
            if not (complete := np.isfinite(values).all(axis=1)).all():
                partial.append(values[~complete])
                values = values[complete]
            rows += len(values)
            # A few rows are their own smallest factor.
            whole = (
                merged([whole, values]) if rows > values.shape[1] else np.vstack([whole, values])
            )
        factors.append(QrFactor(whole, rows, np.vstack(partial)))
    return factors


def pooled(
    factors: Sequence[QrFactor], terms: Sequence[int], progress: Progress
) -> tuple[Floats, int]:
    """As `QrFactor.of`, over the whole fleet."""
    upper, count = np.zeros((len(terms) + 1,) * 2), 0
    for factor in factors:
        progress.check()
        part, rows = factor.of(terms)
        add_rows(upper, part)
        count += rows
    return upper, count
