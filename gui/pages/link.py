"""Keeps a linked life table up to date in the open project, so that the Data tab shows it."""

from functools import partial

from PySide6.QtCore import QObject

from core.progress import Progress
from core.project.project import Project
from core.records.settings import LinkSettings
from gui.document import Document
from gui.jobs import JobRunner


def _followed(project: Project, progress: Progress) -> Project:
    # Imported here, so that launch does not wait for the life models.
    from core.records.link import followed

    return followed(project, progress)


class LinkFollower(QObject):
    """The new ages join the step that caused them, and undo with it."""

    def __init__(self, document: Document, jobs: JobRunner, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._jobs = document, jobs
        document.changed.connect(self._follow)

    def _follow(self) -> None:
        project = self._document.project
        self._jobs.cancel(self)
        if project.get(LinkSettings).area:
            # A refusal is not lost: every life analysis meets it too, and shows it.
            done = partial(self._document.amend, project)
            self._jobs.submit(self, partial(_followed, project), done, lambda _: None)
