"""A rival reading of a table, and the doubt that such readings raise."""

from collections.abc import Mapping
from dataclasses import dataclass

from core.records.settings import Topic
from core.tables.roles.status import Meaning

WORTH_A_WARNING, WORTH_A_QUESTION, BEYOND_DOUBT = 1.0, 2.0, 3.0
"""The scale of support. A heading that fits, or cells that fit, each give about one."""


@dataclass(frozen=True)
class Rival:
    """Another reading: the `roles` that it gives, by column, and the meanings of its statuses."""

    label: str
    roles: Mapping[str, str]
    support: float = 0.0
    meanings: tuple[tuple[str, Meaning], ...] = ()


@dataclass(frozen=True)
class Doubt:
    """`columns` are those left unread that the `rivals` would read, and `reason` is why they may.

    `keep` labels the answer that leaves them unread; there is none where nothing can be read yet.
    """

    topic: Topic
    columns: tuple[str, ...]
    reason: str
    question: str
    rivals: tuple[Rival, ...]
    keep: str = ""

    @property
    def ranked(self) -> list[Rival]:
        return sorted(self.rivals, key=lambda rival: -rival.support)

    @property
    def support(self) -> float:
        return max((rival.support for rival in self.rivals), default=0.0)

    @property
    def winner(self) -> Rival | None:
        """The one reading that is beyond doubt, if no other comes near it."""
        best, *others = self.ranked or [Rival("", {})]
        clear = all(best.support - other.support >= 1 for other in others)
        return best if best.support >= BEYOND_DOUBT and clear else None
