"""Labels, buttons and tooltips in which users' text stays text."""

import html
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton, QToolButton


def label(text: str = "", role: str = "", wrap: bool = True) -> QLabel:
    """Plain text, never HTML. The roles are styled in gui/theme.py."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


def button(text: str, clicked: Callable[[], object], primary: bool = False) -> QPushButton:
    made = QPushButton(no_mnemonic(text))
    made.setObjectName(text)
    made.setAutoDefault(False)
    if primary:
        made.setProperty("role", "primary")
    made.clicked.connect(lambda: clicked())
    return made


def menu_button(name: str, tip: str = "Copy or save") -> QToolButton:
    """The three dots in the corner of a plot or a table."""
    return corner_button("⋯", name, tip)


def corner_button(sign: str, name: str, tip: str) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setText(sign)
    made.setAccessibleName(name)
    made.setToolTip(tip)
    made.setFixedSize(24, 18)
    return made


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so it is always given escaped HTML."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def no_mnemonic(text: str) -> str:
    """For buttons, menus and tabs, where an ampersand would vanish."""
    return text.replace("&", "&&")
