"""Changes to the life data, each made in a worker and recorded as one undoable step."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.errors import InputError
from core.formatting import counted
from core.progress import Progress
from core.project.project import Project
from core.records import answers, changes
from core.records.combining import Holds, file_name, needs_holds, says_status, with_added_table
from core.records.settings import LIFE_TABLE
from core.records.source import excluding, life_roles, life_table, role_column
from core.tables.table import Table
from gui.context import Context
from gui.importing.flow import import_table, paste_table
from gui.tabs.data.dialogs import ExclusionDialog, HoldsDialog

_MOST_UNITS_AT_ONCE = 200


class LifeEditor:
    def __init__(self, parent: QWidget, context: Context) -> None:
        self._parent, self._context, self.document = parent, context, context.document
        self.apply = context.edits.apply

    @property
    def table(self) -> Table | None:
        return self.document.project.tables.get(LIFE_TABLE)

    def apply_to_rows(self, step: str, table: Table, change: Callable[[Project], Project]) -> None:
        """A change that names rows of `table` by number, and so fits no other table."""

        def checked(project: Project, _: Progress) -> Project:
            if project.tables.get(LIFE_TABLE) is not table:
                raise InputError(
                    f"The table changed before the {step} was made. Please repeat it.",
                    code="table-changed",
                )
            return change(project)

        self.apply(step, checked)

    def open(self, paths: Sequence[Path] = (), review: bool = False) -> None:
        """The first file replaces the table, and the others are added to it."""
        then = partial(self.add, paths[1:]) if len(paths) > 1 else None
        opened = partial(self._replace_table, then=then)
        import_table(self._parent, opened, path=paths[0] if paths else None, review=review)

    def paste(self) -> None:
        paste_table(self._parent, self._replace_table)

    def _replace_table(self, table: Table, then: Callable[[], object] | None = None) -> None:
        self._context.table_read.emit(table, "Data", then)

    def assign(self, column: str, role: str) -> None:
        self.apply("change of role", lambda project, _: answers.with_role(project, column, role))

    def start_empty(self, then: Callable[[], object]) -> None:
        self.apply("starting a table", lambda project, _: changes.with_empty_table(project), then)

    def refresh(self, path: Path | None = None) -> None:
        def read(table: Table) -> None:
            self.apply(
                "refresh", lambda p, progress: changes.with_refreshed_table(p, table, progress)
            )

        import_table(self._parent, read, path=path)

    def add(self, paths: Sequence[Path] = ()) -> None:
        then = partial(self.add, paths[1:]) if len(paths) > 1 else None

        def joined(table: Table, holds: Holds | None = None, first: Holds = "failed") -> None:
            self.apply("adding a file", lambda p, _: with_added_table(p, table, holds, first), then)

        def ask(table: Table, project: Project, needed: bool) -> None:
            if not needed:
                joined(table)
                return
            answers = [
                ("Units that are still running", partial(joined, table, "running")),
                ("More units that failed", partial(joined, table, "failed")),
            ]
            if not says_status(life_table(project), life_roles(project)):
                text = "The failures, and the first file holds the running units"
                answers.append((text, partial(joined, table, "failed", "running")))
            HoldsDialog(self._parent, file_name(table), answers).open()

        def read(table: Table) -> None:
            project = self.document.project
            self._context.jobs.submit(
                object(),
                lambda _: needs_holds(project, table),
                partial(ask, table, project),
                self._context.problem.emit,
            )

        import_table(self._parent, read, path=paths[0] if paths else None)

    def exclude(
        self, table: Table, rows: Sequence[int], column: str | None = None, reason: str = ""
    ) -> None:
        """Ask whether to leave out the rows, their units, or all that share a cell's value."""

        def by_value(name: str, values: Sequence[str], why: str) -> None:
            def change(project: Project) -> Project:
                for value in values:
                    project = excluding(project, name, value, why)
                return project

            self.apply_to_rows("exclusion", table, change)

        def by_row(why: str) -> None:
            self.apply_to_rows("exclusion", table, lambda p: changes.excluding_rows(p, rows, why))

        scopes: list[tuple[str, Callable[[str], object]]] = []
        serial = role_column(self.document.project, "serial")
        if serial and serial in table.names and len(rows) <= _MOST_UNITS_AT_ONCE:
            units = list(dict.fromkeys(map(table.column(serial).text, rows)))
            if all(units):
                who = f"{serial} {units[0]}" if len(units) == 1 else counted(len(units), "unit")
                scopes.append((f"Every row of {who}", partial(by_value, serial, units)))
        these = f"Row {rows[0] + 1} only" if len(rows) == 1 else f"These {len(rows):,} rows only"
        scopes.append((these, by_row))
        if len(rows) == 1 and column is not None and column != serial:
            value = table.column(column).text(rows[0])
            text = f"Every row where {column} is {value or 'blank'}"
            scopes.append((text, partial(by_value, column, [value])))
        ExclusionDialog(self._parent, scopes, reason).open()

    def restore(self, table: Table, rows: Sequence[int]) -> None:
        self.apply_to_rows(
            "restoring", table, lambda project: changes.restoring_rows(project, rows)
        )
