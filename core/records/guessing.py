"""The first reading of a life table: its roles, its unit and what its failures' ages mean."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.records.roles import AGES, LIFE, TAKES, LifeRoles, topics_of
from core.records.settings import LifeSettings
from core.records.weighing import ages, counts, statuses
from core.records.weighing.doubt import Doubt
from core.records.weighing.evidence import Hearing, age_evidence, sample_of
from core.records.weighing.layouts import readings_of
from core.tables.levels import levels_of
from core.tables.roles import concepts, headings
from core.tables.roles.reasons import mode_is_status
from core.tables.roles.status import (
    could_be_status,
    speaks_of_inspections,
    status_rank,
    status_values,
)
from core.tables.roles.values import holds_numbers, numbers_rows
from core.tables.table import Table

_OF_THE_WHOLE = counts.tallies, ages.dates_instead, ages.second_meter


def doubts_about(hearing: Hearing) -> Iterator[Doubt]:
    """Every set of rivals to a reading, in the order in which they are best asked about."""
    if not hearing.roles.has_ages:
        yield ages.missing_ages(hearing)
    yield from filter(None, (ask(hearing) for ask in _OF_THE_WHOLE))
    yield from statuses.statuses(hearing)
    yield from counts.counts(hearing)


def guess_roles(table: Table, given: LifeRoles) -> LifeRoles:
    """The weightiest reading that keeps the given roles, changed for rivals beyond doubt."""
    roles, sample = readings_of(table, given)[0], sample_of(table)
    settled = topics_of(role for role, _ in given.pairs)
    while True:
        doubts = [d for d in doubts_about(Hearing(table, sample, roles)) if d.topic not in settled]
        winning = [(doubt.topic, doubt.winner) for doubt in doubts if doubt.winner]
        if not winning or sum(topic == winning[0][0] for topic, _ in winning) > 1:
            return roles.in_order_of(table)
        topic, winner = winning[0]
        settled.add(topic)
        changed = roles
        for column, role in winner.roles.items():
            changed = changed.giving(column, role)
        if set(given.pairs) <= set(changed.pairs):
            roles = changed


def life_score(table: Table) -> float:
    """How well a table reads as lives, from 0 to 1. It looks at a sample, so it is cheap.

    Half is for the ages, and half for something that tells failures from survivors. A bare list
    of ages scores 0.6.
    """
    sample = sample_of(table)
    roles = guess_roles(sample, LifeRoles())
    if roles.has_ages and roles.layout != "ages":
        return 1.0
    hearing = Hearing(sample, sample, roles)
    if age := hearing.holder("age"):
        aged = max(age_evidence(age), 1.0) / 3
    else:
        aged = min(ages.missing_ages(hearing).support, 2.0) / 3
    if len(table.columns) == 1:
        return 0.6 * bool(age and age_evidence(age))
    told = roles.layout != "ages" or roles.status_column(sample)
    may_tell = any(d.support and d.topic != "age" for d in doubts_about(hearing))
    return (aged + (1.0 if told else 0.4 * may_tell)) / 2 if aged else 0.0


def doubted_columns(table: Table, roles: LifeRoles) -> dict[str, str]:
    """Columns without a role that would change the records if they are what they look like."""
    takes, doubts = TAKES[roles.layout], {}
    needs_status = roles.layout in ("ages", "service") and not roles.has("status", "meter_now")
    hinted = ["count", "entry"]
    if roles.layout == "ages":
        hinted += ["lower", "upper"]
        hinted += ["inspected", "failed_count", "running_count", "survivor_ages"] * needs_status
    elif roles.layout == "tallies" and not roles.has("inspected", "shipped", "running_count"):
        hinted += ["inspected", "running_count"]
    if roles.layout in ("at risk", "cohorts") or roles.has("shipped"):
        # A newer file has a further column of returns.
        hinted = ["returns"] if roles.has("returns") else []
    for column in table.columns:
        role = roles.of(column.name)
        if role not in (None, "mode", "group"):
            continue
        if role == "mode" and status_values(column) is not None:
            if needs_status and mode_is_status(column, ()):
                doubts[column.name] = "status"
            continue
        lacking = role is None and "status" in takes and not roles.has("status")
        if (lacking and status_rank(column)) or (
            needs_status and could_be_status(column, has_role=role is not None)
        ):
            doubts[column.name] = "status"
        elif role is None and holds_numbers(column):
            if numbers_rows(column) and not concepts.COUNT(column):
                continue
            for wanted in hinted:
                vacant = LIFE[wanted].many or not roles.has(wanted)
                if vacant and LIFE[wanted].is_hinted_by(column):
                    doubts[column.name] = wanted
    return doubts


def guess_unit(table: Table, roles: LifeRoles) -> str:
    if roles.layout == "service":
        return "days"
    named = roles.columns(*AGES) + roles.columns("fitted_at")
    headed = (headings.unit_in(table.column(name)) for name in named)
    return next(filter(None, headed), "")


def with_assumed_reading(table: Table, settings: LifeSettings) -> LifeSettings:
    """Until the user answers, failures were found if the words or layout speak of inspections."""
    if not settings.failures_assumed:
        return settings
    found = _inspected(table, LifeRoles(settings.roles).in_order_of(table), settings.repeats)
    return replace(settings, failures="found" if found else "exact")


def _inspected(table: Table, roles: LifeRoles, repeats: str | None) -> bool:
    if roles.layout == "wide" or roles.has("inspected", "shipped"):
        return True
    if roles.layout == "at risk":
        # A Kaplan-Meier table has a row for each age at failure, where a life table has periods.
        ends = table.column(name).as_numbers() if (name := roles.column("age")) else np.empty(0)
        steps = np.diff(np.unique(ends[np.isfinite(ends)]))
        return len(steps) < 5 or 2 * len(np.unique(steps)) <= len(steps)
    as_log = repeats == "inspections" or (repeats is None and roles.has("date"))
    if roles.layout == "ages" and as_log and (serial := roles.column("serial")):
        column = table.column(serial)
        if np.bincount(levels_of(column).codes[~column.blanks()]).max(initial=0) > 1:
            return True
    columns = map(table.column, roles.columns("status", "failed_count"))
    return any(speaks_of_inspections(column, status_values(column) or ()) for column in columns)
