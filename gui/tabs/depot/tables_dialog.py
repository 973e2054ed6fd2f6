"""The depot's tables in one window: seen, typed into, and given their columns' roles."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from core.depot.orders.naming import Pairs
from core.depot.orders.reading import OrderReading
from core.depot.orders.roles import ORDERS
from core.depot.settings import OrderSettings
from core.depot.source import SCHEMAS, DepotKind, assigning, saved_roles, without_table
from core.errors import Problem
from core.project.project import Project
from core.tables.table import Column, Table
from gui.context import Context
from gui.widgets.choice_list import ChoiceList
from gui.widgets.layouts import column, row
from gui.widgets.table_editor import TableEditor
from gui.widgets.text import button, label

_HINTS = {
    "orders": "A row for each order. Only the date is needed. Cells at fault are tinted.",
    "repairs": "A row for each repair, and an End row for the age that each unit reached.",
    "parts": (
        "Type, or paste cells with Ctrl+V. Criticality is how many times a shortage counts, "
        "or high, medium or low."
    ),
    "assets": "Leave Retired blank for an asset that serves on. Planned usage scales its demand.",
}
_NAMING = {
    "merges": (
        "Merged names",
        ("Spelling", "Counts as"),
        "Each spelling is counted as the part beside it.",
    ),
    "keywords": (
        "Keywords",
        ("Part", "Words in the description"),
        "For orders that name no part. Put commas between words. The first row to fit wins.",
    ),
}


class DepotTablesDialog(QDialog):
    """It stays open beside the tab, whose answer follows each edit."""

    def __init__(
        self, parent: QWidget, context: Context, load: Callable[[DepotKind], object]
    ) -> None:
        super().__init__(parent)
        self.context, self._document = context, context.document
        self.setWindowTitle("Depot tables")
        self.resize(980, 460)
        self.pages, self._fault = QTabWidget(), label(role="fault")
        self.editors: dict[str, TableEditor] = {}
        self._roles: dict[DepotKind, ChoiceList] = {}
        self._named: dict[str, Pairs] = {}
        self._reading: OrderReading | None = None
        for kind, schema in SCHEMAS.items():
            roles = self._roles[kind] = ChoiceList(kind, schema.titles)
            roles.chosen.connect(partial(self._assign, kind))
            side = QScrollArea(widgetResizable=True)
            side.setFixedWidth(290)
            side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            side.setWidget(column(label("Columns", "group"), roles, None))
            editor = self._editor(kind, schema.title, TableEditor(), partial(self._typed, kind))
            actions = (
                button("Import…", partial(load, kind)),
                button("Remove", partial(self._remove, kind)),
            )
            foot = row((label(_HINTS[kind], "hint"), 1), *actions)
            self.pages.addTab(column((row(side, (editor, 1)), 1), foot), schema.title)
        for field, (title, _, hint) in _NAMING.items():
            editor = self._editor(
                field, title, TableEditor(fixed_columns=True), partial(self._renamed, field)
            )
            self.pages.addTab(column((editor, 1), label(hint, "hint")), title)
        layout = QVBoxLayout(self)
        layout.addWidget(self.pages, 1)
        layout.addWidget(row((self._fault, 1), button("Close", self.close)))
        self._document.changed.connect(self._follow)
        self._document.replaced.connect(self.close)

    def open_at(self, name: str) -> None:
        """`name` is a kind of table, "merges" or "keywords"."""
        self.show()
        self._follow()
        self.pages.setCurrentIndex(list(self.editors).index(name))
        self.raise_()

    def show_outcome(self, reading: OrderReading | None, refusal: Problem | None) -> None:
        self._reading = reading or self._reading
        self._fault.setText(refusal.message if refusal else "")
        for kind, schema in SCHEMAS.items():
            own = [refusal] if refusal and getattr(refusal, "table", "") == schema.key else []
            self.editors[kind].mark(
                [*own, *(reading.broken if reading and schema is ORDERS else ())]
            )
        self._follow()

    def _editor(
        self, name: str, title: str, editor: TableEditor, edited: Callable[[str, Table], None]
    ) -> TableEditor:
        editor.setObjectName(f"depot {name}")
        editor.setAccessibleName(title)
        editor.edited.connect(edited)
        self.editors[name] = editor
        return editor

    def _follow(self) -> None:
        if not self.isVisible():
            return
        project = self._document.project
        for page, (kind, schema) in enumerate(SCHEMAS.items()):
            table, roles = project.tables.get(schema.key, Table(())), saved_roles(project, schema)
            self.pages.setTabVisible(page, schema.key in project.tables)
            self.editors[kind].show_table(table)
            self._roles[kind].show_entries([(n, n, roles.of(n) or "unused") for n in table.names])
        for page, (field, (_, titles, _)) in enumerate(_NAMING.items(), len(SCHEMAS)):
            self.pages.setTabVisible(page, ORDERS.key in project.tables)
            if (pairs := self._pairs(project, field)) != self._named.get(field):
                self._named[field], cells = pairs, np.array(pairs, dtype=object).reshape(-1, 2)
                columns = (Column(title, cells[:, at].copy()) for at, title in enumerate(titles))
                self.editors[field].show_table(Table(tuple(columns)))

    def _pairs(self, project: Project, field: str) -> Pairs:
        """Until the user has keywords, those suggested are shown, to be edited."""
        given = getattr(project.get(OrderSettings), field)
        return (self._reading.keywords if self._reading else ()) if given is None else given

    def _typed(self, kind: DepotKind, step: str, table: Table) -> None:
        self._document.edit(step, self._document.project.with_table(SCHEMAS[kind].key, table))

    def _renamed(self, field: str, step: str, table: Table) -> None:
        pairs = tuple(zip(*(cells.texts().tolist() for cells in table.columns), strict=True))
        self._document.edit(step, self._document.project.changing(OrderSettings, **{field: pairs}))

    def _assign(self, kind: DepotKind, name: str, role: str) -> None:
        changed = assigning(self._document.project, SCHEMAS[kind], name, role)
        self._document.edit(f"role of “{name}”", changed)

    def _remove(self, kind: DepotKind) -> None:
        changed = without_table(self._document.project, SCHEMAS[kind])
        self._document.edit(f"removal of “{SCHEMAS[kind].title}”", changed)
