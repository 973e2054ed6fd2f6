"""The view in which the log's columns get their names, roles, units and uses."""

import re
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from core.engines import source
from core.engines.analysis import candidate_columns
from core.engines.logs.roles import MEASURED_ROLES, ROLE_TITLES, TEMPERATURE_ROLES, Units
from core.engines.logs.units import units_in_force
from core.engines.settings import LOG_TABLE, EngineSettings
from core.errors import InputError
from core.formatting import counted, number
from core.project.project import Project
from core.results import ResultTable
from core.tables.table import Column, Table
from core.units import PRESSURES, TEMPERATURES
from gui.document import Document
from gui.widgets.controls import Binding, Controls, Options, bind
from gui.widgets.fields import Limits
from gui.widgets.layouts import column, row
from gui.widgets.result_view import ResultView
from gui.widgets.text import button, label

_NO_LOG = Table(())
_NO_COLUMN = {
    "engine": "None: one engine",
    "aircraft": "Not needed",
    "time": "None: rows are in order",
}
_USES: dict[source.Use, str] = {
    "candidate": "Candidate",
    "forced": "Force in",
    "out": "Keep out",
}


def _log(project: Project) -> Table:
    return project.tables.get(LOG_TABLE, _NO_LOG)


def _role(role: str) -> Binding:
    return Binding(
        role,
        lambda project: getattr(project.get(EngineSettings).roles, role),
        lambda project, name: source.with_role(project, role, name),
    )


def _role_options(role: str, project: Project) -> Options:
    return [(None, _NO_COLUMN.get(role, "Choose…")), *((n, n) for n in _log(project).names)]


def _units(project: Project) -> Units:
    settings = project.get(EngineSettings)
    return units_in_force(_log(project), settings.roles, settings.units)


def _unit(role: str) -> Binding:
    def put(project: Project, unit: str | None) -> Project:
        units = replace(project.get(EngineSettings).units, **{role: unit})
        return project.changing(EngineSettings, units=units)

    return Binding(f"{role}_unit", lambda project: getattr(_units(project), role), put)


def _unit_options(role: str, project: Project) -> Options:
    known = [(unit, unit) for unit in TEMPERATURES]
    if role not in TEMPERATURE_ROLES:
        known = [(u, u if gauge else f"{u} absolute") for u, (_, gauge) in PRESSURES.items()]
    return known if getattr(_units(project), role) else [(None, "Choose…"), *known]


def _has_gauge(project: Project) -> bool:
    return any("gauge" in (unit or "") for unit in vars(_units(project)).values())


def _first_values(cells: Column) -> str:
    top = range(min(len(cells.values), 4))
    numeric = cells.kind == "number"
    return ";  ".join(number(cells.values[n], 6) if numeric else cells.text(n) for n in top)


def _column_table(table: Table, settings: EngineSettings) -> ResultTable:
    roles = {name: ROLE_TITLES[role] for role, name in settings.roles.named().items()}
    candidates = candidate_columns(table, settings)

    def use(name: str) -> str:
        parts = [roles[name]] if name in roles else []
        if name in candidates:
            parts.append("forced in" if name in settings.forced_in else "candidate")
        return " and ".join(parts or ["kept out"]).capitalize()

    return ResultTable.of_rows(
        "Columns of the log",
        ["Column", "Unit in header", "Use", "First values"],
        [(c.name, c.unit, use(c.name), _first_values(c)) for c in table.columns],
        "Keep out any sensor that degrades with the engine: it would explain the fault away.",
    )


class ColumnsEditor(QWidget):
    """Follows the project, not a result, so it is there when nothing can be computed."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._listed: object = None
        self._controls = roles, units, places = [Controls(document) for _ in range(3)]
        for controls in (units, places):
            controls.setContentsMargins(16, 0, 0, 0)
        for role in (*MEASURED_ROLES, "engine", "aircraft", "time"):
            holder = roles if role in MEASURED_ROLES else places
            title, options = ROLE_TITLES[role].capitalize(), partial(_role_options, role)
            holder.choice(title, _role(role), options, beside=True)
        for role in MEASURED_ROLES:
            box = units.choice("Logged in", _unit(role), partial(_unit_options, role), beside=True)
            box.setAccessibleDescription(f"Of the {ROLE_TITLES[role]}")
        places.number(
            "Atmosphere (kPa)",
            bind(EngineSettings, "atmosphere_kpa"),
            Limits(above=0, high=1000),
            tip="Added to gauge pressures.",
            when=_has_gauge,
        )
        self._fault = label(role="fault")
        self.listed = ResultView()
        self._names = QLineEdit(placeholderText="New names, separated by commas")
        self._names.setObjectName("column_names")
        self._names.setAccessibleName("New column names")
        self._names.setToolTip(
            "For the selected column and those after it, or else from the first."
        )
        self._names.returnPressed.connect(self._rename)
        uses = [button(text, partial(self._use, use)) for use, text in _USES.items()]
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(
            column(
                row((roles, 4), (units, 3), (column(places, None), 4)),
                (self.listed, 1),
                row(*uses, (self._names, 1), button("Rename", self._rename)),
                self._fault,
            )
        )
        self._fault.hide()

    def sync(self, project: Project) -> None:
        for controls in self._controls:
            controls.sync(project)
        if (listed := (_log(project), project.get(EngineSettings))) != self._listed:
            self._listed = listed
            self.listed.show_table(_column_table(*listed))
            self._complain("")

    def _selected(self) -> list[str]:
        grid = self.listed.grid
        return [index.data() for index in sorted(grid.selectionModel().selectedRows())]

    def _use(self, use: source.Use) -> None:
        if not (names := self._selected()):
            self._complain("Select one or more columns in the list first.")
            return
        project = source.with_use(self._document.project, names, use)
        self._document.edit("change of the candidates", project)

    def _rename(self) -> None:
        project, selected = self._document.project, self._selected()
        old, new = _log(project).names, re.split(r"[,;\t]", self._names.text())
        old = old[old.index(selected[0]) if selected and len(new) < len(old) else 0 :]
        try:
            if len(new) > len(old):
                raise InputError(
                    f"That is {len(new)} names for {counted(len(old), 'column')}.",
                    code="names-mismatch",
                )
            renamed = source.with_column_names(project, dict(zip(old, new, strict=False)))
        except InputError as refusal:
            self._complain(str(refusal))
            return
        self._names.clear()
        self._document.edit("naming the columns", renamed)

    def _complain(self, text: str) -> None:
        self._fault.setText(text)
        self._fault.setVisible(bool(text))
