"""The Sampler tab's left column."""

from collections.abc import Callable

from PySide6.QtWidgets import QProgressBar

from core.bayes.compound_target import SAMPLED
from core.bayes.settings import (
    ACCEPTANCE_RANGE,
    LEAST_DRAWS,
    MOST_CHAINS,
    MOST_DRAWS,
    MOST_SEED,
    MOST_WARM_UP,
    START_SHAPE_RANGE,
    STEP_RANGE,
    PriorSettings,
    SamplerSettings,
)
from core.formatting import counted, exact, number, percent
from core.life.distributions.families import SHAPED
from core.models.columns import chosen_columns
from core.project.project import Project
from core.records.source import free_columns, has_life_data
from core.sampler.study import is_pooled, is_regression, on_grid
from gui.tabs.likelihood.pooling_controls import add_group_column, add_pooling_terms
from gui.tabs.sampler.runner import Runner
from gui.widgets.controls import Binding, Controls, as_percent, bind
from gui.widgets.fields import Limits
from gui.widgets.layouts import row
from gui.widgets.prior_controls import add_prior_controls
from gui.widgets.reading_control import add_reading_control
from gui.widgets.text import button, label

_NO_RUN = "No run yet. A run draws lives at random, as the data and prior favour them."


def _setting(field: str) -> Binding:
    return bind(SamplerSettings, field)


def _is_life(project: Project) -> bool:
    return project.get(SamplerSettings).target == "life"


def _off_grid(project: Project) -> bool:
    return not on_grid(project)


def _method(project: Project) -> str:
    return project.get(SamplerSettings).method if on_grid(project) else "nuts"


def samples(project: Project) -> bool:
    return _method(project) != "grid"


def _has_regression(project: Project) -> bool:
    return is_regression(project) or (
        has_life_data(project) and bool(chosen_columns(project).terms)
    )


def _has_groups(project: Project) -> bool:
    return is_pooled(project) or (has_life_data(project) and bool(free_columns(project)))


def _targets(project: Project) -> list[tuple[str, str]]:
    family = SHAPED.get(project.get(SamplerSettings).family)
    life = f"One {family.spoken} life" if family else "A life in two parts"
    targets = [("life", life)]
    targets += [("regression", "The regression")] * _has_regression(project)
    return targets + [("pooled", "Pooled groups")] * _has_groups(project)


class RunPanel:
    """The buttons that drive a run, its progress and its time left."""

    def __init__(
        self,
        controls: Controls,
        runner: Runner,
        start: Callable[[], None],
        save: Callable[[], None],
    ) -> None:
        self._runner = runner
        self._start = button("Start", start, primary=True)
        self._pause, self._resume = button("Pause", runner.pause), button("Resume", runner.resume)
        self._stop, self._more = button("Stop", runner.stop), button("Run more", runner.extend)
        self._save = button("Save draws…", save)
        self._stop.setToolTip("Keeps the draws so far")
        self._more.setToolTip("Continues the same chains to twice the draws")
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setFixedHeight(8)
        self._bar.setAccessibleName("Progress of the run")
        self.status = label(role="hint")
        self.status.setObjectName("run_status")
        controls.add(row(self._start, self._pause, self._resume, self._stop))
        controls.add(row(self._more, self._save))
        controls.add(self._bar)
        controls.add(self.status)
        self.show_state(False)

    def show_state(self, can_start: bool) -> None:
        runner, state = self._runner, self._runner.state
        self._start.setEnabled(can_start and state == "idle")
        self._pause.setVisible(state != "paused")
        self._pause.setEnabled(state == "running")
        self._resume.setVisible(state == "paused")
        self._stop.setEnabled(state != "idle")
        self._more.setEnabled(runner.can_extend)
        self._save.setEnabled(runner.sample is not None)
        self.show_progress()

    def show_progress(self) -> None:
        runner, moment = self._runner, self._runner.moment
        if moment is None:
            self._bar.setValue(0)
            self.status.setText("Starting…\n" if runner.state == "running" else _NO_RUN)
            return
        seen = moment.traces
        self._bar.setValue(1000 if runner.sample else round(1000 * moment.fraction))
        done = counted(seen.total, "draw") if seen.total else "Warming up"
        if runner.sample:
            stage = f" in {_duration(runner.sample.draws.seconds)}"
        elif runner.state == "paused":
            stage = ", paused"
        elif moment.seconds_left is None:
            stage = ", now being checked"
        else:
            stage = f", {_duration(max(round(moment.seconds_left), 1))} left"
        diverged = f", {counted(seen.divergences, 'divergence')}" if seen.divergences else ""
        verdict = ""
        if runner.sample:
            verdict = " Checks passed." if runner.sample.verdict.passed else " Checks failed."
        acceptance = f"Acceptance {percent(seen.acceptance)}{diverged}."
        self.status.setText(f"{done}{stage}.\n{acceptance}{verdict}")


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{number(seconds, 2)}\u00a0s"
    return f"{number(seconds / 60, 2)}\u00a0min"


