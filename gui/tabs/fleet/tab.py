"""The Fleet tab."""

import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from core.errors import Problem
from core.fleet.back_test.track_record import TrackRecord, track_inputs, track_record
from core.fleet.back_test.wording import qualifier
from core.fleet.forecasts.register import Register, residual_curve
from core.fleet.forecasts.sites import SiteOutlook
from core.fleet.settings import FleetSettings, UnitRate
from core.fleet.study import FleetStudy, fleet_study, study_inputs
from core.formatting import exact, three_digits
from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data, life_inputs, life_roles, role_column
from gui.context import Context
from gui.pages.arrangements import PlotsOverTables, plots_beside_tables
from gui.pages.page import Page
from gui.pages.page_view import Arrangement, PageView
from gui.pages.spec import Needs, ViewSpec
from gui.pages.tab import Tab
from gui.tabs.fleet.back_test import qualified
from gui.tabs.fleet.figures import cumulative_figure, period_figure, residual_figure
from gui.tabs.fleet.panel import FleetPanel
from gui.tabs.fleet.views import (
    HOW_SURE,
    MAINTENANCE,
    SITES,
    SPARES,
    VIEWS,
    WHAT_IF,
    page_with_caveats,
)
from gui.widgets.layouts import row
from gui.widgets.text import button

_NEEDS = Needs(
    "A forecast needs life data: the ages of the units that have failed, and of those still "
    "running. Open a table in the Data tab.",
    ("barrels", "fans"),
)
_PAUSE_STEPS, _PAUSE_STEP_SECONDS = 8, 0.05


@dataclass(frozen=True, eq=False)
class _Forecasted:
    """`rows` is what the rows of the page's first table stand for, where one can be selected."""

    study: FleetStudy
    rows: Register | SiteOutlook | None


def _register(view: PageView) -> QWidget:
    plots = [*view.new_plots(1), *view.new_plots(1, of_selection=True)]
    return plots_beside_tables(view, plots, (10, 24))


def _sites(view: PageView) -> QWidget:
    plots = [*view.new_plots(1), *view.new_plots(2, of_selection=True)]
    titles = {0: "At the horizon", 1: "Over time"}
    return PlotsOverTables(view, titles, row(*((plot, 1) for plot in plots)))


def _maintenance(view: PageView) -> QWidget:
    titles = {"Cost-optimal replacement age": "Replacement age"}
    return plots_beside_tables(view, view.new_plots(2), (12, 22), titles)


_ARRANGEMENTS: dict[str, Arrangement] = {
    SPARES: _register,
    SITES: _sites,
    MAINTENANCE: _maintenance,
    WHAT_IF: lambda view: PlotsOverTables(view, {0: "Scenarios"}),
}


def _has_sites(project: Project) -> bool:
    chosen = project.get(FleetSettings).site_column
    return has_life_data(project) and bool(chosen or role_column(project, "group"))


