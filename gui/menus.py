"""The menu bar, and with it every keyboard shortcut."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from core.examples import EXAMPLES
from gui.section import TABS
from gui.widgets.text import no_mnemonic

if TYPE_CHECKING:
    from gui.window import MainWindow


def _add(menu: QMenu, text: str, act: Callable[[], object], *keys: str) -> QAction:
    action = menu.addAction(text)
    action.setObjectName(text.replace("&", ""))
    action.setShortcuts([QKeySequence(key) for key in keys])
    action.triggered.connect(lambda: act())
    return action


def build_menus(window: "MainWindow") -> None:
    bar = window.menuBar()
    _file_menu(window, bar.addMenu("&File"))
    _edit_menu(window, bar.addMenu("&Edit"))
    _view_menu(window, bar.addMenu("&View"))
    menu = bar.addMenu("&Help")
    # Also added to the window, so that the key works while a briefing hides the menus.
    window.addAction(_add(menu, "Help on this &tab", window.show_help, "F1"))
    _add(menu, "Five-minute t&utorial", partial(window.show_help, "tutorial"))
    tours = menu.addMenu("&Guided tours")
    for example in EXAMPLES.values():
        _add(tours, example.title, partial(window.start_tour, example.key))
    _add(menu, "&About Wearout", window.show_about)


def _file_menu(window: "MainWindow", menu: QMenu) -> None:
    files = window.files
    _add(menu, "&New project", lambda: files.new(partial(window.show_tab, "Data")), "Ctrl+N")
    _add(menu, "&Open…", window.choose_files, "Ctrl+O")
    recent = menu.addMenu("Open &recent")

    def list_recent() -> None:
        recent.clear()
        for name in window.preferences.recent:
            _add(recent, no_mnemonic(name), partial(files.open, Path(name)))
        recent.setEnabled(bool(window.preferences.recent))

    menu.aboutToShow.connect(list_recent)
    examples = menu.addMenu("Open an &example")
    for example in EXAMPLES.values():
        _add(examples, example.title, partial(window.open_example, example.key))
    menu.addSeparator()
    _add(menu, "&Save", files.save, "Ctrl+S")
    _add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
    _add(menu, "Re&port…", window.show_report, "Ctrl+R")
    menu.addSeparator()
    _add(menu, "&Quit", window.close, "Ctrl+Q")


def _edit_menu(window: "MainWindow", menu: QMenu) -> None:
    document = window.document
    undo = _add(menu, "Undo", document.undo, "Ctrl+Z")
    redo = _add(menu, "Redo", document.redo, "Ctrl+Y", "Ctrl+Shift+Z")

    def name_steps() -> None:
        history = document.history
        for action, verb, step in (
            (undo, "&Undo", history.undo_label),
            (redo, "&Redo", history.redo_label),
        ):
            action.setText(f"{verb} {no_mnemonic(step or '')}")
            action.setEnabled(step is not None)

    document.changed.connect(name_steps)
    name_steps()
    menu.addSeparator()
    _add(menu, "&Paste as a new table", window.paste_table, "Ctrl+Shift+V")


def _view_menu(window: "MainWindow", menu: QMenu) -> None:
    _add(menu, "Start page", window.show_start, "Ctrl+0")
    for at, name in enumerate(TABS, 1):
        _add(menu, name, partial(window.show_tab, name), f"Ctrl+{at}")
    _add(menu, "&Next view", partial(window.step_view, 1), "Ctrl+Tab")
    _add(menu, "&Previous view", partial(window.step_view, -1), "Ctrl+Shift+Tab")
    menu.addSeparator()
    _add(menu, "&Add to briefing", window.add_to_briefing, "Ctrl+B")
    _add(menu, "Sl&ides…", window.show_slides, "Ctrl+Shift+B")
    window.addAction(_add(menu, "&Briefing mode", window.toggle_briefing, "F5"))
    menu.addSeparator()
    looks = QActionGroup(menu)
    for look, text in (("light", "&Light"), ("dark", "&Dark"), ("system", "Follow the s&ystem")):
        action = _add(menu, text, partial(window.set_look, look))
        action.setCheckable(True)
        action.setChecked(window.preferences.look == look)
        looks.addAction(action)
