"""Opening and saving projects, and never leaving one without asking."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from core.examples import Example
from core.progress import Progress
from core.project.project import Project
from core.project.settings import ViewSettings
from core.project.storage import SUFFIX, open_project, save_project
from gui.autosave import Autosave, Orphan
from gui.context import Context
from gui.preferences import Preferences
from gui.widgets.saving import ask_save_path

_BUTTON = QMessageBox.StandardButton
Then = Callable[[], object]


class ProjectFiles(QObject):
    """`opened` follows the opening of a saved project; `listed`, a change to those on offer."""

    opened = Signal()
    listed = Signal()

    def __init__(
        self,
        window: QWidget,
        context: Context,
        preferences: Preferences,
        place: Callable[[], ViewSettings],
    ) -> None:
        """`place()` gives the view in front, which is saved with the project."""
        super().__init__(window)
        self._place = place
        self._window, self._context, self._preferences = window, context, preferences
        self._document = context.document
        self.autosave = Autosave(context)
        self._as_read: Project | None = None

    def after_asking(self, then: Then) -> None:
        """Go on at once if nothing is unsaved, and otherwise only as the user decides."""
        if not self._document.modified:
            then()
            return
        choices: dict[str, Then] = {
            # Asked again, in case more was changed while the file was being written.
            "Save": lambda: self.save(lambda: self.after_asking(then)),
            "Discard": then,
        }
        self._ask(f"Save the changes to “{self._document.title or 'Untitled'}”?", choices)

    def _ask(self, question: str, choices: Mapping[str, Then]) -> None:
        """The first choice is the safe one and the default, and the second gives something up."""
        box = QMessageBox(self._window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setWindowTitle("Wearout")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(question)
        box.setStandardButtons(_BUTTON.Save | _BUTTON.Discard | _BUTTON.Cancel)
        box.setDefaultButton(_BUTTON.Save)
        acts = dict(zip((_BUTTON.Save, _BUTTON.Discard), choices.values(), strict=True))
        for which, text in zip(acts, choices, strict=True):
            box.button(which).setText(text)

        def answered() -> None:
            if act := acts.get(box.standardButton(box.clickedButton())):
                act()

        box.finished.connect(answered)
        box.open()

    def new(self, then: Then) -> None:
        self._replace(lambda _: Project(), then)

    def start(
        self, load: Callable[[Progress], Project], then: Then, title: str, on_disk: bool
    ) -> None:
        """A new project from a table. One that is `on_disk` is no loss until it is changed."""

        def started() -> None:
            self._as_read = self._document.project if on_disk else None
            then()

        self._replace(load, started, title=title, saved=False)

    def open(self, path: Path) -> None:
        def opened() -> None:
            self._remember(path)
            self.opened.emit()

        self._replace(lambda progress: open_project(path, progress), opened, path=path)

    def open_example(self, example: Example, then: Then) -> None:
        self._replace(lambda _: example.added_to(Project()), then, title=example.title)

    def recover(self, orphan: Orphan) -> None:
        def recovered() -> None:
            self.autosave.adopt(orphan)
            self.listed.emit()
            self.opened.emit()

        title = f"{orphan.title.removesuffix(' (recovered)')} (recovered)"
        self._replace(lambda p: open_project(orphan.path, p), recovered, title=title, saved=False)

    def save(self, then: Then | None = None) -> None:
        path, displaced = self._document.path, self._document.displaced
        if path is None:
            self.save_as(then)
        elif displaced:
            self._ask(
                f"“{path.name}” holds {', '.join(displaced)}, which you have replaced with other "
                "data. Keep it, and save this work as a new project?",
                {
                    "Save as new…": lambda: self.save_as(then),
                    "Overwrite": lambda: self.save_to(path, then),
                },
            )
        else:
            self.save_to(path, then)

    def save_as(self, then: Then | None = None) -> None:
        name = self._document.title or "Project"
        if path := ask_save_path(self._window, name, {SUFFIX: "Wearout project"}):
            self.save_to(path, then)

    def save_to(self, path: Path, then: Then | None = None) -> None:
        project, history = self._document.project, self._document.history
        placed = project.with_settings(self._place())

        def saved(_: None) -> None:
            self._remember(path)
            self._context.status.emit(f"Saved {path.name}")
            if self._document.history is history:
                self._document.mark_saved(project, path)
                self.autosave.write()
                if then:
                    then()

        self._context.jobs.submit(
            ("save", path),
            lambda p: save_project(placed, path, p),
            saved,
            self._context.problem.emit,
        )

    def _remember(self, path: Path) -> None:
        self._preferences.remember(path)
        self.listed.emit()

    def _replace(
        self,
        load: Callable[[Progress], Project],
        then: Then,
        path: Path | None = None,
        title: str = "",
        saved: bool = True,
    ) -> None:
        def start() -> None:
            given_up = self._document.project

            def loaded(project: Project) -> None:
                if self._document.project is not given_up and self._document.modified:
                    self._replace(load, then, path, title, saved)
                    return
                self._as_read = None
                self._document.open(project, path, title, saved)
                then()

            self._context.jobs.submit("open", load, loaded, self._context.problem.emit)

        if self._document.project is self._as_read:
            start()
        else:
            self.after_asking(start)
