"""A heading's words, and the names that they are matched against."""

import re
from collections.abc import Callable
from functools import lru_cache

from core.tables.roles.languages import ENGLISH
from core.tables.table import Column

WHOLE, PART = 2.0, 1.0
"""The scores of a heading that is a name, and of one that has a name among other words."""
_A_LESS_LIKELY_NAME = 0.001

Concept = Callable[[Column], float]
"""How surely a column's heading speaks of one thing: from 0, for not at all, to `WHOLE`."""
Spelling = Callable[[Column], str]


def vocabulary(text: str) -> frozenset[str]:
    """Comma-separated phrases."""
    return frozenset(" ".join(part.split()) for part in text.split(","))


def words(text: str) -> list[str]:
    """Lower-case words, in English where known: "HoldHours_2" gives hold, hours, 2."""
    return list(_words(text))


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).replace("#", " no ")
    found = re.findall(r"[^\W\d_]+|\d+", spaced.casefold())
    return tuple(english for word in found for english in ENGLISH.get(word, (word,)))


def phrase(text: str) -> str:
    return " ".join(_words(text))


def plain_name(name: str) -> str:
    """Lower-case words with single spaces, so that "Landing_Mass" matches "landing mass"."""
    return " ".join(re.findall(r"[^\W_]+|%", name.casefold()))


def symbols(text: str) -> list[str]:
    """Lower-case words and degree signs, without digits: "TempC 2" gives temp, c."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    return re.findall(r"°?[^\W\d_]+|[℃℉]", spaced)


def in_english(*ignored: frozenset[str]) -> Spelling:
    """The heading's `words`, without the ignored ones unless it has no others."""
    fillers = frozenset[str]().union(*ignored)

    def spell(column: Column) -> str:
        said = _words(column.name)
        return " ".join([word for word in said if word not in fillers] or said)

    return spell


def as_written(column: Column) -> str:
    return plain_name(column.name)


def run_together(column: Column) -> str:
    """For codes, which "T_amb", "T amb" and "Tamb" all spell."""
    return re.sub(r"[\W_]", "", column.name.casefold())


def with_unit(column: Column) -> str:
    return " ".join(symbols(column.name) + symbols(column.unit.casefold()))


class Names:
    """The `Concept` of a list of regular expressions, likeliest first, parted by commas.

    They are matched against the heading as `spelled`. With `within`, a name may stand among other
    words, for a lower score.
    """

    def __init__(self, names: str, spelled: Spelling | None = None, within: bool = False) -> None:
        listed = names.split(", ")
        self._spelled = spelled or in_english()
        self._tests = [(re.compile(name).fullmatch, WHOLE) for name in listed]
        self._tests += [
            (re.compile(f"(^| )({name})( |$)").search, PART) for name in listed
        ] * within
        self._count = len(listed)

    def __call__(self, column: Column) -> float:
        return self.score(self._spelled(column))

    def score(self, said: str) -> float:
        """Of words that are spelled already."""
        for place, (matches, score) in enumerate(self._tests):
            if matches(said):
                return score - _A_LESS_LIKELY_NAME * (place % self._count)
        return 0.0


def mentioning(names: str, spelled: Spelling = with_unit) -> Names:
    """The concept of any of these words, alone or among others, with no preference."""
    return Names(f"(.* )?({names})( .*)?", spelled)
