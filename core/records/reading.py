"""Reads a life table under its settings: the records, and all that the user should know."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.errors import InputError, Problem
from core.formatting import counted
from core.life.data import LifeData
from core.progress import SILENT, Progress
from core.records import exclusions, plausibility
from core.records.answers import REPEATS_CURES
from core.records.asking import ask_about_result, ask_about_roles
from core.records.cells import RUNNING, UNKNOWN, LifeCells, StatusWord
from core.records.exploring.outliers import flag_outliers
from core.records.illustration import illustrated
from core.records.layouts import cohorts, logs
from core.records.layouts import rows as row_layouts
from core.records.layouts.ages import read_ages
from core.records.layouts.bins import binned
from core.records.layouts.draft import Draft
from core.records.layouts.inspections import InspectionLog
from core.records.roles import AGES, DESCRIBING, METERS, ROLES, TAKES, LifeRoles
from core.records.settings import LifeSettings
from core.tables.levels import spelled
from core.tables.roles.findings import Findings, TableFaults
from core.tables.roles.headings import age_rank, plain_unit, unit_in
from core.tables.table import Table

_READERS = {
    "ages": read_ages,
    "bounds": row_layouts.read_bounds,
    "tallies": cohorts.read_tallies,
    "at risk": cohorts.read_life_table,
    "cohorts": cohorts.read_cohorts,
    "lists": row_layouts.read_lists,
    "service": row_layouts.read_service,
    "wide": logs.read_wide_log,
}
_SENTENCES = {
    "exact": "A failed unit's age is read as the age at which it failed.",
    "found": "A failed unit's age is read as when it was found failed; it failed some time before.",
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
    log: InspectionLog | None = None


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
            raise InputError.of(first)
        return self.reading


def review_table(table: Table, settings: LifeSettings, progress: Progress = SILENT) -> Review:
    progress(0.0, "Reading the records")
    findings = Findings(table)
    excluded, counts = _excluded(table, settings, findings, progress)
    cells = LifeCells(findings, settings, ~excluded, progress)
    roles, reading, repeats = cells.roles, None, np.arange(0)
    try:
        _check_roles(cells)
        _skip_blank_rows(cells)
        repeats = logs.repeated_rows(cells)
        progress(0.3)
        reading = _read(cells, repeats)
    except TableFaults:
        pass
    words: dict[tuple[str, str | None], StatusWord] = {}
    for word in cells.words:
        known = words.get(key := (word.text.casefold(), word.meaning))
        words[key] = replace(known, rows=known.rows + word.rows) if known else word
    shown = illustrated(findings.listed, cells, lambda made: _draft(made, logs.repeated_rows(made)))
    listed, brief = (
        tuple(shown.get(problem, problem) for problem in dict.fromkeys(kept))
        for kept in (findings.listed, findings.brief)
    )
    reading = reading and replace(reading, problems=brief)
    failed = np.zeros(len(table), dtype=bool)
    if cells.status is not None:
        failed = (cells.status != RUNNING) & (cells.status != UNKNOWN)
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
        has_same_usage=cells.has_same_usage,
    )


def _excluded(
    table: Table, settings: LifeSettings, findings: Findings, progress: Progress
) -> tuple[Flags, tuple[int, ...]]:
    excluded, counts = np.zeros(len(table), dtype=bool), []
    for exclusion in settings.exclusions:
        progress.check()
        rows = exclusions.rows_of(table, exclusion)
        excluded[rows] |= exclusion.scope != "fleet"
        counts.append(len(rows))
        if not len(rows):
            findings.say(
                f"The exclusion of {exclusions.describe(exclusion)} matches no row of this table, "
                "so it leaves nothing out. Remove it, and exclude the right row if there is one.",
                "warning",
                code="exclusion-unmatched",
            )
    return excluded, tuple(counts)


def _check_roles(cells: LifeCells) -> None:
    table, roles, findings = cells.table, cells.roles, cells.findings
    for role, name in cells.settings.roles:
        if role not in ROLES:
            raise findings.refuse(
                f"Column “{name}” has an unknown role. Choose another.", name, code="unknown-role"
            )
        if name not in table.names and role not in DESCRIBING:
            raise findings.refuse(
                f"Column “{name}” ({ROLES[role]}) is no longer in the table.", code="column-missing"
            )
    takes = TAKES[roles.layout]
    for role, name in roles.pairs:
        if role not in takes and role not in DESCRIBING:
            mark = next(r for r, _ in roles.pairs if LifeRoles(((r, ""),)).layout == roles.layout)
            raise findings.refuse(
                f"The role “{ROLES[role]}” of column “{name}” does not go with the role "
                f"“{ROLES[mark]}” of column “{roles.column(mark)}”. Change one of them.",
                name,
                code="role-clash",
            )
    units = {
        plain_unit(unit_in(table.column(c))): c for c in roles.columns(*AGES, *METERS, "entry")
    }
    units.pop("", None)
    if len(units) > 1:
        (one, first), (other, second) = list(units.items())[:2]
        raise findings.refuse(
            f"“{first}” is in {one} and “{second}” in {other}. Ages must share one unit.",
            second,
            code="unit-mismatch",
        )


def _skip_blank_rows(cells: LifeCells) -> None:
    """A row with nothing in any column that is read holds no record."""
    table, findings = cells.table, cells.findings
    if not len(table):
        raise findings.refuse("The table has no rows. Type or paste some.", code="no-rows")
    if not cells.used.any():
        raise findings.refuse(
            "Every row is excluded, so there are no rows to analyse.", code="no-rows"
        )
    if cells.roles.has_ages:
        read = cells.roles.columns(*TAKES[cells.roles.layout])
        read += filter(None, [cells.status_column])
        blank = np.logical_and.reduce([cells.blanks(name) for name in read])
        if not (cells.used & ~blank).any():
            raise findings.refuse(
                f"There are no rows with anything in column “{read[0]}”.", code="no-rows"
            )
        if skipped := int((blank & cells.used).sum()):
            first = int((blank & cells.used).argmax())
            filled = any(not cells.blanks(name)[blank & cells.used].all() for name in table.names)
            findings.say(
                f"Passed over: {counted(skipped, 'row')} with no age or status, starting with "
                f"row {first + 1}.",
                "warning" if filled else "note",
                first,
                code="rows-left-out",
            )
            cells.used = cells.used & ~blank


def _is_log(cells: LifeCells, repeats: Ints) -> bool:
    roles, chosen, findings = cells.roles, cells.settings.repeats, cells.findings
    if not repeats.size or chosen == "separate":
        return False
    could_be = roles.layout == "ages"
    if could_be and (chosen == "inspections" or roles.has("date")):
        return True
    advice = "Each row is counted as a unit of its own."
    if could_be:
        advice = (
            "Are such rows inspections of one unit, or separate units? If they are its repairs, "
            "the table is a repair history, for the Depot tab (wearout repairs)."
        )
    findings.at(
        repeats,
        roles.column("serial"),
        lambda i: f"{logs.unit_name(cells, repeats[i])} is listed more than once. {advice}",
        "error" if could_be else "warning",
        code="repeated-serial",
        cures=REPEATS_CURES if could_be else (),
    )
    return False


def _draft(cells: LifeCells, repeats: Ints) -> Draft:
    read = logs.read_long_log if _is_log(cells, repeats) else _READERS[cells.roles.layout]
    return binned(cells, read(cells))


def _read(cells: LifeCells, repeats: Ints) -> LifeReading:
    """Its problems are left for the caller to add."""
    roles, settings, findings = cells.roles, cells.settings, cells.findings
    ask_about_roles(cells)
    plausibility.refuse_mixed_units(cells)
    if not repeats.size:
        plausibility.refuse_serials_written_once(cells)
    draft = _draft(cells, repeats)
    cells.progress(0.6)
    data = _checked(cells, draft)
    ask_about_result(cells, data, draft.reading_matters)
    cells.progress(0.8)
    flag_outliers(cells)
    cells.progress(0.9)
    plausibility.warn_of_other_readings(cells)
    aged = roles.column("age")
    if aged and len(cells.table.names) > 1 and not age_rank(cells.table.column(aged)):
        findings.say(f"The ages are read from column “{aged}”.", "note", code="age-column-assumed")
    if draft.ramp_rows.size:
        rows = counted(len(draft.ramp_rows), "row")
        findings.say(
            f"Failures on the ramp ({rows}) have no age, so only a ramp-and-hold model uses them.",
            "note",
            code="ramp-failures",
        )
    sentence = "The table itself says when each failure happened or was found."
    if draft.reading_matters:
        sentence = _SENTENCES[settings.failures]
    return LifeReading(
        data,
        (),
        draft.ramp_rows,
        sentence,
        draft.reading_matters,
        draft.layout,
        draft.gains,
        draft.log,
    )


def _checked(cells: LifeCells, draft: Draft) -> LifeData:
    findings, rows, lower, upper = cells.findings, draft.rows, draft.lower, draft.upper
    entry = cells.entries()[rows] if draft.entry is None else draft.entry
    running, present = np.isinf(upper), draft.count > 0
    findings.at(
        rows[(upper == 0) & present],
        draft.column,
        "a unit cannot fail at age zero. Correct the age, or exclude the row.",
        code="zero-age",
    )
    findings.at(
        rows[(entry > 0) & np.where(running, lower < entry, upper <= entry) & present],
        cells.roles.column("entry"),
        "the entry age must be below the age on record.",
    )
    seen = draft.seen
    if seen is None and draft.gains is None and (dated := cells.roles.column("date")):
        dates = cells.occasions(dated, False)[1]
        seen = None if dates is None else dates[rows]
    findings.stop_at_errors()
    cells.progress(0.7)
    cause = "a unit still running at age zero says nothing about life."
    findings.at(
        rows[running & (lower == 0) & present], draft.column, cause, "warning", code="zero-age"
    )
    findings.at(
        rows[~present],
        cells.roles.column("count"),
        "this row counts no units.",
        "note",
        code="no-units",
    )
    if not present.any():
        raise findings.refuse("There are no rows that give the age of a unit.", code="no-rows")
    # Most tables keep every record in its order, and a slice then spares a copy of each column.
    keep: slice | Ints = slice(None)
    if not present.all() or (rows[1:] < rows[:-1]).any():
        keep = np.flatnonzero(present)[np.argsort(rows[present], kind="stable")]
    serials = None
    if (serial := cells.roles.column("serial")) and not cells.blanks(serial)[rows].all():
        cells.faults(
            cells.blanks(serial), serial, "the serial is blank.", "warning", code="blank-cell"
        )
        serials = spelled(cells.table.column(serial), rows[keep], cells.progress)
    unit = draft.usage_unit or cells.settings.usage_unit.strip()
    return replace(
        LifeData.of(lower[keep], upper[keep], entry[keep], draft.count[keep], unit),
        rows=rows[keep],
        serials=serials,
        rates=None if draft.rates is None else draft.rates[keep],
        seen=None if seen is None else seen[keep],
        replaced=None if draft.replaced is None else draft.replaced[keep],
    )
