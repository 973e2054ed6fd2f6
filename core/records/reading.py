"""Reads a life table under its settings: the records, and all that the user should know."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.errors import InputError, Problem
from core.formatting import counted, number
from core.life.data import LifeData
from core.progress import SILENT, Progress
from core.records import exclusions, plausibility
from core.records.exploring.trend import robust_trend
from core.records.findings import Findings, Unreadable
from core.records.guessing import doubted_columns, holds_numbers
from core.records.headings import age_rank, plain_unit, unit_in
from core.records.layouts import logs
from core.records.layouts import rows as row_layouts
from core.records.layouts.draft import Draft
from core.records.levels import spelled
from core.records.roles import AGES, DESCRIBING, ROLES, TAKES, Roles
from core.records.settings import LifeSettings
from core.records.sheet import RUNNING, UNKNOWN, Sheet, StatusWord, numbers_in
from core.tables.table import Table

_READERS = {
    "ages": row_layouts.read_ages,
    "bounds": row_layouts.read_bounds,
    "tallies": row_layouts.read_tallies,
    "lists": row_layouts.read_lists,
    "service": row_layouts.read_service,
    "wide": logs.read_wide_log,
}
_SENTENCES = {
    "exact": "A failed unit's age is read as the age at which it failed.",
    "found": "A failed unit's age is read as when it was found failed; it failed some time before.",
}
_DOUBTS = {
    "status": "say which units failed",
    "count": "count the units in each row",
    "inspected": "count the units inspected at each age",
    "failed_count": "count the failures at each age",
    "running_count": "count the units still running at each age",
    "lower": "hold the age at which each unit was last seen sound",
    "upper": "hold the age by which each unit had failed",
    "survivor_ages": "hold the ages of units that still run",
    "entry": "hold the age from which each unit was watched",
}


@dataclass(frozen=True, eq=False)
class LifeReading:
    """The records, with warnings and notes.

    `ramp_rows` are the table's rows that failed on the ramp, which have no age and no record.
    `sentence` says how the ages of failures were read, and `reading_matters` whether the other
    reading would change any record. `gains`, for a log, is the usage between inspections.
    """

    data: LifeData
    problems: tuple[Problem, ...]
    ramp_rows: Ints
    sentence: str
    reading_matters: bool
    layout: str
    gains: Floats | None


@dataclass(frozen=True, eq=False)
class Review:
    """What was understood of a table. `reading` is None while any of `problems` is an error.

    `excluded_counts` gives the number of rows that each exclusion leaves out, and `failed` marks
    the rows that record a failure. `has_repeats` and `has_same_usage` say whether the settings
    `repeats` and `same_usage` have anything to settle.
    """

    reading: LifeReading | None
    problems: tuple[Problem, ...]
    brief: tuple[Problem, ...]
    words: tuple[StatusWord, ...]
    excluded: Flags
    excluded_counts: tuple[int, ...]
    failed: Flags
    has_repeats: bool
    has_same_usage: bool

    def require_reading(self) -> LifeReading:
        if self.reading is None:
            first = next(problem for problem in self.problems if problem.severity == "error")
            raise InputError(first.message, first.row, first.column, code=first.code)
        return self.reading


def review_table(
    table: Table, settings: LifeSettings, command_line: bool = False, progress: Progress = SILENT
) -> Review:
    progress(0.0, "Reading the records")
    findings = Findings(table, command_line)
    excluded, counts = _excluded(table, settings, findings, progress)
    roles = Roles(settings.roles).in_order_of(table)
    sheet = Sheet(table, settings, roles, ~excluded, findings, progress)
    reading, repeats = None, np.arange(0)
    try:
        _check_roles(sheet)
        _skip_blank_rows(sheet)
        doubts = doubted_columns(table, roles)
        repeats = logs.repeated_rows(sheet)
        progress(0.3)
        reading = _read(sheet, doubts, repeats)
    except Unreadable:
        pass
    words: dict[tuple[str, str | None], StatusWord] = {}
    for word in sheet.words:
        known = words.get(key := (word.text.casefold(), word.meaning))
        words[key] = replace(known, rows=known.rows + word.rows) if known else word
    listed, brief = (tuple(dict.fromkeys(kept)) for kept in (findings.listed, findings.brief))
    failed = np.zeros(len(table), dtype=bool)
    if sheet.status is not None:
        failed = (sheet.status != RUNNING) & (sheet.status != UNKNOWN)
    elif reading is not None and reading.data.rows is not None:
        failed[reading.data.rows[~reading.data.running]] = True
    return Review(
        reading,
        listed,
        brief,
        tuple(words.values()),
        excluded,
        counts,
        failed,
        has_repeats=repeats.size > 0 and roles.layout == "ages",
        has_same_usage=sheet.has_same_usage,
    )


def _excluded(
    table: Table, settings: LifeSettings, findings: Findings, progress: Progress
) -> tuple[Flags, tuple[int, ...]]:
    excluded, counts = np.zeros(len(table), dtype=bool), []
    for exclusion in settings.exclusions:
        progress.check()
        rows = exclusions.rows_of(table, exclusion)
        excluded[rows] = True
        counts.append(len(rows))
        if not len(rows):
            findings.say(
                f"The exclusion of {exclusions.describe(exclusion)} matches no row of this table, "
                "so it leaves nothing out. Remove it, and exclude the right row if there is one.",
                "warning",
            )
    if findings.command_line:
        for note in table.notes:
            findings.say(note, "note")
        if excluded.any():
            findings.say(f"Excluded: {counted(int(excluded.sum()), 'row')}.", "note")
    return excluded, tuple(counts)


def _check_roles(sheet: Sheet) -> None:
    table, roles, findings = sheet.table, sheet.roles, sheet.findings
    for role, name in sheet.settings.roles:
        if role not in ROLES:
            raise findings.refuse(f"Column “{name}” has an unknown role. Choose another.", name)
        if name not in table.names and role not in DESCRIBING:
            raise findings.refuse(f"Column “{name}” ({ROLES[role]}) is no longer in the table.")
    takes = TAKES[roles.layout]
    for role, name in roles.pairs:
        if role not in takes and role not in DESCRIBING:
            mark = next(r for r, _ in roles.pairs if Roles(((r, ""),)).layout == roles.layout)
            raise findings.refuse(
                f"The role “{ROLES[role]}” of column “{name}” does not go with the role "
                f"“{ROLES[mark]}” of column “{roles.column(mark)}”. Change one of them.",
                name,
            )
    units = {plain_unit(unit_in(table.column(c))): c for c in roles.columns(*AGES, "entry")}
    units.pop("", None)
    if len(units) > 1:
        (one, first), (other, second) = list(units.items())[:2]
        raise findings.refuse(
            f"“{first}” is in {one} and “{second}” in {other}. Ages must share one unit.", second
        )


def _skip_blank_rows(sheet: Sheet) -> None:
    """A row with nothing in any column that is read holds no record."""
    table, findings = sheet.table, sheet.findings
    if not len(table):
        raise findings.refuse(
            "The table has no rows. " + findings.cure("Type or paste them in the Data tab.", "")
        )
    if not sheet.used.any():
        raise findings.refuse("Every row is excluded, so there are no rows to analyse.")
    if sheet.roles.has(*AGES, "in_service"):
        read = sheet.roles.columns(*TAKES[sheet.roles.layout])
        blank = np.logical_and.reduce([sheet.blanks(name) for name in read])
        if not (sheet.used & ~blank).any():
            raise findings.refuse(f"There are no rows with anything in column “{read[0]}”.")
        if skipped := int((blank & sheet.used).sum()):
            first = int((blank & sheet.used).argmax())
            filled = any(not sheet.blanks(name)[blank & sheet.used].all() for name in table.names)
            findings.say(
                f"Passed over: {counted(skipped, 'row')} with no age or status, starting with "
                f"row {first + 1}.",
                "warning" if filled else "note",
                first,
            )
            sheet.used = sheet.used & ~blank


def _ask_about_columns(sheet: Sheet, doubts: dict[str, str]) -> None:
    for name, role in doubts.items():
        cure = plausibility.role_cure(sheet, name, role)
        sheet.findings.say(f"Does column “{name}” {_DOUBTS[role]}? {cure}", "error", column=name)


def _is_log(sheet: Sheet, repeats: Ints) -> bool:
    roles, chosen, findings = sheet.roles, sheet.settings.repeats, sheet.findings
    if not repeats.size or chosen == "separate":
        return False
    could_be = roles.layout == "ages"
    if could_be and (chosen == "inspections" or roles.has("date")):
        return True
    advice = "Each row is counted as a unit of its own."
    if could_be:
        advice = "Are such rows inspections of one unit, or separate units? " + findings.cure(
            "Say which in the Data tab, or exclude the duplicate.",
            "Add --repeats inspections or --repeats separate.",
        )
    findings.at(
        repeats,
        roles.column("serial"),
        lambda i: f"{logs.unit_name(sheet, repeats[i])} is listed more than once. {advice}",
        "error" if could_be else "warning",
    )
    return False


def _read(sheet: Sheet, doubts: dict[str, str], repeats: Ints) -> LifeReading:
    roles, settings, findings = sheet.roles, sheet.settings, sheet.findings
    if roles.has(*AGES, "in_service") and doubts:
        _ask_about_columns(sheet, doubts)
        if "status" in doubts.values():
            raise Unreadable
    plausibility.refuse_mixed_units(sheet)
    if not repeats.size:
        plausibility.refuse_serials_written_once(sheet)
    draft = (logs.read_long_log if _is_log(sheet, repeats) else _READERS[roles.layout])(sheet)
    sheet.progress(0.6)
    data = _checked(sheet, draft)
    sheet.progress(0.8)
    _flag_outliers(sheet)
    sheet.progress(0.9)
    plausibility.warn_of_suspicions(sheet)
    aged = roles.column("age")
    if aged and len(sheet.table.names) > 1 and not age_rank(sheet.table.column(aged)):
        findings.say(f"The ages are read from column “{aged}”.", "note")
    unread = [name for name in sheet.table.names if roles.of(name) is None]
    if unread and findings.command_line:
        listed = ", ".join(unread[:12]) + (" and more" if len(unread) > 12 else "")
        findings.say(f"Not read as ages, statuses or counts: {listed}.", "note")
    if draft.ramp_rows.size:
        rows = counted(len(draft.ramp_rows), "row")
        findings.say(
            f"Failures on the ramp ({rows}) have no age, so only a ramp-and-hold model uses them.",
            "note",
        )
    sentence = "The table itself says when each failure happened or was found."
    if draft.reading_matters:
        sentence = _SENTENCES[settings.failures]
        if settings.failures_assumed and findings.command_line:
            other = "found" if settings.failures == "exact" else "exact"
            findings.say(f"{sentence} This was assumed; --failures {other} changes it.", "note")
    problems = tuple(dict.fromkeys(findings.brief))
    return LifeReading(
        data, problems, draft.ramp_rows, sentence, draft.reading_matters, draft.layout, draft.gains
    )


def _checked(sheet: Sheet, draft: Draft) -> LifeData:
    findings, rows, lower, upper = sheet.findings, draft.rows, draft.lower, draft.upper
    entry = sheet.entries()[rows] if draft.entry is None else draft.entry
    running, present = np.isinf(upper), draft.count > 0
    findings.at(
        rows[(upper == 0) & present],
        draft.column,
        "a unit cannot fail at age zero. Correct the age, or exclude the row.",
    )
    findings.at(
        rows[(entry > 0) & np.where(running, lower < entry, upper <= entry) & present],
        sheet.roles.column("entry"),
        "the entry age must be below the age on record.",
    )
    seen = draft.seen
    if seen is None and draft.gains is None and (dated := sheet.roles.column("date")):
        dates = sheet.occasions(dated, False)[1]
        seen = None if dates is None else dates[rows]
    findings.stop_at_errors()
    sheet.progress(0.7)
    cause = "a unit still running at age zero says nothing about life."
    findings.at(rows[running & (lower == 0) & present], draft.column, cause, "warning")
    findings.at(rows[~present], sheet.roles.column("count"), "this row counts no units.", "note")
    if not present.any():
        raise findings.refuse("There are no rows that give the age of a unit.")
    keep = np.flatnonzero(present)
    keep = keep[np.argsort(rows[keep], kind="stable")]
    serials = None
    if (serial := sheet.roles.column("serial")) and not sheet.blanks(serial)[rows].all():
        sheet.complain(sheet.blanks(serial), serial, "the serial is blank.", "warning")
        serials = spelled(sheet.table.column(serial), rows[keep], sheet.progress)
    unit = draft.usage_unit or sheet.settings.usage_unit.strip()
    return replace(
        LifeData.of(lower[keep], upper[keep], entry[keep], draft.count[keep], unit),
        rows=rows[keep],
        serials=serials,
        rates=None if draft.rates is None else draft.rates[keep],
        seen=None if seen is None else seen[keep],
    )


def other_usages(table: Table, roles: Roles) -> list[str]:
    """Columns without a role that measure usage too, and so should rise with the age."""
    free = [column for column in table.columns if roles.of(column.name) is None]
    return [column.name for column in free if age_rank(column) and holds_numbers(column)]


def _flag_outliers(sheet: Sheet) -> None:
    if (name := sheet.roles.column("age", "inspection_age")) is None:
        return
    age = numbers_in(sheet.table.column(name), sheet.progress)
    for other in other_usages(sheet.table, sheet.roles)[:3]:
        usage = numbers_in(sheet.table.column(other), sheet.progress)
        if trend := robust_trend(usage, age):
            rows = np.flatnonzero(trend.outliers & sheet.used)
            expected = trend.at(usage[rows])

            def cause(i: int, rows: Ints = rows, usual: Floats = expected, by: str = other) -> str:
                return (
                    f"{logs.unit_name(sheet, rows[i])} is an outlier, with {number(age[rows[i]])} "
                    f"where its “{by}” suggests {number(usual[i], 3)}. It still counts; exclude "
                    "it if it was used unlike the rest."
                )

            sheet.findings.at(rows, name, cause, "warning")
