"""The Depot tab."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from core.damage.forms import MODES
from core.damage.settings import DamageSettings, ModeSettings
from core.depot.handing_on import criticality_table, with_part_lives
from core.depot.orders.roles import ORDERS, PARTS
from core.depot.results.demand import DemandResult
from core.depot.results.hurts import Hurts
from core.depot.results.repairs import RepairResult
from core.depot.results.replaced import ReplacedPart
from core.depot.results.stock import StockResult
from core.depot.settings import DepotSettings
from core.depot.source import (
    SCHEMAS,
    DepotKind,
    with_blank_list,
    with_depot_table,
)
from core.depot.study import what_hurts
from core.errors import Problem
from core.export import save_workbook
from core.progress import Progress
from core.project.origin import synthetic_label
from core.project.project import Project
from core.project.settings import ReportSettings
from core.records.events.reading import REPAIRS
from core.tables.table import Table
from gui.context import Context
from gui.importing.flow import import_table
from gui.pages.arrangements import PlotsOverTables, plots_beside_tables
from gui.pages.page import Page
from gui.pages.page_view import Arrangement
from gui.pages.spec import Needs, ViewSpec
from gui.pages.tab import Tab
from gui.tabs.depot import pages
from gui.tabs.depot.panel import DepotPanel, DepotShowing, has_orders
from gui.tabs.depot.section import is_used
from gui.tabs.depot.tables_dialog import DepotTablesDialog
from gui.widgets.controls import Controls
from gui.widgets.layouts import row
from gui.widgets.saving import save_as
from gui.widgets.text import button, label

HURTS, PART, DEMAND, BUY = "What hurts", "One part", "Demand", "What to buy"
_NEEDS = Needs(
    "Open a log of work orders: a row for each job, with its date, asset and part or description. "
    "A plain repair history opens here too, as does a table of demand rates and prices.",
    ("depot",),
)
_ARRANGEMENTS: dict[str, Arrangement] = {
    HURTS: lambda view: plots_beside_tables(view, view.new_plots(2), (10, 13)),
    BUY: lambda view: plots_beside_tables(view, view.new_plots(1), (10, 14)),
}


def _with_criticality(project: Project, progress: Progress) -> Project:
    measure = what_hurts(project, progress).measure
    project = MODES.filled(project, criticality_table(project, progress))
    project = project.changing(DamageSettings, view="modes")
    return project.changing(ModeSettings, rank_by="count" if measure == "events" else measure)


class DepotTab(Tab):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.panel = DepotPanel(self.document)
        self.tables = DepotTablesDialog(self, context, self.open_file)
        self._hurts: Hurts | None = None
        self.controls.add(
            button("Open work orders…", self.open_file, True), lambda p: not is_used(p)
        )
        self.controls.add(
            button("Type in demand rates…", partial(self._edit_list, "parts")),
            lambda p: not is_used(p),
        )
        self.panel.part_choice(self.controls.group(self.on(PART, DEMAND)))
        ranked, chosen = pages.inputs_of("measure", priced=True), ("part", "measure")
        self._add(HURTS, pages.hurts_page, ranked, self._hurts_fields, has_orders)
        inputs = pages.inputs_of(*chosen, "of_cost")
        self._add(PART, pages.part_page, inputs, self._part_fields, _has_log)
        inputs = pages.inputs_of(*chosen, "days", "level", "by", "demand_factor", priced=True)
        self._add(DEMAND, pages.demand_page, inputs, self.panel.demand, has_orders)
        aims = "aim", "budget", "target", "confidence", "lead_days", "demand_factor"
        inputs = pages.inputs_of(*aims, "days", "level", priced=True)
        self._add(BUY, pages.stock_page, inputs, self._stock_fields, _can_stock)
        self._table_buttons(self.controls.group(is_used))
        self.panel.reading(self.controls.fold("How the log is read", has_orders))
        self.pages[HURTS].row_selected.connect(self._mark_row)
        self.pages[HURTS].row_activated.connect(self._look_into_row)
        self.pages[DEMAND].row_selected.connect(self._choose_row)
        self._row = 0
        self.start_afresh()

    def open_file(self, kind: DepotKind | None = None, path: Path | None = None) -> None:
        """Without a `kind`, the table is taken for what it looks like."""
        import_table(self, partial(self.open_table, kind=kind), path)

    def open_table(self, table: Table, kind: DepotKind | None = None) -> None:
        def opened() -> None:
            tables = self.document.project.tables
            first = {ORDERS.key: HURTS, REPAIRS.key: PART, PARTS.key: BUY}
            for view in (view for key, view in first.items() if tables.get(key) is table):
                self.open_view(view)

        self.context.edits.apply(
            "opening a table",
            lambda project, p: with_depot_table(project, table, kind, None, p),
            opened,
        )

    def needs(self, project: Project) -> Needs | None:
        return None if is_used(project) else _NEEDS

    def start_afresh(self) -> None:
        """A project that has prices opens on its decision."""
        super().start_afresh()
        if PARTS.key in self.document.project.tables:
            self.frame.turn_to(list(self.pages).index(BUY))

    def page_lost(self, refusal: Problem | None) -> None:
        if refusal is None:
            self.panel.showing, self._hurts = DepotShowing(), None
        self.panel.showing.has_lives = self.panel.showing.priced = False
        self.tables.show_outcome(None, refusal)
        self.controls.sync(self.document.project)

    def page_shown(self, page: Page) -> None:
        (result, hurts), showing = page.result, self.panel.showing
        if hurts and not (
            self._hurts and (self._hurts.reading, showing.measure) == (hurts.reading, hurts.measure)
        ):
            self.panel.list_parts(hurts.parts.names[hurts.parts.by(hurts.measure)].tolist())
            showing.measures, showing.measure = list(hurts.parts.totals), hurts.measure
        self._hurts, showing.reading = hurts, hurts and hurts.reading
        showing.priced = isinstance(result, StockResult)
        showing.has_lives = isinstance(result, ReplacedPart) and result.records is not None
        showing.has_cost = (
            isinstance(result, RepairResult) and result.study.whole.history.cost is not None
        )
        if isinstance(result, RepairResult | ReplacedPart):
            showing.replaced = isinstance(result, ReplacedPart)
            showing.part = (
                result.name if isinstance(result, ReplacedPart) else result.part
            ) or None
        elif isinstance(result, DemandResult):
            showing.part = str(result.forecast.orders.parts[result.order[page.selected or 0]])
        elif isinstance(result, StockResult):
            showing.currency = result.needs.parts.currency
            showing.lacks_lead = bool(result.needs.assumed_lead.any())
            showing.most_useful = result.plan.options.most_useful or 1.0
        self.tables.show_outcome(showing.reading, None)
        self.controls.sync(self.document.project)

    def _add(
        self,
        title: str,
        build: Callable[[Project, Progress], Page],
        inputs: Callable[[Project], object],
        fields: Callable[[Controls], None],
        possible: Callable[[Project], bool],
    ) -> None:
        """An empty tab lists every view, and shows the fields of none."""
        view = ViewSpec(
            title,
            partial(pages.with_ranking, build),
            inputs,
            _ARRANGEMENTS.get(title, PlotsOverTables),
            controls=lambda controls: fields(controls.group(is_used)),
            offered=lambda project: possible(project) or not is_used(project),
        )
        self.add_views(view)

    def _hurts_fields(self, controls: Controls) -> None:
        self.panel.hurts(controls)
        controls.add(button("Send the top five to Damage", self._send_to_damage))

    def _part_fields(self, controls: Controls) -> None:
        self.panel.one_part(controls)
        lives = controls.group(lambda _: self.panel.showing.has_lives)
        for tab in ("Likelihood", "Fleet"):
            lives.add(button(f"Open its lives in {tab}", partial(self._send_lives, tab)))

    def _stock_fields(self, controls: Controls) -> None:
        self.panel.stock(controls)
        controls.add(
            button("Save the order…", self._save_order, True), lambda _: self.panel.showing.priced
        )

    def _table_buttons(self, controls: Controls) -> None:
        controls.heading("Tables")
        log = button("Open another…", self.open_file), button("Columns…", self._show_log)
        controls.add(row(*((one, 1) for one in log)))
        lists: tuple[tuple[DepotKind, str, Callable[[Project], bool]], ...] = (
            ("parts", "Prices", _can_stock),
            ("assets", "Assets", has_orders),
        )
        for kind, title, when in lists:
            load, edit = (
                button("Open…", partial(self.open_file, kind)),
                button("Edit…", partial(self._edit_list, kind)),
            )
            load.setObjectName(f"open {kind}")
            edit.setObjectName(f"edit {kind}")
            controls.add(row((label(title), 1), load, edit), when)
        naming = (
            button(text, partial(self.tables.open_at, name))
            for text, name in (("Merge names…", "merges"), ("Keywords…", "keywords"))
        )
        controls.add(row(*((one, 1) for one in naming)), has_orders)

    def _show_log(self) -> None:
        tables = self.document.project.tables
        self.tables.open_at(next(kind for kind, schema in SCHEMAS.items() if schema.key in tables))

    def _edit_list(self, kind: DepotKind) -> None:
        schema, show = SCHEMAS[kind], partial(self.tables.open_at, kind)
        if schema.key in self.document.project.tables:
            show()
        else:
            step = f"new {schema.title.lower()}"
            self.context.edits.apply(
                step, lambda project, p: with_blank_list(project, schema, p), show
            )

    def _mark_row(self, at: int) -> None:
        self._row = at

    def _look_into_row(self) -> None:
        if self._row < len(parts := self.panel.showing.parts):
            self._choose_part(parts[self._row][0])
            self.open_view(PART)

    def _choose_row(self, at: int) -> None:
        if self.page:
            result = self.page.result[0]
            self._choose_part(result.forecast.orders.parts[result.order[at]])

    def _choose_part(self, name: str) -> None:
        if name != self.document.project.get(DepotSettings).part:
            self.document.edit(
                "choice of part", self.document.project.changing(DepotSettings, part=name)
            )

    def _send_lives(self, tab: str) -> None:
        visit = partial(self.context.visit_wanted.emit, tab)
        self.context.edits.apply("sending a part's lives", with_part_lives, visit)

    def _send_to_damage(self) -> None:
        visit = partial(self.context.visit_wanted.emit, "Damage")
        self.context.edits.apply("sending parts to Damage", _with_criticality, visit)

    def _save_order(self) -> None:
        project = self.document.project
        marking = " | ".join(
            filter(None, [project.get(ReportSettings).marking, synthetic_label(project)])
        )

        def write(path: Path, progress: Progress) -> None:
            page = pages.stock_page(project, progress)
            save_workbook([page.result.order_table, *page.listed], path, marking, progress)

        save_as(self, "Order", {".xlsx": "Excel workbook"}, write)


def _has_log(project: Project) -> bool:
    return has_orders(project) or REPAIRS.key in project.tables


def _can_stock(project: Project) -> bool:
    return has_orders(project) or PARTS.key in project.tables
