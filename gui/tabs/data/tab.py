"""The Data tab."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from core.errors import Problem
from core.models.settings import with_stress
from core.progress import Progress
from core.project.project import Project
from core.records import answers
from core.records.mixed_stresses import stress_column
from core.records.reading import Review
from core.records.roles import ROLES
from core.records.settings import ExploreSettings, LifeSettings
from core.records.source import has_life_data, life_inputs, life_roles, life_table
from core.tables.roles.status import MEANINGS
from gui.context import Context
from gui.pages.page import Page
from gui.pages.spec import Needs, ViewSpec
from gui.pages.tab import Tab
from gui.tabs.data import pages, views
from gui.tabs.data.editor import LifeEditor
from gui.tabs.data.table_view import TableView
from gui.widgets.choice_list import ChoiceList
from gui.widgets.controls import bind
from gui.widgets.fields import Limits
from gui.widgets.layouts import row
from gui.widgets.reading_control import add_reading_control
from gui.widgets.text import button, tooltip

_NEEDS = Needs(
    "Open a table of your units' ages: a CSV or Excel file, or cells pasted from a spreadsheet. "
    "A column of ages is enough; add a status if some units are still running.",
    ("barrels", "wheels", "fans"),
)
_MOST_COLUMNS = 40
_STRESS = "stress"
_REPEATS = {"inspections": "Inspections of it", "separate": "Separate units"}


def _explored(project: Project) -> tuple[Any, ...]:
    return life_inputs(project), project.get(ExploreSettings)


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
        self._review: Review | None = None
        self.table = TableView(self.document, self.editor)
        self._add_file_buttons()
        self._add_questions()
        scatter = partial(views.scatter_view, self.controls, self.editor)
        usage = partial(views.usage_view, self.controls, self.document)
        exclusions = partial(views.ExclusionsView, self.editor)
        self.add_views(
            ViewSpec("Table", pages.table_page, life_inputs, lambda _: self.table, takes_input=True)
        )
        for title, build, inputs, arrange in (
            ("Records", pages.records_page, life_inputs, views.records_view),
            ("Two columns", pages.scatter_page, _explored, scatter),
            ("Usage", pages.usage_page, _explored, usage),
            ("Exclusions", pages.exclusions_page, life_inputs, exclusions),
        ):
            reviewed = partial(pages.reviewed_page, build)
            self.add_views(
                ViewSpec(title, reviewed, inputs, arrange, takes_input=title != "Records")
            )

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
        controls.add(
            button("Model life against stress", partial(self.context.tab_wanted.emit, "Models")),
            lambda project: stress_column(project) is not None,
        )
        controls.heading("Ages")
        add_reading_control(controls)
        self._reading_hint = controls.hint("It changes nothing here: the table itself says.")
        controls.text("Unit of age", bind(LifeSettings, "usage_unit"), "hours, km, cycles")
        controls.text(
            "Records up to",
            bind(LifeSettings, "as_of"),
            "year-month-day",
            tip="Units with no removal date were still running on this date.",
            when=lambda project: life_roles(project).ages_by_date,
        )
        controls.number(
            "Survivors' usage a year",
            bind(LifeSettings, "survivor_rate"),
            Limits(above=0),
            blank="not stated",
            tip="Ages the running units that have a date but no usage.",
            when=lambda project: life_roles(project).has("since"),
        )
        controls.choice(
            "Ages of failures were rounded",
            bind(LifeSettings, "rounded"),
            [(None, "No"), ("up", "Up"), ("nearest", "To the nearest"), ("down", "Down")],
            when=lambda project: project.get(LifeSettings).rounded is not None,
        )
        controls.number(
            "Width of their bins",
            bind(LifeSettings, "bin_width"),
            Limits(above=0),
            blank="the ages' common step",
            when=lambda project: project.get(LifeSettings).rounded is not None,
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
        self.roles = controls.add(ChoiceList("role", {**ROLES, _STRESS: "Stress (in Models)"}))
        self.roles.chosen.connect(self._assign)
        controls.hint(
            "Right-click in the table to give a role to one of the other columns.",
            lambda p: has_life_data(p) and len(life_table(p).names) > _MOST_COLUMNS,
        )

    def _assign(self, column: str, role: str) -> None:
        def change(project: Project, _: Progress) -> Project:
            was_stress = stress_column(project) == column
            if role == _STRESS or was_stress:
                project = with_stress(project, column if role == _STRESS else "")
            return answers.with_role(project, column, "unused" if role == _STRESS else role)

        if role != _STRESS or stress_column(self.document.project) != column:
            self.editor.apply("change of role", change)

    def _set_meaning(self, value: str, meaning: Any) -> None:
        project = answers.with_meaning(self.document.project, value, meaning)
        self.document.edit("change of a status's meaning", project)

    def _start_typing(self) -> None:
        self.open_view("Table")
        self.table.cells.go_to(0)

    def needs(self, project: Project) -> Needs | None:
        return None if has_life_data(project) else _NEEDS

    def refresh(self, project: Project) -> None:
        if has_life_data(project):
            self.table.show_table(life_table(project), life_roles(project))
            self._show_roles(project)
        super().refresh(project)

    def page_lost(self, refusal: Problem | None) -> None:
        self._review = None

    def page_shown(self, page: Page) -> None:
        shown: pages.Reviewed = page.result
        self._review = review = shown.review
        settings = shown.project.get(LifeSettings)
        self.table.show_review(review, life_table(shown.project).notes, shown.kinds)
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

    def _show_roles(self, project: Project) -> None:
        roles, names = life_roles(project), life_table(project).names
        problems = self._review.brief if self._review else ()
        doubts = {problem.column for problem in problems if problem.severity != "note"}
        undecided = not roles.has_ages
        entries = [
            (name, name, roles.of(name) or (None if undecided or name in doubts else "unused"))
            for name in names
        ]
        stress = stress_column(project)
        entries = [(k, n, _STRESS if n == stress and r == "unused" else r) for k, n, r in entries]
        if len(entries) > _MOST_COLUMNS:
            entries.sort(key=lambda entry: entry[2] == "unused")
        self.roles.show_entries(entries[:_MOST_COLUMNS])
