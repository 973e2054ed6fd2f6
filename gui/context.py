"""What a tab may know of the rest of the program."""

from PySide6.QtCore import QObject, Signal

from gui.document import Document
from gui.jobs import JobRunner
from gui.pages.edits import EditQueue
from gui.pages.link import LinkFollower


class Context(QObject):
    """Tabs share the document and never talk to each other. The window answers the signals."""

    tab_wanted = Signal(str)
    visit_wanted = Signal(str)
    """As `tab_wanted`, with a button that leads back."""
    table_read = Signal(object, str, object)
    """A table to open, the tab that it was opened on, and None or what to call once it is in."""
    example_wanted = Signal(str)
    status = Signal(str)
    problem = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.jobs = JobRunner(self)
        self.edits = EditQueue(self.document, self.jobs, self)
        self.edits.refused.connect(self.problem)
        LinkFollower(self.document, self.jobs, self)
