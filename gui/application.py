"""Starts Qt, and runs the window."""

import gc
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

import resources
from core.errors import InputError
from core.version import VERSION
from gui.collector import Collector

if TYPE_CHECKING:
    from gui.window import MainWindow


def has_display() -> bool:
    wanted = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in wanted)


def _log_qt(kind: QtMsgType, _: object, message: str) -> None:
    logging.getLogger("qt").warning(message)
    if kind == QtMsgType.QtFatalMsg:
        print(f"wearout: {message}", file=sys.stderr)


def start_qt(visible: bool = True) -> QApplication:
    """The one application. Unless `visible`, it needs no display."""
    if isinstance(running := QApplication.instance(), QApplication):
        return running
    if visible and not has_display():
        raise InputError(
            "There is no display to open the window on. See “wearout --help”.", code="no-display"
        )
    qInstallMessageHandler(_log_qt)
    # Elsewhere the offscreen platform has no fonts, and the native one needs no display.
    offscreen = not visible and sys.platform == "linux"
    app = QApplication(["wearout", *(["-platform", "offscreen"] if offscreen else [])])
    app.setApplicationName("Wearout")
    app.setApplicationVersion(VERSION)
    app.setDesktopFileName("wearout")
    app.setWindowIcon(QIcon(str(resources.ICONS / "wearout.png")))
    Collector(app)
    # The window takes the GIL many times in one repaint, and waits this long each time.
    sys.setswitchinterval(0.0002)
    return app


def run_window(paths: Sequence[Path], example: str | None = None) -> int:
    gc.disable()
    app = start_qt()
    from gui.jobs import unexpected
    from gui.section import load_analysis
    from gui.window import MainWindow

    window = MainWindow()
    sys.excepthook = lambda _, fault, __: window.context.problem.emit(unexpected(fault))
    room = app.primaryScreen().availableSize()
    window.resize(min(room.width(), 1500), min(room.height(), 920))
    window.showMaximized() if room.width() <= 1500 else window.show()
    if example:
        window.open_example(example)
    elif paths:
        window.open_files(paths)
    else:
        window.jobs.submit(
            "preload", lambda _: load_analysis("Likelihood"), id, window.show_problem
        )
    if os.environ.get("WEAROUT_TRACE_LAUNCH"):
        _announce_first_answer(window)
    return app.exec()


def _announce_first_answer(window: "MainWindow") -> None:
    """For the benchmark, which times a launch from outside the process."""
    timer = QTimer(window, interval=5)

    def look() -> None:
        if window.jobs.idle and any(tab.answer.isVisible() for tab in window.tabs.values()):
            timer.stop()
            window.repaint()
            print("first answer painted", flush=True)

    timer.timeout.connect(look)
    timer.start()
