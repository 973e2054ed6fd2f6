"""Dates in their common spellings. Times with a zone are converted to UTC."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import islice

from core.progress import Progress
from core.tables.options import Alternative, Ambiguity, DateOrder
from core.tables.parsing.cells import FULL_WIDTH, JOINT, MONTH_NAMES, MONTHS
from core.wording import quoted

_TIME = (
    r"(?:[T ,]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?P<part>[.,]\d+)?)?"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?P<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_NAME = r"(?P<name>[^\W\d]{3,10})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NUMERIC = r"(?P<a>\d{4}|\d\d?) ?(?P<mark>[-/.年]) ?(?P<b>\d\d?) ?[-/.月] ?(?P<c>\d{4}|\d\d?)[.日]?"
_FORMS = [
    re.compile(_WEEKDAY + form + _TIME, re.IGNORECASE)
    for form in (
        _NUMERIC,
        rf"{_DAY}[-/ ]?{_NAME}[-/ ,]*{_YEAR}",
        rf"{_NAME}[-/ ]?{_DAY}[-/ ,]+{_YEAR}",
        rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
    )
]
_ORDER_FIELDS = re.compile(
    r"\0(?:[a-z]{3,9},? )?((\d\d?) ?([-/.]) ?(\d\d?) ?[-/.] ?(\d{4}|\d\d))(?![\d])", re.I
)
_ORDERS: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_LAST_YEAR_OF_THIS_CENTURY = 49
"""A two-digit year up to this is 20xx, as in Excel 2019 and later."""

_DATE_TITLE = re.compile(r"(?<![a-z])(?:date|datum|fecha)(?![a-z])", re.IGNORECASE)
_NOT_A_DATE_TITLE = re.compile(
    r"(?<![a-z])(?:to|at|by|since|on|code|hours?|days?|ages?|efc|cycles|miles|km)(?![a-z])", re.I
)


def read_date(cell: str, order: DateOrder) -> datetime | None:
    """`order` matters only where a date has no month name and does not open with a full year."""
    text = cell if cell.isascii() else cell.translate(FULL_WIDTH)
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if not match:
        return None
    found = match.groupdict()
    if "name" in found:
        year, month, day = found["year"], MONTHS.get(found["name"].lower(), 0), found["day"]
    else:
        a, b, c = found["a"], found["b"], found["c"]
        if len(a) == 4 or (order == "ymd" and len(c) < 4):
            year, month, day = a, int(b), c
        else:
            year, month, day = (c, int(a), b) if order == "mdy" else (c, int(b), a)
        # 1.2.10 is a version or a paragraph.
        if len(year) < 2 or (found["mark"] == "." and len(a + b + c) < 6):
            return None
    try:
        return datetime(_full_year(year), month, int(day)) + _time_of_day(found)
    except (ValueError, OverflowError):
        return None


def _full_year(year: str) -> int:
    if len(year) == 4:
        return int(year)
    return int(year) + (2000 if int(year) <= _LAST_YEAR_OF_THIS_CENTURY else 1900)


def _time_of_day(found: dict[str, str]) -> timedelta:
    if not found["hour"]:
        return timedelta()
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if hour > (12 if found["half"] else 24) or minute > 59 or second > 60:
        raise ValueError
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"][0] in "pP")
    if (zone := (found["zone"] or "z").replace(":", ""))[0] in "+-":
        minute -= int(zone[0] + "1") * (60 * int(zone[1:3]) + int(zone[3:] or 0))
    return timedelta(hours=hour, minutes=minute, seconds=second)


def is_date_title(title: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)
    return bool(_DATE_TITLE.search(words)) and not _NOT_A_DATE_TITLE.search(words)


def numbered_date(number: float) -> datetime | None:
    """An Excel day number from 1954 to 2064, or a date written as 20200615."""
    if 20_000 <= number <= 60_000:
        return datetime(1899, 12, 30) + timedelta(seconds=round(number * 86_400))
    if 19_000_101 <= number <= 21_001_231 and number == int(number):
        return read_date("{}-{}-{}".format(*re.findall(r"^\d{4}|\d\d", str(int(number)))), "ymd")
    return None


@dataclass
class DateEvidence:
    """`orders` explain the most cells of a column, and `doubtful` are cells they disagree on."""

    title: str
    strands: Sequence[str]
    orders: list[DateOrder] = field(default_factory=list)
    doubtful: list[str] = field(default_factory=list)
    days: list[str] = field(default_factory=list)

    def gather(self, progress: Progress) -> None:
        found = dict(self._days(progress))
        self.days = list(found)
        dates: dict[DateOrder, list[datetime | None]] = {order: [] for order in _ORDERS}
        for day in self.days:
            progress.check()
            for order, read in dates.items():
                read.append(read_date(day, order))
        firsts, marks, _, lasts = ({fields[n] for fields in found.values()} for n in range(4))
        # Days vary more than years do, and a year never comes first with dots or without its zero.
        if (
            any(len(last) == 4 for last in lasts)
            or any(len(first) < 2 for first in firsts)
            or marks == {"."}
            or len(firsts) >= max(12, 2 * len(lasts))
        ):
            del dates["ymd"]
        readable = {order: sum(map(bool, read)) for order, read in dates.items()}
        # Where each order fails on some cell, the column mixes them, and neither is proved.
        self.orders = [o for o in dates if readable[o] == max(readable.values())]
        rivals = [o for o in dates if _explains_more(dates[o], dates[self.orders[0]])]
        self.orders += [order for order in rivals if order not in self.orders and order != "ymd"]
        if marks == {"."} and "dmy" in self.orders:
            self.orders = ["dmy"]
        self.doubtful = [
            day
            for n, day in enumerate(self.days)
            if len({dates[order][n] for order in self.orders}) > 1
        ]

    def _days(self, progress: Progress) -> Iterator[tuple[str, tuple[str, ...]]]:
        seen: set[str] = set()
        for strand in self.strands:
            progress.check()
            text = JOINT + (strand if strand.isascii() else strand.translate(FULL_WIDTH))
            for day, *fields in _ORDER_FIELDS.findall(text):
                if day not in seen and len(seen) < 50_000:
                    seen.add(day)
                    yield day, tuple(fields)


def _explains_more(rival: list[datetime | None], best: list[datetime | None]) -> bool:
    """Whether the rival reads more than the odd slip among the cells that the best cannot."""
    only_rival = sum(bool(r and not b) for r, b in zip(rival, best, strict=True))
    only_best = sum(bool(b and not r) for r, b in zip(rival, best, strict=True))
    return only_rival > only_best / 5


def date_orders(
    columns: Sequence[DateEvidence], wanted: DateOrder | None, notes: list[str], progress: Progress
) -> list[DateOrder]:
    """The order of each column, from its own cells or else from those of the others."""
    for column in columns:
        column.gather(progress)
    proved = {column.orders[0] for column in columns if column.days and len(column.orders) == 1}
    orders = []
    for column in columns:
        shared = [order for order in column.orders if {order} == proved]
        if column.doubtful and not (wanted or shared):
            raise _question(column)
        order = wanted or (shared or column.orders)[0]
        orders.append(order)
        if example := next((day for day in column.days if read_date(day, order)), None):
            notes.append(
                f"The dates in {quoted(column.title)} were read {_ORDERS[order]}: "
                f"{quoted(example)} is {_spelled(example, order)}."
            )
    return orders


def _spelled(day: str, order: DateOrder) -> str:
    date = read_date(day, order)
    if not date:
        return "no date"
    return f"{date.day} {MONTH_NAMES[date.month - 1].split()[0].title()} {date.year}"


def _question(column: DateEvidence) -> Ambiguity:
    either = (day for day in column.doubtful if all(read_date(day, o) for o in column.orders))
    examples = list(islice(either, 3)) or column.doubtful[:3]
    meanings = dict.fromkeys(_spelled(examples[0], order) for order in column.orders)
    return Ambiguity(
        f"In {quoted(column.title)}, does {quoted(examples[0])} mean {' or '.join(meanings)}? "
        "Nothing in the file settles it.",
        "date_order",
        [
            Alternative(order, _ORDERS[order], tuple(_spelled(day, order) for day in examples))
            for order in column.orders
        ],
    )
