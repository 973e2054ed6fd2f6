"""The foot of the window: what is running, and where the data came from."""

import sys
import time

from PySide6.QtWidgets import QProgressBar, QStatusBar

from core.project.origin import origin_of
from gui.context import Context
from gui.widgets.text import button, label

_QUIET_SECONDS = 0.3


class StatusBar(QStatusBar):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.setSizeGripEnabled(False)
        self.setContentsMargins(6, 0, 10, 0)
        self.doing, self.origin = label(role="hint", wrap=False), label(role="hint", wrap=False)
        self.origin.setMinimumWidth(1)
        self.doing.setMinimumWidth(1)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(140, 10)
        self._stop = button("Cancel", self._cancel)
        self._stop.setObjectName("Cancel work")
        self._stop.setFixedHeight(20)
        self.setFixedHeight(24)
        for widget in (self.doing, self._bar, self._stop, self.origin):
            self.addPermanentWidget(widget)
        context.status.connect(lambda text: self.showMessage(text, 8000))
        context.jobs.ticked.connect(self._show_work)
        context.document.changed.connect(self._show_origin)
        self._show_work()

    def _show_origin(self) -> None:
        self.origin.setText(origin_of(self._context.document.project))

    def _cancel(self) -> None:
        self._context.jobs.abandon_all()

    def _show_work(self) -> None:
        jobs = [j for j in self._context.jobs.jobs if time.monotonic() - j.started > _QUIET_SECONDS]
        for widget in (self.doing, self._bar, self._stop):
            widget.setVisible(bool(jobs))
        if not jobs:
            return
        progress = jobs[-1].progress
        # Looked up, not imported: loading numba here would stall the window.
        compilations = getattr(sys.modules.get("core.jit"), "compilations", None)
        if compilations and compilations.running:
            self.doing.setText("Compiling for this processor. This is done once, and kept.")
        else:
            self.doing.setText(progress.text or "Working")
        self._bar.setRange(0, 0 if progress.fraction is None else 1000)
        self._bar.setValue(round(1000 * (progress.fraction or 0)))
