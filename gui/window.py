"""The main window: the start page and the tabs."""

import importlib

from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QTabBar

from core.examples import EXAMPLES
from gui.context import Context
from gui.section import TABS
from gui.tabs.base import Tab
from gui.widgets.layouts import column
from gui.widgets.messages import MessageBar


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.context = Context(self)
        self.document, self.jobs = self.context.document, self.context.jobs
        self.tabs: dict[str, Tab] = {}
        self.bar = QTabBar(expanding=False, drawBase=False)
        self.bar.setProperty("role", "main")
        for name in TABS:
            self.bar.addTab(name)
        self.pages, self.messages = QStackedWidget(), MessageBar()
        self.setCentralWidget(column(self.bar, self.messages, (self.pages, 1)))
        self.menuBar().addMenu("&File")
        self.bar.tabBarClicked.connect(lambda index: self.show_tab(TABS[index]))
        self.context.tab_wanted.connect(self.show_tab)
        self.context.example_wanted.connect(self.add_example)
        self.context.status.connect(self.statusBar().showMessage)
        self.context.problem.connect(lambda problem: self.messages.show_problems([problem]))

    def show_tab(self, name: str) -> Tab:
        if name not in self.tabs:
            module = importlib.import_module(f"gui.tabs.{name.lower()}.tab")
            self.tabs[name] = getattr(module, f"{name}Tab")(self.context)
            self.pages.addWidget(self.tabs[name])
        self.bar.setCurrentIndex(TABS.index(name))
        self.pages.setCurrentWidget(self.tabs[name])
        return self.tabs[name]

    def add_example(self, key: str) -> None:
        project = self.document.project
        self.jobs.submit(
            "open",
            lambda _: EXAMPLES[key].added_to(project),
            lambda added: self.document.edit("opening an example", added),
            self.context.problem.emit,
        )

    def closeEvent(self, event: QCloseEvent) -> None:
        self.jobs.close()
