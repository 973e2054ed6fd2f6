"""The controls that choose the blocks, drop one with a reason, and bring it back."""

from PySide6.QtWidgets import QLineEdit

from core.errors import InputError
from core.models.columns import chosen_columns
from core.models.results.blocks import BlockTest
from core.project.project import Project
from core.records.settings import Exclusion, LifeSettings
from core.records.source import excluding
from gui.document import Document
from gui.tabs.models.model_controls import column_options, guessed
from gui.widgets.controls import Controls
from gui.widgets.fields import Choice
from gui.widgets.layouts import row
from gui.widgets.text import button, label


def dropped_blocks(project: Project) -> list[Exclusion]:
    column, exclusions = chosen_columns(project).block, project.get(LifeSettings).exclusions
    return [e for e in exclusions if not e.single and [name for name, _ in e.cells] == [column]]


def _dropped_text(project: Project) -> str:
    lines = (f"Dropped {' '.join(e.cells[0])}: {e.reason}" for e in dropped_blocks(project))
    return "\n".join(lines)


class BlockControls:
    """A dropped block becomes an exclusion of the life data, so every tab and the report see it."""

    def __init__(self, controls: Controls, document: Document) -> None:
        self._document = document
        self._test: BlockTest | None = None
        controls.heading("Blocks")
        column = guessed("block", lambda project: chosen_columns(project).block)
        controls.choice("Block column", column, column_options, beside=True)
        self._dropping = controls.group()
        self._level, self._reason = Choice(), QLineEdit(placeholderText="Reason, for the record")
        for widget, name, title in (
            (self._level, "block_to_drop", "Block to drop"),
            (self._reason, "drop_reason", "Reason for dropping it"),
        ):
            widget.setObjectName(name)
            widget.setAccessibleName(title)
        self._dropping.add(row((label("Block to drop"), 4), (self._level, 5)))
        self._dropping.add(self._reason)
        self._fault = self._dropping.add(label(role="fault"))
        self._dropping.add(button("Drop and refit", self._drop))
        restoring = controls.group(lambda project: bool(dropped_blocks(project)))
        restoring.hint(_dropped_text)
        restoring.add(button("Bring back", self._restore))
        self.show_test(None)

    def show_test(self, test: BlockTest | None) -> None:
        """Offer this test's blocks, with the one that stands apart chosen."""
        self._dropping.setVisible(test is not None)
        self._fault.hide()
        if test is not None and test is not self._test:
            self._level.clear()
            self._level.addItems([block.level for block in test.blocks])
            self._level.setCurrentIndex(test.blocks.index(test.apart) if test.apart else -1)
        self._test = test

    def _drop(self) -> None:
        level, reason = self._level.currentText(), self._reason.text().strip()
        try:
            if self._test is None or not level:
                raise InputError("Choose the block to drop.", code="setting-missing")
            if not reason:
                raise InputError(
                    "Give the reason, such as a known fault of the rig.", code="reason-missing"
                )
            dropped = excluding(self._document.project, self._test.column, level, reason)
        except InputError as refusal:
            self._fault.setText(str(refusal))
            self._fault.show()
            return
        self._reason.clear()
        self._document.edit(f"dropping {self._test.column} {level}", dropped)

    def _restore(self) -> None:
        project = self._document.project
        dropped = dropped_blocks(project)
        kept = tuple(e for e in project.get(LifeSettings).exclusions if e not in dropped)
        self._document.change("bringing blocks back", LifeSettings, exclusions=kept)
