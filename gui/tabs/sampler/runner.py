"""Starts, pauses, resumes, stops and extends a run. A paused run holds no thread."""

from dataclasses import dataclass
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal

from core.bayes.mcmc.draws import Draws
from core.bayes.mcmc.run import Control
from core.bayes.settings import LEAST_DRAWS, MOST_DRAWS, SamplerSettings
from core.errors import Problem
from core.progress import Progress
from core.project.project import Project
from core.sampler.result import Sample, grid_marginals
from core.sampler.sampling import Sampling, draws_field, draws_wanted, stream_of
from core.sampler.study import posterior_inputs, project_sampling
from core.sampler.traces import Traces, traces_of
from gui.context import Context
from gui.jobs import CANCELLED

_WATCH_SECONDS = {"brisk": 10.0, "slow": 60.0}
_STEPS_A_SECOND = 10.0


@dataclass(frozen=True, eq=False)
class Moment:
    """A run as it stands. `seconds_left` is None once sampling is over."""

    traces: Traces
    fraction: float
    seconds_left: float | None


class Runner(QObject):
    """`changed` follows a change of state, and `moved` each new `moment` while running."""

    changed = Signal()
    moved = Signal()

    def __init__(self, context: Context, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs, self._document = context.jobs, context.document
        self.state: Literal["idle", "running", "paused"] = "idle"
        self.moment: Moment | None = None
        self.sample: Sample | None = None
        self.problems: list[Problem] = []
        self.inputs: Any = None
        self.settings = SamplerSettings()
        self._sampling: Sampling | None = None
        self._control, self._pausing = Control(), False

    def describes(self, project: Project) -> bool:
        """Whether the run is the one that this project's settings would give."""
        ours, theirs = self.settings, project.get(SamplerSettings)
        return (
            self.inputs == posterior_inputs(project)
            and stream_of(ours) == stream_of(theirs)
            and draws_wanted(ours) == draws_wanted(theirs)
        )

    def start(self) -> None:
        self._discard()
        self.inputs = posterior_inputs(self._document.project)
        self._go(self._document.project)

    def pause(self) -> None:
        if self.state == "running" and not self._control.stopping.is_set():
            self._pausing = True
            self._control.stopping.set()

    def resume(self) -> None:
        if self.state == "paused":
            self._go(self._document.project)

    def stop(self) -> None:
        """Keeps the draws so far."""
        self._pausing = False
        self._control.stopping.set()
        if self.state == "paused":
            self._go(None)

    @property
    def can_extend(self) -> bool:
        return (
            self.state == "idle"
            and self.sample is not None
            and self.sample.draws.total + self.settings.chains <= MOST_DRAWS
            and self.describes(self._document.project)
        )

    def extend(self) -> None:
        """Continues the same chains to twice the draws."""
        if self.can_extend:
            most = MOST_DRAWS - MOST_DRAWS % self.settings.chains
            self._resize("running more", min(2 * draws_wanted(self.settings), most))
            self.sample = None
            self._go(self._document.project)

    def follow(self, project: Project) -> None:
        """Takes up a new watch speed, and stops a run that the project no longer describes."""
        if self.state != "idle":
            self._control.pace = _pace(project.get(SamplerSettings))
            if not self.describes(project):
                self.stop()

    def clear(self) -> None:
        self._discard()
        self.changed.emit()

    def _discard(self) -> None:
        self._jobs.cancel(self)
        self.state, self.problems, self.inputs = "idle", [], None
        self.moment = self.sample = self._sampling = None

    def _resize(self, label: str, total: int) -> None:
        """The settings always give the draws on show, because the report is made from them."""
        field = {draws_field(self.settings): total}
        project = self._document.project.changing(SamplerSettings, **field)
        self.settings = project.get(SamplerSettings)
        self._document.edit(label, project)

    def _go(self, project: Project | None) -> None:
        """With no project, only sums up the draws there are."""
        if project is not None:
            self.settings = project.get(SamplerSettings)
        settings, held = self.settings, self._sampling
        control = self._control = Control(_pace(settings))
        if project is None:
            control.stopping.set()
        self.state, self._pausing = "running", False
        total, goal = draws_wanted(settings), _steps(settings)

        def work(progress: Progress) -> tuple[Sampling, Moment, Sample | None, bool]:
            sampling = held or project_sampling(project or Project(), progress)
            marginals = grid_marginals(sampling.grid)

            def moment(draws: Draws, sampling_on: bool = True) -> Moment:
                each = max(draws.seconds / max(draws.steps, 1), 1 / (control.pace or 1e99))
                left = each * (goal - draws.steps) if sampling_on else None
                return Moment(traces_of(draws, marginals), draws.steps / goal, left)

            draws = sampling.run.advance(
                total, settings.threads, progress, lambda d: progress.publish(moment(d)), control
            )
            paused = self._pausing and draws.total < total
            last = moment(draws, sampling_on=paused)
            if paused or draws.total < LEAST_DRAWS:
                return sampling, last, None, paused
            progress.publish(last)
            return sampling, last, sampling.summarise(draws, progress), False

        self._jobs.submit(self, work, self._done, self._failed, self._live)
        self.changed.emit()

    def _live(self, moment: Moment) -> None:
        self.moment = moment
        self.moved.emit()

    def _done(self, outcome: tuple[Sampling, Moment, Sample | None, bool]) -> None:
        self._sampling, self.moment, self.sample, paused = outcome
        self.state = "paused" if paused else "idle"
        if paused and not self._pausing:
            return self.stop()
        if self.sample is not None:
            self.problems = self.sample.problems
            total = self.sample.draws.total
            if total != draws_wanted(self.settings) and self.describes(self._document.project):
                self._resize("stopping the run", total)
            elif total != draws_wanted(self.settings):
                # Cut short, so no settings describe it, even if the change is undone.
                self.inputs = object()
        elif not paused:
            self._discard()
            message = (
                f"The run stopped before it had kept {LEAST_DRAWS} draws, so it has no result."
            )
            self.problems = [Problem(message, "note", code="too-few-draws")]
        self.changed.emit()

    def _failed(self, problem: Problem) -> None:
        self._discard()
        note = Problem(
            "The run was cancelled. Stop, unlike Cancel, keeps the draws.", "note", code="cancelled"
        )
        self.problems = [note if problem is CANCELLED else problem]
        self.changed.emit()


def _steps(settings: SamplerSettings) -> int:
    return max(settings.warm_up + draws_wanted(settings) // max(settings.chains, 1), 1)


def _pace(settings: SamplerSettings) -> float | None:
    if settings.watch in _WATCH_SECONDS:
        return _steps(settings) / _WATCH_SECONDS[settings.watch]
    return _STEPS_A_SECOND if settings.watch == "steps" else None
