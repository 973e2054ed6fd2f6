"""Which clock predicts failure best?"""

from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from core.damage import examples, forms
from core.damage.clocks import candidate_columns, clock_source, possible_columns
from core.damage.settings import ClockSettings, DamageSettings
from core.examples import EXAMPLES
from core.project.project import Project
from core.records.source import has_life_data, role_column
from gui.tabs.damage import analyses
from gui.tabs.damage.calculator import Calculator, Change
from gui.widgets.controls import Binding, Controls, Options
from gui.widgets.layouts import split


def _absorbers(project: Project) -> Project:
    return examples.absorbers(project).with_settings(DamageSettings("clocks"))


def _sources(project: Project) -> Options:
    offered = [("wear", "The wear log")] * (forms.WEAR_LOG.key in project.tables)
    return offered + [("data", "The Data tab")] * has_life_data(project)


def _has_groups(project: Project) -> bool:
    if clock_source(project) == "wear":
        return "group" in forms.WEAR_LOG.columns(project)
    return role_column(project, "group") is not None


class ClocksView(Calculator):
    analysis = analyses.CLOCKS
    needs = (
        "Clocks are compared on units that have failed. Give Sliding wear a usage log, or "
        "open a table with two or more usage columns in the Data tab."
    )
    examples: ClassVar[dict[str, Change]] = {EXAMPLES["absorbers"].title: _absorbers}

    def ways_to_start(self) -> list[QWidget]:
        return []

    def arranged(self) -> QWidget:
        return split((self.plots[0], 3), (self.results, 2))

    def add_controls(self, controls: Controls) -> None:
        clocks = controls.group(self.analysis.has_tables)
        clocks.heading("Clocks")
        caption, saved = self.bound("source")
        clocks.choice(caption, Binding(saved.name, clock_source, saved.put), _sources, beside=True)
        data = clocks.group(lambda project: clock_source(project) == "data")
        data.hint(lambda p: f"Usage columns to compare with “{role_column(p, 'age') or 'Age'}”:")
        self._columns = data.add(QListWidget())
        self._columns.setObjectName("clock_columns")
        self._columns.setAccessibleName("Usage columns to compare")
        self._columns.setFixedHeight(130)
        self._columns.itemChanged.connect(self._ticked)
        data.on_sync(self._show_columns)
        data.hint("Each must start at zero for a new unit and grow with use.")
        data.check(*self.bound("reported"))
        groups = clocks.group(_has_groups)
        groups.check(*self.bound("within_groups"))
        groups.hint("Two designs that fail at different wear would otherwise look like scatter.")
        clocks.hint(
            "The better the clock, the closer together the failures fall on it. One clock is "
            "called better than another only where chance cannot explain the gap."
        )

    def _items(self) -> list[QListWidgetItem]:
        return [self._columns.item(at) for at in range(self._columns.count())]

    def _show_columns(self, project: Project) -> None:
        names, ticked = possible_columns(project), candidate_columns(project)
        self._columns.blockSignals(True)
        if names != [item.text() for item in self._items()]:
            self._columns.clear()
            self._columns.addItems(names)
        for item in self._items():
            state = Qt.CheckState.Checked if item.text() in ticked else Qt.CheckState.Unchecked
            item.setCheckState(state)
        self._columns.blockSignals(False)

    def _ticked(self) -> None:
        ticked = [i.text() for i in self._items() if i.checkState() == Qt.CheckState.Checked]
        self.document.change("choice of clocks", ClockSettings, columns=tuple(ticked))
