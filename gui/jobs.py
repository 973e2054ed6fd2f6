"""The one job runner: work goes to worker threads and results return to the GUI thread."""

import logging
import queue
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from core.errors import InputError, Problem
from core.progress import Cancelled, Progress

_log = logging.getLogger(__name__)
_TICK_MS = 50
CANCELLED = Problem("The work was cancelled.", "note", code="cancelled")


@dataclass(eq=False)
class Job:
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[Problem], object]
    partial: Callable[[Any], object] | None
    progress: Progress = field(default_factory=Progress)
    started: float = field(default_factory=time.monotonic)
    shown: Any = None


def unexpected(fault: BaseException) -> Problem:
    """Log a fault of ours, and explain it."""
    _log.error("Unexpected error", exc_info=fault)
    return Problem(
        f"Wearout met an unexpected error ({type(fault).__name__}: {fault}). Your project is "
        "unharmed and can be saved. The details are in the log: see Help > About.",
        "error",
        code="unexpected-error",
    )


class JobRunner(QObject):
    """Runs one job at a time on each channel. A new job cancels the old and drops its result.

    `work` must touch no widget. The callbacks run on the GUI thread.
    """

    ticked = Signal()
    _returned = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._running: dict[Hashable, tuple[Job, threading.Thread]] = {}
        self._waiting: dict[Hashable, Job] = {}
        self._outcomes: queue.SimpleQueue[tuple[Hashable, Any]] = queue.SimpleQueue()
        self._closed = False
        self._returned.connect(self._collect)
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)

    def submit(
        self,
        channel: Hashable,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        failed: Callable[[Problem], object],
        partial: Callable[[Any], object] | None = None,
    ) -> None:
        """`partial` gets the newest `progress.publish` value, twenty times a second at most."""
        if self._closed:
            return
        self.cancel(channel)
        self._waiting[channel] = Job(work, done, failed, partial)
        self._start(channel)
        if not self._timer.isActive():
            self._timer.start()

    def cancel(self, channel: Hashable) -> None:
        self._waiting.pop(channel, None)
        if channel in self._running:
            self._running[channel][0].progress.cancel()

    def abandon_all(self) -> None:
        """Cancel at the user's request, telling each job's owner that no result will come."""
        for channel in list(self._running):
            if job := self.job(channel):
                self.cancel(channel)
                job.failed(CANCELLED)

    def job(self, channel: Hashable) -> Job | None:
        """The job whose result this channel is waiting for."""
        job = self._waiting.get(channel) or self._running.get(channel, (None,))[0]
        return None if job is None or job.progress.cancelled else job

    @property
    def jobs(self) -> list[Job]:
        return [job for job in map(self.job, self._running) if job]

    @property
    def idle(self) -> bool:
        return not self._running

    def close(self) -> None:
        """Cancel everything and wait for the threads."""
        self._closed = True
        self._timer.stop()
        for channel in self._running:
            self.cancel(channel)
        for _, thread in self._running.values():
            thread.join()
        self._running.clear()

    def _start(self, channel: Hashable) -> None:
        if channel in self._waiting and channel not in self._running:
            job = self._waiting.pop(channel)
            thread = threading.Thread(target=self._work, args=(channel, job), name="job")
            self._running[channel] = job, thread
            thread.start()

    def _work(self, channel: Hashable, job: Job) -> None:
        outcome: tuple[Callable[[Any], object], Any] | None
        try:
            outcome = job.done, job.work(job.progress)
        except Cancelled:
            outcome = None
        except InputError as refusal:
            outcome = job.failed, refusal.problem
        except MemoryError:
            message = "There is not enough memory for this. Ask for less, or close other programs."
            outcome = job.failed, Problem(message, "error", code="out-of-memory")
        except Exception as fault:
            outcome = job.failed, unexpected(fault)
        self._outcomes.put((channel, outcome))
        self._returned.emit()

    def _collect(self) -> None:
        if self._closed:
            return
        channel, outcome = self._outcomes.get_nowait()
        job, thread = self._running.pop(channel)
        # Joined so that the job's callbacks, which hold widgets, are released on this thread.
        thread.join()
        self._start(channel)
        if outcome is not None and not job.progress.cancelled:
            outcome[0](outcome[1])

    def _tick(self) -> None:
        for job in self.jobs:
            newest = job.progress.partial
            if job.partial and newest is not job.shown:
                job.shown = newest
                job.partial(newest)
        if self.idle:
            self._timer.stop()
        self.ticked.emit()
