"""A resumable run of several chains on our own threads."""

import contextlib
import math
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from core.bayes.mcmc.chain_kernel import STEP, UNSQUEEZED, Chain, warm_up_schedule
from core.bayes.mcmc.draws import Draws
from core.bayes.mcmc.metropolis_kernel import NO_SQUEEZE, advance_metropolis, tabulate
from core.bayes.mcmc.nuts_kernel import advance_nuts, tree_for
from core.bayes.mcmc.squeeze import WORTH_SQUEEZING, squeeze_for
from core.bayes.target_kernel import apart, scratch_for
from core.bayes.targets import SampledModel
from core.progress import SILENT, Progress

_ROUND_SECONDS = 0.04
_WATCH_SECONDS = 0.045
_PIECES, _LEAST_PIECE = 5, 500


class Control:
    """Steers `Run.advance` from another thread.

    `pace`, in steps a second for each chain, slows the run. Setting `stopping` ends it after the
    present round, with the draws so far.
    """

    def __init__(self, pace: float | None = None) -> None:
        self.pace, self.stopping = pace, threading.Event()


class Run:
    """Chains advance together, in rounds short enough to be stopped between.

    Each has a random stream of its own, so the draws depend on neither the threads nor the
    rounds, and a run that is continued equals one that was longer from the start.
    """

    def __init__(
        self,
        model: SampledModel,
        method: str,
        chains: int = 4,
        warm_up: int = 1000,
        seed: int = 1,
        target_acceptance: float = 0.8,
    ) -> None:
        self.model, self.method, self.warm_up = model, method, warm_up
        self._wanted = float(target_acceptance)
        self._schedule = warm_up_schedule(0 if model.fixed_step else warm_up)
        streams = np.random.SeedSequence(seed).spawn(chains)
        self._randoms = [np.random.Generator(np.random.SFC64(stream)) for stream in streams]
        self._chains = [self._new_chain(*each) for each in enumerate(self._randoms)]
        self._rooms = [(scratch_for(model.target), tree_for(model.size)) for _ in streams]
        self._squeeze = NO_SQUEEZE
        self._halt = np.zeros(1, np.uint8)
        self._steps, self._seconds = 0, 0.0

    def draws(self) -> Draws:
        steps, chains = self._steps, self._chains
        return Draws(
            self.model,
            self.method,
            self.warm_up,
            tuple(chain.trace[:, :steps] for chain in chains),
            tuple(chain.acceptance[:steps] for chain in chains),
            tuple(chain.events[:steps] for chain in chains),
            tuple(float(chain.tuning[STEP]) for chain in chains),
            self._seconds,
        )

    @property
    def squeeze_held(self) -> bool:
        """Whether every exact density that was computed lay within the squeeze's margin."""
        return not any(chain.tuning[UNSQUEEZED] for chain in self._chains)

    def advance(
        self,
        total: int,
        threads: int | None = None,
        progress: Progress = SILENT,
        watcher: Callable[[Draws], object] | None = None,
        control: Control | None = None,
        squeezed: bool = True,
    ) -> Draws:
        """Sample until `total` draws are kept, rounded up to the same number for each chain.

        `watcher` gets the draws so far about twenty times a second. Cancelling `progress`
        interrupts the chains in mid-step, after which the run cannot be continued. Turning
        `squeezed` off makes Metropolis slower and changes no draw.
        """
        if self._halt[0]:
            raise RuntimeError("A cancelled run cannot be continued.")
        self._load_kernels()
        began, count = time.perf_counter(), len(self._chains)
        goal = self.warm_up + math.ceil(total / count)
        control = control or Control()
        self._make_room(goal, progress)
        left = 0 if control.stopping.is_set() else count * (goal - self._steps)
        threads = min(threads or os.cpu_count() or 1, count)
        with ThreadPoolExecutor(threads, "chain", _give_way) as pool:
            if self.method == "metropolis" and squeezed and left > WORTH_SQUEEZING:
                self._squeeze = squeeze_for(self.model, left, pool, threads, progress)
            self._seconds += time.perf_counter() - began
            try:
                self._rounds(pool, threads, goal, progress, watcher, control)
            except BaseException:
                self._halt[0] = 1
                raise
        return self.draws()

    def _rounds(
        self,
        pool: ThreadPoolExecutor,
        threads: int,
        goal: int,
        progress: Progress,
        watcher: Callable[[Draws], object] | None,
        control: Control,
    ) -> None:
        batch, owed = 16, 1.0
        watched = paced = time.perf_counter()
        while self._steps < goal and not control.stopping.is_set():
            progress(self._steps / goal, "Warming up" if self._steps < self.warm_up else "Sampling")
            steps, pace = min(batch, goal - self._steps), control.pace
            if pace is not None and owed < 1:
                control.stopping.wait(_WATCH_SECONDS / 2)
            began = time.perf_counter()
            if pace is not None:
                owed = min(owed + pace * (began - paced), 1 + pace)
                steps = min(steps, int(owed))
                owed -= steps
            paced = began
            turns = deque((i, self._steps) for i in range(len(self._chains)))
            piece = max(math.ceil(steps / _PIECES), _LEAST_PIECE) if threads > 1 else steps
            work = self._take_turns, turns, piece, self._steps + steps
            pending = [pool.submit(*work) for _ in range(threads if steps else 0)]
            if watcher and self._steps and began - watched > _WATCH_SECONDS:
                watched = began
                watcher(self.draws())
            if pending:
                took = _finish(pending, progress) - began
                self._steps += steps
                self._seconds += took
                batch = max(int(min(_ROUND_SECONDS * steps / max(took, 1e-6), 16 * batch)), 1)

    def _take_turns(self, turns: deque[tuple[int, int]], piece: int, stop: int) -> float:
        """Advances whichever chain waits longest, until none does. Gives the time it finished.

        Short pieces let all the threads end a round together, however their speeds differ.
        """
        while not self._halt[0]:
            try:
                index, start = turns.popleft()
            except IndexError:
                break
            self._advance(index, start, min(start + piece, stop))
            if start + piece < stop:
                turns.append((index, start + piece))
        return time.perf_counter()

    def _advance(self, index: int, start: int, stop: int) -> None:
        target, chain, random = self.model.target, self._chains[index], self._randoms[index]
        (scratch, tree), steps = self._rooms[index], (start, stop, self._halt)
        if self.method == "nuts":
            advance_nuts(target, scratch, tree, chain, self._schedule, self._wanted, random, *steps)
        else:
            density = target.life, target.prior, self._squeeze, scratch.work
            advance_metropolis(*density, chain, self._schedule, random, *steps)

    def _load_kernels(self) -> None:
        """By taking no steps, so that neither the rounds nor `seconds` count the wait."""
        self._advance(0, self._steps, self._steps)
        if self.method == "metropolis":
            target, none, empty = self.model.target, np.empty(0), np.empty((0, 0))
            tabulate(target.life, target.prior, empty, empty, none, none, empty)

    def _new_chain(self, index: int, random: np.random.Generator) -> Chain:
        size, none = self.model.size, np.empty(0, np.uint8)
        position, root, tuning = apart(size), apart(size, size), apart(UNSQUEEZED + 1)
        position[:], root[:] = self.model.start(random), np.eye(size)
        if peak := index % max(len(self.model.peaks), 1):
            position[:] = self.model.peaks[peak]
        tuning[STEP] = self.model.fixed_step or (1.0 if self.method == "nuts" else 1.7)
        trace = np.empty((self.model.stored, 0))
        return Chain(position, root, apart(size), apart(size, size), tuning, trace, none, none)

    def _make_room(self, steps: int, progress: Progress) -> None:
        for i, old in enumerate(self._chains):
            progress.check()
            if (had := len(old.events)) < steps:
                trace = np.empty((self.model.stored, steps))
                acceptance, events = np.zeros(steps, np.uint8), np.zeros(steps, np.uint8)
                trace[:, :had], acceptance[:had], events[:had] = old[-3:]
                self._chains[i] = old._replace(trace=trace, acceptance=acceptance, events=events)


def _give_way() -> None:
    """Chains fill every core, and a window must not queue behind them.

    Only Linux lowers the calling thread alone. Windows favours the window's thread by itself.
    """
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(10)


def _finish(pending: list[Future[float]], progress: Progress) -> float:
    while wait(pending, _ROUND_SECONDS).not_done:
        progress.check()
    return max(future.result() for future in pending)
