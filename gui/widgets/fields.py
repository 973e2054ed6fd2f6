"""Input fields that say what is wrong with an entry and never change it."""

import math
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QSlider

from core.errors import InputError
from core.formatting import exact, number, typed_number


@dataclass(frozen=True)
class Limits:
    """`low` and `high` are allowed values; `above` and `below` are not."""

    low: float = -math.inf
    high: float = math.inf
    above: float = -math.inf
    below: float = math.inf
    whole: bool = False

    def check(self, value: float) -> None:
        for wrong, rule in (
            (self.whole and value != int(value), "a whole number"),
            (value < self.low, f"at least {number(self.low)}"),
            (value > self.high, f"at most {number(self.high)}"),
            (value <= self.above, f"above {number(self.above)}"),
            (value >= self.below, f"below {number(self.below)}"),
        ):
            if wrong:
                raise InputError(f"This must be {rule}.", code="bad-setting")


class NumberField(QLineEdit):
    """Emits `entered` at each keystroke that leaves a valid number, and `refused` otherwise.

    With a `blank` text (what an empty field means), an empty field enters None. If the typing
    ends on a refused entry, the value from before it is entered again: "7,500" must not leave 7.5.
    """

    entered = Signal(object)
    refused = Signal(str)

    def __init__(self, limits: Limits, blank: str | None = None) -> None:
        super().__init__()
        self._limits, self._blank = limits, blank
        self._value: float | None = math.nan
        self._settled: float | None = math.nan
        self._fault = ""
        self.setPlaceholderText(blank or "")
        self.textEdited.connect(self._read)
        self.editingFinished.connect(self._finish)

    def set_value(self, value: float | None) -> None:
        """Show a value, leaving the text alone if that is what it last meant."""
        if (
            value is not None
            and self._value is not None
            and math.isclose(value, self._value, rel_tol=1e-14)
        ):
            return
        if value != self._value:
            self._value = self._settled = int(value) if value and self._limits.whole else value
            self._fault = ""
            self.setText("" if value is None else exact(float(f"{value:.15g}")))
            self.setCursorPosition(0)
            self.refused.emit("")

    def _read(self, text: str) -> None:
        try:
            if text.strip():
                value = typed_number(text)
                self._limits.check(value)
                self._value = int(value) if self._limits.whole else value
            elif self._blank is None:
                raise InputError("A number is needed.", code="not-a-number")
            else:
                self._value = None
        except InputError as refusal:
            self._fault = str(refusal)
            self._refuse()
            return
        self._fault = ""
        self.refused.emit("")
        self.entered.emit(self._value)

    def _refuse(self) -> None:
        kept = "" if self._value is None else f" Still using {number(self._value, 6)}."
        self.refused.emit(self._fault + kept)

    def _finish(self) -> None:
        if self._fault and self._value != self._settled:
            self._value = self._settled
            self.entered.emit(self._value)
            self._refuse()
        self._settled = self._value


class Choice(QComboBox):
    """Never widens its column, and ignores the wheel, which would change it unnoticed."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 600))
        super().showPopup()


class ValueSlider(QSlider):
    """A slider over real numbers, rounded to three digits."""

    moved = Signal(float)
    _STEPS = 400

    def __init__(self, log: bool = False) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._log, self._low, self._high = log, 0.0, 1.0
        self.setRange(0, self._STEPS)
        self.setSingleStep(4)
        self.setPageStep(40)
        self.valueChanged.connect(self._emit)

    def set_value(self, value: float, low: float, high: float) -> None:
        if self.isSliderDown():
            return
        if self._log:
            value, low, high = (math.log(max(v, 1e-300)) for v in (value, low, high))
        self._low, self._high = low, high
        share = min(max((value - low) / (high - low), 0), 1) if high > low else 0
        self.blockSignals(True)
        self.setValue(round(self._STEPS * share))
        self.blockSignals(False)

    def _emit(self, step: int) -> None:
        value = self._low + (self._high - self._low) * step / self._STEPS
        self.moved.emit(float(f"{math.exp(value) if self._log else value:.3g}"))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
