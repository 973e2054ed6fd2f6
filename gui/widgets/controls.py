"""The left column of a tab: fields bound to the project."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QToolButton, QVBoxLayout, QWidget

from core.project.project import Project, Settings
from gui.document import Document
from gui.widgets.fields import Choice, Limits, NumberField, ValueSlider
from gui.widgets.layouts import column, row
from gui.widgets.text import label, no_mnemonic, tooltip

T = TypeVar("T")
W = TypeVar("W", bound=QWidget)
Live: TypeAlias = T | Callable[[Project], T]
"""A value, or a cheap function that reads it from the project."""
Options = Sequence[tuple[Any, str]]
"""(value, text) pairs."""


@dataclass(frozen=True)
class Binding:
    """Where a field's value lives. `name` becomes the widget's object name."""

    name: str
    get: Callable[[Project], Any]
    put: Callable[[Project, Any], Project]


def bind(kind: type[Settings], field: str) -> Binding:
    return Binding(
        field,
        lambda project: getattr(project.get(kind), field),
        lambda project, value: project.changing(kind, **{field: value}),
    )


def as_percent(share: Binding) -> Binding:
    """A share stored from 0 to 1 and typed from 0 to 100."""
    return Binding(
        share.name,
        lambda project: None if share.get(project) is None else 100 * share.get(project),
        lambda project, value: share.put(project, None if value is None else value / 100),
    )


def _now(value: Any, project: Project) -> Any:
    return value(project) if callable(value) else value


class Controls(QWidget):
    """Each method adds a field and returns its widget. Edits are undoable; `sync` shows them.

    `when` hides a field while it does not apply.
    """

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._syncs: list[Callable[[Project], object]] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(5)

    def sync(self, project: Project) -> None:
        for show in self._syncs:
            show(project)

    def on_sync(self, show: Callable[[Project], object]) -> None:
        self._syncs.append(show)

    def add(self, widget: W, when: Live[bool] = True) -> W:
        self._column.addWidget(widget)
        if when is not True:
            self.on_sync(lambda project: widget.setVisible(bool(_now(when, project))))
        return widget

    def heading(self, text: Live[str], when: Live[bool] = True) -> QLabel:
        return self.add(self._label(text, "group"), when)

    def hint(self, text: Live[str], when: Live[bool] = True) -> QLabel:
        return self.add(self._label(text, "hint"), when)

    def group(self, when: Live[bool] = True) -> "Controls":
        """Fields that come and go together."""
        inner = self.add(Controls(self._document), when)
        self.on_sync(inner.sync)
        return inner

    def fold(self, title: str, when: Live[bool] = True, unfolded: bool = False) -> "Controls":
        """Expert settings, folded away under a title."""
        outer = self.group(when)
        toggle = outer.add(QToolButton())
        inner = outer.group()
        toggle.setObjectName(title)
        toggle.setProperty("role", "fold")
        toggle.setCheckable(True)
        toggle.setChecked(unfolded)

        def show(opened: bool) -> None:
            inner.setVisible(opened)
            toggle.setText(f"{'▾' if opened else '▸'} {no_mnemonic(title)}")

        toggle.toggled.connect(show)
        show(unfolded)
        return inner

    def number(
        self,
        title: Live[str],
        binding: Binding,
        limits: Limits = Limits(),  # noqa: B008 - frozen
        blank: str | None = None,
        slider: Live[tuple[float, float]] | None = None,
        log: bool = False,
        tip: str = "",
        when: Live[bool] = True,
    ) -> NumberField:
        """Put the unit in the title. `slider` gives the ends of a slider below the field."""
        field, fault = NumberField(limits, blank), label(role="fault")
        field.setFixedWidth(96)
        field.refused.connect(fault.setText)
        field.refused.connect(lambda text: fault.setVisible(bool(text)))
        edit = self._editor(title, binding, field)
        field.entered.connect(edit)
        self.on_sync(lambda project: field.set_value(binding.get(project)))
        parts = [row((self._caption(title, binding, field, tip), 1), field), fault]
        if slider is not None:
            bar = ValueSlider(log)
            bar.setObjectName(f"{binding.name}_slider")
            drag = self._editor(title, binding, bar)
            bar.moved.connect(lambda value: drag(round(value) if limits.whole else value))

            def place(project: Project) -> None:
                (low, high), value = _now(slider, project), binding.get(project)
                bar.set_value(low if value is None else value, low, high)
                bar.setAccessibleName(_now(title, project))

            self.on_sync(place)
            parts.append(bar)
        self.add(column(*parts), when)
        fault.hide()
        return field

    def choice(
        self,
        title: Live[str],
        binding: Binding,
        options: Live[Options],
        beside: bool = False,
        tip: str = "",
        when: Live[bool] = True,
    ) -> Choice:
        """The title goes above the list, or `beside` it where both are short."""
        box = Choice()
        shown: list[tuple[Any, str]] = []

        def show(project: Project) -> None:
            value, offered = binding.get(project), list(_now(options, project))
            if value is not None and value not in [v for v, _ in offered]:
                offered.append((value, f"{value} (not available)"))
            if offered != shown:
                shown[:] = offered
                box.clear()
                box.addItems([text for _, text in offered])
            box.setCurrentIndex(next((i for i, (v, _) in enumerate(shown) if v == value), -1))

        self.on_sync(show)
        edit = self._editor(title, binding)
        box.activated.connect(lambda index: edit(shown[index][0]))
        caption = self._caption(title, binding, box, tip)
        self.add(row((caption, 4), (box, 5)) if beside else column(caption, box), when)
        return box

    def check(
        self, title: str, binding: Binding, tip: str = "", when: Live[bool] = True
    ) -> QCheckBox:
        box = QCheckBox(no_mnemonic(title))
        box.setObjectName(binding.name)
        box.setToolTip(tooltip(tip))
        box.clicked.connect(self._editor(title, binding))
        self.on_sync(lambda project: box.setChecked(bool(binding.get(project))))
        return self.add(box, when)

    def text(
        self,
        title: Live[str],
        binding: Binding,
        blank: str = "",
        tip: str = "",
        when: Live[bool] = True,
    ) -> QLineEdit:
        field = QLineEdit(placeholderText=blank)
        field.textEdited.connect(self._editor(title, binding, field))

        def show(project: Project) -> None:
            if (value := binding.get(project) or "") != field.text():
                field.setText(value)

        self.on_sync(show)
        self.add(row((self._caption(title, binding, field, tip), 4), (field, 5)), when)
        return field

    def _label(self, text: Live[str], role: str = "") -> QLabel:
        made = label("" if callable(text) else text, role)
        if callable(text):
            self.on_sync(lambda project: made.setText(text(project)))
        return made

    def _caption(self, title: Live[str], binding: Binding, field: QWidget, tip: str) -> QLabel:
        caption = self._label(title)
        caption.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        field.setObjectName(binding.name)
        self.on_sync(lambda _: field.setAccessibleName(caption.text()))
        for widget in (caption, field):
            widget.setToolTip(tooltip(tip))
        return caption

    def _editor(
        self, title: Live[str], binding: Binding, source: QLineEdit | ValueSlider | None = None
    ) -> Callable[[Any], None]:
        """One spell of typing in `source`, or one drag of it, undoes as a single step."""
        gesture = [None if source is None else object()]
        if source is not None:
            ended = (
                source.editingFinished if isinstance(source, QLineEdit) else source.sliderPressed
            )
            ended.connect(lambda: gesture.__setitem__(0, object()))

        def edit(value: Any) -> None:
            project = self._document.project
            if value != binding.get(project):
                step = f"change of “{_now(title, project)}”"
                self._document.edit(step, binding.put(project, value), gesture[0])

        return edit
