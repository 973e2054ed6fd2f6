"""The arguments of every command that reads life data."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import get_args

from core.commands.options.number_option import number_option
from core.commands.options.table_options import add_table_options, refuse_other_kinds, table_from
from core.errors import InputError, Problem
from core.formatting import counted
from core.opening.kinds import wrong_kind
from core.progress import Progress
from core.project.project import Project
from core.records.answers import with_only
from core.records.combining import with_added_table
from core.records.exclusions import row_exclusions
from core.records.guessing import with_assumed_reading
from core.records.roles import LIFE, ROLES, option_for, topics_of
from core.records.settings import LifeSettings, Rounding
from core.records.source import (
    excluding,
    life_review,
    life_roles,
    life_table,
    role_column,
    with_answered_table,
)
from core.tables.levels import folded
from core.tables.roles.status import MEANINGS, Meaning, status_values
from core.tables.table import iso_date
from core.wording import listed

_REASON = "named on the command line"
_KINDS = ("lives", "stress")
_COMPARING = ("by", "pool", "term", "block")
"""Options that give groups lives of their own, so that several parts in one table are no fault."""


def add_life_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a table of life data")
    add_table_options(parser)
    add = parser.add_argument_group("life data").add_argument
    add(
        "--failures",
        choices=("exact", "found"),
        help="whether a failed unit's age is when it failed or when it was found failed",
    )
    for flag, metavar, text in (
        ("--exclude", "ID,ID", "leave out the units with these serials"),
        ("--exclude-rows", "N,N", "leave out these rows, counted from 1 below the header"),
        ("--exclude-where", "COLUMN=VALUE", "leave out the rows that hold this value"),
        ("--only", "COLUMN=VALUE", "keep just the rows that hold this value, such as one part"),
        ("--means", "VALUE=MEANING", f"what a status means: {', '.join(MEANINGS)}"),
        ("--survivors", "FILE", "a further file, of units that still run"),
        ("--join", "FILE", "a further file with statuses, such as another inspection"),
    ):
        add(flag, action="append", default=[], metavar=metavar, help=text)
    add("--usage-unit", metavar="UNIT", help="the unit of the ages")
    add("--repeats", choices=("inspections", "separate"), help="what rows that share a serial are")
    add(
        "--after-failure",
        choices=("kept", "replaced"),
        help="in a log, whether a unit used on after a failure holds the same part or a new one",
    )
    add(
        "--same-usage",
        choices=("missed", "exact"),
        default="missed",
        help="sound and then failed at one usage: the first look missed it, or it failed then",
    )
    add("--as-of", default="", metavar="DATE", help="when units with no removal date still ran")
    add("--marked", choices=("running",), help="what an age such as -655 or 655* stands for")
    add("--rounded", choices=get_args(Rounding), help="how failures' ages were rounded into bins")
    for flag, text in (
        ("--bin-width", "the width of those bins (default: the ages' common step)"),
        ("--survivor-rate", "the usage a year of running units that have a date but no age"),
    ):
        add(flag, type=number_option, metavar="X", help=text)
    add = parser.add_argument_group("column roles, where the guess is wrong").add_argument
    for role, title in ROLES.items():
        text = title.lower() + (" (may be repeated)" if LIFE[role].many else "")
        add(option_for(role), dest=f"role_{role}", action="append", metavar="NAME", help=text)


def life_project(args: argparse.Namespace, progress: Progress) -> Project:
    """A project that holds the files' life data, read as the options say."""
    table = table_from(args.file, args, progress)
    roles = _roles(args)
    if not (args.repeats or args.after_failure or topics_of(roles) & {"age", "status"}):
        refuse_other_kinds(table, _KINDS, args, progress)
    project = with_answered_table(Project(), table, roles, args.failures, args.usage_unit)
    for path in args.join:
        project = with_added_table(project, table_from(Path(path), args, progress))
    for path in args.survivors:
        project = with_added_table(project, table_from(Path(path), args, progress), "running")
    if args.as_of and str(iso_date(args.as_of)) == "NaT":
        raise InputError(
            f"--as-of needs a date as year-month-day, not “{args.as_of}”.", code="bad-option"
        )
    if any(value is not None and value <= 0 for value in (args.bin_width, args.survivor_rate)):
        raise InputError("--bin-width and --survivor-rate must be above zero.", code="bad-option")
    if args.bin_width and not args.rounded:
        raise InputError("--bin-width needs --rounded up, nearest or down.", code="bad-option")
    settings = replace(
        project.get(LifeSettings),
        meanings=_meanings(project, args.means),
        repeats=args.repeats,
        after_failure=args.after_failure,
        same_usage=args.same_usage,
        as_of=args.as_of,
        marked=args.marked,
        survivor_rate=args.survivor_rate,
        rounded=args.rounded,
        bin_width=args.bin_width,
    )
    if any(getattr(args, option, None) for option in _COMPARING):
        settings = replace(settings, settled=tuple(sorted({*settings.settled, "kind"})))
    settings = with_assumed_reading(life_table(project), settings)
    project = project.with_settings(settings)
    return _with_exclusions(project, args)


