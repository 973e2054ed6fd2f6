"""Rival readings in which a row stands for many units: counts, cohorts and life tables."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from core.arrays import Floats
from core.records.weighing import evidence
from core.records.weighing.doubt import WORTH_A_QUESTION, WORTH_A_WARNING, Doubt, Rival
from core.records.weighing.evidence import Hearing
from core.tables.levels import levels_of
from core.tables.roles import concepts, headings
from core.tables.roles.status import is_status_heading
from core.tables.roles.values import is_binary, numbers_rows
from core.tables.table import Column
from core.wording import quoted_list

_MOST_ANSWERS = 4


def _counting(hearing: Hearing) -> list[Column]:
    """The unread columns that could hold numbers of units."""
    return [
        column
        for column in hearing.numbers
        if evidence.whole_numbers(column) is not None
        and (_names_units(column) or not headings.names_another_quantity(column))
        and (_names_units(column) or not (headings.age_rank(column) or column.unit))
        and not (numbers_rows(column) or concepts.USAGE_HINT(column) or evidence.are_years(column))
    ]


def _names_units(column: Column) -> bool:
    named = concepts.SHIPPED, concepts.AT_RISK, concepts.RETURNS, concepts.COUNT, concepts.UNITS
    return any(concept(column) for concept in named)


def tallies(hearing: Hearing) -> Doubt | None:
    """Where one column may count failures among the units that another counts."""
    roles, status = hearing.roles, hearing.holder("status")
    if roles.layout not in ("ages", "bounds", "tallies") or roles.has("serial", "shipped"):
        return None
    free, failed = _counting(hearing), hearing.holder("failed_count")
    total, at_risk = hearing.holder("inspected", "count"), any(map(concepts.AT_RISK, free))
    if at_risk and roles.has("count") and not (status or failed):
        failed, total = total, None
    if status is not None:
        # 0, 1, 2 and 3 may be codes.
        numbers = evidence.whole_numbers(status)
        most_code = 0 if at_risk else 1 if concepts.FAILURES(status) else 3
        if numbers is None or numbers.max() <= most_code:
            return None
        failed = status
    if roles.has("running_count") and not at_risk:
        return None
    if total is not None and roles.has("inspected"):
        return _inspected_again(hearing, total)
    pairs = product([total] if total else free, [failed] if failed else free)
    rivals = [rival for n, f in pairs if n is not f for rival in _of_a_pair(hearing, n, f)]
    if total is None and len(hearing.sample) >= 5:
        # Numbers that dwindle by their failures are at risk, whatever their heading seems to say.
        doubted = [c for c in hearing.numbers if c not in free]
        pairs = product(doubted, [failed] if failed else free)
        found = (rival for n, f in pairs for rival in _of_a_pair(hearing, n, f))
        rivals += [rival for rival in found if "at_risk" in rival.roles.values()]
    rivals = sorted(rivals, key=lambda rival: -rival.support)[:_MOST_ANSWERS]
    # Of the pairs that have no support, only the likeliest is worth an answer of its own.
    rivals = [r for r in rivals if r.support > 0 or r.roles.keys() == rivals[0].roles.keys()]
    named = list(dict.fromkeys(name for rival in rivals for name in rival.roles))
    if not (unread := tuple(name for name in named if roles.of(name) is None)) and not status:
        return None
    reason = f"{quoted_list(named)} look like numbers of units."
    keep = f"Do not use {quoted_list(unread)}" if unread else ""
    return Doubt("count", unread, reason, "What do they count?", tuple(rivals), keep)


def _dwindles(hearing: Hearing, total: Floats, failed: Floats) -> bool:
    """Whether each age starts with no more units than survived the one before."""
    age = hearing.holder("age", "lower", "upper")
    if age is None or len(total) < 2:
        return False
    group = hearing.holder("group")
    groups = np.zeros(len(total)) if group is None else levels_of(group).codes
    order = np.lexsort((evidence.ages_in(age), groups))
    follows = np.diff(groups[order]) == 0
    return bool(follows.any() and (total[order][1:] <= (total - failed)[order][:-1])[follows].all())


def _at_risk(total: Column, failed: Column, support: float) -> Rival:
    label = f"One fleet: “{total.name}” began each period, and “{failed.name}” failed in it"
    return Rival(label, {total.name: "at_risk", failed.name: "failed_count"}, support)


def _of_a_pair(hearing: Hearing, total: Column, failed: Column) -> Iterator[Rival]:
    many, few = evidence.whole_numbers(total), evidence.whole_numbers(failed)
    if many is None or few is None or not few.any():
        return
    if total.blanks().any() and not (concepts.RETURNS(failed) or concepts.FAILURES(failed)):
        return
    counts_failures = bool(concepts.RETURNS(failed) or concepts.FAILURES(failed))
    summary = len(many) >= 3 and few.min() <= max(10, many.min() / 10)
    # The conditions of a test come in a few levels, and are never zero.
    if few.min() > 0 and 1 < len(np.unique(many)) <= len(many) / 4 and not counts_failures:
        return
    summary = summary and evidence.one_row_an_age(hearing)
    if (few <= many).all() and (few < many).any():
        dwindles = _dwindles(hearing, many, few)
        cells = WORTH_A_QUESTION if summary or counts_failures else WORTH_A_WARNING
        if dwindles or concepts.AT_RISK(total):
            named = bool(concepts.AT_RISK(total)) and dwindles
            yield _at_risk(total, failed, cells + 0.5 * dwindles + named * (1 + counts_failures))
        label = f"Different units in each row: “{failed.name}” failed out of “{total.name}”"
        named = counts_failures and bool(concepts.SHIPPED(total))
        yield Rival(label, {total.name: "shipped", failed.name: "failed_count"}, cells + 2 * named)
    if few.sum() <= many.sum() or counts_failures:
        label = f"At each age, “{failed.name}” failed and “{total.name}” still ran"
        support = WORTH_A_QUESTION * (summary and (counts_failures or (few == 0).any()))
        yield Rival(
            label,
            {total.name: "running_count", failed.name: "failed_count"},
            support - 0.1 * ((few <= many).all()),
        )


def _inspected_again(hearing: Hearing, total: Column) -> Doubt | None:
    """Under a heading such as “n”, numbers that only fall are likelier to be those at risk."""
    failed = hearing.holder("failed_count")
    if failed is None or concepts.INSPECTED(total) or len(hearing.sample) < 4:
        return None
    many, few = evidence.whole_numbers(total), evidence.whole_numbers(failed)
    if many is None or few is None or not _dwindles(hearing, many, few):
        return None
    apart = Rival("Different units in each row", {total.name: "inspected"})
    reason = f"“{total.name}” falls with age, as the number at risk in one fleet would."
    rivals = _at_risk(total, failed, WORTH_A_QUESTION), apart
    return Doubt("count", (), reason, "What does it count?", rivals)


def counts(hearing: Hearing) -> Iterator[Doubt]:
    """Where an unread column may say how many units each row stands for."""
    roles = hearing.roles
    if roles.layout not in ("ages", "bounds", "service") or roles.has("serial", "count"):
        return
    # Lists that stand side by side have a status each, and their other numbers are ages.
    several_lists = sum(map(is_status_heading, hearing.sample.columns)) > 1
    for column in _counting(hearing):
        support = WORTH_A_QUESTION * (_names_units(column) or _counts_rows(hearing, column))
        if not support and _could_count(hearing, column):
            unknown = headings.is_unexplained(column) and not several_lists
            support = WORTH_A_WARNING + (unknown or headings.names_things(column))
        rival = Rival(f"Use “{column.name}” as the count", {column.name: "count"}, support)
        question = f"Does column “{column.name}” count the units in each row?"
        reason, keep = "Each row is read as one unit.", f"Do not use “{column.name}”"
        yield Doubt("count", (column.name,), reason, question, (rival,), keep)


def _could_count(hearing: Hearing, column: Column) -> bool:
    """Numbers of units are never blank or zero, and vary widely."""
    values = evidence.whole_numbers(column)
    if values is None or not 1 <= values.min() <= values.max() / 3:
        return False
    if len(np.unique(values)) < 5 and not (values.min() == 1 and evidence.comes_by_chance(column)):
        return False
    # Whole hundreds, or fives, are the settings of a test.
    stepped = np.gcd.reduce(values.astype(np.int64)) >= 5
    few = values.min() <= 20 or (values.min() <= 200 and not stepped)
    return bool(few and evidence.one_row_an_age(hearing))


def _counts_rows(hearing: Hearing, column: Column) -> bool:
    """Failures come singly or in a few, and survivors in crowds."""
    values, status = evidence.whole_numbers(column), hearing.holder("status")
    if values is None or len(values) < 6 or is_binary(column) or column.blanks().any():
        return False
    if values.min() == 1 and (values == 1).mean() >= 0.4 and len(np.unique(values)) > 3:
        return evidence.one_row_an_age(hearing)
    if status is not None:
        codes = levels_of(status).codes
    elif (upper := hearing.holder("upper")) is not None:
        codes = np.isfinite(upper.as_numbers()).astype(np.int64)
    else:
        return False
    middles = [np.median(values[codes == code]) for code in np.unique(codes)[:10]]
    return bool(1 <= min(middles) <= 50 and max(middles) >= 3 * min(middles))
