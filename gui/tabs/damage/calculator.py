"""What the views of the Damage tab have in common."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar, Protocol

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from core.damage.forms import Form
from core.damage.link import (
    MOST_SCATTER,
    NO_STATUS,
    Clock,
    has_failure_level,
    linked_clock,
    with_damage_as_age,
)
from core.damage.settings import DamageSettings, FailureSettings, View
from core.damage.severity.classes import names_in, starting_table
from core.errors import Problem
from core.project.project import Project
from core.records.source import has_life_data
from core.tables.roles.findings import CellProblem
from core.tables.roles.reader import LARGEST
from gui.context import Context
from gui.pages.page import Page
from gui.pages.page_view import PageView
from gui.tabs.damage.analyses import Analysis
from gui.tabs.damage.captions import CAPTIONS, SCATTER
from gui.tabs.damage.input_tables import InputTables
from gui.widgets.controls import Binding, Controls, Options, as_percent, bind
from gui.widgets.fields import Limits
from gui.widgets.layouts import column, row, split
from gui.widgets.text import button, label

POSITIVE = Limits(above=0, high=LARGEST)
FINITE = Limits(low=-LARGEST, high=LARGEST)
_MOST_OPTIONS = 500
Change = Callable[[Project], Project]


class Host(Protocol):
    """The tab, as a calculator sees it."""

    context: Context

    def open_calculator(self, key: View) -> None: ...


class Calculator(QStackedWidget):
    """The input tables, plots, results and formula of one analysis, or an offer while it is empty.

    A subclass names its analysis, adds its controls, and may arrange the parts its own way.
    """

    analysis: ClassVar[Analysis]
    needs: ClassVar[str]
    examples: ClassVar[dict[str, Change]]
    plot_widths: ClassVar[tuple[int, ...]] = (1,)
    table_widths: ClassVar[tuple[int, int]] = (1, 1)
    short_titles: ClassVar[dict[str, str]] = {}

    def __init__(self, host: Host, controls: Controls, view: PageView) -> None:
        super().__init__()
        self.host, self.document, self.controls = host, host.context.document, controls
        self.edits = host.context.edits
        self.result: Any = None
        self._first_fault: CellProblem | None = None
        self._needs_result: list[QWidget] = []
        self.plots = view.new_plots(len(self.plot_widths))
        self.results = view.new_shelf(self.short_titles)
        self.inputs = InputTables(self.analysis.forms, self.edit) if self.analysis.forms else None
        lead = label(self.needs, "lead")
        lead.setAlignment(Qt.AlignmentFlag.AlignCenter)
        offers = [
            row(None, button(f"Example: {title}", partial(self._load, example)), None)
            for title, example in self.examples.items()
        ]
        starts = row(None, *self.ways_to_start(), None)
        self._offer = column(
            None, row(None, (lead, 4), None), *offers, starts, None, self._formula()
        )
        self._working = column((self.arranged(), 1), self._formula())
        self.addWidget(self._offer)
        self.addWidget(self._working)
        self.add_controls(controls)
        for form in self.analysis.forms:
            self._add_column_choices(form)
        self._to_fault = controls.add(button("Go to the first fault", self._go_to_fault))
        self._view = view
        view.shown.connect(self._page_changed)
        self._page_changed()

    def add_controls(self, controls: Controls) -> None:
        raise NotImplementedError

    def arranged(self) -> QWidget:
        assert self.inputs
        below = split(
            *zip((self.inputs, self.results), self.table_widths, strict=True), vertical=False
        )
        return split((row(*zip(self.plots, self.plot_widths, strict=True)), 11), (below, 9))

    def ways_to_start(self) -> list[QWidget]:
        assert self.inputs
        form = self.analysis.forms[0]
        return [
            label(f"Your own “{form.title}”:", wrap=False),
            button("Type a table", partial(self.start_blank, form)),
            button("Import…", partial(self.inputs.import_file, form)),
            button("Paste table", partial(self.inputs.paste, form)),
        ]

    def sync(self, project: Project) -> None:
        filled = self.analysis.has_tables(project)
        self.setCurrentWidget(self._working if filled else self._offer)
        if self.inputs:
            self.inputs.sync(project)

    def completed(self, page: Page) -> Page:
        return page

    def follow_result(self) -> None:
        """`result` has changed. It is None while the inputs are at fault."""

    def _page_changed(self) -> None:
        page = self._view.page or Page()
        self.result = page.result
        self._mark(page.problems)
        self.follow_result()
        self.controls.sync(self.document.project)

    def _mark(self, problems: Sequence[Problem]) -> None:
        faults = (
            p
            for p in problems
            if isinstance(p, CellProblem) and (p.severity == "error" or p.code == "blank-cell")
        )
        self._first_fault = next((p for p in faults if p.column is not None), None)
        self._to_fault.setVisible(bool(self._first_fault and self.inputs))
        for widget in self._needs_result:
            widget.setEnabled(self.result is not None)
        if self.inputs:
            self.inputs.mark(problems)

    def edit(self, step: str, change: Change) -> None:
        """A quick change. The project then opens on this view, as the last one worked in."""
        project = self.document.project
        if not (changed := change(project)).same_as(project):
            self.document.edit(step, changed.with_settings(DamageSettings(self.analysis.key)))

    def start_blank(self, form: Form) -> None:
        self.edit("new table", lambda project: form.filled(project, starting_table(project, form)))

    def bound(self, field: str) -> tuple[str, Binding]:
        """The caption and binding of one of the analysis's settings."""
        assert self.analysis.settings
        return CAPTIONS[self.analysis.key][field], bind(self.analysis.settings, field)

    def names_in(self, project: Project, form: Form, role: str) -> list[tuple[str, str]]:
        """A column's names as options."""
        return [(name, name) for name in names_in(project, form, role)]

    def unit_options(self, names: Sequence[str], automatic: str) -> Options:
        return [(None, automatic), *((name, name) for name in names[:_MOST_OPTIONS])]

    def add_action(self, controls: Controls, text: str, clicked: Callable[[], object]) -> QWidget:
        """A button that is enabled only while there is a result."""
        self._needs_result.append(controls.add(button(text, clicked, primary=True)))
        return self._needs_result[-1]

    def add_link(
        self,
        controls: Controls,
        text: str,
        clock: Clock,
        statuses: Callable[[Any], object],
        before: Callable[[Controls], object] | None = None,
    ) -> None:
        """The button that makes this calculator's result the age. `statuses` reads a result's.

        `before` adds the calculator's own fields.
        """

        def send() -> None:
            knows_life = clock == "measured" or has_failure_level(self.document.project, clock)
            self.edits.apply(
                "sending ages to the Data tab",
                lambda project, progress: with_damage_as_age(project, clock, progress),
                partial(self.host.context.tab_wanted.emit, "Fleet" if knows_life else "Data"),
            )

        def hint(project: Project) -> str:
            if linked_clock(project) == clock:
                return "The other tabs follow every change here."
            replaces = "It replaces the table in Data; Undo brings that back."
            parts = [NO_STATUS] * (self.result is not None and statuses(self.result) is None)
            return " ".join(parts + [replaces] * has_life_data(project))

        controls.heading("Forecast")
        if before:
            before(controls)
        controls.number(
            SCATTER,
            as_percent(bind(FailureSettings, "scatter")),
            Limits(low=1, high=100 * MOST_SCATTER),
            tip="Half of all units fail by a damage of 1, or by your threshold. This is the "
            "standard deviation about that, over the mean. Failures on record correct both.",
            when=lambda project: has_failure_level(project, clock),
        )
        self.add_action(controls, text, send)
        controls.hint(hint, when=lambda project: bool(hint(project)))

    def _formula(self) -> QWidget:
        formula = label(self.analysis.formula, "formula")
        formula.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        return formula

    def _load(self, example: Change) -> None:
        self.edits.apply("opening an example", lambda project, _: example(project))

    def _go_to_fault(self) -> None:
        if self.inputs and self._first_fault:
            self.inputs.go_to(self._first_fault)

    def _add_column_choices(self, form: Form) -> None:
        fold = self.controls.fold(f"Columns: {form.title}", lambda p: form.key in p.tables)

        def options(project: Project) -> list[tuple[str, str]]:
            names = project.tables[form.key].names if form.key in project.tables else ()
            return [("", "None"), *((name, name) for name in names)]

        def binding(role: str) -> Binding:
            return Binding(
                f"{form.key}.{role}",
                lambda project: form.columns(project).get(role, ""),
                lambda project, name: form.choosing(project, role, name),
            )

        for role in form.roles:
            fold.choice(role.title, binding(role.key), options, beside=True)
