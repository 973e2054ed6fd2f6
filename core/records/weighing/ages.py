"""Rival readings of the ages: another meter, a difference of two, two bounds, or two dates."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from core.records.weighing import evidence
from core.records.weighing.doubt import (
    BEYOND_DOUBT,
    WORTH_A_QUESTION,
    WORTH_A_WARNING,
    Doubt,
    Rival,
)
from core.records.weighing.evidence import Hearing
from core.tables.roles import concepts, headings
from core.tables.roles.periods import period_starts
from core.tables.roles.values import holds_dates, is_binary
from core.tables.roles.words import PART
from core.tables.table import Column
from core.wording import listed, quoted_list

_MOST_SINGLE, _MOST_PAIRED = 5, 4


def missing_ages(hearing: Hearing) -> Doubt:
    """For a table in which no heading settles the ages."""
    roles, singles, dated, paired = hearing.roles, _single_columns(hearing), [], []
    if roles.layout == "ages":
        dated = list(_from_dates(hearing))
        years = [c for c in hearing.numbers if evidence.are_years(c)]
        others = [c for c in hearing.unexplained if c not in years]
        for low, high in (*permutations(others, 2), *permutations(years, 2)):
            if _share_a_unit(low, high) and evidence.never_above(low, high):
                paired.append(_difference(hearing, low, high))
                paired += [] if low in years else [_bounds(hearing, low, high)]
        paired = [rival for rival in paired if rival.support or len(others) <= 2]
    elif roles.layout == "tallies":
        dated = list(_from_cohorts(hearing))
    likeliest = sorted(dated + paired, key=lambda rival: -rival.support)[:_MOST_PAIRED]
    if len(hearing.numbers) == 1 and singles and singles[0].support:
        # With no rival, cells that spread as lives do are evidence enough.
        alone = not any(rival.support >= 1 for rival in dated) or _dates_agree(hearing, dated)
        support = BEYOND_DOUBT + 2 if alone else WORTH_A_QUESTION + 0.5
        singles = [Rival(singles[0].label, singles[0].roles, support)]
    question = f"Which column holds the age? The columns are: {listed(hearing.table.names, 12)}."
    return Doubt("age", (), "", question, (*singles, *likeliest))


def _single_columns(hearing: Hearing) -> list[Rival]:
    flags = [c for c in hearing.roles.free(hearing.sample) if c.kind == "number" and is_binary(c)]
    weighed = [(evidence.age_evidence(c), c.name) for c in hearing.numbers or flags]
    weighed.sort(key=lambda pair: -pair[0])
    # A heading's word alone has been weighed already, and has not settled it.
    return [
        Rival(
            f"Use “{name}”", {name: "age"}, min(support, WORTH_A_QUESTION) * bool(hearing.numbers)
        )
        for support, name in weighed[:_MOST_SINGLE]
    ]


def _share_a_unit(one: Column, other: Column) -> bool:
    units = {headings.plain_unit(headings.unit_in(column)) for column in (one, other)}
    return len(units - {""}) < 2


def _difference(hearing: Hearing, low: Column, high: Column) -> Rival:
    """The part's usage is what its host's meter gained. A part's own hours may be read so too."""
    begins, ends = headings.names_a_start(low), bool(concepts.AT_END(high) or concepts.NOW(high))
    support = max(2.0 * begins, 2.0 * evidence.held_below(low, high))
    support += begins and ends and bool(concepts.METER(low) or concepts.METER(high))
    roles, label = {high.name: "age", low.name: "fitted_at"}, f"“{high.name}” less “{low.name}”"
    if (open_ended := np.isnan(high.as_numbers())).any():
        filling = [c for c in hearing.unexplained if c not in (low, high)]
        filling = [c for c in filling if np.isfinite(c.as_numbers()[open_ended]).all()]
        filling = [c for c in filling if evidence.never_above(low, c)]
        if filling:
            roles[filling[0].name] = "meter_now"
            label += f", with “{filling[0].name}” for a blank"
        support = support + 1.0 * begins if filling else min(support, 1.0)
    return Rival(label, roles, support)


def _bounds(hearing: Hearing, low: Column, high: Column) -> Rival:
    """An end that is open in some rows, with no status beside it, is the mark of an interval."""
    lacks_status = not hearing.roles.has("status")
    open_ended = lacks_status and bool(np.isnan(high.as_numbers()).any())
    starred = any("*" in column.values for column in (low, high) if column.kind == "text")
    named = headings.name_an_interval(low, high, counted=True)
    support = 2.0 * open_ended + 2.0 * (starred and named and lacks_status)
    label = f"It failed between “{low.name}” and “{high.name}”"
    return Rival(label, {low.name: "lower", high.name: "upper"}, support)


def _dates(hearing: Hearing) -> list[Column]:
    roles = hearing.roles
    open_to_it = [c for c in hearing.sample.columns if roles.of(c.name) in (None, "date")]
    return [c for c in open_to_it if holds_dates(c)][:6]


def _from_dates(hearing: Hearing) -> Iterator[Rival]:
    for first, last in permutations(_dates(hearing), 2):
        start, end = first.as_dates(), last.as_dates()
        if (start < end).any() and (start > end).sum() <= len(start) // 20:
            ends = concepts.AT_END(last) or concepts.LAST_SEEN(last)
            support = 1.0 + headings.names_a_start(first) + bool(ends)
            # A unit that was only last seen has not been taken out of service.
            removal = concepts.AT_END(last) or last.blanks().any()
            seen = hearing.roles.has("status") and (concepts.LAST_SEEN(last) or not removal)
            roles = {first.name: "in_service", last.name: "date" if seen else "removed"}
            yield Rival(f"The time from “{first.name}” to “{last.name}”", roles, support)


