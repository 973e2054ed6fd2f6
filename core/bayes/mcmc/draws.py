"""The draws of a run so far."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from core.arrays import Floats
from core.bayes.mcmc.chain_kernel import CERTAIN, DIVERGED, TOO_DEEP, Bytes
from core.bayes.targets import SampledModel
from core.export import delimited
from core.files import write_atomically
from core.progress import SILENT, Progress

_BLOCK = 250_000


@dataclass(frozen=True, eq=False)
class Draws:
    """Views of each chain's steps, `warm_up` first. A run only appends, so they never change.

    `seconds` is the time spent sampling, warm-up included.
    """

    model: SampledModel
    method: str
    warm_up: int
    traces: tuple[Floats, ...]
    acceptances: tuple[Bytes, ...]
    events: tuple[Bytes, ...]
    step_sizes: tuple[float, ...]
    seconds: float

    @property
    def chains(self) -> int:
        return len(self.traces)

    @property
    def steps(self) -> int:
        """Of each chain, warm-up included."""
        return self.traces[0].shape[1]

    @property
    def kept(self) -> int:
        """Of each chain."""
        return max(self.steps - self.warm_up, 0)

    @property
    def total(self) -> int:
        return self.chains * self.kept

    def series(self, name: str, progress: Progress = SILENT) -> Floats:
        """One of `model.names`, with a row for each chain and a column for each kept draw."""
        values = np.empty((self.chains, self.kept))
        for row, trace in zip(values, self.traces, strict=True):
            for start in range(0, self.kept, _BLOCK):
                progress.check()
                block = trace[:, self.warm_up + start :][:, :_BLOCK]
                row[start : start + _BLOCK] = self.model.quantity(name, block)
        return values

    def thinned(self, most: int) -> Floats:
        """About `most` kept draws at most, evenly spaced, as stored: one a column."""
        stride = self.total // most + 1
        return np.concatenate([trace[:, self.warm_up :: stride] for trace in self.traces], axis=1)

    def acceptance_rates(self) -> list[float]:
        """Of each chain's kept steps, or of its warm-up until that is over."""
        first = self.warm_up if self.kept else 0
        steps = max(self.steps - first, 1)
        if self.method == "metropolis":
            # Each is all or nothing, and counting is ten times as quick as adding.
            return [int(np.count_nonzero(a[first:])) / steps for a in self.acceptances]
        return [int(a[first:].sum(dtype=np.int64)) / CERTAIN / steps for a in self.acceptances]

    def divergences(self) -> list[int]:
        return self._count(DIVERGED)

    def cut_short(self) -> list[int]:
        """How many of each chain's trajectories reached the greatest depth before turning."""
        return self._count(TOO_DEEP)

    def _count(self, event: int) -> list[int]:
        return [int(np.count_nonzero(e[self.warm_up :] == event)) for e in self.events]


def save_draws(draws: Draws, path: Path, progress: Progress = SILENT) -> None:
    """CSV with a row for each kept draw, in full precision. Chains and draws count from 1."""
    names, rows = draws.model.names, 4000
    line = ",".join(["{}"] * (len(names) + 3)) + "\n"
    with write_atomically(path) as file:
        file.write(delimited([["Chain", "Draw", *names, "Divergent"]], ",").encode("utf-8-sig"))
        for chain, (trace, events) in enumerate(zip(draws.traces, draws.events, strict=True)):
            for start in range(0, draws.kept, rows):
                progress((chain * draws.kept + start) / draws.total, "Saving the draws")
                part = slice(draws.warm_up + start, draws.warm_up + start + rows)
                values = [draws.model.quantity(name, trace[:, part]).tolist() for name in names]
                diverged = (events[part] == DIVERGED).astype(int).tolist()
                index = range(start + 1, start + 1 + len(diverged))
                lines = map(line.format, [chain + 1] * len(index), index, *values, diverged)
                file.write("".join(lines).encode())
