"""What each view of the tab shows. Built in a worker, and only for the view in front."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.engines.alarms import watch_tables
from core.engines.analysis import EngineAnalysis
from core.engines.fitting import model_tables
from core.engines.settings import ChartSettings
from core.progress import Progress
from core.results import ResultTable
from gui.plots.figure import Figure
from gui.tabs.engines import figures, model_figures
from gui.tabs.engines.chart import Chart

MULTIPLES = 9
"""Small multiples on one page."""


@dataclass(frozen=True, eq=False)
class Sheet:
    plots: Sequence[Chart | Figure] = ()
    tables: Sequence[ResultTable] = ()


@dataclass(frozen=True, eq=False)
class Request:
    """`first` is the rank, from 0, of the first small multiple."""

    analysis: EngineAnalysis
    charts: ChartSettings
    first: int
    progress: Progress

    @property
    def scene(self) -> figures.Scene:
        engine = figures.picked_engine(self.analysis, self.charts.engine)
        return figures.Scene(self.analysis, engine, self.charts.overlay)


def watch_list(request: Request) -> Sheet:
    scene, analysis = request.scene, request.analysis
    return Sheet(
        [figures.drift_chart(scene), figures.spike_chart(scene)],
        [watch_tables.watch_table(analysis)],
    )


def layers(request: Request) -> Sheet:
    stack = figures.layer_charts(request.scene, request.charts)
    return Sheet(figures.stacked(stack, request.analysis.log.degrees))


def each_engine(request: Request) -> Sheet:
    ranks = slice(request.first, request.first + MULTIPLES)
    charts = figures.small_multiples(request.analysis, request.charts, ranks)
    return Sheet([figures.pared(c, False, n >= len(charts) - 3) for n, c in enumerate(charts)])


def diagnostics(request: Request) -> Sheet:
    analysis, layer = request.analysis, request.charts.layer - 1
    return Sheet(
        [
            model_figures.quantile_chart(analysis, layer),
            model_figures.fitted_chart(analysis, layer),
            model_figures.autocorrelation_figure(analysis, layer, request.progress),
        ]
    )


def model(request: Request) -> Sheet:
    fit = request.analysis.model
    return Sheet(
        [model_figures.variance_figure(fit), model_figures.path_figure(fit)],
        [
            model_tables.coefficient_table(fit),
            model_tables.path_table(fit),
            model_tables.variance_table(fit),
            model_tables.own_terms_table(fit),
        ],
    )


def variable_map(request: Request) -> Sheet:
    return Sheet([model_figures.map_figure(request.analysis.model)])


def rows(request: Request) -> Sheet:
    analysis = request.analysis
    return Sheet(
        tables=[
            watch_tables.gap_table(analysis),
            model_tables.set_aside_table(analysis.model),
            watch_tables.alarm_table(analysis),
        ]
    )


def nothing(request: Request) -> Sheet:
    return Sheet()
