"""The main window: the start page, the tabs, and the ways between them."""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import astuple
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QFileDialog, QMainWindow, QStackedWidget, QTabBar, QWidget

from core.errors import Problem
from core.examples import EXAMPLES
from core.project.settings import ViewSettings
from core.project.storage import SUFFIX
from core.tables.options import SUFFIXES
from gui.autosave import Orphan
from gui.briefing.deck import with_view_added
from gui.briefing.dialog import SlidesDialog
from gui.briefing.stage import Briefing, Start
from gui.context import Context
from gui.help.about import AboutDialog
from gui.help.manual import ManualWindow
from gui.importing.opener import TableOpener
from gui.menus import build_menus
from gui.pages.caveats import Caveats
from gui.pages.tab import Tab
from gui.preferences import Preferences
from gui.project_files import ProjectFiles
from gui.report.dialog import ReportDialog
from gui.section import TABS, load_analysis, used_tabs
from gui.start_page import StartPage
from gui.status_bar import StatusBar
from gui.theme import theme
from gui.tours.guide import TourBar
from gui.tours.routes import tour_of
from gui.widgets.layouts import column, row
from gui.widgets.text import button

PAGES = ("Start", *TABS)
_OPENABLE = f"Tables and projects (*{' *'.join((SUFFIX, *SUFFIXES))})"


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.context, self.preferences = Context(self), Preferences.load()
        self.document, self.jobs = self.context.document, self.context.jobs
        theme.apply(self.preferences.look)
        self.files = ProjectFiles(self, self.context, self.preferences, self._place)
        self.opener = TableOpener(self)
        self.tabs: dict[str, Tab] = {}
        self.briefing: Briefing | None = None
        self.manual: ManualWindow | None = None
        self._may_close = False
        self._state_before_briefing = self.windowState()

        self.bar = QTabBar(expanding=False, drawBase=False)
        self.bar.setProperty("role", "main")
        for name in PAGES:
            self.bar.addTab(name)
        self.bar.currentChanged.connect(self._page_chosen)
        self.start, self._loading = StartPage(), QWidget()
        self.pages, self.messages = QStackedWidget(), Caveats()
        self.pages.addWidget(self.start)
        self.pages.addWidget(self._loading)
        self._notice = row((self.messages, 1), button("Dismiss", self._dismiss))
        self._notice.setContentsMargins(10, 0, 10, 0)
        self._came_from, self._back = "", button("Back", lambda: self.show_tab(self._came_from))
        self.tour = TourBar(self, self.context, self.show_tab)
        self._add_slide = button("Add to briefing", self.add_to_briefing)
        self._add_slide.setEnabled(False)
        shortcuts = (
            self._back,
            self._add_slide,
            button("Slides…", self.show_slides),
            button("Report…", self.show_report),
        )
        self._top = row((self.bar, 1), *shortcuts)
        self._top.setContentsMargins(0, 0, 10, 0)
        # The notice goes below, where it moves neither the tabs nor their rows of views.
        self._bottom = column(self.opener.bar, self.tour)
        self.setCentralWidget(column(self._top, (self.pages, 1), self._notice, self._bottom))
        self._notice.hide()
        self._back.hide()
        self.setStatusBar(StatusBar(self.context))
        self.setAcceptDrops(True)
        build_menus(self)
        self._connect()
        self._offer_files()

    def _connect(self) -> None:
        self.context.tab_wanted.connect(self.show_tab)
        self.pages.currentChanged.connect(lambda: self._add_slide.setEnabled(bool(self._view)))
        self.context.visit_wanted.connect(self._visit)
        self.document.replaced.connect(self._back.hide)
        self.context.example_wanted.connect(self._add_example)
        self.context.problem.connect(self.show_problem)
        self.messages.cure_chosen.connect(self.context.edits.cure)
        self.messages.cure_chosen.connect(self._dismiss)
        self.document.changed.connect(self._show_title)
        self.document.replaced.connect(self._dismiss)
        self.document.replaced.connect(self.end_briefing)
        self.files.listed.connect(self._offer_files)
        self.files.opened.connect(self._show_first_used_tab)
        self.document.saved.connect(self._show_title)
        self.start.open_wanted.connect(self.choose_files)
        self.start.paste_wanted.connect(self.paste_table)
        self.start.help_wanted.connect(lambda: self.show_help("tutorial"))
        self.start.project_wanted.connect(self.files.open)
        self.start.example_wanted.connect(self.open_example)
        self.start.tour_wanted.connect(self.start_tour)
        self.start.recovery_wanted.connect(self.files.recover)
        self.start.discard_wanted.connect(self._discard)
        self._show_title()

    @property
    def page_name(self) -> str:
        return PAGES[self.bar.currentIndex()]

    def show_start(self) -> None:
        self.bar.setCurrentIndex(0)

    def show_tab(self, name: str, then: Callable[[Any], object] | None = None) -> None:
        """A tab is built when first shown, after a worker has loaded the code it computes with."""
        self.end_briefing()
        self.bar.blockSignals(True)
        self.bar.setCurrentIndex(PAGES.index(name))
        self.bar.blockSignals(False)
        if name == self._came_from:
            self._back.hide()

        def show(_: object = None) -> None:
            if name not in self.tabs:
                module = importlib.import_module(f"gui.tabs.{name.lower()}.tab")
                self.tabs[name] = getattr(module, f"{name}Tab")(self.context)
                self.pages.addWidget(self.tabs[name])
            if self.page_name == name and self.briefing is None:
                self.pages.setCurrentWidget(self.tabs[name])
            if then:
                then(self.tabs[name])

        if name in self.tabs:
            show()
        else:
            self.pages.setCurrentWidget(self._loading)
            self.jobs.submit(object(), lambda _: load_analysis(name), show, self._not_loaded)

    def _visit(self, name: str) -> None:
        self._came_from = self.page_name
        self._back.setText(f"Back to {self._came_from}")
        self._back.show()
        self.show_tab(name)

    def _not_loaded(self, problem: Problem) -> None:
        self.show_start()
        self.show_problem(problem)

    def _page_chosen(self, index: int) -> None:
        if index:
            self.show_tab(PAGES[index])
        else:
            self.pages.setCurrentWidget(self.start)

    def _place(self) -> ViewSettings:
        tab = self.tabs.get(self.page_name)
        return ViewSettings(self.page_name, tab.spec.title) if tab else ViewSettings()

    def _show_first_used_tab(self) -> None:
        """Or the view in which the project was saved, if that has something to show."""
        project = self.document.project
        name, view = astuple(project.get(ViewSettings))

        def show(used: list[str]) -> None:
            if name in used:
                self.show_tab(name, lambda tab: view in tab.pages and tab.open_view(view))
            else:
                self.show_tab(used[0] if used else "Data")

        self.jobs.submit("first tab", lambda _: used_tabs(project), show, self.show_problem)

    def choose_files(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(self, "Open", "", f"{_OPENABLE};;All files (*)")
        self.open_files([Path(name) for name in names])

    def open_files(self, paths: Sequence[Path]) -> None:
        """A project, or tables, which go to the tab that answers them."""
        if not paths:
            return
        self._dismiss()
        projects = [path for path in paths if path.suffix.lower() == SUFFIX]
        if projects and len(paths) > 1:
            self.show_problem(Problem("Open a project on its own.", "error", code="open-alone"))
        elif projects:
            self.files.open(projects[0])
        else:
            self.opener.open(paths)

    def paste_table(self) -> None:
        self._dismiss()
        self.opener.paste()

    def start_views_afresh(self) -> None:
        """Another table has come into the open project."""
        self._dismiss()
        for tab in self.tabs.values():
            tab.start_afresh()
            tab.update_from_project()

    def open_example(self, key: str) -> None:
        self.files.open_example(EXAMPLES[key], lambda: self.show_tab(EXAMPLES[key].tour[0]))

    def start_tour(self, key: str) -> None:
        self.files.open_example(EXAMPLES[key], lambda: self.tour.start(tour_of(key)))

    def _add_example(self, key: str) -> None:
        """Into the open project, as one step that can be undone."""
        example = EXAMPLES[key]
        self.context.edits.apply("opening an example", lambda project, _: example.added_to(project))

    def step_view(self, by: int) -> None:
        if isinstance(tab := self.pages.currentWidget(), Tab):
            tab.frame.step(by)

    @property
    def _view(self) -> tuple[str, str] | None:
        """The tab and the view on show."""
        tab = self.pages.currentWidget()
        return (self.page_name, tab.spec.title) if isinstance(tab, Tab) else None

    def add_to_briefing(self) -> None:
        if shown := self._view:
            self.context.edits.apply(
                "adding a slide",
                partial(with_view_added, tab=shown[0], view=shown[1]),
                partial(self.context.status.emit, f"“{shown[1]}” is now the briefing's last slide"),
            )

    def show_slides(self) -> None:
        dialog = SlidesDialog(self, self.context)
        dialog.presented.connect(self._brief)
        dialog.open()

    def toggle_briefing(self) -> None:
        if self.briefing is None:
            self._brief(self._view or 0)
        else:
            self._briefing_left(*self.briefing.view_shown)

    def _brief(self, start: Start) -> None:
        self.end_briefing()
        self.tour.end()
        self._state_before_briefing = self.windowState()
        self.briefing = Briefing(self.context, start)
        self.briefing.left.connect(self._briefing_left)
        self.pages.addWidget(self.briefing)
        self.pages.setCurrentWidget(self.briefing)
        self._show_frame(False)
        self._dismiss()
        self.showFullScreen()
        self.briefing.setFocus()

    def _briefing_left(self, name: str, view: str) -> None:
        self.end_briefing()
        if name in TABS:
            self.show_tab(name, lambda tab: view in tab.pages and tab.open_view(view))

    def end_briefing(self) -> None:
        if self.briefing is None:
            return
        briefing, self.briefing = self.briefing, None
        briefing.stop()
        self._page_chosen(self.bar.currentIndex())
        self.pages.removeWidget(briefing)
        briefing.deleteLater()
        self._show_frame(True)
        self._notice.setVisible(bool(self.messages.problems))
        self.setWindowState(self._state_before_briefing)

    def _show_frame(self, shown: bool) -> None:
        for part in (self.menuBar(), self._top, self._bottom, self.statusBar()):
            part.setVisible(shown)

    def show_report(self) -> None:
        ReportDialog(self, self.context).open()

    def show_help(self, page: str | None = None) -> None:
        self.manual = self.manual or ManualWindow(self)
        own = "slides" if self.briefing else self.page_name.lower().replace("start", "index")
        self.manual.show_page(page or own)

    def show_about(self) -> None:
        AboutDialog(self).open()

    def set_look(self, look: str) -> None:
        self.preferences.look = look
        self.preferences.save()
        theme.apply(look)

    def show_problem(self, problem: Problem) -> None:
        self.messages.show_problems([problem, *self.messages.problems[:1]])
        self._notice.setVisible(self.briefing is None)

    def _dismiss(self) -> None:
        self.messages.show_problems(())
        self._notice.hide()

    def _show_title(self) -> None:
        star = " *" if self.document.modified else ""
        name = (
            f"{self.document.title or 'Untitled'}{star} – " if self.document.title or star else ""
        )
        self.setWindowTitle(f"{name}Wearout".replace("[*]", "[*][*]"))

    def _offer_files(self) -> None:
        self.start.offer(self.preferences.recent, self.files.autosave.orphans())

    def _discard(self, orphan: Orphan) -> None:
        orphan.discard()
        self._offer_files()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        wanted = self.page_name in ("Start", "Data") and self.briefing is None
        if wanted and event.matches(QKeySequence.StandardKey.Paste):
            self.paste_table()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_files([Path(u.toLocalFile()) for u in event.mimeData().urls() if u.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.document.modified and not self._may_close:
            event.ignore()
            self.files.after_asking(self._close_anyway)
            return
        self.jobs.close()
        self.files.autosave.close()
        if self.manual:
            self.manual.close()

    def _close_anyway(self) -> None:
        self._may_close = True
        self.close()
