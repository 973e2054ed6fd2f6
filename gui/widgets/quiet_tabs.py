"""Tabs that stay cheap to paint in a drag."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QTabWidget


class QuietTabs(QTabWidget):
    """Repaints only what has changed.

    Qt's own repaints a whole view whenever any label in it gets new text, as in a drag.
    """

    def __init__(self) -> None:
        super().__init__(tabBarAutoHide=True)
        self._needs: object = None

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            bar = self.tabBar()
            needs = self.minimumSizeHint(), bar.sizeHint(), bar.isHidden()
            if needs == self._needs:
                return True
            self._needs = needs
        return super().event(event)