def _roles(args: argparse.Namespace) -> dict[str, list[str]]:
    """An answer is added to the command that was refused, so it overrules what was given there."""
    named = {role: getattr(args, f"role_{role}") or [] for role in ROLES}
    roles = {role: names if LIFE[role].many else names[-1:] for role, names in named.items()}
    for stronger, weaker in (
        ("unused", [role for role in ROLES if role != "unused"]),
        ("mode", ["status"]),
        ("status", ["group"]),
        ("at_risk", ["inspected", "shipped"]),
    ):
        taken = set(map(folded, roles[stronger]))
        roles |= {role: [n for n in roles[role] if folded(n) not in taken] for role in weaker}
    return {role: names for role, names in roles.items() if names}


def reading_notes(project: Project, progress: Progress) -> list[Problem]:
    """What the Data tab's controls would show of how the table was read."""
    table, settings = life_table(project), project.get(LifeSettings)
    review = life_review(project, progress)
    notes = [Problem(note, "note", code="import-note") for note in table.notes]
    if unlike := wrong_kind(table, _KINDS, progress):
        notes.append(replace(unlike, severity="warning"))
    if excluded := int(review.excluded.sum()):
        notes.append(
            Problem(f"Excluded: {counted(excluded, 'row')}.", "note", code="rows-excluded")
        )
    coded: dict[str, list[str]] = {}
    for word in review.words:
        if (
            word.meaning
            and len(value := folded(word.text)) == 1
            and value not in dict(settings.meanings)
        ):
            said = f"“{word.text}” means {MEANINGS[word.meaning].lower()}"
            coded.setdefault(word.column, []).append(said)
    for name, meanings in coded.items():
        message = f"In “{name}”, {listed(meanings)} (--means changes it)."
        notes.append(Problem(message, "note", code="status-codes"))
    if unread := [column.name for column in life_roles(project).free(table)]:
        message = f"Not read as ages, statuses or counts: {listed(unread, 12)}."
        notes.append(Problem(message, "note", code="columns-unread"))
    if (reading := review.require_reading()).reading_matters and settings.failures_assumed:
        other = "found" if settings.failures == "exact" else "exact"
        message = f"{reading.sentence} This was assumed; --failures {other} changes it."
        notes.append(Problem(message, "note", code="reading-assumed"))
    return notes


def _listed(options: list[str]) -> list[str]:
    return [part.strip() for option in options for part in option.split(",") if part.strip()]


def _meanings(project: Project, options: list[str]) -> tuple[tuple[str, Meaning], ...]:
    roles = life_roles(project)
    # A later answer may have set aside the column that an earlier meaning was given for.
    names = roles.columns("status", "inspection_status", "mode", "unused")
    columns = map(life_table(project).column, names)
    present = {value for column in columns for value in status_values(column) or ()}
    meanings: dict[str, Meaning] = {}
    for option in options:
        for pair in option.split(",") if option.count("=") > 1 else [option]:
            value, equals, said = pair.rpartition("=")
            meaning = next((m for m in MEANINGS if m == folded(said)), None)
            if not equals or meaning is None:
                raise InputError(
                    f"--means needs VALUE=MEANING, not “{pair}”. The meanings are: "
                    f"{', '.join(MEANINGS)}.",
                    code="bad-option",
                )
            if folded(value) not in present:
                raise InputError(
                    f"--means names “{value}”, which is not in the status column. "
                    "If that column was not recognised, name it with --status-column.",
                    code="bad-option",
                )
            meanings[folded(value)] = meaning
    return tuple(meanings.items())


def _with_exclusions(project: Project, args: argparse.Namespace) -> Project:
    for unit in _listed(args.exclude):
        if (serial := role_column(project, "serial")) is None:
            raise InputError(
                "--exclude needs a column of serials. Name it with --serial-column, "
                "or use --exclude-rows.",
                code="bad-option",
            )
        project = excluding(project, serial, unit, _REASON)
    for option in args.exclude_where:
        column, equals, value = option.partition("=")
        if not equals:
            raise InputError(
                f"--exclude-where needs COLUMN=VALUE, not “{option}”.", code="bad-option"
            )
        project = excluding(project, column, value, _REASON)
    for option in args.only:
        column, equals, value = option.partition("=")
        if not equals:
            raise InputError(f"--only needs COLUMN=VALUE, not “{option}”.", code="bad-option")
        project = with_only(project, column, value)
    numbers = _listed(args.exclude_rows)
    if not all(text.isdecimal() for text in numbers):
        raise InputError("--exclude-rows needs row numbers, such as 3,17.", code="bad-option")
    added = row_exclusions(life_table(project), [int(text) - 1 for text in numbers], _REASON)
    return project.changing(
        LifeSettings, exclusions=(*project.get(LifeSettings).exclusions, *added)
    )
