"""The Damage tab: a view for each calculator, and one that ranks clocks."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

from core.damage.settings import DamageSettings, View
from core.errors import Problem
from core.progress import Progress
from core.project.project import Project, Settings
from core.tables.roles.findings import TableFaults
from gui.context import Context
from gui.tabs.base import Tab
from gui.tabs.damage.analyses import Analysis
from gui.tabs.damage.blade_view import BladeView
from gui.tabs.damage.calculator import EDIT_CHANNEL, Calculator
from gui.tabs.damage.clocks_view import ClocksView
from gui.tabs.damage.modes_view import ModesView
from gui.tabs.damage.power_view import PowerView
from gui.tabs.damage.terrain_view import TerrainView
from gui.tabs.damage.tree_view import TreeView
from gui.tabs.damage.wear_view import WearView
from gui.widgets.layouts import column

_KINDS: dict[View, type[Calculator]] = {
    kind.analysis.key: kind
    for kind in (TreeView, ModesView, WearView, BladeView, PowerView, TerrainView, ClocksView)
}
_CRITICALITY = ("tree", "modes")


def _outcome(analysis: Analysis, project: Project, progress: Progress) -> tuple[Any, Any]:
    """The result with its figures, or None with every fault of the tables."""
    try:
        result = analysis.compute(project, progress)
    except TableFaults as faults:
        return None, faults.problems
    return result, analysis.figures(result)


class DamageTab(Tab):
    """A calculator is built when it is first shown, and only the one in front computes."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.calculators: dict[View, Calculator] = {}
        self._holders = {key: column() for key in _KINDS}
        self._shown: View | None = None
        self._followed: list[Settings | None] = []
        self._opening = False
        self._criticality = QTabWidget()
        self.views.addTab(self._criticality, "Criticality")
        for key, kind in _KINDS.items():
            pages = self._criticality if key in _CRITICALITY else self.views
            pages.addTab(self._holders[key], kind.analysis.title)
        self._criticality.currentChanged.connect(self.update_from_project)
        self.document.replaced.connect(self._project_replaced)

    @property
    def view(self) -> View:
        page: QWidget = self.views.currentWidget()
        page = self._criticality.currentWidget() if page is self._criticality else page
        return next(key for key, holder in self._holders.items() if holder is page)

    @property
    def calculator(self) -> Calculator:
        key = self.view
        if key not in self.calculators:
            controls = self.controls.group(lambda _: self.view == key)
            self.calculators[key] = _KINDS[key](self, controls)
            layout = self._holders[key].layout()
            assert layout is not None
            layout.addWidget(self.calculators[key])
        return self.calculators[key]

    def open_view(self, key: View) -> None:
        self._turn_to(key)
        self.update_from_project()

    def refresh(self, project: Project) -> None:
        if self._opening:
            return
        self._follow(project)
        calculator = self.calculator
        if self._shown != self.view:
            self._shown = self.view
            self._drop_results(calculator)
            self.controls.sync(project)
        self.show_views()
        calculator.sync(project)
        analysis = calculator.analysis
        if analysis.has_tables(project):
            work = partial(_outcome, analysis, project)
            show = partial(self._show, calculator)
            self.compute(analysis.inputs(project), work, show, failed=lambda _: show((None, ())))
        else:
            self._drop_results(calculator)
            self.show_answer(calculator.answer_without_tables(project))

    def _follow(self, project: Project) -> None:
        """Turn to the view that a project opens on, or that a newly added example asks for.

        Settings that were met before come from undo or redo, which leave the view alone.
        """
        asked = project.settings.get(DamageSettings.SECTION)
        if any(asked is met for met in self._followed):
            return
        key = project.get(DamageSettings).view
        if not self._followed and not (key and _KINDS[key].analysis.has_tables(project)):
            key = next((k for k, kind in _KINDS.items() if kind.analysis.is_filled(project)), key)
        self._followed = [*self._followed[-500:], asked]
        if key:
            self._turn_to(key)

    def _turn_to(self, key: View) -> None:
        self._opening = True
        if key in _CRITICALITY:
            self._criticality.setCurrentWidget(self._holders[key])
        self.views.setCurrentWidget(
            self._criticality if key in _CRITICALITY else self._holders[key]
        )
        self._opening = False

    def _project_replaced(self) -> None:
        self.context.jobs.cancel(EDIT_CHANNEL)
        self._followed, self._shown = [], None

    def _drop_results(self, calculator: Calculator) -> None:
        self.forget("main")
        self.show_answer("")
        calculator.clear()

    def _show(self, calculator: Calculator, outcome: tuple[Any, Any]) -> None:
        result, rest = outcome
        if result is None:
            calculator.clear(rest)
            self.show_answer(f"There is no result{' until the input is put right' * bool(rest)}.")
        else:
            calculator.show_result(result, rest)
            self.show_answer(result.sentence)
        problems = rest if result is None else result.problems
        # One fault that is marked at several cells is listed once.
        self.show_problems(Problem(p.message, p.severity, code=p.code) for p in problems)
