"""The project: every input and setting, and nothing derived from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self, TypeVar, cast

from core.tables.table import Table


@dataclass(frozen=True)
class Settings:
    """Base of each area's settings, which live in `core/<area>/settings.py`.

    A subclass is a frozen dataclass whose fields all have defaults and hold JSON values only:
    finite numbers, text, None, tuples, and frozen dataclasses of those. `SECTION` and the field
    names are the saved format, so they are never renamed.
    """

    SECTION: ClassVar[str]


S = TypeVar("S", bound=Settings)


@dataclass(frozen=True, eq=False)
class Project:
    """Immutable: an edit makes a new project that shares all it did not change."""

    tables: Mapping[str, Table] = field(default_factory=dict)
    settings: Mapping[str, Settings] = field(default_factory=dict)

    def get(self, kind: type[S]) -> S:
        """One area's settings, or its defaults."""
        return cast(S, self.settings.get(kind.SECTION) or kind())

    def with_settings(self, settings: Settings) -> Self:
        return replace(self, settings={**self.settings, settings.SECTION: settings})

    def changing(self, kind: type[Settings], **fields: Any) -> Self:
        """With some fields of one area's settings changed."""
        return self.with_settings(replace(self.get(kind), **fields))

    def without_settings(self, *sections: str) -> Self:
        """With these sections back at their defaults."""
        return replace(self, settings={k: s for k, s in self.settings.items() if k not in sections})

    def with_table(self, key: str, table: Table | None) -> Self:
        """With a table stored under `key`, or removed if it is None."""
        tables = {**self.tables, key: table}
        return replace(self, tables={k: t for k, t in tables.items() if t is not None})

    def same_as(self, other: "Project") -> bool:
        return self.tables == other.tables and self.settings == other.settings
