"""A calculator's input tables: typed into, imported or pasted, and marked where at fault."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QCompleter,
    QLineEdit,
    QStackedWidget,
    QStyledItemDelegate,
    QVBoxLayout,
    QWidget,
)

from core.damage.forms import Form
from core.damage.severity.classes import offered_classes, starting_table, with_typed_table
from core.errors import Problem
from core.project.project import Project
from core.tables.roles.findings import CellProblem
from core.tables.roles.words import plain_name
from core.tables.table import Table
from core.wording import shortened
from gui.importing.flow import import_table
from gui.widgets.fields import Choice
from gui.widgets.layouts import row
from gui.widgets.saving import context_of
from gui.widgets.table_editor import TableEditor
from gui.widgets.text import button, label, tooltip

Edit = Callable[[str, Callable[[Project], Project]], None]
"""Makes one undoable step of a quick change to the project."""


def _cells(table: Table) -> list[list[str]]:
    return [[column.name, *column.texts()] for column in table.columns]


class _Offering(QStyledItemDelegate):
    """Offers, for a cell that names a class, the classes that their own table defines."""

    def __init__(self, editor: TableEditor) -> None:
        super().__init__(editor)
        self._editor = editor
        self.classes: dict[str, tuple[str, ...]] = {}

    def createEditor(self, parent: QWidget, option: Any, index: Any) -> QWidget:
        field = super().createEditor(parent, option, index)
        names = self.classes.get(self._editor.table.names[index.column()])
        if names and isinstance(field, QLineEdit):
            completer = QCompleter(list(names), field)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
            field.setCompleter(completer)
        return field


class InputTables(QWidget):
    """One form's table at a time. One that the project lacks is shown ready to be typed into."""

    def __init__(self, forms: Sequence[Form], edit: Edit) -> None:
        super().__init__()
        self.forms, self._edit = forms, edit
        self.editors = {form.key: TableEditor() for form in forms}
        self.chooser, self._pages, self._origin = Choice(), QStackedWidget(), label(role="hint")
        self._origin.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.chooser.setParent(self)
        self.chooser.setVisible(len(forms) > 1)
        self.chooser.setObjectName("input_table")
        self.chooser.setAccessibleName("Input table")
        self._starts: dict[str, Table] = {}
        self._offering: dict[str, _Offering] = {}
        for form in forms:
            editor = self.editors[form.key]
            editor.setObjectName(form.key)
            editor.setAccessibleName(form.title)
            editor.edited.connect(partial(self._typed, form))
            self._offering[form.key] = _Offering(editor)
            editor.setItemDelegate(self._offering[form.key])
            self._pages.addWidget(editor)
            self.chooser.addItem(form.title)
        self.chooser.currentIndexChanged.connect(self._pages.setCurrentIndex)
        self._pages.currentChanged.connect(self._show_origin)
        paste = button("Paste table", lambda: self.paste(self.form))
        paste.setToolTip("A whole table with its headings. Ctrl+V pastes cells into this one.")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        title = self.chooser if len(forms) > 1 else label(forms[0].title, "heading", wrap=False)
        lead = [label("Table", "heading", wrap=False)] * (len(forms) > 1)
        layout.addWidget(row(*lead, (title, 1), (self._origin, 1)))
        layout.addWidget(self._pages, 1)
        actions = (
            button("Import…", lambda: self.import_file(self.form)),
            paste,
            button("Clear", self._clear),
        )
        layout.addWidget(row(None, *actions))

    @property
    def form(self) -> Form:
        return self.forms[self._pages.currentIndex()]

    def sync(self, project: Project) -> None:
        for form in self.forms:
            table, columns = self._table(project, form), form.columns(project)
            self._offering[form.key].classes = offered_classes(project, form)
            captions = {
                columns[role.key]: f"→ {role.title}"
                for role in form.roles
                if role.key in columns
                and plain_name(role.title) not in plain_name(columns[role.key])
            }
            self.editors[form.key].show_table(table, captions)
        self._show_origin()

    def _table(self, project: Project, form: Form) -> Table:
        if form.key in project.tables:
            return project.tables[form.key]
        # Kept while it reads the same, or the editor would lose its place at every edit.
        new, old = starting_table(project, form), self._starts.get(form.key)
        if old is None or _cells(old) != _cells(new):
            self._starts[form.key] = new
        return self._starts[form.key]

    def mark(self, problems: Sequence[Problem]) -> None:
        for page, form in enumerate(self.forms):
            own = [p for p in problems if isinstance(p, CellProblem) and p.table == form.key]
            blanks = [
                replace(p, severity="warning")
                for p in own
                if p.code == "blank-cell" and p.severity == "note"
            ]
            self.editors[form.key].mark([*blanks, *(p for p in own if p.severity != "note")])
            faulty = blanks or any(problem.severity == "error" for problem in own)
            self.chooser.setItemText(page, f"{form.title} (!)" if faulty else form.title)

    def go_to(self, problem: CellProblem) -> None:
        if editor := self.editors.get(problem.table):
            self.chooser.setCurrentIndex(self._pages.indexOf(editor))
            editor.go_to(problem.row or 0, problem.column)

    def import_file(self, form: Form) -> None:
        import_table(self, partial(self._imported, form))

    def paste(self, form: Form) -> None:
        if text := QGuiApplication.clipboard().text():
            import_table(self, partial(self._imported, form), text=text)
        else:
            message = "The clipboard holds no text. Copy a table with its headings first."
            context_of(self).problem.emit(Problem(message, "error", code="empty-clipboard"))

    def _imported(self, form: Form, table: Table) -> None:
        self._edit(f"import of “{form.title}”", lambda project: form.filled(project, table))

    def _typed(self, form: Form, step: str, table: Table) -> None:
        self._edit(step, lambda project: with_typed_table(project, form, table))

    def _clear(self) -> None:
        form = self.form
        self._edit(f"clearing of “{form.title}”", lambda project: form.filled(project, None))

    def _show_origin(self) -> None:
        table = self.editors[self.form.key].table
        origin = "; ".join(dict.fromkeys(s.credit or s.name for s in table.sources))
        self._origin.setText("Synthetic data" if table.synthetic else shortened(origin, 34))
        self._origin.setToolTip(tooltip("\n".join([origin, *table.notes]).strip()))
