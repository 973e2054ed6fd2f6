"""The table's own words, each with a drop-down: columns and roles, statuses and meanings."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from gui.widgets.fields import Choice
from gui.widgets.text import label, tooltip

_NAME_WIDTH = 98


class ChoiceList(QWidget):
    """`chosen` gives an entry's key and the option picked. Its box is named "<prefix>:<key>"."""

    chosen = Signal(str, str)

    def __init__(self, prefix: str, options: Mapping[str, str]) -> None:
        super().__init__()
        self._prefix, self._options, self._keys = prefix, dict(options), list[str]()
        self._lines: list[tuple[QLabel, Choice]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)

    def show_entries(self, entries: Sequence[tuple[str, str, str | None]]) -> None:
        """Each entry is (key, text, option). An option of None awaits the user's answer."""
        self._keys = [key for key, _, _ in entries]
        while len(self._lines) < len(entries):
            self._add_line()
        for index, (caption, box) in enumerate(self._lines):
            if index < len(entries):
                key, text, option = entries[index]
                shown = f"{text} ?" if option is None else text
                elide = caption.fontMetrics().elidedText
                caption.setText(elide(shown, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH))
                caption.setToolTip(tooltip(text))
                box.setObjectName(f"{self._prefix}:{key}")
                box.setAccessibleName(f"{self._prefix} of {text}")
                box.setCurrentIndex(box.findData(option))
            caption.setVisible(index < len(entries))
            box.setVisible(index < len(entries))

    def _add_line(self) -> None:
        caption, box, index = label(wrap=False), Choice(), len(self._lines)
        caption.setFixedWidth(_NAME_WIDTH)
        box.setPlaceholderText("Choose…")
        box.setMaxVisibleItems(len(self._options))
        for option, text in self._options.items():
            box.addItem(text, option)
        box.activated.connect(partial(self._activated, index))
        self._grid.addWidget(caption, index, 0)
        self._grid.addWidget(box, index, 1)
        self._lines.append((caption, box))

    def _activated(self, line: int, option: int) -> None:
        if line < len(self._keys):
            self.chosen.emit(self._keys[line], list(self._options)[option])
