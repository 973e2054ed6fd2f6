"""The life table with its problem list."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QMenu,
    QVBoxLayout,
    QWidget,
)

from core.errors import Problem
from core.project.acknowledged import parted
from core.records import changes
from core.records.reading import Review
from core.records.roles import ROLES, LifeRoles
from core.results import ResultTable
from core.tables.table import Table
from gui.document import Document
from gui.tabs.data.editor import LifeEditor
from gui.theme import theme
from gui.widgets.layouts import column, row, split
from gui.widgets.result_view import ResultView
from gui.widgets.table_editor import TableEditor
from gui.widgets.text import button, label

_PREFIXES = {"error": "To settle: ", "warning": "Warning: ", "note": ""}
_MOST_PROBLEMS = 1000


class _RecordEditor(TableEditor):
    def __init__(self, editor: LifeEditor) -> None:
        super().__init__()
        self._editor = editor

    def paste(self) -> None:
        """Cells pasted at the corner of an empty table may bring their own headings."""
        if not len(self.table) and self.currentIndex().column() <= 0:
            self._editor.paste()
        else:
            super().paste()


class TableView(QWidget):
    def __init__(self, document: Document, editor: LifeEditor) -> None:
        super().__init__()
        self._document, self._editor = document, editor
        self.problems: list[Problem] = []
        self._acknowledged: set[Problem] = set()
        self.cells, self.list, self.kinds = _RecordEditor(editor), QListWidget(), ResultView()
        self.cells.setAccessibleName("Life table")
        self.cells.reports_rows = True
        self.cells.edited.connect(self._edited)
        self.cells.rows_removed.connect(self._remove)
        self.cells.menu_opening.connect(self._fill_menu)
        self.list.setAccessibleName("Problems and notes")
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setLayoutMode(QListWidget.LayoutMode.Batched)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self._jump)
        self.list.itemActivated.connect(self._jump)
        self._heading = label(role="heading", wrap=False)
        self._exclude = button("Exclude rows…", self._exclude_selected)
        self._restore = button("Restore rows", self._restore_selected)
        self.cells.selectionModel().selectionChanged.connect(self._enable_buttons)
        hint = label("Type or paste in any cell. Right-click for rows and columns.", "hint")
        above = column((self.cells, 1), row((hint, 1), self._exclude, self._restore))
        self.kinds.setFixedWidth(290)
        below = row((column(self._heading, (self.list, 1)), 1), self.kinds)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(split((above, 5), (below, 3)))
        theme.changed.connect(self._list_problems)
        document.changed.connect(self._follow_acknowledged)
        self._enable_buttons()

    def show_table(self, table: Table, roles: LifeRoles) -> None:
        """At once, so that typing never waits for the checks."""
        if len(table) < len(self.cells.table) or table.names != self.cells.table.names:
            self.cells.mark(())
        self.cells.show_table(
            table,
            {name: f"→ {ROLES.get(role, role)}" for role, name in roles.pairs if role != "unused"},
        )
        self._enable_buttons()

    def show_review(self, review: Review, notes: Sequence[str], kinds: ResultTable | None) -> None:
        problems = [
            *review.problems,
            *(Problem(note, "note", code="import-note") for note in notes),
        ]
        problems.sort(key=lambda p: (list(_PREFIXES).index(p.severity), p.row or 0))
        self.cells.mark(problems, review.excluded)
        self.kinds.show_table(kinds)
        self.kinds.setVisible(kinds is not None)
        if problems != self.problems or not self.list.count():
            self.problems = problems
            self._list_problems()

    def _listed_acknowledged(self) -> set[Problem]:
        return set(parted(self._document.project, self.problems[:_MOST_PROBLEMS])[1])

    def _follow_acknowledged(self) -> None:
        if self._listed_acknowledged() != self._acknowledged:
            self._list_problems()

    def _list_problems(self) -> None:
        """An acknowledged one stays, muted, since it still leads to its cell."""
        self._acknowledged = self._listed_acknowledged()
        palette = theme.palette
        colours = {"error": palette.alarm, "warning": palette.caution, "note": palette.ink}
        self.list.clear()
        for problem in self.problems[:_MOST_PROBLEMS]:
            prefix, colour = _PREFIXES[problem.severity], colours[problem.severity]
            if problem in self._acknowledged:
                prefix, colour = "Acknowledged: ", palette.muted
            QListWidgetItem(prefix + problem.message, self.list).setForeground(QColor(colour))
        if not self.problems:
            self.list.addItem("No problem was found in the table.")
        elif len(self.problems) > _MOST_PROBLEMS:
            self.list.addItem("More are listed as these are settled.")
        placed = any(problem.row is not None for problem in self.problems)
        self._heading.setText("Problems and notes" + (": click one to go to its cell" * placed))

    def _jump(self, item: QListWidgetItem) -> None:
        if (index := self.list.row(item)) < min(len(self.problems), _MOST_PROBLEMS):
            problem = self.problems[index]
            if problem.row is not None or problem.column is not None:
                self.cells.go_to(problem.row or 0, problem.column)

    def _edited(self, step: str, table: Table) -> None:
        if self._editor.table is self.cells.table:
            self._document.edit(step, changes.with_edited_table(self._document.project, table))

    def _remove(self, rows: Sequence[int]) -> None:
        change = partial(changes.without_life_rows, rows=rows)
        self._editor.apply_to_rows("deletion", self.cells.table, change)

    def _current_column(self) -> str | None:
        at, names = self.cells.currentIndex().column(), self.cells.table.names
        return names[at] if 0 <= at < len(names) else None

    def _enable_buttons(self) -> None:
        selected = any(p.top() < len(self.cells.table) for p in self.cells.selected_parts())
        self._exclude.setEnabled(selected)
        self._restore.setEnabled(selected)

    def _exclude_selected(self) -> None:
        if rows := self.cells.selected_rows():
            self._editor.exclude(self.cells.table, rows, self._current_column())

    def _restore_selected(self) -> None:
        self._editor.restore(self.cells.table, self.cells.selected_rows())

    def _fill_menu(self, menu: QMenu) -> None:
        if self._exclude.isEnabled():
            menu.addAction("Exclude…", self._exclude_selected)
            menu.addAction("Restore", self._restore_selected)
        if (name := self._current_column()) is not None:
            roles = menu.addMenu("Role of the selected column")
            for role, title in ROLES.items():
                roles.addAction(title, partial(self._editor.assign, name, role))
        menu.addSeparator()