class FleetTab(Tab):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.panel = FleetPanel(self.controls, self.document)
        self._site = ""
        self._record: tuple[object, TrackRecord | None] = None, None
        for title in VIEWS:
            build, arrange = partial(self._build, title), _ARRANGEMENTS.get(title, PlotsOverTables)
            spec = ViewSpec(title, build, study_inputs, arrange)
            self.add_views(replace(spec, offered=_has_sites) if title == SITES else spec)
        self.pages[SPARES].row_selected.connect(self._show_row)
        self.pages[SPARES].row_activated.connect(self._edit_rate)
        self.pages[SITES].row_selected.connect(self._show_row)
        self.panel.levelling.add(
            button("Save the plan…", lambda: self.pages[WHAT_IF].tables[1].save()),
            when=lambda p: self.on(WHAT_IF)(p) and bool(self.page and self.page.tables[1:]),
        )

    def needs(self, project: Project) -> Needs | None:
        return None if has_life_data(project) else _NEEDS

    def view_opened(self) -> None:
        self.panel.showing.view = self.spec.title
        self.forget("unit")

    def page_lost(self, refusal: Problem | None) -> None:
        self.forget("unit")
        self.panel.showing.linked = False
        if refusal is None:
            self.panel.showing.unit, self._site = None, ""
        self.controls.sync(self.document.project)

    def completed(self, page: Page) -> Page:
        data, record = self._record
        applies = data == life_inputs(self.document.project) and self.spec.title != HOW_SURE
        if not (applies and qualifier(record)):
            return page
        selected = _row_of(page.result, self.panel.showing.unit, self._site)
        return replace(qualified(page, record), selected=selected)

    def page_shown(self, page: Page) -> None:
        self._check_the_past(self.document.project)
        study, showing = page.result.study, self.panel.showing
        showing.yearly = study.clock.yearly
        showing.rate_source = study.rates.source if study.clock.yearly else ""
        showing.withdrawn = study.inventory.withdrawn
        showing.linked = study.life.linked is not None
        if not study.clock.yearly:
            self.panel.ahead.setPlaceholderText(exact(study.usual_ahead))
        if (selected := self.pages[self.spec.title].selected) is not None:
            self._show_row(selected)
            return
        if self.spec.title == SPARES:
            showing.unit = None
        self.controls.sync(self.document.project)

    def _build(self, title: str, project: Project, progress: Progress) -> Page:
        study = fleet_study(project, progress)
        page = page_with_caveats(title, project, study, progress)
        made = _Forecasted(study, page.result)
        return replace(
            page,
            # Questions lead, so that their buttons show.
            problems=sorted(page.problems, key=lambda problem: len(problem.cures) < 2),
            # Read last, since the user may select another row while the work runs.
            selected=_row_of(made, self.panel.showing.unit, self._site),
            result=made,
        )

    def _check_the_past(self, project: Project) -> None:
        """On a channel of its own, so that no forecast waits. The last record stands meanwhile."""
        data = life_inputs(project)
        renewing = self._record[0] == data

        def work(progress: Progress) -> TrackRecord | None:
            # A drag that changes the life cancels this at each step, before it has cost anything.
            for _ in range(_PAUSE_STEPS * renewing):
                time.sleep(_PAUSE_STEP_SECONDS)
                progress.check()
            return track_record(project, progress)

        def show(record: TrackRecord | None) -> None:
            before, self._record = qualifier(self._record[1]), (data, record)
            if before or qualifier(record):
                self.redraw()

        if life_roles(project).has("date", "inspection_age", "in_service"):
            self.compute(track_inputs(project), work, show, "past")

    def _show_row(self, at: int) -> None:
        if self.page is None:
            return
        study, rows = self.page.result.study, self.page.result.rows
        if isinstance(rows, Register):
            self._show_unit(study, int(rows.order[at]))
        elif isinstance(rows, SiteOutlook):
            self._show_site(study, rows, at)
        self.controls.sync(self.document.project)

    def _show_unit(self, study: FleetStudy, entry: int) -> None:
        showing, plot = self.panel.showing, self.pages[SPARES].plots[1]
        showing.unit = study.inventory.key(entry)
        showing.unit_name = study.named(entry)
        rate = float(study.rates.values[entry])
        self.panel.unit_rate.setPlaceholderText("none" if np.isnan(rate) else three_digits(rate))
        self.compute(
            (study, entry),
            lambda _: residual_figure(study, residual_curve(study, entry)),
            plot.show_figure,
            "unit",
            failed=lambda _: plot.show_figure(None),
        )

    def _edit_rate(self) -> None:
        self.panel.unit_rate.setFocus()
        self.panel.unit_rate.selectAll()

    def _show_site(self, study: FleetStudy, sites: SiteOutlook, at: int) -> None:
        made, self._site = sites.projections[at], sites.names[at]
        _, each, so_far = self.pages[SITES].plots
        each.show_figure(period_figure(study, made.forecast.periods, self._site))
        so_far.show_figure(cumulative_figure(study, made, self._site))


def _row_of(made: _Forecasted, unit: UnitRate | None, site: str) -> int | None:
    """Where the selected unit or site now stands, since an edit can change the ranking."""
    rows = made.rows
    if (
        isinstance(rows, Register)
        and unit
        and (entry := made.study.inventory.find(unit)) is not None
    ):
        return int(np.flatnonzero(rows.order == entry)[0])
    if isinstance(rows, SiteOutlook) and site in rows.names:
        return rows.names.index(site)
    return None if rows is None else 0
