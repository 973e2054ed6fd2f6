"""What a heading says of ages, units and dates, where a list of names is not enough."""

import re

from core.tables.roles import concepts
from core.tables.roles.concepts import AGE_WORDS, COUNTING, DATING, MEASURING, NUMBERING
from core.tables.roles.words import PART, WHOLE, Names, phrase, vocabulary, with_unit, words
from core.tables.table import Column
from core.units import TEMPERATURE_SPELLINGS, USAGE_SPELLINGS

_NOT_AGE = vocabulary(
    "rated, limit, per, rate, annual, yearly, remaining, left, design, target, warranty, "
    "downtime, down, repair, date, id, max, mean, average, expected, planned, next, due, "
    "labour, labor, man, lead, shelf, outage, delay, response, turnaround, mtbf, mttr"
)
_OTHER_NUMBERS = vocabulary("cost, price, year, order, no, nr, code, count, qty, quantity")
_OTHER_UNIT = re.compile(
    r"mm|cm|µm|in|kg|lbs?|kn|[km]?w|v|a|m?bar|[kmh]pa|[gt]b|%|[$€£]|eur|usd", re.I
)
# Events that wear a part unequally: a measure made from them, such as EFC, is the better age.
_RAW_COUNTS = ("rounds", "starts")
_SINCE_FITTING = {"tsi": "hours", "tsr": "hours", "csi": "cycles", "csr": "cycles"}
# Names that mean the ends of an interval only as a pair.
_ENDS = vocabulary(
    "l r, xl xr, tl tr, min max, last inspected failed, last ok found failed, "
    "last good found failed, last sound found failed, last inspected found failed"
)
_BEGINNINGS = ({"start"}, {"initial"})
_OF_ANY_AGE = vocabulary(
    "operating, running, run, total, service, in, to, at, of, on, failure, failed, removal, "
    "current, flight, flying, part, component, unit, hold, test, use, used, elapsed, survival"
)
_ORDINALS = vocabulary("first, second, third, fourth, fifth, st, nd, rd, th")
_QUANTITIES = vocabulary("count, counts, qty, quantity, freq, frequency")
_AMOUNTS = vocabulary("number, num, units, weight, weights, wt, total, amount")


def _without_measure(column: Column) -> list[str]:
    return [word for word in words(column.name) if word not in MEASURING]


def age_rank(column: Column) -> float:
    """The concept of an age or a usage. A raw count of events scores less."""
    said = words(column.name) + words(column.unit)
    if _NOT_AGE.intersection(said) or "/" in column.unit or concepts.ENTRY(column):
        return 0.0
    units = [USAGE_SPELLINGS[word] for word in said if word in USAGE_SPELLINGS]
    if AGE_WORDS.intersection(said) or any(unit not in _RAW_COUNTS for unit in units):
        return WHOLE
    return PART if units else 0.0


def names_another_quantity(column: Column) -> bool:
    """Whether the heading says that these numbers are no usage, but a cost, a size or the like.

    A strength is let pass, since it is fitted as a life is.
    """
    if age_rank(column) or concepts.USAGE_HINT(column):
        return False
    if set(words(column.name)) & (_NOT_AGE | _OTHER_NUMBERS) or concepts.COUNT(column):
        return True
    measured = concepts.OTHER_QUANTITY(column) or concepts.STRESS(column)
    return bool(measured or _OTHER_UNIT.fullmatch(column.unit)) and not concepts.STRENGTH(column)


def is_unexplained(column: Column) -> bool:
    """Whether the heading gives no reason to think that the column only describes the units."""
    return not (names_another_quantity(column) or concepts.DESCRIPTION(column))


def names_an_owner(column: Column) -> bool:
    """Whether a heading of usage says whose it is, as "Crane hours" does: maybe not the part's."""
    return bool(set(_without_measure(column)) - _OF_ANY_AGE) and not concepts.SINCE(column)


