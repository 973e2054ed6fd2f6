"""The test planner's controls: the two plans, the planning values and the simulation."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from core.formatting import labelled
from core.models.planning.planner import FEWEST_RUNS, MOST_RUNS
from core.models.planning.plans import MOST_PLAN_LEVELS, MOST_PLAN_UNITS
from core.models.regression.estimates import sensitivity_name
from core.models.settings import PlanLevel, PlannerSettings
from core.project.project import Project
from core.records.source import has_life_data
from gui.document import Document
from gui.tabs.models.model_controls import FAMILY_OPTIONS, LAWS, POSITIVE, TEMPERATURE_UNITS
from gui.widgets.controls import Binding, Controls, bind
from gui.widgets.fields import Limits, NumberField
from gui.widgets.layouts import row
from gui.widgets.text import button, label

_UNITS = Limits(low=0, high=MOST_PLAN_UNITS, whole=True)


def _field(name: str) -> Binding:
    return replace(bind(PlannerSettings, name), name=f"plan_{name}")


def _timed(title: str) -> Callable[[Project], str]:
    return lambda project: labelled(title, project.get(PlannerSettings).time_unit)


def _level_field(index: int, field: str) -> Binding:
    def get(project: Project) -> Any:
        levels = project.get(PlannerSettings).levels
        value = getattr(levels[index], field) if index < len(levels) else None
        return value if field == "stress" else value or None

    def put(project: Project, value: Any) -> Project:
        levels = list(project.get(PlannerSettings).levels)
        levels += [PlanLevel()] * (index + 1 - len(levels))
        levels[index] = replace(
            levels[index], **{field: value if field == "stress" else value or 0}
        )
        while levels and levels[-1] == PlanLevel():
            levels.pop()
        return project.changing(PlannerSettings, levels=tuple(levels))

    return Binding(f"plan_level_{index + 1}_{field}", get, put)


class _PlanGrid:
    """A row for each stress level and one to spare, with each plan in a column."""

    def __init__(self, controls: Controls, document: Document) -> None:
        self._controls, self._document = controls, document
        self._fault = label(role="fault")
        controls.add(
            row(*((label(text, "hint"), 1) for text in ("Stress", "Units in A", "Units in B")))
        )
        for index in range(MOST_PLAN_LEVELS):
            self._add_level(index)
        caption = label()
        controls.on_sync(lambda project: caption.setText(_timed("Stop at")(project)))
        stops = [
            self._cell(
                _field(f"stop_time_{plan}"), f"Stopping time of plan {plan.upper()}", POSITIVE, None
            )
            for plan in "ab"
        ]
        controls.add(row(*((widget, 1) for widget in (caption, *stops))))
        controls.add(self._fault).hide()

    def _add_level(self, index: int) -> None:
        level = f"level {index + 1}"
        cells = (
            self._cell(_level_field(index, "stress"), f"Stress of {level}", Limits(), ""),
            self._cell(_level_field(index, "units_a"), f"Units at {level} in plan A", _UNITS, "0"),
            self._cell(_level_field(index, "units_b"), f"Units at {level} in plan B", _UNITS, "0"),
        )
        self._controls.add(
            row(*((cell, 1) for cell in cells)),
            lambda project: index <= len(project.get(PlannerSettings).levels),
        )

    def _cell(self, binding: Binding, title: str, limits: Limits, blank: str | None) -> QWidget:
        field, gesture = NumberField(limits, blank), [object()]
        field.setObjectName(binding.name)
        field.setAccessibleName(title)
        field.setMinimumWidth(40)
        field.refused.connect(self._fault.setText)
        field.refused.connect(lambda text: self._fault.setVisible(bool(text)))
        field.editingFinished.connect(lambda: gesture.__setitem__(0, object()))
        field.entered.connect(
            lambda value: self._document.edit(
                f"change of “{title}”", binding.put(self._document.project, value), gesture[0]
            )
        )
        self._controls.on_sync(lambda project: field.set_value(binding.get(project)))
        return field


def add_planner_controls(
    controls: Controls, document: Document, use_fit: Callable[[], None]
) -> None:
    def planned(project: Project) -> PlannerSettings:
        return project.get(PlannerSettings)

    def example() -> None:
        document.edit(
            "loading the 975-strand plan",
            document.project.with_settings(PlannerSettings(planned=True)),
        )

    controls.heading("Two plans")
    _PlanGrid(controls, document)
    controls.heading("Planning values")
    controls.choice("Law", _field("law"), LAWS, beside=True)
    controls.choice(
        "Temperature in",
        _field("temperature_unit"),
        TEMPERATURE_UNITS,
        beside=True,
        when=lambda project: planned(project).law == "arrhenius",
    )
    controls.number(lambda project: sensitivity_name(planned(project).law), _field("sensitivity"))
    controls.number(
        "Shape (beta)",
        _field("shape"),
        POSITIVE,
        tip="For a lognormal life, 1 / sigma.",
        when=lambda project: planned(project).family != "exponential",
    )
    controls.number(_timed("Scale"), _field("reference_life"), POSITIVE, tip="t_ref, at stress 1.")
    controls.number("at a stress of", _field("reference_stress"))
    controls.add(button("Use the current fit", use_fit), has_life_data)
    controls.check(
        "Test the open data as a pilot",
        _field("test_pilot"),
        "Tests the life data of the Data tab against these planning values.",
        when=lambda project: has_life_data(project) or planned(project).test_pilot,
    )
    more = controls.fold("Family, ramp and service")
    more.choice("Life family", _field("family"), FAMILY_OPTIONS, beside=True)
    more.text("Unit of time", _field("time_unit"))
    more.number("Ramp shape (alpha)", _field("ramp_shape"), POSITIVE, blank="no ramp")
    more.number(
        "Ramp scale (eta)",
        _field("ramp_scale"),
        POSITIVE,
        when=lambda project: planned(project).ramp_shape is not None,
    )
    more.number("Service stress", _field("service_stress"))
    more.number(_timed("Mission life"), _field("mission_life"), POSITIVE)
    simulation = controls.fold("Simulation")
    simulation.number("Runs", _field("runs"), Limits(FEWEST_RUNS, MOST_RUNS, whole=True))
    simulation.number("Seed", _field("seed"), Limits(0, 2**32 - 1, whole=True))
    controls.add(button("Example: the 975-strand plan", example))
