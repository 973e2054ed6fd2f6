"""Column names and units from the cells of a header."""

import re
from collections import Counter
from collections.abc import Sequence

from core.tables.parsing.cells import UNITS
from core.wording import quoted_list

_BRACKETED = re.compile(r"(.*?[^\s_])[\s_]*(?:\((.+)\)|\[(.+)\])")
_TRAILING = re.compile(rf"(.*?\S)(?:, ?| in | / )({UNITS})", re.IGNORECASE)
_NOT_A_UNIT = re.compile(r"=|^[^a-zµ°%]*$|\d{4}-|^(?:19|20)\d\d\b|\b(?:y/n|yes/no|f/[sc])\b", re.I)


def split_unit(title: str) -> tuple[str, str]:
    """“Age (h)” gives “Age” and “h”. A remark, as in “Status (1 = failed)”, stays in the name."""
    if len(title) < 200 and (match := _BRACKETED.fullmatch(title) or _TRAILING.fullmatch(title)):
        unit = next(filter(None, match.groups()[1:])).strip()
        if len(unit) <= 24 and not _NOT_A_UNIT.search(unit):
            return match[1], unit
    return title, ""


def column_names(
    titles: Sequence[str], numeric: Sequence[bool], notes: list[str]
) -> list[tuple[str, str]]:
    """A distinct name and a unit for each column. Only columns of numbers have units."""
    titles = [" ".join(title.split()) for title in titles]
    pairs = [split_unit(t) if n else (t, "") for t, n in zip(titles, numeric, strict=True)]
    uses = Counter(name.casefold() for name, _ in pairs)
    whole = {title.casefold() for title in titles}
    named, taken, made = [], set(), []
    for number, (title, (name, unit)) in enumerate(zip(titles, pairs, strict=True), 1):
        stem = (title if uses[name.casefold()] > 1 else name) or f"Column {number}"
        name, copy = stem, 1
        while name.casefold() in taken or (copy > 1 and name.casefold() in whole):
            copy += 1
            name = f"{stem} {copy}"
        if any(titles) and (copy > 1 or not title):
            made.append(name)
        taken.add(name.casefold())
        named.append((name, unit))
    if made:
        notes.append(f"Columns with a blank or repeated name were called {quoted_list(made)}.")
    return named
