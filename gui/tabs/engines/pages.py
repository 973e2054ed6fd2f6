"""What each view of the tab shows. Built in a worker, and only for the view in front."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from core.engines import source
from core.engines.alarms import watch_tables
from core.engines.analysis import EngineAnalysis
from core.engines.fitting import model_tables
from core.engines.logs.questions import open_question
from core.engines.settings import LOG_TABLE, ChartSettings, EngineSettings
from core.progress import Progress
from core.project.project import Project
from gui.pages.page import Page
from gui.plots.figure import Figure
from gui.tabs.engines import figures, model_figures
from gui.tabs.engines.chart import Chart

MULTIPLES = 9
"""Small multiples on one page."""


@dataclass(frozen=True, eq=False)
class Charted:
    """A page's result. `charts` are its leading figures, in which a row can be clicked."""

    analysis: EngineAnalysis
    charts: Sequence[Chart]
    first: int


@dataclass(frozen=True, eq=False)
class ChartRequest:
    """`first` is the rank, from 0, of the first small multiple."""

    analysis: EngineAnalysis
    charts: ChartSettings
    first: int
    progress: Progress

    @property
    def subject(self) -> figures.ChartSubject:
        engine = figures.picked_engine(self.analysis, self.charts.engine)
        return figures.ChartSubject(self.analysis, engine, self.charts.overlay)


def engine_page(
    build: Callable[[ChartRequest], Page], project: Project, progress: Progress, first: int = 0
) -> Page:
    """A view's page under the tab's one answer. If a question is open, that is the result."""
    if not source.is_monitoring(project):
        question = open_question(project.tables[LOG_TABLE], project.get(EngineSettings))
        if question:
            return Page(question.message, result=question)
    analysis = source.engine_analysis(project, progress)
    first = min(first, (len(analysis.log.engines) - 1) // MULTIPLES * MULTIPLES)
    page = build(ChartRequest(analysis, project.get(ChartSettings), first, progress))
    result = Charted(analysis, page.result or (), first)
    return replace(page, sentence=analysis.sentence, problems=analysis.problems, result=result)


def _charted(charts: Sequence[Chart], *further: Figure) -> Page:
    return Page(figures=[*(chart.figure for chart in charts), *further], result=charts)


def watch_list(request: ChartRequest) -> Page:
    subject, analysis = request.subject, request.analysis
    return replace(
        _charted([figures.drift_chart(subject), figures.spike_chart(subject)]),
        tables=[watch_tables.watch_table(analysis)],
        selected=[line.engine for line in analysis.watch.engines].index(subject.engine),
    )


def layers(request: ChartRequest) -> Page:
    stack = figures.layer_charts(request.subject, request.charts)
    return _charted(figures.stacked(stack, request.analysis.log.degrees))


def each_engine(request: ChartRequest) -> Page:
    ranks = slice(request.first, request.first + MULTIPLES)
    charts = figures.small_multiples(request.analysis, request.charts, ranks)
    return _charted([figures.pared(c, False, n >= len(charts) - 3) for n, c in enumerate(charts)])


def diagnostics(request: ChartRequest) -> Page:
    analysis, layer = request.analysis, request.charts.layer - 1
    return _charted(
        [
            model_figures.quantile_chart(analysis, layer),
            model_figures.fitted_chart(analysis, layer),
        ],
        model_figures.autocorrelation_figure(analysis, layer, request.progress),
    )


def model(request: ChartRequest) -> Page:
    fit = request.analysis.model
    return Page(
        figures=[model_figures.variance_figure(fit), model_figures.path_figure(fit)],
        tables=[
            model_tables.coefficient_table(fit),
            model_tables.path_table(fit),
            model_tables.variance_table(fit),
            model_tables.own_terms_table(fit),
        ],
    )


def variable_map(request: ChartRequest) -> Page:
    return Page(figures=[model_figures.map_figure(request.analysis.model)])


def rows(request: ChartRequest) -> Page:
    analysis = request.analysis
    return Page(
        tables=[
            watch_tables.gap_table(analysis),
            model_tables.set_aside_table(analysis.model),
            watch_tables.alarm_table(analysis),
        ]
    )


def columns(request: ChartRequest) -> Page:
    """The view is an editor, which follows the project."""
    return Page()
