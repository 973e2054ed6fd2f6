"""The one way in for a table, whether it is opened, dropped or pasted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from core.errors import Problem
from core.opening.kinds import KINDS
from core.progress import Progress
from core.project.project import Project
from core.tables.table import Table
from core.wording import quoted
from gui.importing.kind_bar import KindBar

if TYPE_CHECKING:
    from core.opening.arrival import Arrival
    from gui.window import MainWindow

Then = Callable[[], object]


@dataclass(frozen=True, eq=False)
class _Placed:
    """The project `before` the table came, and as first `guessed`. `tab` is the one to show."""

    arrival: "Arrival"
    before: Project
    guessed: Project
    project: Project
    tab: str


def _recognise(table: Table, chosen: str, tab: str, progress: Progress) -> "Arrival":
    # Imported in the worker, since it loads the readers of every kind of table.
    from core.opening.arrival import recognise

    return recognise(table, chosen, tab, progress)


def _place(arrival: "Arrival", before: Project, progress: Progress) -> _Placed:
    guessed = arrival.guessed(before, progress)
    project = arrival.answered(guessed)
    return _Placed(arrival, before, guessed, project, arrival.tab_for(project, progress))


class TableOpener(QObject):
    """A table starts a new project, unless it was opened for a tab or goes with what is open."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._context, self._document = window, window.context, window.document
        self._placed: _Placed | None = None
        self._coming: _Placed | None = None
        self._answers: list[object] = []
        self._dismissed = False
        self.bar = KindBar()
        self.bar.kind_chosen.connect(self._read_again)
        self.bar.ask_again.connect(partial(self._read_again, "", forget=True))
        self.bar.dismissed.connect(self._dismiss)
        self._context.table_read.connect(self.take)
        self._document.replaced.connect(self._leave)
        self._document.changed.connect(self._follow)

    def open(self, paths: Sequence[Path], together: bool = False) -> None:
        """With `together`, they were chosen with the table that has just been opened."""
        from gui.importing.flow import import_table

        then = partial(self._open_further, paths[1:]) if len(paths) > 1 else None
        import_table(self._window, partial(self.take, then=then, together=together), paths[0])

    def paste(self) -> None:
        from gui.importing.flow import paste_table

        paste_table(self._window, self.take)

    def take(
        self, table: Table, tab: str = "", then: Then | None = None, together: bool = False
    ) -> None:
        def recognised(arrival: "Arrival") -> None:
            kind, stays = arrival.kind, tab in arrival.kind.opened_on
            if stays or (
                (together or self._window.page_name == kind.tab)
                and arrival.joins(self._document.project)
            ):
                self._edit("opening a table", partial(_place, arrival), tab * stays, then)
            elif together:
                message = (
                    f"{quoted(arrival.name)} looks like {kind.title}, which does not go with the "
                    "file before it. Open it on its own."
                )
                self._context.problem.emit(Problem(message, "error", code="open-alone"))
            else:
                self._start(arrival, None if tab else then)

        work = partial(_recognise, table, "", tab)
        self._context.jobs.submit(self, work, recognised, self._context.problem.emit)

    def _open_further(self, paths: Sequence[Path]) -> None:
        if self._placed and "Data" in self._placed.arrival.kind.opened_on:
            self._window.show_tab("Data", lambda tab: tab.editor.add(paths))
        else:
            self.open(paths, together=True)

    def _start(self, arrival: "Arrival", then: Then | None) -> None:
        def load(progress: Progress) -> Project:
            self._coming = _place(arrival, Project(), progress)
            return self._coming.project

        title, on_disk = Path(arrival.name).stem, not arrival.is_pasted
        self._window.files.start(load, partial(self._arrived, "", then), title, on_disk)

    def _edit(
        self, step: str, place: Callable[[Project, Progress], _Placed], tab: str, then: Then | None
    ) -> None:
        def change(project: Project, progress: Progress) -> Project:
            self._coming = place(project, progress)
            return self._coming.project

        def changed() -> None:
            self._window.start_views_afresh()
            self._arrived(tab, then)

        self._context.edits.apply(step, change, changed)

    def _read_again(self, chosen: str, forget: bool = False) -> None:
        if (old := self._placed) is None:
            return

        def place(_: Project, progress: Progress) -> _Placed:
            if forget:
                old.arrival.forget()
            return _place(_recognise(old.arrival.table, chosen, "", progress), old.before, progress)

        self._edit("reading the table again", place, "", None)

    def _arrived(self, tab: str, then: Then | None) -> None:
        placed, self._coming = self._coming, None
        if placed and placed.project.same_as(self._document.project):
            self._show(placed, tab)
            if then:
                then()

    def _show(self, placed: _Placed, tab: str = "") -> None:
        self._placed, self._answers, self._dismissed = placed, [], False
        self.bar.show_arrival(placed.arrival)
        self._window.show_tab(tab or placed.tab)
        self._follow()

    def _dismiss(self) -> None:
        self._dismissed = True
        self.bar.hide()

    def _leave(self) -> None:
        self._placed = None
        self.bar.hide()

    def _follow(self) -> None:
        """Keep the user's answers, and go after a table that an answer has made another kind."""
        placed, project = self._placed, self._document.project
        if placed is None or (self._coming and self._coming.project is project):
            return
        arrival = placed.arrival
        untouched = project.tables == placed.project.tables
        self.bar.setVisible(untouched and not self._dismissed)
        holding = [k for k in KINDS.values() if project.tables.get(k.table) is arrival.table]
        if holding and arrival.kind not in holding and not untouched:
            moved = replace(arrival, kind=holding[0], memory=None, insisted=True)
            self._show(_Placed(moved, placed.before, project, project, holding[0].tab))
            return
        answers: list[object] = [project.settings.get(name) for name in arrival.kind.answers]
        if answers != self._answers and arrival.is_in(project):
            self._answers = answers
            self._context.jobs.submit(
                (self, "remember"),
                lambda _: arrival.remember(project, placed.guessed),
                id,
                self._context.problem.emit,
            )
