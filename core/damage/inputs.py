"""Checks of the calculators' settings, and the sources of what they derive."""

from collections.abc import Sequence

from core.errors import InputError
from core.formatting import number
from core.tables.levels import name_key
from core.tables.roles.reader import LARGEST
from core.tables.table import Source, Table
from core.wording import listed


def position(name: str, names: Sequence[str], kind: str) -> int:
    """Where a name chosen in the settings stands among those in a table."""
    keys = [name_key(other) for other in names]
    if name_key(name) not in keys:
        raise InputError(
            f"There is no {kind} “{name}”. Choose {listed(names, last='or')}.", code="unknown-name"
        )
    return keys.index(name_key(name))


def positive(value: float | None, name: str) -> float:
    """A setting that must be given and above zero."""
    if value is None:
        raise InputError(f"Enter the {name}.", code="setting-missing")
    if not 1 / LARGEST <= value <= LARGEST:
        raise InputError(
            f"The {name} must be between {number(1 / LARGEST)} and {number(LARGEST)}, "
            f"not {number(value)}.",
            code="bad-setting",
        )
    return float(value)


def finite(value: float | None, name: str) -> float:
    """A setting that must be given, and may have either sign."""
    if value is None or abs(value) > LARGEST:
        return positive(value, name.partition(":")[0] if value else name)
    return float(value)


def sources_of(*tables: Table | None) -> tuple[Source, ...]:
    """For a table derived from these, so that it keeps their credit and synthetic label."""
    return tuple(dict.fromkeys(s for table in tables if table is not None for s in table.sources))
