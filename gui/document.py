"""The open project, with its undo history."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from core.project.history import History
from core.project.project import Project, Settings


class Document(QObject):
    """`changed` follows every edit; `replaced` comes before it when another project opens."""

    changed = Signal()
    replaced = Signal()
    saved = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = History(Project())
        self.path: Path | None = None
        self.title = ""
        self._saved: Project | None = self.project

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def modified(self) -> bool:
        return self._saved is None or not self.project.same_as(self._saved)

    def edit(self, label: str, project: Project, gesture: object = None) -> None:
        """One undoable step. `label` completes "Undo ...". A `gesture`'s steps undo together."""
        if not project.same_as(self.project):
            self.history.record(label, project, gesture)
            self.changed.emit()

    def change(self, label: str, kind: type[Settings], **fields: Any) -> None:
        """Edit some fields of one area's settings."""
        if any(getattr(self.project.get(kind), name) != v for name, v in fields.items()):
            self.edit(label, self.project.changing(kind, **fields))

    def undo(self) -> None:
        self.history.undo()
        self.changed.emit()

    def redo(self) -> None:
        self.history.redo()
        self.changed.emit()

    def open(
        self, project: Project, path: Path | None = None, title: str = "", saved: bool = True
    ) -> None:
        self.history = History(project)
        self.path, self.title = path, path.stem if path else title
        self._saved = project if saved else None
        self.replaced.emit()
        self.changed.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        self._saved, self.path, self.title = project, path, path.stem
        self.saved.emit()
