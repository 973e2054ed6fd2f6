"""The Damage tab: a view for each calculator, and one that ranks clocks."""

from functools import partial

from core.damage.settings import DamageSettings, View
from core.progress import Progress
from core.project.project import Project, Settings
from core.tables.roles.findings import TableFaults
from gui.context import Context
from gui.pages.page import Page
from gui.pages.page_view import PageView
from gui.pages.spec import ViewSpec
from gui.pages.tab import Tab
from gui.tabs.damage.blade_view import BladeView
from gui.tabs.damage.calculator import Calculator
from gui.tabs.damage.clocks_view import ClocksView
from gui.tabs.damage.modes_view import ModesView
from gui.tabs.damage.power_view import PowerView
from gui.tabs.damage.terrain_view import TerrainView
from gui.tabs.damage.tree_view import TreeView
from gui.tabs.damage.wear_view import WearView

_KINDS: dict[View, type[Calculator]] = {
    kind.analysis.key: kind
    for kind in (TreeView, ModesView, WearView, BladeView, PowerView, TerrainView, ClocksView)
}


def _page(kind: type[Calculator], project: Project, progress: Progress) -> Page:
    """The result, or every fault of the tables."""
    if not kind.analysis.has_tables(project):
        return Page(kind.answer_without_tables(project))
    try:
        return kind.analysis.page(project, progress)
    except TableFaults as faults:
        return Page("There is no result until the input is put right.", problems=faults.problems)


class DamageTab(Tab):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.calculators: dict[View, Calculator] = {}
        self._followed: list[Settings | None] = []
        for key, kind in _KINDS.items():
            analysis, arrange = kind.analysis, partial(self._new_calculator, key)
            build = partial(_page, kind)
            self.add_views(
                ViewSpec(analysis.title, build, analysis.inputs, arrange, takes_input=True)
            )

    @property
    def view(self) -> View:
        return list(_KINDS)[self.views.currentIndex()]

    @property
    def calculator(self) -> Calculator:
        return self.calculators[self.view]

    def open_calculator(self, key: View) -> None:
        self.open_view(_KINDS[key].analysis.title)

    def start_afresh(self) -> None:
        super().start_afresh()
        self._followed = []

    def refresh(self, project: Project) -> None:
        self._follow(project)
        self.pages[self.spec.title].arrange()
        self.calculator.sync(project)
        super().refresh(project)

    def completed(self, page: Page) -> Page:
        return self.calculator.completed(page)

    def _new_calculator(self, key: View, view: PageView) -> Calculator:
        controls = self.controls.group(lambda _: self.view == key)
        self.calculators[key] = _KINDS[key](self, controls, view)
        return self.calculators[key]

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
            self.frame.turn_to(list(_KINDS).index(key))
