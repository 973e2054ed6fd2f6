"""The dialog in which a plot gets the user's own title, axis titles, scales and ranges."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QWidget

from core.errors import InputError
from core.formatting import exact, typed_number
from core.project.settings import AxisEdit, PlotEdit
from gui.plots.figure import Axis, Bars, Cells, Figure
from gui.plots.ticks import spell
from gui.widgets.fields import Choice
from gui.widgets.layouts import row
from gui.widgets.text import button, label

W = TypeVar("W", bound=QWidget)
_AUTOMATIC = "automatic"
_FARTHEST = 1e100


def _named(name: str, field: W) -> W:
    field.setObjectName(name)
    field.setAccessibleName(name)
    return field


def _text_field(name: str, text: str, blank: str) -> QLineEdit:
    return _named(name, QLineEdit(text, placeholderText=blank))


class _End:
    """One end of an axis, in the terms of its marks: picked where they are fixed, else typed."""

    def __init__(self, name: str, axis: Axis, value: float | None) -> None:
        self._axis = axis
        self._marks: list[tuple[float | None, str]] = [(None, _AUTOMATIC)]
        self.field: Choice | QLineEdit
        if axis.ticks is None:
            self.field = _text_field(name, "" if value is None else self._spelt(value), _AUTOMATIC)
            return
        self._marks += sorted((float(at), text) for at, text in axis.ticks)
        if value not in dict(self._marks):
            self._marks.append((value, "as before"))
        self.field = _named(name, Choice())
        self.field.addItems([text for _, text in self._marks])
        self.field.setCurrentIndex([at for at, _ in self._marks].index(value))

    def value(self) -> float | None:
        if isinstance(self.field, Choice):
            return self._marks[self.field.currentIndex()][0]
        if not (text := self.field.text().strip()):
            return None
        if self._axis.style == "date":
            try:
                return datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()
            except ValueError:
                message = f"“{text}” is not a date. Type year-month-day."
                raise InputError(message, code="bad-setting") from None
        in_percent = self._axis.style == "percent"
        value = typed_number(text.removesuffix("%") if in_percent else text)
        if abs(value) > _FARTHEST:
            raise InputError(f"“{text}” is too far out to plot.", code="bad-setting")
        return value / 100 if in_percent else value

    def _spelt(self, value: float) -> str:
        if self._axis.style == "date":
            return spell(self._axis, value)
        return exact(float(f"{value * (100 if self._axis.style == 'percent' else 1):.15g}"))


class _AxisFields:
    def __init__(self, form: QFormLayout, name: str, figure: Figure, edit: PlotEdit) -> None:
        axis, now = (figure.x, edit.x) if name == "X" else (figure.y, edit.y)
        self._name, self._was_log = name, axis.scale == "log"
        self._title = _text_field(f"{name} axis title", now.title, axis.title)
        self._low = _End(f"{name} axis from", axis, now.low)
        self._high = _End(f"{name} axis to", axis, now.high)
        self._log = _named(f"{name} axis logarithmic", QCheckBox("Logarithmic"))
        self._log.setChecked(self._was_log if now.log is None else now.log)
        areas = any(isinstance(layer, Bars | Cells) for layer in figure.layers)
        self._log.setEnabled(axis.ticks is None and axis.style != "date" and not areas)
        if not axis.hidden:
            ends = (self._low.field, 1), label("to", wrap=False), (self._high.field, 1)
            form.addRow(f"{name} axis", self._title)
            form.addRow("From (%)" if axis.style == "percent" else "From", row(*ends, self._log))

    def edit(self) -> AxisEdit:
        low, high, log = self._low.value(), self._high.value(), self._log.isChecked()
        if low is not None and high is not None and low >= high:
            message = f"The {self._name} axis must start below its end."
            raise InputError(message, code="bad-setting")
        if log and any(end is not None and end <= 0 for end in (low, high)):
            message = f"The {self._name} axis is logarithmic, so its ends must be above 0."
            raise InputError(message, code="bad-setting")
        return AxisEdit(
            self._title.text().strip(), low, high, None if log == self._was_log else log
        )


class PlotDialog(QDialog):
    """`figure` is as the program drew it. `keep` is called with the new edit."""

    def __init__(
        self, parent: QWidget, figure: Figure, edit: PlotEdit, keep: Callable[[PlotEdit], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Title and axes")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(520)
        self._plot, self._keep = edit.plot, keep
        self._title = _text_field("Plot title", edit.title, figure.title)
        self.fault = label(role="fault")
        form = QFormLayout(self)
        form.addRow("Title", self._title)
        self._axes = [_AxisFields(form, name, figure, edit) for name in "XY"]
        apply = button("Apply", self._apply, primary=True)
        apply.setDefault(True)
        restore = button("Restore the original", lambda: self._finish(PlotEdit(self._plot)))
        form.addRow(self.fault)
        form.addRow(row(restore, None, button("Cancel", self.reject), apply))

    def _apply(self) -> None:
        try:
            x, y = (axis.edit() for axis in self._axes)
        except InputError as refusal:
            self.fault.setText(str(refusal))
            return
        self._finish(PlotEdit(self._plot, self._title.text().strip(), x, y))

    def _finish(self, edit: PlotEdit) -> None:
        self.accept()
        self._keep(edit)
