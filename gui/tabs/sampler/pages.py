"""The Sampler tab's views."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.bayes.settings import IntervalKind
from core.bayes.summary import summary_table
from core.bayes.targets import MEAN_LIFE, SCALE, SHAPE
from core.sampler.comparison import PosteriorComparison
from core.sampler.result import Sample
from core.sampler.traces import Traces
from gui.plots.figure import Figure
from gui.plots.view import PlotView
from gui.tabs.sampler import figures
from gui.tabs.sampler.backdrop import Backdrop
from gui.widgets.fields import Choice
from gui.widgets.layouts import column, row, split
from gui.widgets.result_view import ResultView
from gui.widgets.text import label

_TABLE_SECONDS = 0.12


@dataclass(frozen=True, eq=False)
class Scene:
    """What there is to show. A `stale` run was made for other inputs than the `backdrop`.

    `hurried` says that another scene is on its way, as in a drag.
    """

    backdrop: Backdrop | None
    glimpse: Traces | None
    sample: Sample | None
    method: str
    stale: bool
    hurried: bool

    def marked(self, figure: Figure) -> Figure:
        """Grey, and titled as out of date, if the run is."""
        if not self.stale:
            return figure
        layers = [replace(layer, colour="faint") for layer in figure.layers]
        return replace(figure, title=f"Out of date. {figure.title}", layers=layers)


class Page(QWidget):
    def __init__(self, content: QWidget) -> None:
        super().__init__()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(content)

    def show_scene(self, scene: Scene) -> None:
        """Called after each change, while this page is the one on show."""

    def show_frame(self, scene: Scene) -> None:
        """Called instead for each frame of a run that is going."""
        self.show_scene(scene)


class AnswerPage(Page):
    """The barrel paper's Figure 4, with the figures below it. It never shows a stale run."""

    def __init__(self) -> None:
        self.plots, self.table = (PlotView(), PlotView()), ResultView()
        self._tabled = 0.0
        super().__init__(split((row(*self.plots), 2), (self.table, 1)))

    def show_scene(self, scene: Scene) -> None:
        backdrop = scene.backdrop
        seen, sample = (None, None) if scene.stale else (scene.glimpse, scene.sample)
        shown: list[Figure | None] = [None, None]
        table = sample.conclusions[1] if sample and sample.conclusions else None
        if backdrop:
            shown = [
                figures.posterior_figure(name, backdrop, seen, scene.method)
                for name in (SHAPE, MEAN_LIFE)
            ]
            rows = {sample.label: sample.summary} if sample and sample.summary else {}
            rows["Grid"], prior = backdrop.grid.summary, backdrop.grid.prior
            table = summary_table("Posterior", rows, backdrop.kind, prior.description)
        elif seen:
            shown = [figures.histogram_figure(name, seen, None) for name in list(seen.traces)[:2]]
        for plot, figure in zip(self.plots, [*shown, None], strict=False):
            plot.show_figure(figure)
        if not scene.hurried or time.monotonic() - self._tabled > _TABLE_SECONDS:
            self._tabled = time.monotonic()
            self.table.show_table(table)


