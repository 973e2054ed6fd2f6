"""The fault tree: an outline to edit, and the tree drawn beside it."""

from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from PySide6.QtWidgets import QStyledItemDelegate, QWidget

from core.damage import examples
from core.damage.criticality.outline import Edit, edited_outline
from core.damage.forms import TREE
from core.errors import InputError
from core.project.project import Project
from gui.pages.page import Page
from gui.tabs.damage import analyses
from gui.tabs.damage.calculator import Calculator, Change
from gui.tabs.damage.tree_figure import tree_figure
from gui.widgets.controls import Controls
from gui.widgets.layouts import row, split
from gui.widgets.table_editor import TableEditor
from gui.widgets.text import button

_BUTTONS: tuple[dict[str, Edit], ...] = (
    {"Add a cause": "cause", "Add beside": "beside"},
    {"Move out": "outdent", "Move in": "indent"},
    {"AND / OR": "gate", "Delete branch": "delete"},
)


class _Indented(QStyledItemDelegate):
    """Sets each event's name in from the left by its level."""

    def __init__(self, editor: TableEditor) -> None:
        super().__init__(editor)
        self._editor = editor
        self.columns: dict[str, str] = {}

    def initStyleOption(self, option: Any, index: Any) -> None:
        super().initStyleOption(option, index)
        table, level = self._editor.table, self.columns.get("level")
        named = index.row() < len(table) and table.names[index.column()] == self.columns.get(
            "event"
        )
        if named and level in table.names:
            text = table.column(str(level)).text(index.row())
            depth = int(text) - 1 if text.isdecimal() and len(text) < 3 else 0
            if depth > 0:
                option.text = f"{'     ' * (depth - 1)}└ {option.text}"


class TreeView(Calculator):
    analysis = analyses.TREE
    needs = "A fault tree starts from the failure you fear, and lists its causes under it."
    examples: ClassVar[dict[str, Change]] = {"Landing gear (synthetic)": examples.fault_tree}

    def arranged(self) -> QWidget:
        assert self.inputs
        self.editor = self.inputs.editors[TREE.key]
        self._indented = _Indented(self.editor)
        self.editor.setItemDelegate(self._indented)
        self._root = 0
        self.plots[0].point_clicked.connect(lambda key, _: self._draw_from(int(key.split()[1])))
        drawn = split((self.plots[0], 3), (self.results, 2))
        return split((self.inputs, 3), (drawn, 4), vertical=False)

    def completed(self, page: Page) -> Page:
        if (tree := page.result) is None:
            return page
        if self._root >= len(tree.events) or not tree.events[self._root].causes:
            self._root = 0
        return replace(page, figures=[tree_figure(tree, self._root)]) if self._root else page

    def _draw_from(self, row: int) -> None:
        """A click on a gate draws its branch alone, and one on that branch's head the whole."""
        if self.result is not None and self.result.events[row].causes:
            self._root = 0 if row == self._root else row
            self.plots[0].show_figure(tree_figure(self.result, self._root))

    def add_controls(self, controls: Controls) -> None:
        outline = controls.group(self.analysis.has_tables)
        outline.heading("Outline")
        for pair in _BUTTONS:
            outline.add(
                row(*(button(text, partial(self._change, text, e)) for text, e in pair.items()))
            )
        outline.hint(
            "The buttons act on the selected row. Give each basic event a probability from 0 to 1, "
            "all for the same period or mission."
        )
        outline.hint(
            "Rows of the same name are one event. Different events are taken as independent."
        )
        outline.hint("Click a gate in the drawing to see its branch alone, and again to go back.")

    def sync(self, project: Project) -> None:
        self._indented.columns = TREE.columns(project)
        super().sync(project)
        if (name := self._indented.columns.get("event")) in self.editor.table.names:
            self.editor.setColumnWidth(self.editor.table.names.index(str(name)), 205)

    def _change(self, text: str, edit: Edit) -> None:
        project = self.document.project
        try:
            table, at = edited_outline(project, edit, self.editor.currentIndex().row())
        except InputError as refusal:
            self.host.context.problem.emit(refusal.problem)
            return
        self.edit(f"“{text}”", lambda project: project.with_table(TREE.key, table))
        self.editor.go_to(at, TREE.columns(project).get("event"))