def add_controls(
    controls: Controls, runner: Runner, start: Callable[[], None], save: Callable[[], None]
) -> RunPanel:
    controls.choice(
        "Sample",
        _setting("target"),
        _targets,
        beside=True,
        when=lambda project: len(_targets(project)) > 1,
    )
    add_group_column(groups := controls.group(when=is_pooled))
    add_pooling_terms(groups)
    families = [(name, form.title) for forms in (SHAPED, SAMPLED) for name, form in forms.items()]
    tip = "The form of the life. A lognormal or log-logistic life's shape is 1 / sigma."
    controls.choice("Family", _setting("family"), families, tip=tip, when=_is_life)
    add_reading_control(controls)
    add_prior_controls(controls.group(when=on_grid), lambda p: p.get(SamplerSettings).family)
    controls.heading("Run")
    methods = [("metropolis", "Metropolis"), ("nuts", "NUTS"), ("grid", "Grid only")]
    tip = (
        "The grid gives the answer at once, and a run checks it by another route. Metropolis takes "
        "small random steps. NUTS follows the slope, so each of its draws is worth more."
    )
    controls.choice("Method", _setting("method"), methods, beside=True, tip=tip, when=on_grid)
    controls.hint("A regression is sampled by NUTS, under a weak prior.", when=is_regression)
    controls.hint(
        "A life in two parts is sampled by NUTS, under the forecast's wide prior.",
        when=lambda project: _is_life(project) and _off_grid(project),
    )
    controls.hint("The grid needs no run.", when=lambda project: not samples(project))
    run = controls.group(when=samples)
    size, tip = Limits(LEAST_DRAWS, MOST_DRAWS, whole=True), "The total kept, over all chains."
    run.number("Draws", _setting("draws"), size, tip=tip, when=on_grid)
    run.number("Draws", _setting("regression_draws"), size, tip=tip, when=_off_grid)
    speeds = [
        ("full", "Full speed"),
        ("brisk", "Over 10 seconds"),
        ("slow", "Over a minute"),
        ("steps", "Step by step"),
    ]
    tip = "Slows the run for an audience. The draws are the same."
    run.choice("Watch", _setting("watch"), speeds, beside=True, tip=tip)
    panel = RunPanel(run, runner, start, save)
    tip = "Separate runs from different starts. They must agree for the checks to pass."
    run.number("Chains", _setting("chains"), Limits(1, MOST_CHAINS, whole=True), tip=tip)
    tip = "Steps in which each chain finds its way and tunes itself. They are not kept."
    run.number("Warm-up", _setting("warm_up"), Limits(0, MOST_WARM_UP, whole=True), tip=tip)
    tip = "The same seed gives the same draws."
    run.number("Seed", _setting("seed"), Limits(0, MOST_SEED, whole=True), tip=tip)
    _add_expert_controls(controls.fold("More settings"))
    return panel


def _add_expert_controls(fold: Controls) -> None:
    kinds = [("hdi", "Highest-density"), ("equal-tailed", "Equal-tailed")]
    tip = "The shortest interval, or the one that leaves as much above it as below."
    fold.choice("Intervals", _setting("interval"), kinds, beside=True, tip=tip, when=on_grid)
    walk = fold.group(when=lambda project: _method(project) == "metropolis")
    walks = [("adapted", "Adapted in warm-up"), ("fixed", "Fixed, from a set start")]
    walk.choice("Metropolis step", _setting("walk"), walks)
    fixed = walk.group(when=lambda project: project.get(SamplerSettings).walk == "fixed")
    tip = "The standard deviation of a move in log shape and log scale: 0.15 is about 15 %."
    fixed.number(
        "Step", _setting("step"), Limits(*STEP_RANGE), slider=(0.003, 3), log=True, tip=tip
    )
    fixed.number("Starting shape", _setting("start_shape"), Limits(*START_SHAPE_RANGE))
    scale = fixed.number("Starting scale", _setting("start_scale"), Limits(above=0), blank="")

    def show_default_scale(project: Project) -> None:
        rated = project.get(PriorSettings).rated_life
        scale.setPlaceholderText("oldest age" if rated is None else exact(rated))

    fixed.on_sync(show_default_scale)
    fold.number(
        "Target acceptance (%)",
        as_percent(_setting("target_acceptance")),
        Limits(100 * ACCEPTANCE_RANGE[0], 99.5),
        tip="Higher makes NUTS take shorter steps, which cures divergences.",
        when=lambda project: _method(project) == "nuts",
    )
    tip = "The draws are the same on any number of threads."
    limits = Limits(1, MOST_CHAINS, whole=True)
    fold.number("Threads", _setting("threads"), limits, blank="one a core", tip=tip, when=samples)
