"""The one question about the ages, shown wherever the answer depends on it."""

from collections.abc import Callable

from core.formatting import labelled
from core.project.project import Project
from core.records.settings import LifeSettings
from core.records.source import failures_reading, has_life_data, with_failures_reading
from gui.widgets.controls import Binding, Controls
from gui.widgets.fields import Choice


def add_reading_control(controls: Controls) -> Choice:
    return controls.choice(
        "A failed unit's age is",
        Binding("failures", failures_reading, with_failures_reading),
        [("exact", "When it failed"), ("found", "When it was found failed")],
        tip="A crack found at an inspection formed some time before it. Reading that age as the "
        "moment of failure makes life look longer than it is.",
        when=has_life_data,
    )


def in_usage_unit(title: str) -> Callable[[Project], str]:
    """A control's title, followed by the unit of the ages."""
    return lambda project: labelled(title, project.get(LifeSettings).usage_unit)
