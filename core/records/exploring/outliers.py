"""Units whose age is far from what their other measures of usage suggest."""

import numpy as np

from core.arrays import Floats, Ints
from core.formatting import number
from core.records.cells import LifeCells
from core.records.exploring.trend import robust_trend
from core.records.layouts import logs
from core.records.roles import LIFE, LifeRoles
from core.tables.table import Table


def other_usages(table: Table, roles: LifeRoles) -> list[str]:
    """Columns without a role that measure usage too, and so should rise with the age."""
    return [column.name for column in roles.free(table) if LIFE["age"].score(column)]


def flag_outliers(cells: LifeCells) -> None:
    if (name := cells.roles.column("age", "inspection_age")) is None:
        return
    age = cells.table.column(name).as_numbers(cells.progress)
    for other in other_usages(cells.table, cells.roles)[:3]:
        usage = cells.table.column(other).as_numbers(cells.progress)
        if trend := robust_trend(usage, age):
            rows = np.flatnonzero(trend.outliers & cells.used)
            expected = trend.at(usage[rows])

            def cause(i: int, rows: Ints = rows, usual: Floats = expected, by: str = other) -> str:
                return (
                    f"{logs.unit_name(cells, rows[i])} is an outlier, with {number(age[rows[i]])} "
                    f"where its “{by}” suggests {number(usual[i], 3)}. It still counts; exclude "
                    "it if it was used unlike the rest."
                )

            cells.findings.at(rows, name, cause, "warning", code="outlier")
