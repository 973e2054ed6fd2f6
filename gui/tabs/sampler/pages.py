"""What each view of the Sampler tab shows of the grid and of a run. No Qt."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.bayes.sentences import summary_table
from core.bayes.settings import IntervalKind
from core.bayes.targets import MEAN_LIFE, SCALE, SHAPE
from core.sampler.comparison import PosteriorComparison
from core.sampler.result import Sample
from core.sampler.traces import Traces
from gui.pages.page import Page
from gui.plots.figure import Figure
from gui.tabs.likelihood.pooled import lives_figure
from gui.tabs.models.outlook_figures import sampled_risk_figure
from gui.tabs.sampler import figures
from gui.tabs.sampler.backdrop import Backdrop


@dataclass(frozen=True, eq=False)
class RunScene:
    """What there is to show. A `stale` run was made for other inputs than the `backdrop`."""

    backdrop: Backdrop | None
    traces: Traces | None
    sample: Sample | None
    method: str
    stale: bool

    def marked(self, figure: Figure) -> Figure:
        """Grey, and titled as out of date, if the run is."""
        if not self.stale:
            return figure
        layers = [replace(layer, colour="faint") for layer in figure.layers]
        return replace(figure, title=f"Out of date. {figure.title}", layers=layers)

    @property
    def contours(self) -> Backdrop | None:
        """The backdrop, unless the run is a subject's."""
        return self.backdrop if self.traces is None or MEAN_LIFE in self.traces.series else None

    @property
    def quantities(self) -> tuple[str, ...]:
        """Those that can be traced."""
        if self.traces:
            return tuple(self.traces.series)
        return (SHAPE, SCALE, MEAN_LIFE) if self.backdrop else ()


def answer_page(scene: RunScene) -> Page:
    """The barrel paper's Figure 4, with the figures below it. It never shows a stale run."""
    backdrop = scene.backdrop
    seen, sample = (None, None) if scene.stale else (scene.traces, scene.sample)
    shown: list[Figure] = []
    table = sample.conclusions[1] if sample and sample.conclusions else None
    if backdrop:
        shown = [
            figures.posterior_figure(name, backdrop, seen, scene.method)
            for name in (SHAPE, backdrop.life)
        ]
        rows = {sample.label: sample.summary} if sample and sample.summary else {}
        rows["Grid"], prior = backdrop.grid.summary, backdrop.grid.prior
        table = summary_table("Posterior", rows, backdrop.kind, prior.description)
    elif sample and sample.groups:
        shown = [lives_figure(sample.groups)]
    elif sample and sample.risk:
        shown = [sampled_risk_figure(sample.risk)]
    elif seen:
        shown = [figures.histogram_figure(name, seen, None) for name in list(seen.series)[:2]]
    return Page(figures=shown, tables=[table])


def trace_figures(scene: RunScene, names: Sequence[str]) -> list[Figure]:
    drawn = []
    for name in names:
        traced = figures.trace_figure(name, scene.traces, scene.contours)
        if scene.traces is None:
            x, y = (replace(axis, ticks=()) for axis in (traced.x, traced.y))
            traced = replace(traced, title="Press Start to see the chains move", x=x, y=y)
        drawn.append(scene.marked(traced))
    return drawn


def draw_figures(scene: RunScene, names: Sequence[str]) -> list[Figure]:
    """A histogram of each of two quantities, and their draws over the contours."""
    (upper, lower), seen = names, scene.traces
    drawn = [figures.histogram_figure(name, seen, scene.contours) for name in names]
    drawn.append(figures.cloud_figure(seen, scene.contours, (lower, upper)))
    return [scene.marked(figure) for figure in drawn]


def diagnostics_page(scene: RunScene) -> Page:
    if (sample := scene.sample) is None:
        return Page(aside="Diagnostics appear here when a Metropolis or NUTS run ends.")
    verdict, tables = sample.verdict.sentence, [sample.chains_table(), sample.diagnostics_table()]
    if scene.stale:
        verdict = "These diagnostics are those of a run made with earlier inputs."
        tables = [replace(table, title=f"Out of date. {table.title}") for table in tables]
    drawn = scene.marked(figures.autocorrelation_figure(sample))
    return Page(figures=[drawn], tables=tables, aside=verdict)


def comparison_page(comparison: PosteriorComparison, kind: IntervalKind) -> Page:
    drawn = figures.comparison_figure(comparison, kind)
    return Page(comparison.sentence, [drawn], [comparison.table(kind)], comparison.problems)
