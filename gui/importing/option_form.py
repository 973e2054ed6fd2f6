"""The importer's options as a column of controls."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QSpinBox, QVBoxLayout, QWidget

from core.tables import limits
from core.tables.formats.encoding import CODE_PAGES
from core.tables.options import ReadOptions
from core.tables.preview import Preview
from core.wording import capitalised
from gui.widgets.fields import Choice
from gui.widgets.text import label

_FOUND = {None: "As the file shows"}
_FIXED: dict[str, tuple[str, Mapping[Any, str]]] = {
    "decimal": ("Decimal mark", {"point": "Point: 1,419.5", "comma": "Comma: 1.419,5"}),
    "date_order": (
        "Dates",
        {
            "dmy": "Day first: 31/12/20",
            "mdy": "Month first: 12/31/20",
            "ymd": "Year first: 20/12/31",
        },
    ),
    "totals": ("Rows of totals", {"drop": "Set them aside", "keep": "Keep them as data"}),
    "arrangement": ("A block of bare numbers", {"list": "One list", "table": "A table"}),
    "separator": (
        "Between cells",
        {
            "comma": "Comma",
            "semicolon": "Semicolon",
            "tab": "Tab",
            "bar": "Bar: |",
            "space": "Spaces",
            "none": "Nothing: one column",
        },
    ),
    "encoding": ("Alphabet", {"utf-8": "UTF-8", "utf-16": "UTF-16"} | CODE_PAGES),
}
_ON_A_LINE = -1


class OptionForm(QWidget):
    """Each control's object name is "import_" and the name of its option."""

    changed = Signal(object)

    def __init__(self, pasted: bool) -> None:
        super().__init__()
        self._options, self._pasted, self._found_line = ReadOptions(), pasted, 0
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(2)
        self._rows: dict[str, tuple[QLabel, Choice]] = {}
        self._add("sheet", "Sheet", {})
        self._add("table", "Table", {})
        self._add("header_line", "Column names", _FOUND | {0: "None", _ON_A_LINE: "On a line…"})
        self._line = QSpinBox(minimum=1, maximum=limits.ROWS, prefix="Line ")
        self._line.setObjectName("import_line")
        self._line.setAccessibleName("Line of the column names")
        self._line.setKeyboardTracking(False)
        self._line.valueChanged.connect(lambda line: self._set("header_line", line))
        self._layout.addWidget(self._line)
        for option, (title, entries) in _FIXED.items():
            self._add(option, title, _FOUND | dict(entries))
        self._layout.addStretch(1)
        self.setFixedWidth(215)

    def _add(self, option: str, title: str, entries: Mapping[Any, str]) -> None:
        heading, box = label(title), Choice()
        heading.setContentsMargins(0, 4, 0, 0)
        box.setObjectName(f"import_{option}")
        box.setAccessibleName(title)
        _fill(box, entries)
        box.activated.connect(lambda: self._set(option, box.currentData()))
        self._layout.addWidget(heading)
        self._layout.addWidget(box)
        self._rows[option] = heading, box

    def _set(self, option: str, value: Any) -> None:
        if option == "header_line" and value == _ON_A_LINE:
            value = self._found_line or 1
        if value == getattr(self._options, option):
            return
        # What was said of one sheet or table must not be taken for another.
        if option == "sheet":
            self._options = ReadOptions()
        elif option == "table":
            kept = self._options
            self._options = ReadOptions(kept.sheet, None, kept.encoding, kept.separator)
        elif option in ("separator", "encoding"):
            self._options = replace(self._options, table=None)
        self._options = replace(self._options, **{option: value})
        self.changed.emit(self._options)

    def show_preview(self, preview: Preview) -> None:
        self._options = options = preview.options
        self._found_line = preview.header_line
        sheets = {reading.value: str(reading.value) for reading in preview.sheets}
        tables = {
            reading.value: ": ".join([capitalised(reading.label), *reading.sample])
            for reading in preview.tables
        }
        _fill(self._rows["sheet"][1], ({} if options.sheet else _FOUND) | sheets)
        _fill(self._rows["table"][1], ({} if options.table is not None else _FOUND) | tables)
        hidden = {
            "sheet": len(sheets) < 2,
            "table": not tables,
            "separator": preview.is_workbook,
            "encoding": preview.is_workbook or self._pasted,
            "arrangement": bool(preview.header_line) and not options.arrangement,
        }
        for option, (heading, box) in self._rows.items():
            value = getattr(options, option)
            value = _ON_A_LINE if option == "header_line" and value else value
            box.setCurrentIndex(0 if value is None else box.findData(value))
            heading.setHidden(hidden.get(option, False))
            box.setHidden(hidden.get(option, False))
        self._line.setVisible(bool(options.header_line))
        if options.header_line:
            self._line.setValue(options.header_line)


def _fill(box: Choice, entries: Mapping[Any, str]) -> None:
    box.clear()
    for value, text in entries.items():
        box.addItem(text, value)
