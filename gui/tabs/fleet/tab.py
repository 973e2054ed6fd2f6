"""The Fleet tab."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from core.errors import Problem
from core.fleet.caveats import past_start_problems
from core.fleet.forecasts.register import residual_curve
from core.fleet.settings import UnitRate
from core.fleet.study import FleetStudy, fleet_study, study_inputs
from core.formatting import exact, three_digits
from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data
from gui.context import Context
from gui.tabs.base import Tab
from gui.tabs.fleet.figures import cumulative_figure, period_figure, residual_figure
from gui.tabs.fleet.pages import Page, build_page
from gui.tabs.fleet.panel import FleetPanel
from gui.tabs.fleet.views import PageView
from gui.widgets.text import button


@dataclass(frozen=True, eq=False)
class _Shown:
    """`selected` is the row of the page's first table to select."""

    title: str
    study: FleetStudy
    page: Page
    selected: int


class FleetTab(Tab):
    """Only the view on screen is computed."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.panel = FleetPanel(self.controls, self.document)
        self.pages = {
            "Register": PageView(2, ("Register",), beside=24, first=1),
            "Forecast": PageView(2, ("Failures",)),
            "Sites": PageView(3, ("At the horizon", "Over time")),
            "Fleet size": PageView(1, ("Serviceable units",), beside=9),
            "Spares": PageView(1, ("Spares",)),
            "Inspections": PageView(1, ("Next inspections",), beside=25),
            "Replacement age": PageView(1, ("Best age",), below=2),
            "What if": PageView(2, ("Scenarios",)),
            "Levelling": PageView(1, ("Levelling plan",), beside=25),
        }
        self._shown: _Shown | None = None
        self._site = ""
        for title, view in self.pages.items():
            self.views.addTab(view, title)
        register = self.pages["Register"].tables[0]
        register.row_selected.connect(self._show_unit)
        register.grid.doubleClicked.connect(self._edit_rate)
        self.pages["Sites"].tables[0].row_selected.connect(self._show_site)
        plan = self.pages["Levelling"].tables[0]
        self.panel.levelling.add(
            button("Save the plan…", plan.save),
            when=lambda _: self.panel.showing.view == "Levelling" and len(plan.table) > 0,
        )
        self.document.replaced.connect(self._drop_selection)

    def refresh(self, project: Project) -> None:
        if not has_life_data(project):
            self._drop_selection()
            self.show_empty(
                "A forecast needs life data: the ages of the units that have failed, and of "
                "those still running. Open a table in the Data tab.",
                ("barrels", "fans"),
            )
            return
        title, showing = self.views.tabText(self.views.currentIndex()), self.panel.showing
        if title != showing.view:
            # What a hidden view holds may be for earlier inputs.
            showing.view, self._shown = title, None
            self.pages[title].show_page(None)
            self.forget("main")
            self.forget("unit")
            self.controls.sync(project)

        def work(progress: Progress) -> _Shown:
            study = fleet_study(project, progress)
            page = build_page(title, study, progress)
            # Read last, since the user may select another row while the work runs.
            return _Shown(title, study, page, _row_of(study, page, showing.unit, self._site))

        self.compute((title, study_inputs(project)), work, self._show, failed=self._refused)

    def _refused(self, _: Problem) -> None:
        """The views stay, since the field at fault may show on only one of them."""
        self._shown = None
        self.forget("unit")
        self.show_answer("")
        self.pages[self.panel.showing.view].show_page(None)
        self.show_views()

    def _show(self, shown: _Shown) -> None:
        study, page, view = shown.study, shown.page, self.pages[shown.title]
        self._shown, self.panel.showing.yearly = shown, study.clock.yearly
        self.panel.showing.rate_source = study.rates.source if study.clock.yearly else ""
        self.show_answer(page.sentence)
        self.panel.showing.withdrawn = study.roster.withdrawn
        timeless = shown.title == "Replacement age" or not study.fleet.units
        past = [] if timeless else past_start_problems(study.clock, date.today())
        self.show_problems([*past, *study.problems, *page.problems])
        view.show_page(page)
        if not study.clock.yearly:
            self.panel.ahead.setPlaceholderText(exact(study.usual_ahead))
        if page.register:
            view.select(shown.selected)
            self._show_unit(shown.selected)
        elif page.sites:
            view.select(shown.selected)
            self._show_site(shown.selected)
        elif shown.title == "Register":
            self._drop_selection()
        self.controls.sync(self.document.project)

    def _show_unit(self, row: int) -> None:
        if self._shown is None or self._shown.page.register is None:
            return
        study, entry = self._shown.study, int(self._shown.page.register.order[row])
        showing, plot = self.panel.showing, self.pages["Register"].plots[0]
        showing.unit = study.roster.key(entry)
        showing.unit_name = study.named(entry)
        rate = float(study.rates.values[entry])
        self.panel.unit_rate.setPlaceholderText("none" if np.isnan(rate) else three_digits(rate))
        self.controls.sync(self.document.project)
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

    def _show_site(self, row: int) -> None:
        if self._shown is None or (sites := self._shown.page.sites) is None:
            return
        study, made, self._site = self._shown.study, sites.projections[row], sites.names[row]
        _, each, so_far = self.pages["Sites"].plots
        each.show_figure(period_figure(study, made.forecast.periods, self._site))
        so_far.show_figure(cumulative_figure(study, made, self._site))

    def _drop_selection(self) -> None:
        self.panel.showing.unit, self._site, self._shown = None, "", None


def _row_of(study: FleetStudy, page: Page, unit: UnitRate | None, site: str) -> int:
    """Where the selected unit or site now stands, since an edit can change the ranking."""
    if page.register and unit and (entry := study.roster.find(unit)) is not None:
        return int(np.flatnonzero(page.register.order == entry)[0])
    if page.sites and site in page.sites.names:
        return page.sites.names.index(site)
    return 0