def _dates_agree(hearing: Hearing, dated: list[Rival]) -> bool:
    """Whether the one column of numbers is the time between two of the dates."""
    ages = hearing.numbers[0].as_numbers()
    for rival in (rival for rival in dated if len(rival.roles) == 2):
        start, end = (hearing.sample.column(name).as_dates() for name in rival.roles)
        days = (end - start) / np.timedelta64(1, "D")
        if (both := (days > 0) & (ages > 0)).sum() > 2:
            gaps = np.log(ages[both]) - np.log(days[both])
            if np.median(abs(gaps - np.median(gaps))) < 0.05:
                return True
    return False


def _from_cohorts(hearing: Hearing) -> Iterator[Rival]:
    if not hearing.roles.has("shipped", "inspected") or len(hearing.sample) > 500:
        return
    for column in hearing.sample.columns:
        free = hearing.roles.of(column.name) in (None, "date", "group")
        if free and not np.isnat(period_starts(column.texts())).any():
            support = BEYOND_DOUBT * hearing.roles.has("shipped")
            yield Rival(f"The time since “{column.name}”", {column.name: "cohort"}, support)


def second_meter(hearing: Hearing) -> Doubt | None:
    """Where the column taken for the age may be a meter of the machine that carries the part."""
    roles, age = hearing.roles, hearing.holder("age")
    if age is None or roles.layout != "ages" or roles.has("fitted_at", "entry"):
        return None
    others = [other for other in hearing.unexplained if _share_a_unit(age, other)]
    found = {other.name: _beside_the_age(hearing, age, other) for other in others}
    support = {name: max((r.support for r in its), default=0) for name, its in found.items()}
    if not (least := min(max(support.values(), default=0), WORTH_A_QUESTION)):
        return None
    columns = [name for name in found if support[name] >= least][:2]
    rivals = [rival for name in columns for rival in found[name]]
    reason = f"The ages are read from “{age.name}”, but {quoted_list(columns)} may bear on them."
    keep = f"“{age.name}” as it stands"
    return Doubt("age", tuple(columns), reason, "What is a unit's age?", tuple(rivals), keep)


def _beside_the_age(hearing: Hearing, age: Column, other: Column) -> list[Rival]:
    counts_events = headings.age_rank(other) == PART < headings.age_rank(age)
    if evidence.are_years(other) or concepts.COUNT(other) or counts_events:
        return []
    if evidence.never_above(age, other):
        difference = _difference(hearing, age, other)
        # Only the heading can show that the smaller number is no age: a host's meter is larger.
        found = [difference] if headings.names_a_start(age) else []
        bounds = _bounds(hearing, age, other)
        return [*found, bounds] if bounds.support else found
    if not evidence.never_above(other, age):
        return []
    own = WORTH_A_WARNING * evidence.of_one_size(other, age, 150)
    unknown = headings.is_unexplained(other) and evidence.share_distinct(other) >= 0.8
    if serial := hearing.holder("serial"):
        # Where units recur, a smaller number is likelier to be what was measured at each visit.
        unknown = unknown and evidence.share_distinct(serial) >= 0.8
    hosted = concepts.METER(age) or headings.names_an_owner(age)
    if concepts.USAGE_HINT(other) or (hosted and evidence.of_one_size(other, age, 30)):
        own = WORTH_A_QUESTION
    elif unknown and evidence.of_one_size(other, age, 1000):
        # Nothing but a heading could tell the part's own usage from any other smaller measure.
        own = WORTH_A_QUESTION
    own *= not headings.names_a_start(other)
    watched = f"“{age.name}”, watched only from “{other.name}”"
    return [
        _difference(hearing, other, age),
        Rival(f"“{other.name}”", {other.name: "age", age.name: "unused"}, own),
        Rival(watched, {other.name: "entry"}),
        *[_bounds(hearing, other, age)] * (not hearing.roles.has("status")),
    ]


def dates_instead(hearing: Hearing) -> Doubt | None:
    """Where a column is headed as an age but comes in a few steps, beside a pair of dates."""
    age = hearing.holder("age")
    if age is None or hearing.roles.layout != "ages" or hearing.roles.has("date", "count"):
        return None
    rivals = [] if evidence.spreads_like_lives(age) else list(_from_dates(hearing))
    if not rivals:
        return None
    rivals = [Rival(r.label, {age.name: "unused", **r.roles}, WORTH_A_QUESTION) for r in rivals[:3]]
    dates = tuple(dict.fromkeys(name for r in rivals for name in r.roles if name != age.name))
    reason = f"The ages are read from “{age.name}”, which has few different values."
    return Doubt("age", dates, reason, "What is a unit's age?", tuple(rivals), f"“{age.name}”")


def truncating_column(hearing: Hearing) -> str | None:
    """The column, if any, of the ages beyond which a failure could not have come to be listed."""
    if (age := hearing.holder("age", "upper")) is None:
        return None
    for column in (hearing.holder("entry"), *hearing.numbers):
        if column and concepts.RIGHT_TRUNCATION(column) and evidence.never_above(age, column):
            return column.name
    return None