def names_things(column: Column) -> bool:
    """Whether the heading is one plural noun, as a count of hinges or lamps has."""
    said = [word for word in words(column.name) if word not in COUNTING]
    return len(said) == 1 and bool(re.fullmatch(r"[a-z]{2,}[^sui]s", said[0]))


def names_a_start(column: Column) -> bool:
    """As "Install SMU" and "Hours on" do, while "Hours since install" names an age."""
    return bool(concepts.AT_START(column) and not concepts.SINCE(column))


def names_current_age(column: Column) -> bool:
    return bool(age_rank(column)) and _without_measure(column) in (["current"], ["now"])


def name_an_interval(lower: Column, upper: Column, counted: bool) -> bool:
    """Start and end do so in `counted` rows, as in Minitab. For one unit they may span its use."""
    said = " ".join(_without_measure(lower) + _without_measure(upper))
    both = bool(_without_measure(lower) and _without_measure(upper))
    return both and (said in _ENDS or (counted and said == "start end"))


def names_a_number_of(column: Column) -> bool:
    """As "Number failed" and "Failures" do, while "Failure" may head a code."""
    said = words(column.name)
    return bool(COUNTING.intersection(said)) or any(word.endswith("s") for word in said)


def ages_of(units: Names, column: Column) -> float:
    """The concept of a list of ages: "Failure times" for FAILURES, "Suspensions" for SURVIVORS."""
    return units.score(" ".join(w for w in _without_measure(column) if w not in ("to", "at", "of")))


def hints_at_number_of(units: Names, column: Column) -> bool:
    """Whether one of the heading's words names these units, and it names no age."""
    return any(map(units.score, words(column.name))) and not age_rank(column)


def hints_at_count(column: Column) -> bool:
    said = set(words(column.name))
    alone = said <= _AMOUNTS or said in ({"population"}, {"fleet", "size"})
    return bool(said & _QUANTITIES) or (bool(said) and alone)


def hints_at_entry(column: Column) -> bool:
    said = set(words(column.name))
    return "entry" in said or said - MEASURING in _BEGINNINGS


def names_a_date(column: Column) -> bool:
    """Whether the heading could be that of the date, or the number, of an inspection."""
    said = set(words(stem_of(column)))
    seen = {"date", "inspection", "survey", "visit"}
    if column.kind == "date":
        seen |= {"inspected", "seen", "checked", "reading", "last"}
    return bool(said & seen) and said <= seen | DATING | NUMBERING | {"year"}


def stem_of(column: Column) -> str:
    """The heading without what numbers it: "EFC 2014" and "EFC 2020" have one stem."""
    return " ".join(w for w in words(column.name) if not w.isdigit() and w not in _ORDINALS)


def is_numbered(column: Column) -> bool:
    return any(map(str.isdigit, column.name))


def year_in(text: str) -> int | None:
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)
    return int(years[0]) if len(years) == 1 else None


def is_unit(text: str) -> bool:
    return phrase(text) in USAGE_SPELLINGS


def unit_in(column: Column) -> str:
    """The unit that a heading names, with its multiplier if it has one: "1000 hours"."""
    if column.unit:
        return column.unit
    said = words(column.name)
    unit = next((USAGE_SPELLINGS[word] for word in said if word in USAGE_SPELLINGS), "")
    unit = unit or next((_SINCE_FITTING[word] for word in said if word in _SINCE_FITTING), "")
    scale = [w for w in said if re.fullmatch("k|10{2,}|(hundred|thousand|million)s?", w)]
    return " ".join([*scale, unit]) if unit else ""


def plain_unit(unit: str) -> str:
    """One spelling for each unit of usage, so that "h" and "hours" compare equal."""
    return USAGE_SPELLINGS.get(phrase(unit), unit.strip()).casefold()


def temperature_unit_in(column: Column) -> str | None:
    """The key of `TEMPERATURES` that a word of the heading or of its unit spells, if any."""
    said = with_unit(column).split()
    return next((unit for word, unit in TEMPERATURE_SPELLINGS.items() if word in said), None)
