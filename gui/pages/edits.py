"""Changes to the project that are worked out in a worker, each recorded as one undoable step."""

from collections import deque
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from core.errors import Cure, Problem
from core.progress import Progress
from core.project.project import Project
from gui.document import Document
from gui.jobs import JobRunner

SlowChange = Callable[[Project, Progress], Project]


class EditQueue(QObject):
    """Steps wait their turn, so that a quick second one cannot undo a slow first.

    A step is made again if the project was edited while it was worked out.
    """

    refused = Signal(object)

    def __init__(self, document: Document, jobs: JobRunner, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._jobs = document, jobs
        self._steps: deque[tuple[str, SlowChange, Callable[[], object] | None]] = deque()
        document.replaced.connect(self._abandon)

    def apply(
        self, step: str, change: SlowChange, then: Callable[[], object] | None = None
    ) -> None:
        """`step` completes "Undo ...". `then` is called once the project has changed."""
        self._steps.append((step, change, then))
        if len(self._steps) == 1:
            self._next()

    def cure(self, cure: Cure) -> None:
        if edit := cure.edit:
            self.apply(f"“{cure.label}”", lambda project, _: edit(project))

    def _next(self) -> None:
        if not self._steps:
            return
        (step, change, then), project = self._steps[0], self._document.project

        def done(changed: Project) -> None:
            if self._document.project is not project:
                self._next()
                return
            self._document.edit(step, changed)
            self._steps.popleft()
            self._next()
            if then:
                then()

        def failed(problem: Problem) -> None:
            self._steps.popleft()
            self._next()
            self.refused.emit(problem)

        self._jobs.submit(self, partial(change, project), done, failed)

    def _abandon(self) -> None:
        self._steps.clear()
        self._jobs.cancel(self)
