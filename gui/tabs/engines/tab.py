"""The Engines tab."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from core.engines import source
from core.engines.analysis import EngineAnalysis
from core.engines.inspection import RowReport, inspect_row
from core.engines.remaining.source import has_learnt, life_left_inputs, with_histories
from core.engines.retraining import with_more_training
from core.engines.settings import (
    LOG_TABLE,
    MONITORED_TABLE,
    ChartSettings,
    EngineModel,
    EngineSettings,
    RemainingModel,
)
from core.errors import Problem
from core.formatting import counted
from core.progress import Progress
from core.project.project import Project
from core.tables.table import Table
from gui.context import Context
from gui.importing.flow import import_table
from gui.pages.page import Page
from gui.pages.spec import Needs, ViewSpec
from gui.pages.tab import Tab
from gui.tabs.engines import model_controls, pages
from gui.tabs.engines.arrangements import ChartLayouts, life_layout
from gui.tabs.engines.chart import Chart
from gui.tabs.engines.columns_editor import ColumnsEditor
from gui.tabs.engines.row_panel import RowPanel
from gui.widgets.controls import Controls, Options, bind
from gui.widgets.text import button

WATCH, LIFE, EACH, MODEL, COLUMNS = "Watch list", "Life left", "Each engine", "Model", "Columns"
_NEEDS = (
    "Open or drop an engine log: one row for each reading, with a turbine temperature, the "
    "ambient temperature, the compressor's inlet and outlet pressures, and any other sensors. For "
    "life left alone, any sensors will do."
)
_MODEL_VIEWS = (
    ("layers", "Layers"),
    ("fit", "Terms and fit"),
    ("map", "Variable map"),
    ("checks", "Diagnostics"),
)
_LEARNT = (
    "Life left has been learnt from {} that ran to failure. Now open or drop the log of the "
    "engines that still run."
)


def _inputs(project: Project) -> tuple[Any, ...]:
    return source.engine_inputs(project), project.get(ChartSettings)


def _life_inputs(project: Project) -> tuple[Any, ...]:
    return life_left_inputs(project), project.get(ChartSettings).engine


def _watch_inputs(project: Project) -> tuple[Any, ...]:
    return _inputs(project), life_left_inputs(project)


def _is_training(project: Project) -> bool:
    return source.has_engine_log(project) and not source.is_monitoring(project)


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
        self.columns, self.row_panel = ColumnsEditor(self.document), RowPanel()
        self._layouts = layouts = ChartLayouts(self)
        self._return_to: str | None = None
        self._asked_about: Any = None

        def view(title: str, build: Any, arrange: Any, inputs: Any = _inputs, **more: Any) -> None:
            self.add_views(
                ViewSpec(title, partial(pages.engine_page, build), inputs, arrange, **more)
            )

        view(WATCH, pages.watch_list, layouts.watch_list, _watch_inputs)
        self.add_views(ViewSpec(LIFE, pages.life_left, _life_inputs, life_layout))
        view(
            EACH,
            pages.each_engine,
            layouts.each_engine,
            lambda project: (_inputs(project), layouts.first),
            options=lambda: {"first": layouts.first},
        )
        view(MODEL, pages.model, layouts.model)
        view(COLUMNS, pages.columns, lambda _: self.columns, offered=_is_training, takes_input=True)
        layouts.clicked.connect(self._inspect)
        layouts.dragged.connect(self._train_on)
        layouts.turned.connect(self.update_from_project)
        for title in (WATCH, LIFE):
            self.pages[title].row_selected.connect(partial(self._pick, title))
        self.frame.add_panel(self.row_panel)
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

    def learn_from(self, path: Path | str | None = None) -> None:
        """Learn life left from the logs of engines that ran to failure."""
        import_table(self, self._take_histories, path)

    def needs(self, project: Project) -> Needs | None:
        if source.has_engine_log(project):
            return None
        if has_learnt(project):
            return Needs(_LEARNT.format(counted(project.get(RemainingModel).histories, "engine")))
        return Needs(_NEEDS, ("engines", "engine-life"))

    def start_afresh(self) -> None:
        """A project that has learnt from failed engines opens on the life left."""
        super().start_afresh()
        if has_learnt(self.document.project) and not source.is_monitoring(self.document.project):
            self.frame.turn_to(list(self.pages).index(LIFE))

    def refresh(self, project: Project) -> None:
        if source.has_engine_log(project):
            self.columns.sync(project)
        super().refresh(project)

    def page_shown(self, page: Page) -> None:
        if isinstance(page.result, Problem):
            self._drop_analysis()
            self._turn_to_columns()
            return
        if not isinstance(page.result, pages.Charted):
            self._close_row()
            return
        if (analysis := page.result.analysis) is not self.analysis:
            self._close_row()
            if self.analysis is None or analysis.log.table is not self.analysis.log.table:
                for view in self.pages.values():
                    view.reset_zoom()
        self.analysis, self._asked_about = analysis, None
        self.show_problems((), "keep")
        self.controls.sync(self.document.project)
        title, self._return_to = self._return_to, None
        if title and self.spec.title == COLUMNS:
            self.open_view(title)

    def page_lost(self, refusal: Problem | None) -> None:
        self._drop_analysis()
        if refusal is None:
            self._return_to, self._asked_about, self._layouts.first = None, None, 0
        elif refusal.severity == "error" and self.spec.title != LIFE:
            self._turn_to_columns()

    def _drop_analysis(self) -> None:
        self.analysis = None
        self._close_row()
        self.controls.sync(self.document.project)

    def _turn_to_columns(self) -> None:
        """The cure is usually there. Once for these inputs, so that the user can go elsewhere."""
        project = self.document.project
        if _is_training(project) and (inputs := source.engine_inputs(project)) != self._asked_about:
            self._asked_about = inputs
            if self.spec.title != COLUMNS:
                self._return_to = self.spec.title
                self.open_view(COLUMNS)

    def _add_controls(self) -> None:
        controls, on = self.controls, self.on

        def several(_: Project) -> bool:
            return self.analysis is not None and len(self.analysis.log.engines) > 1

        controls.add(
            button("Open an engine log…", self.open_file), lambda p: not source.is_monitoring(p)
        )
        controls.add(
            button("Monitor a later file…", self.monitor_file),
            lambda project: self.analysis is not None or source.is_monitoring(project),
        )
        controls.add(
            button("Back to the training log", self._stop_monitoring), source.is_monitoring
        )
        controls.hint(_files_text, source.has_engine_log)
        opened = controls.group(source.has_engine_log)
        model_controls.add_as_of(opened, self.document)
        life = opened.group(on(LIFE))
        life.add(button("Learn from failed engines…", self.learn_from))
        model_controls.add_life_controls(life, self.document)

        alarms = opened.group(lambda project: not on(LIFE)(project))
        model_controls.add_training_controls(alarms.group(_is_training), self.document)
        alarms.add(button("Retrain on more rows", self._retrain), self._can_retrain)
        charts = alarms.group(lambda _: self.analysis is not None)
        charts.heading("Charts", lambda p: on(EACH, MODEL)(p) or (several(p) and on(WATCH)(p)))
        self._add_chart_controls(charts, several)
        model_controls.add_restart_controls(alarms.fold("Washes and overhauls"), self.document)
        model_controls.add_search_controls(alarms.fold("Variable search", _is_training))
        model_controls.add_alarm_controls(alarms.fold("Alarm settings"))

    def _add_chart_controls(self, charts: Controls, several: Callable[[Project], bool]) -> None:
        def showing(*names: str) -> Callable[[Project], bool]:
            """On one of these views, or with the Model view showing one of these."""
            return lambda p: (
                self.spec.title in names
                or (self.spec.title == MODEL and p.get(ChartSettings).model_view in names)
            )

        shown = bind(ChartSettings, "model_view")
        charts.choice("Show", shown, _MODEL_VIEWS, beside=True, when=self.on(MODEL))
        fleet = charts.group(lambda p: several(p) and showing(WATCH, "layers")(p))
        fleet.choice("Pick out", bind(ChartSettings, "engine"), self._engine_options, beside=True)
        fleet.check("Overlay the other engines", bind(ChartSettings, "overlay"))
        charts.choice(
            "After layer",
            bind(ChartSettings, "layer"),
            ((1, "1: thermodynamic"), (2, "2: fleet"), (3, "3: engine")),
            beside=True,
            when=showing(EACH, "checks"),
        )
        charts.choice(
            "Residuals",
            bind(ChartSettings, "residuals"),
            (("degrees", "In degrees"), ("studentized", "Studentized")),
            beside=True,
            when=showing(EACH, "layers"),
        )
        for name, where in (("common_scale", "layers"), ("multiples_common_scale", EACH)):
            charts.check("Common scale", bind(ChartSettings, name), when=showing(where))

    def _can_retrain(self, _: Project) -> bool:
        return self.analysis is not None and not self.analysis.scores.training.all()

    def _retrain(self) -> None:
        self.context.edits.apply("retraining on more", with_more_training)

    def _take_histories(self, table: Table) -> None:
        def learn(project: Project, progress: Progress) -> Project:
            return with_histories(project, table, progress)

        self.context.edits.apply("learning life left", learn, partial(self.open_view, LIFE))

    def _engine_options(self, _: Project) -> Options:
        names = self.analysis.log.engines if self.analysis else ()
        return [(None, "Top of the list"), *((name, name) for name in names)]

    def _close_row(self) -> None:
        self.forget("row")
        self.row_panel.hide()

    def _take_log(self, table: Table) -> None:
        self.context.table_read.emit(table, "Engines", None)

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

    def _pick(self, title: str, rank: int) -> None:
        engine = self.pages[title].tables[0].table.columns[0][rank]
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
