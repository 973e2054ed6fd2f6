"""The Data tab."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer

from core.progress import Progress
from core.project.project import Project
from core.records import answers, overview
from core.records.reading import Review
from core.records.roles import AGES, ROLES
from core.records.settings import ExploreSettings, LifeSettings
from core.records.source import has_life_data, life_inputs, life_review, life_roles, life_table
from core.results import ResultTable
from core.tables.roles.status import MEANINGS
from gui.context import Context
from gui.tabs.base import Tab
from gui.tabs.data.choice_list import ChoiceList
from gui.tabs.data.editor import LifeEditor
from gui.tabs.data.table_view import TableView
from gui.tabs.data.views import ExclusionsView, RecordsView, ScatterView, UsageView
from gui.widgets.controls import bind
from gui.widgets.layouts import row
from gui.widgets.reading_control import add_reading_control
from gui.widgets.text import button, tooltip

_NEEDS = (
    "Open a table of your units' ages: a CSV or Excel file, or cells pasted from a spreadsheet. "
    "A column of ages is enough; add a status if some units are still running."
)
_MOST_COLUMNS = 40
_OUTDATED_AFTER_MS = 200
_REPEATS = {"inspections": "Inspections of it", "separate": "Separate units"}


@dataclass(frozen=True, eq=False)
class _Overview:
    project: Project
    review: Review
    sentence: str
    exclusions: ResultTable
    kinds: ResultTable | None


def _overview(project: Project, progress: Progress) -> _Overview:
    review = life_review(project, progress)
    sentence = overview.overview_sentence(review)
    if not len(life_table(project)):
        sentence = "Type a row for each unit: its age, and “failed” or “running”."
    excluded = overview.exclusions_table(project.get(LifeSettings), review)
    kinds = overview.kinds_table(review.reading) if review.reading else None
    return _Overview(project, review, sentence, excluded, kinds)


def _origin(project: Project) -> str:
    sources = life_table(project).sources if has_life_data(project) else ()
    notes = [s.credit or ("Synthetic data" if s.synthetic else s.sheet) for s in sources]
    return "\n".join(
        f"{s.name} ({n})" if n else s.name for s, n in zip(sources, notes, strict=True)
    )


class DataTab(Tab):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.editor = LifeEditor(self, context)
        self._overview: _Overview | None = None
        self._view_sentence = ""
        self._outdated = QTimer(self, singleShot=True, interval=_OUTDATED_AFTER_MS)
        self._outdated.timeout.connect(self._clear_outdated_view)
        self.table, self.records = TableView(self.document, self.editor), RecordsView()
        self.scatter = ScatterView(self.document, self.editor)
        self.usage, self.exclusions = UsageView(self.document), ExclusionsView(self.editor)
        self._computed: dict[str, RecordsView | ScatterView | UsageView] = {
            "records": self.records,
            "scatter": self.scatter,
            "usage": self.usage,
        }
        self._add_file_buttons()
        self._add_questions()
        self.views.addTab(self.table, "Table")
        self.views.addTab(self.records, "Records")
        self.views.addTab(self.scatter, "Two columns")
        self.views.addTab(self.usage, "Usage")
        self.views.addTab(self.exclusions, "Exclusions")

    def open_file(self, path: Path | str | None = None) -> None:
        """Replace the life table with a file's, asking for the file if none is given."""
        self.editor.open([] if path is None else [Path(path)])

    def open_files(self, paths: Sequence[Path | str]) -> None:
        """Several files of one fleet: failures and survivors, or one for each inspection."""
        if paths:
            self.editor.open([Path(path) for path in paths])

    def paste_table(self) -> None:
        """Replace the life table with the clipboard's."""
        self.editor.paste()

    def _add_file_buttons(self) -> None:
        controls, editor = self.controls, self.editor
        made = {
            text: button(text, action, primary=text == "Open…")
            for text, action in (
                ("Open…", self.open_file),
                ("Open with options…", partial(editor.open, review=True)),
                ("Paste", self.paste_table),
                ("Empty table", partial(editor.start_empty, self._start_typing)),
                ("Add a file…", editor.add),
                ("Refresh…", editor.refresh),
            )
        }
        tips = (
            "Open a CSV, text, Excel or OpenDocument file.",
            "Open a file, and choose how it is read: sheet, header, separator, decimal mark.",
            "Start a new table from the cells on the clipboard.",
            "Start an empty table.",
            "Add the survivors, another inspection, or more units.",
            "Take the rows of a newer file, and keep the roles and exclusions.",
        )
        buttons = list(made.values())
        for each, tip in zip(buttons, tips, strict=True):
            each.setToolTip(tooltip(tip))
        controls.add(row((buttons[0], 2), (buttons[1], 3)))
        controls.add(row(*buttons[2:4]))
        controls.add(row(*buttons[4:]), has_life_data)
        controls.hint(_origin, lambda project: bool(_origin(project)))

    def _add_questions(self) -> None:
        controls, editor = self.controls.group(has_life_data), self.editor
        controls.heading("Ages")
        add_reading_control(controls)
        self._reading_hint = controls.hint("It changes nothing here: the table itself says.")
        controls.text("Unit of age", bind(LifeSettings, "usage_unit"), "hours, km, cycles")
        controls.text(
            "Records up to",
            bind(LifeSettings, "as_of"),
            "year-month-day",
            tip="Units with no removal date were still running on this date.",
            when=lambda project: life_roles(project).layout == "service",
        )
        self._repeats = controls.add(ChoiceList("repeats", _REPEATS))
        self._repeats.chosen.connect(
            lambda _, kind: editor.apply(
                "choice for repeats", lambda p, _: answers.with_repeats(p, kind)
            )
        )
        self._same_usage = controls.group()
        self._same_usage.choice(
            "Sound, then failed at the same usage",
            bind(LifeSettings, "same_usage"),
            [("missed", "The first inspection missed it"), ("exact", "It failed at that usage")],
        )
        self._meanings_heading = controls.heading("What each status means")
        self.meanings = controls.add(
            ChoiceList("meaning", {str(m): t for m, t in MEANINGS.items()})
        )
        self.meanings.chosen.connect(self._set_meaning)
        controls.heading("What each column holds")
        self.roles = controls.add(ChoiceList("role", ROLES))
        self.roles.chosen.connect(editor.assign)
        controls.hint(
            "Right-click in the table to give a role to one of the other columns.",
            lambda p: has_life_data(p) and len(life_table(p).names) > _MOST_COLUMNS,
        )

    def _set_meaning(self, value: str, meaning: Any) -> None:
        project = answers.with_meaning(self.document.project, value, meaning)
        self.document.edit("change of a status's meaning", project)

    def _start_typing(self) -> None:
        self.views.setCurrentWidget(self.table)
        self.show_views()
        self.table.cells.go_to(0)

    def forget(self, channel: str | None = None) -> None:
        super().forget(channel)
        if channel is None:
            self._overview, self._view_sentence = None, ""

    def refresh(self, project: Project) -> None:
        if not has_life_data(project):
            self.show_empty(_NEEDS, ("barrels", "wheels", "fans"))
            return
        inputs = life_inputs(project)
        self.table.show_table(life_table(project), life_roles(project))
        self._show_roles(project)
        self.compute(inputs, partial(_overview, project), self._show_overview)
        for channel, view in self._computed.items():
            if view is not self.views.currentWidget():
                self.forget(channel)
                continue
            for chooser in view.choosers:
                chooser.sync(project)
            show = partial(self._show_view, view)
            explored = inputs, project.get(ExploreSettings)
            self.compute(
                explored, partial(view.work, project), show, channel, partial(self._refused, view)
            )
            self._outdated.start()
        if self.context.jobs.job((self, "main")) is None:
            self._show_words()

    def _show_view(self, view: Any, result: object) -> None:
        self._view_sentence = view.show_result(result)
        self._show_words()

    def _refused(self, view: Any, _: object) -> None:
        self._show_view(view, None)

    def _clear_outdated_view(self) -> None:
        for channel, view in self._computed.items():
            if self.context.jobs.job((self, channel)):
                self._show_view(view, None)

    def _show_overview(self, shown: _Overview) -> None:
        self._overview, review, settings = shown, shown.review, shown.project.get(LifeSettings)
        self.table.show_review(review, life_table(shown.project).notes, shown.kinds)
        self.exclusions.show_exclusions(settings.exclusions, shown.exclusions)
        self._show_roles(shown.project)
        words = [(w.text, w.text or "(blank)", w.meaning) for w in review.words]
        self.meanings.show_entries(words)
        self._meanings_heading.setVisible(bool(words))
        self._reading_hint.setVisible(
            review.reading is not None and not review.reading.reading_matters
        )
        self._same_usage.setVisible(review.has_same_usage)
        repeats = settings.repeats or (
            "inspections" if life_roles(shown.project).has("date") else None
        )
        self._repeats.show_entries([("serial", "A serial's rows", repeats)] * review.has_repeats)
        self._show_words()

    def _show_roles(self, project: Project) -> None:
        roles, names = life_roles(project), life_table(project).names
        problems = self._overview.review.brief if self._overview else ()
        doubts = {problem.column for problem in problems if problem.severity != "note"}
        undecided = not roles.has(*AGES, "in_service")
        entries = [
            (name, name, roles.of(name) or (None if undecided or name in doubts else "unused"))
            for name in names
        ]
        if len(entries) > _MOST_COLUMNS:
            entries.sort(key=lambda entry: entry[2] == "unused")
        self.roles.show_entries(entries[:_MOST_COLUMNS])

    def _show_words(self) -> None:
        """The answer for the view in front, and the first error. The Table view lists the rest."""
        if self._overview is None:
            return
        view, review = self.views.currentWidget(), self._overview.review
        own = review.reading is not None and view in self._computed.values()
        self.show_answer((own and self._view_sentence) or self._overview.sentence)
        # A row that is being typed is incomplete for a moment, and the table must not jump.
        typing = view is self.table and not self.table.cells.table.sources
        errors = [problem for problem in review.brief if problem.severity == "error"]
        self.show_problems(() if typing else errors[:1])
