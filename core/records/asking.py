"""The questions about a life table's reading, asked before its cells are read and after."""

from dataclasses import replace

import numpy as np

from core.errors import Cure, Problem, Severity
from core.formatting import exact
from core.life.data import LifeData
from core.life.fit import fit_life
from core.records.answers import QUESTIONS, answer
from core.records.cells import RUNNING, LifeCells
from core.records.guessing import doubted_columns, doubts_about
from core.records.part_numbers import several_parts
from core.records.roles import LIFE, option_for
from core.records.settings import Topic
from core.records.weighing.ages import truncating_column
from core.records.weighing.doubt import WORTH_A_QUESTION, WORTH_A_WARNING, Doubt, Rival
from core.records.weighing.evidence import Hearing, sample_of
from core.tables.levels import folded
from core.tables.roles.status import is_status_heading

_FLATTEST_SHAPE = 0.35
"""Below it, the share found failed hardly rises with age."""
_FEWEST_UNITS, _MOST_FITTED = 10, 5000


def severity_of(cells: LifeCells, topic: Topic) -> Severity:
    """What the user has settled is not asked again, but a doubt about it is still told."""
    return "warning" if topic in cells.settings.settled else "error"


def ask_about_roles(cells: LifeCells) -> None:
    """Raises `TableFaults` if a question leaves nothing worth reading until it is answered."""
    table, roles, findings = cells.table, cells.roles, cells.findings
    hearing = Hearing(table, sample_of(table, cells.used), roles, cells.settings.meanings)
    hinted = doubted_columns(table, roles) if roles.has_ages else {}
    if cells.status_column:
        hinted = {n: r for n, r in hinted.items() if r != "status" or roles.has("status")}
    _refuse_truncation(cells, hearing)
    if roles.has_ages and (parts := several_parts(cells, severity_of(cells, "kind"))):
        findings.add(parts)
        findings.stop_at_errors()
        hinted.pop(str(parts.column), None)
    asked: set[str] = set()
    doubts = list(doubts_about(hearing))
    if not roles.has_ages:
        findings.add(_which_ages(hearing, doubts[0]))
        findings.stop_at_errors()
    # A column that is headed as a status is likelier to be one than any that only has blanks.
    if any(role == "status" and is_status_heading(table.column(n)) for n, role in hinted.items()):
        doubts = [doubt for doubt in doubts if doubt.topic != "status"]
    for doubt in sorted(doubts, key=lambda doubt: doubt.support < WORTH_A_QUESTION):
        hints = {name: hinted[name] for name in doubt.columns if name in hinted}
        if asked.intersection(doubt.columns) or not (hints or doubt.support >= WORTH_A_WARNING):
            continue
        if not doubt.columns and doubt.topic in cells.settings.settled:
            continue
        firm = doubt.support >= WORTH_A_QUESTION
        severity = "error" if hints else severity_of(cells, doubt.topic) if firm else "warning"
        findings.add(_question(cells, _with_all_rivals(doubt, doubts), hints, severity))
        asked.update(doubt.columns)
    stops = findings.has_errors or "status" in hinted.values()
    for name, role in hinted.items():
        if name not in asked:
            findings.add(QUESTIONS.whether(name, LIFE[role]))
    if stops:
        findings.stop_at_errors()


def _with_all_rivals(doubt: Doubt, doubts: list[Doubt]) -> Doubt:
    """A column is asked about once, so that question must offer all that it may be."""
    sharing = [d for d in doubts if d is not doubt and set(d.columns) & set(doubt.columns)]
    further = [rival for other in sharing for rival in other.rivals if rival.support > 0]
    return replace(doubt, rivals=(*doubt.rivals, *further))


def _cure(rival: Rival, unread: tuple[str, ...]) -> Cure:
    return answer(rival.label, dict.fromkeys(unread, "unused") | {**rival.roles}, rival.meanings)


def _which_ages(hearing: Hearing, doubt: Doubt) -> Problem:
    cures = [_cure(rival, ()) for rival in doubt.ranked]
    offered = {name for rival in doubt.rivals for name in rival.roles}
    if not cures or any(column.name not in offered for column in hearing.numbers):
        cures.append(Cure("Name its column", option=(option_for("age"), "NAME")))
    return Problem(doubt.question, "error", code="role-missing", cures=tuple(cures))


