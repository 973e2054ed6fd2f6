"""Numbers and names as the calculators' headlines give them."""

from collections.abc import Sequence

from core.formatting import estimate, rounded_down, rounded_up
from core.tables.roles.concepts import NUMBERING
from core.tables.roles.words import words
from core.wording import listed, shortened


def about(value: float, unit: str = "") -> str:
    return estimate(value, 2, unit)


def at_most(value: float, unit: str = "") -> str:
    return estimate(rounded_down(value, 2), 2, unit)


def times_as_often(factor: float) -> str:
    """For an interval that is divided by this factor."""
    return f"{estimate(rounded_up(factor, 2), 2)} times as often"


def plural(word: str) -> str:
    """Of the user's own word, which may be a plural already."""
    if word.endswith(("ss", "x", "ch", "sh")):
        return f"{word}es"
    if word.endswith("y") and word[-2:-1] not in "aeiou":
        return f"{word[:-1]}ies"
    return word if word.endswith("s") else f"{word}s"


def called(names: Sequence[str], heading: str, most: int = 3) -> str:
    """Units that have only numbers take their column's noun before them: "tubes 17 and 20"."""
    said = [word for word in words(heading) if word not in NUMBERING and word != "serial"]
    noun = " ".join(said) if 0 < len(said) <= 2 and min(map(len, said)) > 2 else "unit"
    noun = plural(noun) if len(names) > 1 else noun
    numbered = all(name[:1].isdigit() for name in names[:most])
    return f"{noun} " * numbered + listed(map(shortened, names[:most]), most, total=len(names))
