"""The Engines tab."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from PySide6.QtWidgets import QHBoxLayout

from core.engines import source
from core.engines.analysis import EngineAnalysis
from core.engines.inspection import RowReport, inspect_row
from core.engines.logs.questions import Question, open_question
from core.engines.settings import (
    LOG_TABLE,
    MONITORED_TABLE,
    ChartSettings,
    EngineModel,
    EngineSettings,
)
from core.errors import Problem
from core.formatting import counted
from core.progress import Progress
from core.project.project import Project
from core.tables.table import Table
from gui.context import Context
from gui.importing.flow import import_table
from gui.tabs.base import Tab
from gui.tabs.engines import model_controls, pages
from gui.tabs.engines.chart import Chart
from gui.tabs.engines.columns_page import ColumnsPage
from gui.tabs.engines.figures import picked_engine
from gui.tabs.engines.pages import Page
from gui.tabs.engines.row_panel import RowPanel
from gui.tabs.engines.sheets import MULTIPLES, Request, Sheet
from gui.widgets.controls import Options, bind
from gui.widgets.text import button

_NEEDS = (
    "Open or drop an engine log: one row for each reading, with a turbine temperature, the "
    "ambient temperature, the compressor's inlet and outlet pressures, and any other sensors."
)
_MOVE = "Move the log here"
_MISPLACED = f"The Data tab's table looks like an engine log. Click “{_MOVE}” to chart it."


@dataclass(frozen=True, eq=False)
class _Shown:
    analysis: EngineAnalysis
    page: Page
    sheet: Sheet
    first: int
    inputs: Any


def _about(table: Table) -> str:
    name = ", ".join(s.name for s in table.sources) or "Pasted rows"
    synthetic = " Synthetic data." * (table.synthetic and "synthetic" not in name.casefold())
    return f"{name}: {counted(len(table), 'row')}.{synthetic}"


def _files_text(project: Project) -> str:
    if not source.is_monitoring(project):
        return _about(project.tables[LOG_TABLE]) if LOG_TABLE in project.tables else ""
    model = project.get(EngineModel)
    return (
        f"{_about(project.tables[MONITORED_TABLE])} Scored under the kept model, which was trained "
        f"on {model.training} in {model.trained_on or 'an earlier log'}."
    )


class EnginesTab(Tab):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.analysis: EngineAnalysis | None = None
        self.watch, self.layers = pages.WatchPage(), pages.LayersPage()
        self.multiples, self.diagnostics = pages.MultiplesPage(), pages.DiagnosticsPage()
        self.columns, self.row_panel = ColumnsPage(self.document), RowPanel()
        self._pages: dict[str, Page] = {
            "Watch list": self.watch,
            "Layers": self.layers,
            "Each engine": self.multiples,
            "Diagnostics": self.diagnostics,
            "Model": pages.ModelPage(),
            "Variable map": pages.MapPage(),
            "Rows": pages.RowsPage(),
            "Columns": self.columns,
        }
        self._return_to: Page | None = None
        self._last_page: Page | None = None
        self._switching = False
        for title, page in self._pages.items():
            self.views.addTab(page, title)
            page.clicked.connect(self._inspect)
            page.dragged.connect(self._train_on)
        self.watch.engine_chosen.connect(self._pick)
        self.multiples.turned.connect(self.update_from_project)
        layout = cast(QHBoxLayout, self.layout())
        layout.setStretch(1, 7)
        layout.addWidget(self.row_panel, 4)
        self.row_panel.hide()
        self.document.replaced.connect(self._start_afresh)
        self._add_controls()

    def open_file(self, path: Path | str | None = None) -> None:
        """A new log; or, while a kept model is in force, the next file to score under it."""
        if source.is_monitoring(self.document.project):
            self.monitor_file(path)
        else:
            import_table(self, self._take_log, path)

    def monitor_file(self, path: Path | str | None = None) -> None:
        """Keep the model, and score a later file under it."""
        import_table(self, self._take_later, path)

    def refresh(self, project: Project) -> None:
        if self._switching:
            return
        if not source.has_engine_log(project):
            self._start_afresh()
            needs = _MISPLACED if source.log_is_in_data_tab(project) else _NEEDS
            self.show_empty(needs, ["engines"])
            return
        monitoring = source.is_monitoring(project)
        self.columns.sync(project)
        if monitoring:
            self._offer_views(results=True, columns=False)
        page, charts = cast(Page, self.views.currentWidget()), project.get(ChartSettings)
        build, wanted = page.build, self.multiples.first
        inputs = source.engine_inputs(project), charts
        # A view that was hidden during an edit must not show its old sheet as it comes forward.
        if page.inputs != inputs and page is not self._last_page:
            page.show_sheet(Sheet())
        self._last_page = page

        def work(progress: Progress) -> _Shown | Question:
            if not monitoring:
                question = open_question(project.tables[LOG_TABLE], project.get(EngineSettings))
                if question:
                    return question
            analysis = source.engine_analysis(project, progress)
            first = min(wanted, (len(analysis.log.engines) - 1) // MULTIPLES * MULTIPLES)
            sheet = build(Request(analysis, charts, first, progress))
            return _Shown(analysis, page, sheet, first, inputs)

        self.compute((inputs, page, wanted), work, self._show, failed=self._refused)

    def _add_controls(self) -> None:
        controls = self.controls

        def training(project: Project) -> bool:
            return source.has_engine_log(project) and not source.is_monitoring(project)

        def on(*shown: Page) -> Any:
            return lambda _: self.views.currentWidget() in shown

        def several(_: Project) -> bool:
            return self.analysis is not None and len(self.analysis.log.engines) > 1

        controls.add(
            button("Open an engine log…", self.open_file), lambda p: not source.is_monitoring(p)
        )
        controls.add(button(_MOVE, self._move_log, primary=True), source.log_is_in_data_tab)
        controls.add(
            button("Monitor a later file…", self.monitor_file),
            lambda project: self.analysis is not None or source.is_monitoring(project),
        )
        controls.add(
            button("Back to the training log", self._stop_monitoring), source.is_monitoring
        )
        controls.hint(_files_text, source.has_engine_log)
        model_controls.add_training_controls(controls.group(training), self.document)
        model_controls.add_search_controls(controls.fold("Variable search", training))
        model_controls.add_alarm_controls(controls.fold("Alarm settings", source.has_engine_log))

        charts = controls.group(lambda _: self.analysis is not None)
        charts.heading(
            "Charts",
            lambda p: (
                on(self.layers, self.multiples, self.diagnostics)(p)
                or (several(p) and on(self.watch)(p))
            ),
        )
        fleet = charts.group(lambda p: several(p) and on(self.watch, self.layers)(p))
        fleet.choice("Pick out", bind(ChartSettings, "engine"), self._engine_options, beside=True)
        fleet.check("Overlay the other engines", bind(ChartSettings, "overlay"))
        charts.choice(
            "After layer",
            bind(ChartSettings, "layer"),
            ((1, "1: thermodynamic"), (2, "2: fleet"), (3, "3: engine")),
            beside=True,
            when=on(self.multiples, self.diagnostics),
        )
        stacked = charts.group(on(self.layers, self.multiples))
        stacked.choice(
            "Residuals",
            bind(ChartSettings, "residuals"),
            (("degrees", "In degrees"), ("studentized", "Studentized")),
            beside=True,
        )
        for name, page in (
            ("common_scale", self.layers),
            ("multiples_common_scale", self.multiples),
        ):
            stacked.check("Common scale", bind(ChartSettings, name), when=on(page))

    def _engine_options(self, _: Project) -> Options:
        names = self.analysis.log.engines if self.analysis else ()
        return [(None, "Top of the list"), *((name, name) for name in names)]

    def _show(self, result: _Shown | Question) -> None:
        if isinstance(result, Question):
            self._refused()
            self.show_answer(result.sentence)
            self.columns.ask(result)
            return
        if result.analysis is not self.analysis:
            self._close_row()
            if self.analysis is None or result.analysis.log.table is not self.analysis.log.table:
                self._reset_zoom()
        self.analysis = result.analysis
        self.show_answer(result.analysis.sentence)
        self.show_problems(result.analysis.problems)
        result.page.show_sheet(result.sheet, result.inputs)
        self.show_problems((), "keep")
        if result.page is self.watch:
            engine = picked_engine(result.analysis, self.document.project.get(ChartSettings).engine)
            self.watch.mark([line.engine for line in result.analysis.watch.engines].index(engine))
        if result.page is self.multiples:
            self.multiples.show_place(result.first, len(result.analysis.log.engines))
        self._offer_views(results=True, columns=not result.analysis.later)
        if self._return_to:
            page, self._return_to = self._return_to, None
            self.views.setCurrentWidget(page)
        self.controls.sync(self.document.project)

    def _refused(self, _: Problem | None = None) -> None:
        """Only the columns are left on show, since the cure is usually there."""
        self._drop_results()
        self.show_answer("")
        if source.is_monitoring(self.document.project):
            self._show_instead("Monitor another file, or go back to the training log.", ())
        else:
            if self.views.currentWidget() is not self.columns:
                self._return_to = cast(Page, self.views.currentWidget())
            self._offer_views(results=False, columns=True)
            self.show_views()
        self.controls.sync(self.document.project)

    def _offer_views(self, results: bool, columns: bool) -> None:
        # Qt moves from view to view as they are hidden, and none of those moves is the user's.
        self._switching = True
        wanted = {
            page: columns if page is self.columns else results for page in self._pages.values()
        }
        for page in (page for page, shown in wanted.items() if shown):
            self.views.setTabVisible(self.views.indexOf(page), True)
        if not wanted[cast(Page, self.views.currentWidget())]:
            self.views.setCurrentWidget(self.watch if results else self.columns)
        for page in (page for page, shown in wanted.items() if not shown):
            self.views.setTabVisible(self.views.indexOf(page), False)
        self._switching = False

    def _drop_results(self) -> None:
        self.analysis = None
        self._close_row()
        for page in self._pages.values():
            page.show_sheet(Sheet())

    def _start_afresh(self) -> None:
        self.forget("keep")
        self._drop_results()
        self._offer_views(results=True, columns=False)
        self._return_to, self.multiples.first = None, 0

    def _reset_zoom(self) -> None:
        for page in self._pages.values():
            for plot in page.plots:
                plot.reset_view()

    def _close_row(self) -> None:
        self.forget("row")
        self.row_panel.hide()

    def _take_log(self, table: Table) -> None:
        self._start_afresh()
        self.document.edit(
            "opening an engine log", source.with_engine_log(self.document.project, table)
        )

    def _move_log(self) -> None:
        if source.log_is_in_data_tab(project := self.document.project):
            self.document.edit("moving the engine log", source.with_log_from_data_tab(project))

    def _take_later(self, table: Table) -> None:
        project = self.document.project

        def model_in_force(progress: Progress) -> EngineModel:
            if source.is_monitoring(project):
                return project.get(EngineModel)
            return source.engine_analysis(project, progress).model

        def keep(model: EngineModel) -> None:
            monitored = source.with_monitored_log(self.document.project, table, model)
            self.document.edit("monitoring a later file", monitored)

        self.compute(table, model_in_force, keep, "keep")

    def _stop_monitoring(self) -> None:
        self.document.edit(
            "leaving the later file", source.without_monitored_log(self.document.project)
        )

    def _pick(self, engine: str) -> None:
        self.document.change("choice of engine", ChartSettings, engine=engine)

    def _train_on(self, low: float, high: float) -> None:
        # A drag is no finer than a pixel, so further digits would only be noise in the fields.
        places = max(1 - math.floor(math.log10(high - low)), 0) if high > low else 6
        self.document.change(
            "change of the training period",
            EngineSettings,
            training="period",
            training_from=float(round(low, places)),
            training_to=float(round(high, places)),
        )

    def _inspect(self, chart: Chart, click: tuple[float, float, float, float]) -> None:
        if (analysis := self.analysis) is None:
            return

        def work(_: Progress) -> RowReport | None:
            position = chart.nearest(*click)
            return None if position is None else inspect_row(analysis, position)

        self.compute(object(), work, self.row_panel.show_report, "row")
