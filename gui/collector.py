"""Runs Python's cycle collector on the GUI thread only.

Left to itself it runs on whichever thread allocates, and a Qt object destroyed on a worker
thread crashes the program.
"""

import gc
import threading

from PySide6.QtCore import QObject, QTimer


class Collector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        timer = QTimer(self, interval=500)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        young, middle, old = gc.get_count()
        # The older objects take some 100 ms, which would be seen in a live run or a drag.
        patience = 200 if threading.active_count() > 1 else 10
        if young > 700:
            gc.collect(0 if middle < patience else 1 if old < 30 else 2)
