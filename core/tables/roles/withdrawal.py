"""The words that say a unit has left service."""

import re

import numpy as np

from core.arrays import Flags
from core.tables.levels import levels_of
from core.tables.roles.concepts import AT_END, DATING, REASON
from core.tables.roles.reasons import is_planned, says_removed
from core.tables.roles.status import NO_MODE, is_status_heading, known_meaning, status_values
from core.tables.roles.words import Names, in_english, phrase, vocabulary, words
from core.tables.table import Column

# Leaving out a unit that is still in use hides failures, so only words beyond doubt count.
_GONE = vocabulary(
    "removed, retired, scrapped, withdrawn, decommissioned, disposed, disposed of, sold, "
    "written off, removed from service, withdrawn from service, retired from service"
)
# Outside the status column, these may speak of some lesser part of the unit.
_GONE_BY_STATUS = _GONE | vocabulary("replaced, removal, preventive removal, planned removal")
_YES = vocabulary("1, yes, y, true")
_NOT_YET = re.compile(r"\?|\b(due|next|for|to be|pending|await\w*|not|still|in service|since)\b")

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


def gives_a_reason(column: Column, is_status: bool) -> Flags:
    """The rows whose cell, if the unit is sound, says why it was taken off: "time expired".

    Under a heading of reasons any word does, where other rows show how a unit in service is marked.
    """
    values = status_values(column) if column.kind == "text" else None
    reasons = REASON(column) and not is_status_heading(column)
    if values is None or not (is_status or reasons):
        return np.zeros(len(column.values), dtype=bool)
    stays = [v in NO_MODE or known_meaning(v) == "running" or _NOT_YET.search(v) for v in values]
    any_word = reasons and (AT_END(column) or (any(stays) and "code" not in words(column.name)))
    gone = [bool(any_word or is_planned(value) or says_removed(value)) for value in values]
    return (np.array(gone) & ~np.array([*map(bool, stays)]))[levels_of(column).codes]
