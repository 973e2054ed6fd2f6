"""The words that say a unit has left service."""

import numpy as np

from core.arrays import Flags
from core.tables.levels import levels_of
from core.tables.roles.concepts import DATING
from core.tables.roles.status import status_values
from core.tables.roles.words import Names, in_english, phrase, vocabulary
from core.tables.table import Column

# Leaving out a unit that is still in use hides failures, so only words beyond doubt count.
_GONE = vocabulary(
    "removed, retired, scrapped, withdrawn, decommissioned, disposed, disposed of, sold, "
    "written off, removed from service, withdrawn from service, retired from service"
)
# Outside the status column, these may speak of some lesser part of the unit.
_GONE_BY_STATUS = _GONE | vocabulary("replaced, removal, preventive removal, planned removal")
_YES = vocabulary("1, yes, y, true")

WITHDRAWAL = Names(
    "|".join([*_GONE, "removal|withdrawal|disposal"]), in_english(DATING, vocabulary("is, was"))
)
"""The concept of a column that marks, or dates, the units withdrawn."""


def says_withdrawn(column: Column, is_status: bool) -> Flags:
    """The rows whose whole cell says so, with no question mark or sign."""
    values = status_values(column)
    if values is None:
        return np.zeros(len(column.values), dtype=bool)
    wanted = _GONE_BY_STATUS if is_status else _GONE | _YES if WITHDRAWAL(column) else _GONE
    plain = ["?" not in v and v[:1] != "-" and phrase(v) in wanted for v in values]
    return np.array(plain, dtype=bool)[levels_of(column).codes]
