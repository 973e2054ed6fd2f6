"""A calculator's input tables: typed into, imported or pasted, and marked where at fault."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from core.damage.forms import HOURS, Form
from core.damage.severity.rates import blank_hours
from core.errors import Problem
from core.project.project import Project
from core.tables.roles.findings import CellProblem
from core.tables.roles.words import plain_name
from core.tables.table import Table
from gui.importing.flow import import_table
from gui.widgets.layouts import row
from gui.widgets.saving import context_of
from gui.widgets.table_editor import TableEditor
from gui.widgets.text import button, label, tooltip

Edit = Callable[[str, Callable[[Project], Project]], None]
"""Makes one undoable step of a quick change to the project."""


class InputTables(QWidget):
    """A page for each form. A table that the project lacks is shown blank, to be typed into."""

    def __init__(self, forms: Sequence[Form], edit: Edit) -> None:
        super().__init__()
        self.forms, self._edit = forms, edit
        self.editors = {form.key: TableEditor() for form in forms}
        self.pages, self._origin = QTabWidget(), label(role="hint")
        self._blanks = {form.key: form.blank() for form in forms}
        for form in forms:
            editor = self.editors[form.key]
            editor.setObjectName(form.key)
            editor.setAccessibleName(form.title)
            editor.edited.connect(partial(self._typed, form))
            self.pages.addTab(editor, form.title)
        self.pages.currentChanged.connect(self._show_origin)
        paste = button("Paste table", lambda: self.paste(self.form))
        paste.setToolTip("A whole table with its headings. Ctrl+V pastes cells into this one.")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.pages, 1)
        actions = (
            button("Import…", lambda: self.import_file(self.form)),
            paste,
            button("Clear", self._clear),
        )
        layout.addWidget(row((self._origin, 1), *actions))

    @property
    def form(self) -> Form:
        return self.forms[self.pages.currentIndex()]

    def sync(self, project: Project) -> None:
        if (
            HOURS in self.forms
            and (blank := blank_hours(project)).names != self._blanks[HOURS.key].names
        ):
            self._blanks[HOURS.key] = blank
        for form in self.forms:
            table, columns = (
                project.tables.get(form.key, self._blanks[form.key]),
                form.columns(project),
            )
            captions = {
                columns[role.key]: f"→ {role.title}"
                for role in form.roles
                if role.key in columns
                and plain_name(role.title) not in plain_name(columns[role.key])
            }
            self.editors[form.key].show_table(table, captions)
        self._show_origin()

    def mark(self, problems: Sequence[Problem]) -> None:
        for page, form in enumerate(self.forms):
            own = [p for p in problems if isinstance(p, CellProblem) and p.table == form.key]
            self.editors[form.key].mark(p for p in own if p.severity != "note")
            faulty = any(problem.severity == "error" for problem in own)
            self.pages.setTabText(page, f"{form.title} (!)" if faulty else form.title)

    def go_to(self, problem: CellProblem) -> None:
        if editor := self.editors.get(problem.table):
            self.pages.setCurrentWidget(editor)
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
        self._edit(step, lambda project: project.with_table(form.key, table))

    def _clear(self) -> None:
        form = self.form
        self._edit(f"clearing of “{form.title}”", lambda project: form.filled(project, None))

    def _show_origin(self) -> None:
        table = self.editors[self.form.key].table
        origin = "; ".join(dict.fromkeys(s.credit or s.name for s in table.sources))
        self._origin.setText("Synthetic data" if table.synthetic else origin[:90])
        self._origin.setToolTip(tooltip("\n".join([origin, *table.notes]).strip()))
