"""The controls for training, baselines, the variable search, the alarms and life left."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QLineEdit

from core.engines import source
from core.engines.fitting.model import Mark
from core.engines.fitting.training import typed_time
from core.engines.logs.reading import is_dated
from core.engines.remaining.sentences import basis_sentence
from core.engines.remaining.source import has_learnt, without_histories
from core.engines.settings import AlarmSettings, EngineSettings, RemainingModel, RemainingSettings
from core.errors import InputError
from core.formatting import exact, labelled
from core.project.project import Project
from core.wording import listed
from gui.document import Document
from gui.widgets.controls import Binding, Controls, as_percent, bind
from gui.widgets.fields import Limits
from gui.widgets.layouts import row
from gui.widgets.text import button, label

_RULES = (
    ("covering", "Enough to cover the conditions"),
    ("share", "Each engine's first share of rows"),
    ("first", "Each engine's first rows"),
    ("period", "A period"),
    ("all", "All rows"),
)


def _rule_is(rule: str) -> Callable[[Project], bool]:
    return lambda project: project.get(EngineSettings).training == rule


def _names(project: Project) -> tuple[str, ...]:
    return source.running_table(project).names if source.has_engine_log(project) else ()


def _dated(project: Project) -> bool:
    time = project.get(EngineSettings).roles.time
    return time in _names(project) and is_dated(source.running_table(project), time)


def _time_text(project: Project, time: float | None) -> str:
    if time is not None and _dated(project) and abs(time) < 2e11:
        text = str(np.datetime64(round(time), "s")).replace("T", " ")
        return text.removesuffix(" 00:00:00")
    return "" if time is None else exact(time)


def _marks_text(project: Project, marks: tuple[Mark, ...]) -> str:
    return listed(f"{m.engine or 'all'} from {_time_text(project, m.time)}" for m in marks)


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
    _add_time(period, document, "From", bind(EngineSettings, "training_from"), "the start", False)
    _add_time(period, document, "Up to", bind(EngineSettings, "training_to"), "the end", True)
    controls.hint("Or drag the shaded period on a chart. The engines should be sound in it.")
    unsound = controls.group(lambda project: bool(project.get(EngineSettings).unsound))
    unsound.hint(lambda p: f"Not trained on: {_marks_text(p, p.get(EngineSettings).unsound)}.")
    step = "training on drifting engines"
    unsound.add(
        button("Train on them too", lambda: document.change(step, EngineSettings, unsound=()))
    )


def add_as_of(controls: Controls, document: Document) -> None:
    _add_time(controls, document, "As of", bind(AlarmSettings, "as_of"), "the last row", True)


def _add_time(
    controls: Controls, document: Document, title: str, bound: Binding, blank: str, end: bool
) -> None:
    """A number or a date, as the time column holds. Read when typing ends: half a date is none."""
    field, fault = QLineEdit(placeholderText=blank), label(role="fault")
    field.setObjectName(bound.name)
    field.setAccessibleName(f"{title}: a cycle or a date")
    controls.add(row((label(title), 1), (field, 2)))
    controls.add(fault).hide()
    shown: list[str | None] = [None]

    def show(project: Project) -> None:
        text = _time_text(project, bound.get(project)).removesuffix(" 23:59:59" * end)
        if text != shown[0]:
            shown[0] = text
            field.setText(text)
            fault.hide()

    def read() -> None:
        if not field.isModified():
            return
        field.setModified(False)
        try:
            time = typed_time(field.text(), _dated(document.project), end)
        except InputError as refusal:
            fault.setText(f"{refusal} Still using {shown[0] or blank}.")
            fault.show()
        else:
            fault.hide()
            document.edit(f"change of “{title}”", bound.put(document.project, time))

    controls.on_sync(show)
    field.editingFinished.connect(read)


def add_restart_controls(controls: Controls, document: Document) -> None:
    controls.hint("A wash, an overhaul or an engine change starts a new baseline.")
    controls.choice(
        "Recorded in",
        bind(EngineSettings, "restart_column"),
        lambda project: [(None, "No column"), *((name, name) for name in _names(project))],
        beside=True,
    )
    engine, when = (
        QLineEdit(placeholderText="all engines"),
        QLineEdit(placeholderText="cycle or date"),
    )
    for field, title in ((engine, "Engine"), (when, "From")):
        field.setObjectName(f"restart_{title.lower()}")
        field.setAccessibleName(f"New baseline: {title.lower()}")
        controls.add(row((label(title), 1), (field, 2)))
    fault = label(role="fault")

    def mark() -> None:
        try:
            project = source.with_restart(document.project, engine.text(), when.text())
        except InputError as refusal:
            fault.setText(str(refusal))
            fault.show()
        else:
            fault.hide()
            when.clear()
            document.edit("marking a new baseline", project)

    controls.add(button("Start a new baseline", mark))
    controls.add(fault).hide()
    marked = controls.group(lambda project: bool(project.get(EngineSettings).restarts))
    marked.hint(lambda p: f"Marked: {_marks_text(p, p.get(EngineSettings).restarts)}.")
    step = "clearing the marks"
    marked.add(
        button("Clear the marks", lambda: document.change(step, EngineSettings, restarts=()))
    )


def add_life_controls(controls: Controls, document: Document) -> None:
    def forget() -> None:
        document.edit("forgetting the failed engines", without_histories(document.project))

    def counted_in(title: str) -> Callable[[Project], str]:
        return lambda project: labelled(title, project.get(RemainingModel).unit)

    positive = Limits(above=0, high=1e12)
    controls.hint(lambda p: basis_sentence(p.get(RemainingModel)), has_learnt)
    controls.number(
        "Margin (degrees)",
        bind(RemainingSettings, "margin"),
        positive,
        "none",
        tip="How far above its expected temperature an engine may run before it must come off.",
        when=lambda project: not has_learnt(project),
    )
    controls.number(
        counted_in("Look ahead"),
        bind(RemainingSettings, "horizon"),
        positive,
        "automatic",
        tip="For each engine's chance of lasting, and the periods in which removals are counted.",
    )
    learnt = controls.fold("Life-left settings", has_learnt)
    learnt.number(
        counted_in("Cap"),
        bind(RemainingSettings, "cap"),
        positive,
        "none",
        tip="Estimates the lesser of this and the life left, as published scores do.",
    )
    learnt.add(button("Forget the failed engines", forget))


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
    controls.check(
        "Resist wild rows and worn sensors",
        bind(EngineSettings, "resistant"),
        tip="Leaves out dropouts, spikes in training, and sensors that drift with an engine.",
    )
    controls.hint("Force variables in, or keep them out, under Columns.")


def add_alarm_controls(controls: Controls) -> None:
    controls.choice(
        "Limits",
        bind(AlarmSettings, "limits"),
        (("measured", "Measured"), ("plain", "Plain Bonferroni")),
        beside=True,
        tip="Measured limits allow for the autocorrelation and heavy tails found in training.",
    )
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
        when=lambda project: project.get(AlarmSettings).limits == "plain",
    )
