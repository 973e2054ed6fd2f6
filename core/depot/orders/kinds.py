"""What the labels for kinds of work mean. A site's own codes are never guessed."""

import re

from core.depot.orders.log import FAILURE, PLANNED, REPAIR
from core.depot.settings import WorkKind
from core.tables.roles import languages
from core.tables.roles.maintenance import labels_of
from core.tables.roles.values import is_binary
from core.tables.roles.words import PART, WHOLE, phrase
from core.tables.table import Column

KINDS: dict[WorkKind, int] = {"failure": FAILURE, "planned": PLANNED, "repair": REPAIR}
_WORDS: dict[WorkKind, str] = {
    "repair": r"(?<!replace )(repair(s|ed)?|adjust(ed|ment)?)(?! replace)",
    "failure": (
        r"fail(ed|ures?)?|corrective|breakdown|broken?|un ?planned|un ?scheduled|reactive|"
        r"non routine|not planned|emergency|fault|defect(ive)?|damaged?|worn( out)?|cm$|störung"
    ),
    "planned": (
        r"planned|preventive|preventative|scheduled|routine|proactive|time ?(expired|x)|"
        r"life (expired|limit)|overhaul|suspen(sion|ded)|censored|"
        r"^maint(enance)?$|inspection|servic(e|ing)|upgrade|modification|p?pm$|geplant|wartung"
    ),
}
_PATTERNS = {kind: re.compile(rf"\b({words})\b") for kind, words in _WORDS.items()}
_YES, _NO = {"1", "yes", "y", "true"} | languages.YES, {"0", "no", "n", "false"} | languages.NO
_OPPOSITES: dict[WorkKind | None, WorkKind] = {"failure": "planned", "planned": "failure"}


def kind_of_label(label: str, heading: str = "") -> WorkKind | None:
    """A yes or a no answers its column's heading, such as "Planned"."""
    said = phrase(label)
    if said in _YES | _NO:
        asked = kind_of_label(heading) if heading else None
        return asked if said in _YES else _OPPOSITES.get(asked)
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.search(said)), None)


def holds_kinds(column: Column) -> float:
    """The concept of a column whose cells tell planned work from failures, whatever its heading."""
    labels = ["0", "1"] if column.kind == "number" and is_binary(column) else labels_of(column)
    meant = [kind_of_label(label, column.name) for label in labels if label]
    if "failure" in meant and len(meant) == 2 and "planned" not in meant:
        return PART
    return WHOLE * ({"failure", "planned"} <= set(meant) and 2 * meant.count(None) < len(meant))
