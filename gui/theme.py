"""Applies a palette to the whole program."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from gui.palette import DARK, LIGHT, Palette

_SHEET = """
QFrame[role="answer"] {{ background: {p.tint}; border-left: 4px solid {p.accent}; }}
QFrame[role="answer"]:disabled {{ border-left-color: {p.faint}; }}
QFrame[role="doubted answer"] {{ background: {p.surface}; border: 2px dashed {p.caution}; }}
QFrame[role="doubted answer"]:disabled {{ border-color: {p.faint}; }}
QLabel[role="headline"] {{ font-size: 16px; font-weight: 600; }}
QFrame[role="doubted answer"] QLabel[role="headline"]:enabled {{ color: {p.caution}; }}
QLabel[role="headline"]:disabled {{ color: {p.muted}; }}
QLabel[role="doubt"] {{ font-weight: 600; padding: 0 8px; color: {p.surface};
    background: {p.caution}; }}
QLabel[role="title"] {{ font-size: 26px; font-weight: 600; }}
QLabel[role="lead"] {{ font-size: 16px; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="group"] {{ font-weight: 600; color: {p.accent}; padding-top: 6px;
    qproperty-indent: 0; }}
QLabel[role="hint"] {{ color: {p.muted}; font-size: 12px; }}
QLabel[role="fault"] {{ color: {p.alarm}; font-size: 12px; }}
QLabel[role="formula"] {{ background: {p.surface}; border: 1px solid {p.border};
    border-radius: 3px; padding: 5px 10px; }}
QLabel[role="error"], QLabel[role="warning"], QLabel[role="note"], QLabel[role="good"] {{
    background: {p.surface}; padding: 4px 10px; border-left: 4px solid {p.faint}; }}
QLabel[role="error"] {{ color: {p.alarm}; border-left-color: {p.alarm}; }}
QLabel[role="warning"] {{ color: {p.caution}; border-left-color: {p.caution}; }}
QLabel[role="good"] {{ color: {p.good}; border-left-color: {p.good}; }}
QFrame[role="tour"] {{ background: {p.surface}; border: 3px solid {p.series[1]};
    border-radius: 5px; }}
QFrame[role="card"], QPushButton[role="card"] {{ background: {p.surface};
    border: 1px solid {p.border}; border-radius: 4px; }}
QPushButton[role="card"]:hover, QPushButton[role="card"]:focus {{ border-color: {p.accent};
    background: {p.tint}; }}
QPushButton[role="primary"] {{ background: {p.accent}; color: {p.surface}; font-weight: 600;
    border: 2px solid {p.accent}; border-radius: 3px; padding: 3px 14px; }}
QPushButton[role="primary"]:focus {{ border-color: {p.ink}; }}
QPushButton[role="primary"]:disabled {{ background: {p.faint}; border-color: {p.faint}; }}
QToolButton[role="fold"] {{ border: 1px solid transparent; font-weight: 600; color: {p.accent};
    margin-top: 4px; }}
QToolButton[role="fold"]:focus {{ border-color: {p.accent}; }}
QLineEdit {{ border: 1px solid {p.faint}; border-radius: 2px; padding: 2px 3px; }}
QLineEdit:focus {{ border-color: {p.accent}; }}
QLineEdit:disabled {{ border-color: {p.border}; }}
QTableView QLineEdit, QTreeView QLineEdit {{ padding: 0; }}
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked {{ width: 12px; height: 12px;
    border: 1px solid {p.muted}; border-radius: 2px; background: {p.surface}; }}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QCheckBox::indicator:unchecked:focus {{ border-color: {p.accent}; }}
QCheckBox::indicator:unchecked:disabled {{ border-color: {p.border}; }}
QTabWidget::pane {{ border: 0; }}
QTabBar::tab {{ padding: 5px 11px; border: 0; border-bottom: 2px solid {p.border};
    color: {p.muted}; background: transparent; margin-bottom: 4px; }}
QTabBar::tab:selected {{ color: {p.ink}; border-bottom-color: {p.accent}; }}
QTabBar::tab:hover, QTabBar::tab:selected:focus {{ background: {p.tint}; }}
QTabBar[role="main"]::tab {{ font-size: 14px; font-weight: 600; padding: 6px 16px;
    border-bottom-width: 3px; margin-bottom: 0; }}
QHeaderView::section {{ background: {p.window}; color: {p.muted}; padding: 3px 6px; border: 0;
    border-right: 1px solid {p.border}; border-bottom: 1px solid {p.border}; }}
QTableView, QTreeView, QListView {{ border: 1px solid {p.border}; gridline-color: {p.border}; }}
QTableView[role="results"]::item {{ padding: 0 4px; }}
QSplitter::handle {{ background: transparent; }}
QToolTip {{ background: {p.surface}; color: {p.ink}; border: 1px solid {p.border}; }}
"""


class Theme(QObject):
    changed = Signal()
    palette: Palette = LIGHT

    def apply(self, name: str) -> None:
        """`name` is "light", "dark" or "system"."""
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        p = DARK if name == "dark" or (name == "system" and system_dark) else LIGHT
        if p is self.palette and app.styleSheet():
            return
        if not app.styleSheet():
            app.setStyle("Fusion")
            font = app.font()
            font.setPixelSize(13)
            app.setFont(font)
        self.palette = p
        app.setPalette(qt_palette(p))
        app.setStyleSheet(_SHEET.format(p=p))
        self.changed.emit()


def qt_palette(p: Palette) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(p.surface), QColor(p.window))
    inks = (role.WindowText, role.Text, role.ButtonText)
    colours = {
        **dict.fromkeys(inks, p.ink),
        role.Base: p.surface,
        role.AlternateBase: p.window,
        role.Highlight: p.accent,
        role.HighlightedText: p.surface,
        role.Link: p.accent,
        role.PlaceholderText: p.muted,
    }
    for target, colour in colours.items():
        palette.setColor(target, QColor(colour))
    for target in inks:
        palette.setColor(QPalette.ColorGroup.Disabled, target, QColor(p.faint))
    return palette


theme = Theme()
