"""The Damage tab: the route to its tools, and a view for each."""

from functools import partial

from core.damage.settings import DamageSettings, View
from core.project.project import Project, Settings
from gui.context import Context
from gui.pages.page import Page
from gui.pages.page_view import PageView
from gui.pages.spec import ViewSpec
from gui.pages.tab import Tab
from gui.tabs.damage.calculator import Calculator
from gui.tabs.damage.pages import tool_page
from gui.tabs.damage.views import route
from gui.tabs.damage.views.blade import BladeView
from gui.tabs.damage.views.clocks import ClocksView
from gui.tabs.damage.views.fatigue import FatigueView
from gui.tabs.damage.views.measured import MeasuredView
from gui.tabs.damage.views.modes import ModesView
from gui.tabs.damage.views.power import PowerView
from gui.tabs.damage.views.terrain import TerrainView
from gui.tabs.damage.views.tree import TreeView
from gui.tabs.damage.views.wear import WearView
from gui.widgets.controls import Binding

START = "Which tool?"
# The row of views has a place for each of these groups, and shows one tool of each.
_GROUPS: tuple[tuple[type[Calculator], ...], ...] = (
    (ModesView, TreeView),
    (MeasuredView, WearView, TerrainView, FatigueView, PowerView, BladeView),
    (ClocksView,),
)
_KINDS = {kind.analysis.key: kind for group in _GROUPS for kind in group}
_GROUP_OF = {kind.analysis.key: at for at, group in enumerate(_GROUPS) for kind in group}


class DamageTab(Tab):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.calculators: dict[View, Calculator] = {}
        self._followed: list[Settings | None] = []
        self._offered: list[View] = []
        self._route = route.Route(self.open_calculator)
        self.add_views(
            ViewSpec(
                START,
                lambda *_: Page(route.SENTENCE),
                lambda _: None,
                lambda _: self._route,
                takes_input=True,
            )
        )
        for key, kind in _KINDS.items():
            spec = ViewSpec(
                kind.analysis.title,
                partial(tool_page, kind.analysis),
                kind.analysis.inputs,
                partial(self._new_calculator, key),
                offered=partial(self._is_offered, key),
                takes_input=True,
            )
            self.add_views(spec)
        self.controls.hint(
            "Hours are often the wrong clock. These tools work from the way a part fails, so they "
            "can answer before anything has failed, and hand their result to the Fleet tab.",
            self.on(START),
        )
        tool = Binding("tool", lambda _: self.view, self._choose_tool)
        self.controls.choice(
            "Tool", tool, self._tools, True, when=lambda p: len(self._tools(p)) > 1
        )

    @property
    def view(self) -> View | None:
        """The tool in front. None on the opening view."""
        return [None, *_KINDS][self.views.currentIndex()]

    @property
    def calculator(self) -> Calculator:
        assert self.view
        return self.calculators[self.view]

    def open_calculator(self, key: View) -> None:
        self.open_view(_KINDS[key].analysis.title)

    def start_afresh(self) -> None:
        super().start_afresh()
        self._followed, self._offered = [], []

    def refresh(self, project: Project) -> None:
        self._follow(project)
        self._offered = self._offered or [self._first_in_use(group, project) for group in _GROUPS]
        self.pages[self.spec.title].arrange()
        if self.view:
            self._offered[_GROUP_OF[self.view]] = self.view
        (self.calculator if self.view else self._route).sync(project)
        super().refresh(project)

    def completed(self, page: Page) -> Page:
        return self.calculator.completed(page) if self.view else page

    def _is_offered(self, key: View, _: Project) -> bool:
        return key in self._offered

    @staticmethod
    def _first_in_use(group: tuple[type[Calculator], ...], project: Project) -> View:
        return next((k for k in group if k.analysis.is_filled(project)), group[0]).analysis.key

    def _tools(self, _: Project) -> list[tuple[View, str]]:
        group = _GROUPS[_GROUP_OF[self.view]] if self.view else ()
        return [(kind.analysis.key, kind.analysis.title) for kind in group]

    def _choose_tool(self, project: Project, key: View) -> Project:
        """Looking at another tool is no edit."""
        self.open_calculator(key)
        return project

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
            self.frame.turn_to(1 + list(_KINDS).index(key))
