"""Names and lists as sentences give them. Numbers are in `core.formatting`."""

import re
from collections.abc import Iterable

# Quotations, brackets and short abbreviations, as in "St. Mary", are matched so as to be skipped.
_STOP = re.compile(r"“[^”]*”|\([^)]*\)|\b[A-Z][a-z]{1,2}\.|(?P<stop>[.?])(?= [A-Z0-9“])")


def shortened(text: str, most: int = 60) -> str:
    text = " ".join(text[: 4 * most].split())
    return text if len(text) <= most else text[: most - 1] + "…"


def quoted(text: str) -> str:
    return f"“{shortened(text)}”"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def first_sentence(text: str) -> str:
    """A supposition says nothing by itself, so it keeps the sentence that follows it."""
    ends = [found.end() for found in _STOP.finditer(text) if found["stop"]]
    ends = ends[text.startswith("Suppose ") :]
    return text[: ends[0]] if ends else text


def listed(items: Iterable[str], most: int = 6, last: str = "and", total: int | None = None) -> str:
    """'a, b and c', or 'a, b, c and 12 more'. `total` counts items that are not given, too."""
    every = list(items)
    shown = every[:most]
    if (rest := (len(every) if total is None else total) - len(shown)) > 0:
        shown.append(f"{rest:,} more")
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted_list(texts: Iterable[str], most: int = 4, last: str = "and") -> str:
    every = list(texts)
    return listed(map(quoted, every[:most]), most, last, len(every))
