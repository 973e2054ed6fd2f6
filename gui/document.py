"""The open project, with its undo history."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from core.project.history import History
from core.project.project import Project, Settings


def _source_names(project: Project) -> list[str]:
    return [source.name for table in project.tables.values() for source in table.sources]


class Document(QObject):
    """`changed` follows every edit; `replaced` comes before it when another project opens."""

    changed = Signal()
    replaced = Signal()
    saved = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = History(Project())
        self.path: Path | None = None
        self._given_title: tuple[str, list[str]] = "", []
        self._saved: Project | None = self.project

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def title(self) -> str:
        """The file's name; an example's, while its data is there; or else the first source's."""
        given, opened_with = self._given_title
        sources = _source_names(self.project)
        if self.path:
            return self.path.stem
        if given and set(opened_with) <= set(sources):
            return given
        return Path(sources[0]).stem if sources else ""

    @property
    def modified(self) -> bool:
        return self._saved is None or not self.project.same_as(self._saved)

    @property
    def displaced(self) -> list[str]:
        """The saved tables that data from elsewhere has replaced, and that saving would erase."""
        lost = []
        for key, old in self._saved.tables.items() if self._saved else ():
            if (new := self.project.tables.get(key)) is not None:
                before, after = ({source.name for source in t.sources} for t in (old, new))
                if before != after and not before & after:
                    lost += sorted(before) or ["a typed table"]
        return lost

    def edit(self, label: str, project: Project, gesture: object = None) -> None:
        """One undoable step. `label` completes "Undo ...". A `gesture`'s steps undo together."""
        if not project.same_as(self.project):
            self.history.record(label, project, gesture)
            self.changed.emit()

    def change(self, label: str, kind: type[Settings], **fields: Any) -> None:
        """Edit some fields of one area's settings."""
        if any(getattr(self.project.get(kind), name) != v for name, v in fields.items()):
            self.edit(label, self.project.changing(kind, **fields))

    def amend(self, old: Project, new: Project) -> None:
        """Put `new`, which merely follows from `old`, in its place, if `old` still stands."""
        if self.project is old is not new:
            self.history.amend(new)
            self.changed.emit()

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
        self.path, self._given_title = path, (title, _source_names(project))
        self._saved = project if saved else None
        self.replaced.emit()
        self.changed.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        self._saved, self.path = project, path
        self.saved.emit()
