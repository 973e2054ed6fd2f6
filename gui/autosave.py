"""Keeps a copy of unsaved work, and finds the copies that a crash left behind."""

import contextlib
import secrets
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from core.errors import Problem
from core.folders import user_folder
from core.progress import Progress
from core.project.project import Project
from gui.context import Context
from gui.jobs import CANCELLED

INTERVAL_MS = 15_000
_COPY = "autosave-*.wearout"


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    # A lock is stale only when its process has gone, however old it is.
    lock.setStaleLockTime(0)
    return lock


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".title")):
        with contextlib.suppress(OSError):
            path.unlink()


@dataclass(frozen=True)
class Orphan:
    """An autosaved project whose window is no longer running."""

    path: Path
    title: str
    written: datetime

    def discard(self) -> None:
        _remove(self.path)


class Autosave(QObject):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, self._folder = context, user_folder("state")
        self._copy = self._folder and self._folder / _COPY.replace("*", secrets.token_hex(6))
        self._lock = self._copy and _lock_of(self._copy)
        self._written: Project | None = None
        self._complained = False
        if self._lock:
            self._lock.tryLock(0)
        timer = QTimer(self, interval=INTERVAL_MS)
        timer.timeout.connect(self.write)
        timer.start()

    def write(self) -> None:
        document, jobs, copy = self._context.document, self._context.jobs, self._copy
        project, title = document.project, document.title
        if jobs.job(self) or (document.modified and project is self._written):
            return
        if not document.modified:
            self._drop_copy()
        elif copy is None:
            self._failed(Problem("there is no writable folder for it.", code="autosave-failed"))
        else:

            def work(progress: Progress) -> None:
                from core.project.storage import save_project

                save_project(project, copy, progress)
                with contextlib.suppress(OSError):
                    copy.with_suffix(".title").write_text(title, "utf-8", "replace")

            jobs.submit(self, work, lambda _: setattr(self, "_written", project), self._failed)

    def adopt(self, orphan: Orphan) -> None:
        """Take over a recovered copy, so that at no moment is the work on no disk."""
        if self._copy:
            with contextlib.suppress(OSError):
                orphan.path.replace(self._copy)
                orphan.path.with_suffix(".title").replace(self._copy.with_suffix(".title"))

    def orphans(self) -> list[Orphan]:
        found = []
        for copy in self._folder.glob(_COPY) if self._folder else ():
            lock = _lock_of(copy)
            if copy != self._copy and lock.tryLock(0):
                lock.unlock()
                title = ""
                with contextlib.suppress(OSError):
                    title = copy.with_suffix(".title").read_text("utf-8", "replace")
                with contextlib.suppress(OSError):
                    written = datetime.fromtimestamp(copy.stat().st_mtime)
                    found.append(Orphan(copy, title or "Untitled", written))
        return sorted(found, key=lambda orphan: orphan.written, reverse=True)

    def close(self) -> None:
        """After a clean exit, with the jobs ended, there is nothing to recover."""
        self._drop_copy()
        if self._lock:
            self._lock.unlock()

    def _drop_copy(self) -> None:
        self._written = None
        if self._copy:
            _remove(self._copy)

    def _failed(self, problem: Problem) -> None:
        if not self._complained and problem is not CANCELLED:
            self._complained = True
            message = f"Autosave is not working, so save often: {problem.message}"
            self._context.problem.emit(Problem(message, code="autosave-failed"))
