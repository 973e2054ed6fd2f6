"""Which orders count: those with an asset, and a date within the period of the log."""

import numpy as np

from core.arrays import Flags, Floats
from core.depot.orders.cells import OrderCells
from core.depot.orders.log import date_text
from core.depot.orders.naming import names_in
from core.depot.orders.watching import days_of, dense_span, log_start
from core.depot.settings import OrderSettings, setting_cure
from core.errors import InputError
from core.formatting import counted
from core.tables.table import iso_date
from core.wording import quoted


def keep_usable_rows(cells: OrderCells, settings: OrderSettings) -> tuple[Floats, float, float]:
    """Narrow the reader to them. Returns their days, and the days that begin and end the log."""
    day = days_of(cells.dates("date"))
    usable = np.isfinite(day)
    if cells.has("asset"):
        unnamed = names_in(cells.column("asset"), cells.rows, cells.progress).of_row < 0
        cells.faults(unnamed & usable, "asset", "it names no asset.", code="blank-cell")
        usable &= ~unnamed
    if not usable.any():
        raise InputError("No work order has both a date and an asset.", code="no-rows")
    first, last = dense_span(day[usable])
    since = _day_named(settings.since) if settings.since else first
    as_of = _day_named(settings.as_of) if settings.as_of else last + 1
    early, late = usable & (day < since), usable & (day > as_of)
    if not (usable := usable & ~early & ~late).any():
        span = f"{date_text(first)} to {date_text(last)}"
        raise InputError(f"No order is within the dates set. The log runs {span}.", code="no-rows")
    if early.any():
        _left_out(cells, early, f"before {date_text(since)}", settings, "since", day[early].min())
    if late.any():
        _left_out(cells, late, f"after {date_text(as_of)}", settings, "as_of", day[late].max())
    cells.keep(usable)
    day = day[usable]
    if settings.as_of and (stop := dense_span(np.append(day, as_of))[1]) < as_of:
        message = (
            f"The run of orders stops on {date_text(stop)}, long before {date_text(as_of)}. That "
            "silence counts as no demand, so the forecast is too low if the log is out of date."
        )
        date = date_text(stop + 1)
        cure = setting_cure("Forecast from its end", ["--as-of", date], as_of=date)
        cells.say(message, "warning", "log-out-of-date", cure)
    return day, since - 1 if settings.since else log_start(day), as_of


def _day_named(text: str) -> float:
    if np.isnat(date := iso_date(text.strip())):
        raise InputError(f"{quoted(text)} is not a date (year-month-day).", code="not-a-date")
    return float(days_of(np.array([date]))[0])


def _left_out(
    cells: OrderCells, rows: Flags, when: str, settings: OrderSettings, field: str, furthest: float
) -> None:
    """Orders beyond the date in this field of the settings, or if that is blank, stray ones."""
    message = f"Left out: {counted(int(rows.sum()), 'order')} {when}"
    if getattr(settings, field):
        cells.say(f"{message}.", "note", "out-of-period")
        return
    cells.faults(rows, "date", "{} is far from the dates of the other orders.", code="stray-date")
    date = date_text(furthest)
    cure = setting_cure(f"Count {date} in", [f"--{field.replace('_', '-')}", date], **{field: date})
    cells.say(f"{message}, cut off from the rest by a long silence.", "note", "stray-date", cure)