class ChainsPage(Page):
    """Traces and histograms of two quantities, and the draws over the contours."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.traces, self.histograms = (PlotView(), PlotView()), (PlotView(), PlotView())
        self.cloud, self._picks = PlotView(), (Choice(), Choice())
        self._names: Sequence[str] = ()
        self._traces_next = False
        for pick, name in zip(self._picks, ("upper_quantity", "lower_quantity"), strict=True):
            pick.setObjectName(name)
            pick.setAccessibleName(name.replace("_", " ").capitalize())
            pick.setMinimumContentsLength(18)
            pick.activated.connect(lambda _: changed())
        first, second = self._picks
        self._picker = row(label("Show", wrap=False), first, label("and", wrap=False), second, None)
        lines = [row((t, 3), (h, 2)) for t, h in zip(self.traces, self.histograms, strict=True)]
        panes = split((column(*lines), 2), (self.cloud, 1), vertical=False)
        super().__init__(column(self._picker, (panes, 1)))

    def show_frame(self, scene: Scene) -> None:
        # Drawing all five plots in one frame would hold the window up, so they take turns.
        self._traces_next = not self._traces_next
        self._draw(scene, traces=self._traces_next, rest=not self._traces_next)

    def show_scene(self, scene: Scene) -> None:
        self._draw(scene, traces=True, rest=True)

    def _draw(self, scene: Scene, traces: bool, rest: bool) -> None:
        seen = scene.glimpse
        backdrop = scene.backdrop if seen is None or MEAN_LIFE in seen.traces else None
        names = tuple(seen.traces) if seen else (SHAPE, SCALE, MEAN_LIFE) if backdrop else ()
        if names != self._names:
            self._names, second = names, 2 if MEAN_LIFE in names else min(1, len(names) - 1)
            for pick, index in zip(self._picks, (0, second), strict=True):
                pick.clear()
                pick.addItems(names)
                pick.setCurrentIndex(index)
        self._picker.setVisible(backdrop is None and len(names) > 2)
        if not names:
            for plot in (*self.traces, *self.histograms, self.cloud):
                plot.show_figure(None)
            return
        upper, lower = (names[pick.currentIndex()] for pick in self._picks)
        for name, trace, histogram in zip(
            (upper, lower), self.traces, self.histograms, strict=True
        ):
            traced = figures.trace_figure(name, seen, backdrop)
            if seen is None:
                x, y = (replace(axis, ticks=()) for axis in (traced.x, traced.y))
                traced = replace(traced, title="Press Start to see the chains move", x=x, y=y)
            if traces:
                trace.show_figure(scene.marked(traced))
            if rest:
                histogram.show_figure(scene.marked(figures.histogram_figure(name, seen, backdrop)))
        if rest:
            cloud = figures.cloud_figure(seen, backdrop, (lower, upper))
            self.cloud.show_figure(scene.marked(cloud))


class DiagnosticsPage(Page):
    def __init__(self) -> None:
        self.verdict, self._good, self._bad = "", label(role="good"), label(role="warning")
        self._waiting = label("Diagnostics appear here when a Metropolis or NUTS run ends.", "note")
        self.plot, self.chains, self.table = PlotView(), ResultView(), ResultView()
        self._panes = split((row((self.plot, 3), (self.chains, 2)), 3), (self.table, 2))
        holder = column(self._waiting, self._good, self._bad, (self._panes, 1000), None)
        super().__init__(holder)
        self._shown: tuple[Sample | None, bool] | None = None

    def show_scene(self, scene: Scene) -> None:
        sample = scene.sample
        if (sample, scene.stale) == self._shown:
            return
        self._shown, mark = (sample, scene.stale), "Out of date. " * scene.stale
        good = sample is not None and sample.verdict.passed and not scene.stale
        self.verdict = "" if sample is None else sample.verdict.sentence
        if sample and scene.stale:
            self.verdict = "These diagnostics are those of a run made with earlier inputs."
        for note, wanted in ((self._good, good), (self._bad, bool(sample) and not good)):
            note.setText(self.verdict)
            note.setVisible(wanted)
        self._waiting.setVisible(sample is None)
        self._panes.setVisible(sample is not None)
        self.plot.show_figure(
            scene.marked(figures.autocorrelation_figure(sample)) if sample else None
        )
        tables = (sample.chains_table(), sample.diagnostics_table()) if sample else (None, None)
        for view, table in zip((self.chains, self.table), tables, strict=True):
            view.show_table(None if table is None else replace(table, title=mark + table.title))

    def release(self) -> None:
        """Lets go of a run's draws, which may be large, while another page is on show."""
        self._shown = None


class ComparisonPage(Page):
    def __init__(self) -> None:
        self.plot, self.table = PlotView(), ResultView()
        super().__init__(split((self.plot, 4), (self.table, 3)))

    def show_comparison(
        self, comparison: PosteriorComparison | None, kind: IntervalKind = "hdi"
    ) -> None:
        self.plot.show_figure(figures.comparison_figure(comparison, kind) if comparison else None)
        self.table.show_table(comparison.table(kind) if comparison else None)
