"""What the words of a column's heading say about it."""

import re

from core.records.languages import ENGLISH
from core.tables.table import Column


def vocabulary(text: str) -> frozenset[str]:
    """Comma-separated phrases."""
    return frozenset(" ".join(part.split()) for part in text.split(","))


def words(text: str) -> list[str]:
    """Lower-case words, in English where known: "HoldHours_2" gives hold, hours, 2."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).replace("#", " no ")
    found = re.findall(r"[^\W\d_]+|\d+", spaced.casefold())
    return [english for word in found for english in ENGLISH.get(word, (word,))]


def phrase(text: str) -> str:
    return " ".join(words(text))


_UNITS = {
    word: unit
    for unit, spellings in {
        "hours": "hours hour hrs hr h fh tsn tso",
        "minutes": "minutes mins",
        "seconds": "seconds secs",
        "days": "days",
        "weeks": "weeks",
        "months": "months",
        "years": "years yrs",
        "cycles": "cycles csn cso",
        "kilocycles": "kilocycles",
        "miles": "miles mileage",
        "km": "km kms kilometres kilometers",
        "EFC": "efc efcs",
        "landings": "landings",
        "revolutions": "revolutions revs",
        "rounds": "rounds shots",
        "starts": "starts",
    }.items()
    for word in spellings.split()
}
_AGE = vocabulary(
    "age, ages, time, times, life, lives, lifetime, lifetimes, usage, ttf, tbf, duration, "
    "odometer, distance, runtime, futime"
)
_NOT_AGE = vocabulary(
    "rated, limit, per, rate, annual, yearly, remaining, left, design, target, warranty, "
    "downtime, down, repair, date, id, max, mean, average, expected, planned, next, due, "
    "labour, labor, man, lead, shelf, outage, delay, response, turnaround, mtbf, mttr"
)
_OTHER_NUMBERS = vocabulary("cost, price, year, order, no, nr, code, count, qty, quantity")
# Events that wear a part unequally: a measure made from them, such as EFC, is the better age.
_RAW_COUNTS = ("rounds", "starts")

_NAMES = {
    "lower": "lower, left, from, low, lower bound, lower limit, interval start, last inspected, "
    "last inspection, last sound, last good, last ok, last seen sound",
    "upper": "upper, right, to, high, upper bound, upper limit, interval end, state end, "
    "first failed, first seen failed, first bad",
    "entry": "entry, entered, at entry, truncation, left truncation, truncated, watched from, "
    "at start",
    "count": "count, counts, quantity, qty, n, freq, frequency, n events, number of units, "
    "no of units, n units, num units, unit count, number in state, number in group, how many, "
    "number of items, number of parts, no of items, no of parts, pieces, pcs, multiplicity",
    "inspected": "inspected, tested, examined, checked, sample size",
    "failed_count": "failed, failures, failure, fail, fails, cracked, cracks, defective, dead, "
    "defects, cracks found, defects found, failures found, found failed, found cracked, rejected",
    "running_count": "running, survivors, survived, surviving, suspended, suspensions, "
    "suspension, censored, right censored, sound, uncracked, pass, passed, unfailed, ok, "
    "not failed, not cracked",
    "in_service": "in service, installed, install, installation, fitted, commissioned, start, "
    "into service, entered service, service start, put in service",
    "removed": "removed, removal, failed, failure, fail, end, out of service, retired, "
    "service end, replaced",
    "mode": "mode, failure mode, cause, failure cause, cause of failure, mechanism, failure type",
    "rate": "usage rate, annual usage, yearly usage",
}
_PHRASES = {role: vocabulary(names) for role, names in _NAMES.items()}
_COUNTING = vocabulary("n, no, num, number, of, count, qty, units, total")
_DATING = vocabulary("date, on, of, at")
_NUMBERING = vocabulary("no, nr, num, number, id")
_SERIALS = (
    vocabulary("serial, sn, s n, ser, de série, de serie"),
    vocabulary(
        "tube, barrel, strand, specimen, tail, asset, vin, tag, engine, vehicle, aircraft, "
        "item, equipment, machine, device, pump, wheel, fan, bearing, motor, gun, "
        "registration, hull, chassis"
    ),
    vocabulary("id, unit"),
)
_GROUPS = (
    vocabulary("site, base, location, plant, depot, station"),
    vocabulary("group, fleet, force, squadron, region, operator, batch, lot, block, supplier"),
)
# Names that mean the ends of an interval only as a pair.
_ENDS = vocabulary(
    "l r, xl xr, tl tr, min max, last inspected failed, last ok found failed, "
    "last good found failed, last sound found failed, last inspected found failed"
)
_BEGINNINGS = ({"start"}, {"initial"})
_ORDINALS = vocabulary("first, second, third, fourth, fifth, st, nd, rd, th")


def _without_measure(column: Column) -> list[str]:
    return [word for word in words(column.name) if word not in _UNITS and word not in _AGE]


def name_an_interval(lower: Column, upper: Column, counted: bool) -> bool:
    """Start and end do so in `counted` rows, as in Minitab. For one unit they may span its use."""
    said = " ".join(_without_measure(lower) + _without_measure(upper))
    both = bool(_without_measure(lower) and _without_measure(upper))
    return both and (said in _ENDS or (counted and said == "start end"))


def is_named(column: Column, role: str) -> bool:
    """Whether the heading is one of the usual names for this role."""
    said, names = words(column.name), _PHRASES[role]
    if role == "rate" and said[-2:] in (["per", "year"], ["a", "year"]):
        return all(word in _UNITS or word in _AGE for word in said[:-2])
    if role in ("lower", "upper", "entry"):
        said = _without_measure(column)
    elif role in ("inspected", "failed_count", "running_count"):
        said = [word for word in said if word not in _COUNTING]
    elif role in ("in_service", "removed"):
        said = [word for word in said if word not in _DATING]
    return " ".join(said) in names


def names_a_number_of(column: Column) -> bool:
    """As "Number failed" and "Failures" do, while "Failure" may head a code."""
    said = words(column.name)
    return bool(_COUNTING.intersection(said)) or any(word.endswith("s") for word in said)


def lists_ages_of(column: Column, role: str) -> bool:
    """As "Failure times" does for "failed_count", and "Suspensions" for "running_count"."""
    said = _without_measure(column)
    return " ".join(w for w in said if w not in ("to", "at", "of")) in _PHRASES[role]


def names_current_age(column: Column) -> bool:
    return bool(age_rank(column)) and _without_measure(column) in (["current"], ["now"])


def is_unit(text: str) -> bool:
    return phrase(text) in _UNITS


def unit_in(column: Column) -> str:
    """The unit that a heading names, with its multiplier if it has one: "1000 hours"."""
    if column.unit:
        return column.unit
    said = words(column.name)
    unit = next((_UNITS[word] for word in said if word in _UNITS), "")
    scale = [w for w in said if re.fullmatch("k|10{2,}|(hundred|thousand|million)s?", w)]
    return " ".join([*scale, unit]) if unit else ""


def plain_unit(unit: str) -> str:
    """One spelling for each unit, so that "h" and "hours" compare equal."""
    return _UNITS.get(phrase(unit), unit.strip()).casefold()


def age_rank(column: Column) -> int:
    """2 if the heading names an age or a usage, 1 for a raw count of events, and otherwise 0."""
    said = words(column.name) + words(column.unit)
    if _NOT_AGE.intersection(said) or "/" in column.unit or is_named(column, "entry"):
        return 0
    units = [_UNITS[word] for word in said if word in _UNITS]
    if _AGE.intersection(said) or any(unit not in _RAW_COUNTS for unit in units):
        return 2
    return 1 if units else 0


def names_no_age(column: Column) -> bool:
    """Whether the heading says that these numbers are something else, such as a cost."""
    said = set(words(column.name))
    return bool(said & (_NOT_AGE | _OTHER_NUMBERS)) or is_named(column, "count")


def serial_rank(column: Column) -> int:
    said = words(column.name)
    stem = " ".join(word for word in said if word not in _NUMBERING) or " ".join(said)
    if "serial" in said:
        return 3
    return next((3 - i for i, names in enumerate(_SERIALS) if stem in names), 0)


def group_rank(column: Column) -> int:
    stem = " ".join(w for w in words(column.name) if w not in _NUMBERING and w != "name")
    return next((2 - i for i, names in enumerate(_GROUPS) if stem in names), 0)


def names_a_date(column: Column) -> bool:
    """Whether the heading could be that of the date, or the number, of an inspection."""
    said = set(words(stem_of(column)))
    seen = {"date", "inspection", "survey", "visit"}
    if column.kind == "date":
        seen |= {"inspected", "seen", "checked", "reading", "last"}
    return bool(said & seen) and said <= seen | _DATING | _NUMBERING | {"year"}


def stem_of(column: Column) -> str:
    """The heading without what numbers it: "EFC 2014" and "EFC 2020" have one stem."""
    return " ".join(w for w in words(column.name) if not w.isdigit() and w not in _ORDINALS)


def year_in(text: str) -> int | None:
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)
    return int(years[0]) if len(years) == 1 else None


def looks_like(column: Column, role: str) -> bool:
    """Whether a heading might name this role, though perhaps not surely enough for a guess."""
    said = set(words(column.name))
    if role == "survivor_ages":
        return lists_ages_of(column, "running_count")
    if role in ("inspected", "failed_count", "running_count"):
        return bool(said & _PHRASES[role]) and not age_rank(column)
    if role == "count":
        hints = {"count", "counts", "qty", "quantity", "freq", "frequency"}
        alone = said <= {"number", "num", "units", "weight", "weights", "wt", "total", "amount"}
        alone |= said in ({"population"}, {"fleet", "size"})
        return is_named(column, role) or bool(said & hints) or (bool(said) and alone)
    if role == "entry" and ("entry" in said or said - set(_UNITS) - _AGE in _BEGINNINGS):
        return True
    return is_named(column, role)
