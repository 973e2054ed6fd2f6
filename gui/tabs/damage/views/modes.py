"""The top five failure modes, each with its root cause and the decision taken."""

from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from PySide6.QtWidgets import QCompleter, QGridLayout, QLineEdit, QSizePolicy, QWidget

from core.damage import examples, forms
from core.damage.criticality.failure_modes import measures, root_cause, with_root_cause
from core.damage.results.failure_modes import CALCULATORS, DECISIONS, MEASURES, TOP
from core.project.project import Project
from gui.tabs.damage import analyses
from gui.tabs.damage.calculator import Calculator, Change
from gui.widgets.controls import Binding, Controls
from gui.widgets.fields import Choice
from gui.widgets.layouts import column, split
from gui.widgets.text import button, label, tooltip

_MECHANISMS = ("Wear", "Fatigue", "Thermal fatigue", "Creep", "Corrosion", "Erosion", "Overload")
_CHOICES = {"decision": DECISIONS, "calculator": CALCULATORS}


class _CauseRow:
    """The fields of one of the top five. `mode` is blank while the row is not in use."""

    def __init__(self, view: "ModesView", grid: QGridLayout, rank: int) -> None:
        self.mode, self._view, self._gesture = "", view, object()
        self._name = label(wrap=False)
        self._name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._rank = rank
        self._texts = {"mechanism": QLineEdit(), "load": QLineEdit()}
        self._texts["mechanism"].setCompleter(QCompleter(list(_MECHANISMS), view))
        self._choices = {field: Choice() for field in _CHOICES}
        self._open = button("Open", self._open_calculator)
        self._open.setObjectName(f"open_{rank}")
        for field, line in self._texts.items():
            line.textEdited.connect(partial(self._set, field))
            line.editingFinished.connect(self._end_gesture)
        for field, box in self._choices.items():
            box.addItems(
                ["Undecided" if field == "decision" else "None", *_CHOICES[field].values()]
            )
            box.activated.connect(partial(self._chosen, field))
        fields: dict[str, QWidget] = {**self._texts, **self._choices}
        for field, widget in fields.items():
            widget.setObjectName(f"{field}_{rank}")
            widget.setAccessibleName(f"{field.capitalize()} of failure mode {rank}")
        self._widgets = [self._name, *fields.values(), self._open]
        for at, widget in enumerate(self._widgets):
            grid.addWidget(widget, rank, at)

    def show(self, project: Project) -> None:
        cause = root_cause(project, self.mode)
        self._name.setText(f"{self._rank}. {self.mode}")
        self._name.setToolTip(tooltip(self.mode))
        for field, line in self._texts.items():
            if line.text() != getattr(cause, field):
                line.setText(getattr(cause, field))
        for field, box in self._choices.items():
            box.setCurrentIndex([None, *_CHOICES[field]].index(getattr(cause, field)))
        self._open.setEnabled(cause.calculator is not None)
        for widget in self._widgets:
            widget.setVisible(bool(self.mode))

    def _set(self, field: str, value: Any) -> None:
        document = self._view.document
        cause = replace(root_cause(document.project, self.mode), **{field: value})
        step = f"change to “{self.mode}”"
        document.edit(step, with_root_cause(document.project, cause), self._gesture)

    def _chosen(self, field: str, index: int) -> None:
        self._end_gesture()
        self._set(field, [None, *_CHOICES[field]][index])
        self._end_gesture()

    def _end_gesture(self) -> None:
        self._gesture = object()

    def _open_calculator(self) -> None:
        if calculator := root_cause(self._view.document.project, self.mode).calculator:
            self._view.host.open_calculator(calculator)


class ModesView(Calculator):
    analysis = analyses.MODES
    needs = (
        "Rank failure modes from a maintenance export, with a row for each repair or each mode, "
        "or from an FMECA sheet with severity, occurrence and detection."
    )
    examples: ClassVar[dict[str, Change]] = {
        "Maintenance export (synthetic)": examples.maintenance_export,
        "FMECA sheet (synthetic)": examples.fmeca,
    }

    def ways_to_start(self) -> list[QWidget]:
        ways = super().ways_to_start()
        ways.insert(2, button("Type an FMECA sheet", partial(self.start_blank, forms.FMECA)))
        return ways

    def arranged(self) -> QWidget:
        assert self.inputs
        self._causes = QWidget()
        grid = QGridLayout(self._causes)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for at, title in enumerate(
            ["Failure mode", "Mechanism", "Governing load", "Decision", "Tool"]
        ):
            grid.addWidget(label(title, "heading", wrap=False), 0, at)
            grid.setColumnStretch(at, 3 if at in (1, 4) else 4)
        self._rows = [_CauseRow(self, grid, rank) for rank in range(1, TOP + 1)]
        tables = split((self.inputs, 1), (self.results, 1))
        above = split((self.plots[0], 1), (tables, 1), vertical=False)
        return column((above, 1), self._causes)

    def add_controls(self, controls: Controls) -> None:
        caption, saved = self.bound("rank_by")
        shown = Binding(saved.name, lambda p: saved.get(p) or measures(p)[0], saved.put)
        ranking = controls.group(self.analysis.has_tables)
        ranking.heading("Criticality")
        ranking.choice(caption, shown, lambda p: [(m, MEASURES[m]) for m in measures(p)])
        ranking.hint(
            "Redesign a part that cannot carry its load. Change the usage if the load is too high. "
            "Where neither is possible, predict the failure and maintain preventively."
        )

    def sync(self, project: Project) -> None:
        super().sync(project)
        for line in self._rows:
            line.show(project)

    def follow_result(self) -> None:
        modes = self.result.modes if self.result else ()
        for at, line in enumerate(self._rows):
            line.mode = modes[at] if at < len(modes) else ""
            line.show(self.document.project)
