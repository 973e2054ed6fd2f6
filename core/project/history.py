"""Undo and redo, as a list of whole projects."""

from core.project.project import Project

MOST_STEPS = 200


class History:
    def __init__(self, project: Project) -> None:
        self._steps: list[tuple[str, Project]] = [("", project)]
        self._at = 0
        self._gesture: object = None

    @property
    def project(self) -> Project:
        return self._steps[self._at][1]

    @property
    def undo_label(self) -> str | None:
        return self._steps[self._at][0] if self._at else None

    @property
    def redo_label(self) -> str | None:
        return self._steps[self._at + 1][0] if self._at + 1 < len(self._steps) else None

    @property
    def in_gesture(self) -> bool:
        return self._gesture is not None

    def record(self, label: str, project: Project, gesture: object = None) -> None:
        """Add a step. Consecutive steps of one `gesture`, such as a drag, undo together."""
        continues = gesture is not None and gesture == self._gesture
        kept = self._steps[: self._at if continues else self._at + 1]
        self._steps = [*kept[-MOST_STEPS:], (label, project)]
        self._at, self._gesture = len(self._steps) - 1, gesture

    def amend(self, project: Project) -> None:
        """Replace the present step's project, with what merely follows from it."""
        self._steps[self._at] = self._steps[self._at][0], project

    def undo(self) -> None:
        self._at, self._gesture = max(self._at - 1, 0), None

    def redo(self) -> None:
        self._at, self._gesture = min(self._at + 1, len(self._steps) - 1), None
