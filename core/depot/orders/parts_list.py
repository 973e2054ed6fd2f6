"""The parts list: prices, lead times, stock and criticality, and demand rates where it has them."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Texts
from core.tables.roles.maintenance import currency_in
from core.tables.roles.reader import RoleReader
from core.tables.roles.values import holds_numbers
from core.tables.roles.words import phrase, symbols
from core.units import DAYS

_WEIGHTS = {
    word: weight
    for weight, words in (
        (10.0, "high, h, a, v, vital, critical, yes, y, true"),
        (3.0, "medium, med, m, b, e, essential, important"),
        (1.0, "low, l, c, d, desirable, normal, routine, non critical, not critical, no, n, false"),
    )
    for word in words.split(", ")
}
_TIME_UNITS = {
    word: DAYS.get(unit, DAYS["years"] / 4)
    for unit, words in {
        "hours": "hour hours hourly h hr hrs",
        "days": "day days daily d tage tag jours días",
        "weeks": "week weeks weekly wk wks w wochen",
        "months": "month months monthly mo mth mths monate monat",
        "quarters": "quarter quarters quarterly",
        "years": "year years yearly annual annum yr yrs y jahr",
    }.items()
    for word in words.split()
}
_LONGEST_LEAD = 3653.0
_MOST_DEMAND = 1e9


@dataclass(frozen=True, eq=False)
class PartsList:
    """An entry for each row. Unknown prices, lead times (days) and rates (a day) are NaN.

    A shortage of a part counts `weight` times.
    """

    names: Texts
    price: Floats
    lead_days: Floats
    on_hand: Floats
    on_order: Floats
    owed: Floats
    weight: Floats
    rate: Floats
    currency: str = ""


def read_parts(reader: RoleReader) -> PartsList:
    """A blank stock figure is 0, and a blank criticality 1. A price of 0 is taken as unknown."""

    def numbers(role: str, blank: float = np.nan, high: float = _MOST_DEMAND) -> Floats:
        if not reader.has(role):
            return np.full(len(reader), blank)
        values = reader.numbers(role, reader.roles.schema[role].title.lower(), False, high=high)
        return np.where(np.isnan(values), blank, values)

    reader.require("a row for each part")
    reader.finish()
    names, price = reader.classes("part", unique=True), numbers("price", high=1e12)
    lead = numbers("lead") * _days_in_unit(reader, "lead")
    if reader.has("lead"):
        reader.faults(lead > _LONGEST_LEAD, "lead", "a lead time of {} is over ten years.")
    parts = PartsList(
        np.array(names.names, dtype=object),
        np.where(price > 0, price, np.nan),
        lead,
        numbers("on_hand", 0.0),
        numbers("on_order", 0.0),
        numbers("owed", 0.0),
        numbers("criticality", 1.0) if _weighs_by_number(reader) else _weights_of_words(reader),
        numbers("rate") / _days_in_unit(reader, "rate"),
        currency_in(reader.column("price")) if reader.has("price") else "",
    )
    reader.finish()
    return parts


def _days_in_unit(reader: RoleReader, role: str) -> float:
    """Of the unit of time in the column's heading. A bare lead time is in days."""
    if not reader.has(role):
        return 1.0
    if stated := _stated_days(reader, role):
        return stated
    if role == "rate":
        cause = "is that a day, a month or a year? Put it in the heading, as in “Demand a year”."
        reader.report(cause, role, code="unit-unknown")
    elif reader.has("rate") and _stated_days(reader, "rate") != 1:
        cause = "is that days, weeks or months? Put it in the heading, as in “Lead time (days)”."
        reader.report(cause, role, code="unit-unknown")
    else:
        reader.report(
            "it names no unit, and is read as days.", role, "warning", code="unit-assumed"
        )
    return 1.0


def _stated_days(reader: RoleReader, role: str) -> float | None:
    column = reader.column(role)
    said = symbols(f"{column.name} {column.unit}")
    days = next((_TIME_UNITS[word] for word in said if word in _TIME_UNITS), None)
    counts = [word for word in phrase(f"{column.name} {column.unit}").split() if word.isdigit()]
    # "Demand in 12 months" counts over so many, but "Annual demand 2024" does not.
    return days and days * next((int(n) for n in counts if not 1900 < int(n) < 2100 and int(n)), 1)


def _weighs_by_number(reader: RoleReader) -> bool:
    if not reader.has("criticality"):
        return True
    if by_number := holds_numbers(reader.column("criticality")):
        cause = "a part's shortage counts this many times, so higher means more critical."
        reader.report(cause, "criticality", "note", code="criticality-weights")
    return by_number


def _weights_of_words(reader: RoleReader) -> Floats:
    labels = reader.classes("criticality", needed=False)
    each = [_WEIGHTS.get(phrase(name), np.nan) for name in labels.names]
    weights = np.array([*each, 1.0])[labels.of_row]
    cause = "“{}” is not known. Use high, medium or low, or give every part a number."
    reader.faults(np.isnan(weights), "criticality", cause, code="unknown-name")
    meant = ", ".join(f"{w:g} for “{name}”" for name, w in zip(labels.names, each, strict=True))
    reader.report(f"a shortage counts {meant}.", "criticality", "note", code="criticality-weights")
    return weights
