"""The test planner's controls: the question, the plans and the planning values."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from core.formatting import labelled
from core.models.planning.demonstration import MOST_ALLOWED
from core.models.planning.planner import FEWEST_RUNS, MOST_RUNS
from core.models.planning.plans import MOST_PLAN_LEVELS, MOST_PLAN_UNITS
from core.models.planning.starts import FROM_THE_FIT, STRAND_PLAN
from core.models.regression.estimates import sensitivity_name
from core.models.settings import PlanLevel, PlannerSettings
from core.project.project import Project
from core.records.source import has_life_data
from gui.context import Context
from gui.document import Document
from gui.tabs.models.model_controls import FAMILY_OPTIONS, LAWS, POSITIVE, TEMPERATURE_UNITS
from gui.widgets.controls import Binding, Controls, as_percent, bind
from gui.widgets.fields import Limits, NumberField
from gui.widgets.layouts import row
from gui.widgets.text import button, label

_UNITS = Limits(low=0, high=MOST_PLAN_UNITS, whole=True)
_PERCENT = Limits(above=0, high=99.9999)
_QUESTIONS = [
    ("plans", "Which of two plans is better?"),
    ("precision", "How many units for a precision?"),
    ("demonstration", "How many to show a reliability?"),
]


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
        titles = [label(text, "hint") for text in ("Stress", "Units in A", "Units in B")]
        controls.add(row(*((title, 1) for title in titles)))
        self._of_plan_b: list[QWidget] = [titles[2]]
        for index in range(MOST_PLAN_LEVELS):
            self._add_level(index)
        caption = label()
        controls.on_sync(lambda project: caption.setText(_timed("Stop at")(project)))
        stops = [
            self._cell(
                _field(f"stop_time_{plan}"), f"Stopping time of plan {plan.upper()}", POSITIVE, ""
            )
            for plan in "ab"
        ]
        controls.add(row(*((widget, 1) for widget in (caption, *stops))))
        controls.add(self._fault).hide()
        self._of_plan_b.append(stops[1])

        def show(project: Project) -> None:
            both = project.get(PlannerSettings).question == "plans"
            titles[1].setText("Units in A" if both else "Share of units")
            for widget in self._of_plan_b:
                widget.setVisible(both)

        controls.on_sync(show)

    def _add_level(self, index: int) -> None:
        level = f"level {index + 1}"
        cells = (
            self._cell(_level_field(index, "stress"), f"Stress of {level}", Limits(), ""),
            self._cell(_level_field(index, "units_a"), f"Units at {level} in plan A", _UNITS, "0"),
            self._cell(_level_field(index, "units_b"), f"Units at {level} in plan B", _UNITS, "0"),
        )
        self._of_plan_b.append(cells[2])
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


def _planned(project: Project) -> PlannerSettings:
    return project.get(PlannerSettings)


def _asks(*questions: str) -> Callable[[Project], bool]:
    return lambda project: _planned(project).question in questions


def _add_question(controls: Controls) -> None:
    controls.choice("Question", _field("question"), _QUESTIONS)
    precision = controls.group(_asks("precision"))
    tip = "10 for the B10 life, by which a tenth fail."
    precision.number("Life at % failed", as_percent(_field("life_share")), _PERCENT, tip=tip)
    precision.number("Within a factor of", _field("factor"), Limits(above=1))
    shown = controls.group(_asks("demonstration"))
    shown.number("Reliability to show (%)", as_percent(_field("reliability")), _PERCENT)
    shown.number(
        "Failures allowed", _field("allowed_failures"), Limits(0, MOST_ALLOWED, whole=True)
    )
    shown.number(_timed("Time on test"), _field("test_time"), POSITIVE, blank="the mission")
    shown.number("Test stress", _field("test_stress"), blank="as in service")
    confidence, sized = as_percent(_field("confidence")), _asks("precision", "demonstration")
    controls.number("Confidence (%)", confidence, Limits(low=60, high=99.99), when=sized)
    missions = _asks("plans", "demonstration")
    controls.number(_timed("Mission life"), _field("mission_life"), POSITIVE, "", when=missions)


def _add_planning_values(controls: Controls) -> None:
    controls.heading("Planning values")
    controls.number(
        "Shape (beta)",
        _field("shape"),
        POSITIVE,
        "",
        tip="For a lognormal life, 1 / sigma.",
        when=lambda project: _planned(project).family != "exponential",
    )
    tip = "The time by which 63 % fail; for a lognormal or log-logistic life, half."
    controls.number(_timed("Scale"), _field("reference_life"), POSITIVE, "", tip=tip)
    controls.number("at a stress of", _field("reference_stress"), blank="")
    controls.number("Service stress", _field("service_stress"), blank="")
    controls.choice("Law", _field("law"), LAWS, beside=True)
    controls.choice(
        "Temperature in",
        _field("temperature_unit"),
        TEMPERATURE_UNITS,
        beside=True,
        when=lambda project: _planned(project).law == "arrhenius",
    )
    controls.number(
        lambda project: sensitivity_name(_planned(project).law),
        _field("sensitivity"),
        blank="no law",
        tip="How fast life falls with stress. Leave it blank for a test at service conditions.",
    )


def add_planner_controls(controls: Controls, context: Context) -> None:
    document = context.document

    def start(step: str, settings: PlannerSettings) -> None:
        asked = replace(settings, question=_planned(document.project).question)
        document.edit(step, document.project.with_settings(asked))

    _add_question(controls)
    controls.add(
        button(FROM_THE_FIT.label, lambda: context.edits.cure(FROM_THE_FIT)), has_life_data
    )
    controls.add(
        button("Example: the 975-strand plan", lambda: start("loading the plan", STRAND_PLAN)),
        lambda project: not has_life_data(project),
    )
    simulated = _asks("plans", "precision")
    _PlanGrid(controls.group(simulated), document)
    _add_planning_values(controls)
    controls.check(
        "Test the plan against pilot data",
        _field("test_pilot"),
        "Keeps this plan when you open new life data, and tests those data against its values.",
    )
    controls.add(button("Clear the plan", lambda: start("clearing the plan", PlannerSettings())))
    more = controls.fold("Family, unit and ramp")
    more.choice("Life family", _field("family"), FAMILY_OPTIONS, beside=True)
    more.text("Unit of time", _field("time_unit"))
    more.number("Ramp shape (alpha)", _field("ramp_shape"), POSITIVE, blank="no ramp")
    more.number(
        "Ramp scale (eta)",
        _field("ramp_scale"),
        POSITIVE,
        when=lambda project: _planned(project).ramp_shape is not None,
    )
    simulation = controls.fold("Simulation", simulated)
    simulation.number("Runs", _field("runs"), Limits(FEWEST_RUNS, MOST_RUNS, whole=True))
    simulation.number("Seed", _field("seed"), Limits(0, 2**32 - 1, whole=True))