def _question(cells: LifeCells, doubt: Doubt, hints: dict[str, str], severity: Severity) -> Problem:
    """`hints` are the roles that the headings of its columns suggest, which are answers too."""
    rivals, question, roles = doubt.ranked, doubt.question, cells.roles
    for name, role in hints.items():
        question = f"Does column “{name}” {LIFE[role].purpose}?"
        if not any(rival.roles.get(name) == role for rival in rivals):
            rivals.append(Rival(f"Use “{name}” as the {LIFE[role].title.lower()}", {name: role}))
    if "age" in cells.settings.settled:
        # An option cannot give another role to the column that was named as the age.
        kept = None, "age", "unused"
        rivals = [r for r in rivals if r.roles.get(roles.column("age") or "") in kept]
    unread = doubt.columns if doubt.topic != "status" else ()
    cures = [_cure(rival, unread) for rival in rivals]
    if doubt.keep:
        cures.append(answer(doubt.keep, dict.fromkeys(doubt.columns, "unused")))
    column = next(iter(doubt.columns or doubt.ranked[0].roles))
    message = f"{doubt.reason} {question}"
    return Problem(message, severity, column=column, code="role-in-doubt", cures=tuple(cures))


def _refuse_truncation(cells: LifeCells, hearing: Hearing) -> None:
    if (name := truncating_column(hearing)) is not None:
        cells.findings.say(
            f"“{name}” looks like the age by which a unit had to fail to be listed at all. Such "
            "right-truncated data are not supported: fitted as they stand, life comes out too "
            "short. Add the units that have not failed.",
            "error" if cells.roles.of(name) else severity_of(cells, "age"),
            column=name,
            code="right-truncated",
            cures=[QUESTIONS.ignoring(name)],
        )
        cells.findings.stop_at_errors()


def ask_about_result(cells: LifeCells, data: LifeData, reading_matters: bool) -> None:
    """Records that make no sense reopen the reading that made them."""
    settings = cells.settings
    all_failed = cells.status is not None and not data.running.any()
    if all_failed and (left_out := int(((cells.status == RUNNING) & cells.excluded).sum())):
        cells.findings.say(
            f"Every running unit is left out ({left_out:,} of the rows), so life looks too short. "
            "Put them back, with their ages.",
            "warning",
            code="survivors-excluded",
        )
    if cells.status is None and cells.roles.layout == "ages" and _piles_up_at_the_end(data):
        cells.findings.say(
            f"Every unit is read as failed, but many share the highest age, "
            f"{exact(data.oldest_age)}, as if a test ended there. If they still ran, give them a "
            "status, or write + after their ages.",
            "warning",
            code="ties-at-end",
        )
    assumed = settings.failures_assumed and settings.failures == "found" and reading_matters
    if assumed and _hardly_rises(data):
        cells.findings.say(
            "The failures were taken as found at an inspection, but older units have not failed "
            "more often, which gives a shape near 0. Is a failed unit's age when it failed?",
            "warning" if _surely_inspected(cells, data) else severity_of(cells, "failures"),
            code="reading-in-doubt",
            cures=[
                answer("It failed at that age", failures="exact"),
                answer("It was only found failed then", failures="found"),
            ],
        )
        cells.findings.stop_at_errors()


def _surely_inspected(cells: LifeCells, data: LifeData) -> bool:
    """By its layout, or by words such as “cracked” with too few failures to speak against them."""
    of_a_test = any(folded(word.text).startswith("pass") for word in cells.words)
    few = data.failures < _FEWEST_UNITS and not of_a_test
    return few or cells.roles.has("date", "inspected", "shipped")


def _piles_up_at_the_end(data: LifeData) -> bool:
    if not data.exact.all():
        return False
    last = data.upper == data.oldest_age
    if data.count[last].sum() < 3 or last.all():
        return False
    others = np.bincount(np.unique(data.upper[~last], return_inverse=True)[1], data.count[~last])
    return bool(data.count[last].sum() >= 3 * others.max())


def _hardly_rises(data: LifeData) -> bool:
    """Of units that were each seen once: whether the share found failed stays level, or falls."""
    if data.units < _FEWEST_UNITS or data.interval.any() or data.exact.any():
        return False
    data = replace(data, rows=None, serials=None, rates=None, seen=None)
    data = data.take(np.flatnonzero(data.ages > 0)[:: len(data) // _MOST_FITTED + 1])
    if data.failures < 3 or not data.running.any() or np.ptp(data.ages) == 0:
        return False
    log_age, failed = np.log(data.ages), ~data.running
    means = [np.average(log_age[rows], weights=data.count[rows]) for rows in (failed, ~failed)]
    return bool(means[0] <= means[1] or fit_life(data).shape < _FLATTEST_SHAPE)
