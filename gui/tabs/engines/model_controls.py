"""The controls for training, the variable search and the alarms."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QLineEdit

from core.engines.fitting.training import typed_time
from core.engines.logs.reading import is_dated
from core.engines.settings import LOG_TABLE, AlarmSettings, EngineSettings
from core.errors import InputError
from core.formatting import exact
from core.project.project import Project
from gui.document import Document
from gui.widgets.controls import Controls, as_percent, bind
from gui.widgets.fields import Limits
from gui.widgets.layouts import row
from gui.widgets.text import label

_RULES = (
    ("share", "Each engine's first share of rows"),
    ("first", "Each engine's first rows"),
    ("period", "A period"),
    ("all", "All rows"),
)


def _rule_is(rule: str) -> Callable[[Project], bool]:
    return lambda project: project.get(EngineSettings).training == rule


def _dated(project: Project) -> bool:
    table, time = project.tables.get(LOG_TABLE), project.get(EngineSettings).roles.time
    return table is not None and time in table.names and is_dated(table, time)


def add_training_controls(controls: Controls, document: Document) -> None:
    controls.heading("Training")
    controls.choice("Learn what is normal from", bind(EngineSettings, "training"), _RULES)
    controls.number(
        "Share of rows (%)",
        as_percent(bind(EngineSettings, "training_share")),
        Limits(low=0.001, high=100),
        when=_rule_is("share"),
    )
    controls.number(
        "Rows of each engine",
        bind(EngineSettings, "training_rows"),
        Limits(low=1, high=1e9, whole=True),
        when=_rule_is("first"),
    )
    period = controls.group(_rule_is("period"))
    _add_period_end(period, document, "From", "training_from", "the start")
    _add_period_end(period, document, "Up to", "training_to", "the end")
    controls.hint("Or drag the shaded period on a chart. The engines should be sound in it.")


def _add_period_end(
    controls: Controls, document: Document, title: str, name: str, blank: str
) -> None:
    """A number or a date, as the time column holds. Read when typing ends: half a date is none."""
    field, fault = QLineEdit(placeholderText=blank), label(role="fault")
    field.setObjectName(name)
    field.setAccessibleName(f"Training period: {title.lower()}")
    controls.add(row((label(title), 1), (field, 2)))
    controls.add(fault).hide()
    shown: list[str | None] = [None]

    def show(project: Project) -> None:
        time = getattr(project.get(EngineSettings), name)
        text = "" if time is None else exact(time)
        if time is not None and _dated(project) and abs(time) < 2e11:
            text = str(np.datetime64(round(time), "s")).replace("T", " ").removesuffix(" 00:00:00")
        if text != shown[0]:
            shown[0] = text
            field.setText(text)
            fault.hide()

    def read() -> None:
        if not field.isModified():
            return
        field.setModified(False)
        try:
            time = typed_time(field.text(), _dated(document.project), name == "training_to")
        except InputError as refusal:
            fault.setText(f"{refusal} Still using {shown[0] or blank}.")
            fault.show()
        else:
            fault.hide()
            document.change("change of the training period", EngineSettings, **{name: time})

    controls.on_sync(show)
    field.editingFinished.connect(read)


def add_search_controls(controls: Controls) -> None:
    controls.choice(
        "Search by",
        bind(EngineSettings, "criterion"),
        (("bic", "BIC: fewer"), ("aic", "AIC: more")),
        beside=True,
        tip="The criterion of the stepwise search for fleet-wide variables.",
    )
    count = Limits(low=0, high=10_000, whole=True)
    controls.number("Most for the fleet", bind(EngineSettings, "most_variables"), count, "no cap")
    controls.number(
        "Most for each engine",
        bind(EngineSettings, "most_per_engine"),
        count,
        tip="An engine also needs 20 training rows for its offset and 20 for each variable.",
    )
    controls.check(
        "Fit an intercept",
        bind(EngineSettings, "intercept"),
        tip="Without one, the first two layers depend on the unit of temperature.",
    )
    controls.hint("Force variables in, or keep them out, under Columns.")


def add_alarm_controls(controls: Controls) -> None:
    controls.number(
        "False spike risk (%)",
        as_percent(bind(AlarmSettings, "spike_alpha")),
        Limits(low=1e-6, high=50),
        tip="Anywhere in a log of sound engines. It sets the Bonferroni limits.",
    )
    controls.number(
        "Drift limit (sigmas)",
        bind(AlarmSettings, "drift_sigmas"),
        Limits(low=0.5, high=1000),
        "automatic",
        tip="Automatic: at most 1 sound engine in 100 raises a drift alarm.",
    )
    controls.number(
        "Smoothing weight",
        bind(AlarmSettings, "drift_weight"),
        Limits(low=0.001, high=1),
        tip="Of the newest row in the EWMA. A smaller weight finds smaller drifts, more slowly.",
    )
    controls.check(
        "Widen for autocorrelation",
        bind(AlarmSettings, "widen"),
        tip="Stretches the drift limits when each residual follows the one before.",
    )
