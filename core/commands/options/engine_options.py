"""The options of `wearout engines`, and the settings they stand for."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np

from core.engines.fitting.model import Mark
from core.engines.fitting.training import typed_mark, typed_time
from core.engines.logs.guessing import guess_roles, proposed_units
from core.engines.logs.questions import NO_COLUMN, rival_question
from core.engines.logs.reading import check_roles, is_dated
from core.engines.logs.restarts import guess_restart_column
from core.engines.logs.roles import (
    PRESSURE_ROLES,
    ROLE_TITLES,
    TEMPERATURE_ROLES,
    EngineRoles,
    Units,
)
from core.engines.logs.units import AS_GIVEN, unit_for, units_in_force
from core.engines.settings import AlarmSettings, EngineSettings
from core.errors import InputError
from core.formatting import typed_number
from core.tables.table import Table

_PAIRS = {"temperature": TEMPERATURE_ROLES, "pressure": PRESSURE_ROLES}
_CHOICES = {
    "temperature": "C, F, K or R",
    "pressure": "bar, mbar, kPa, psi, MPa, hPa or Pa, with a g after it for gauge",
}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _number(rule: str, allowed: Callable[[float], bool]) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            if allowed(value := typed_number(text)):
                return value
        except InputError:
            pass
        raise argparse.ArgumentTypeError(f"“{text}” is not {rule}")

    return read


_COUNT = _number("a whole number, 0 or more", lambda value: value >= 0 and value == int(value))
_SHARE = _number("a number above 0 and at most 1", lambda value: 0 < value <= 1)
POSITIVE = _number("a number above 0", lambda value: value > 0)


def add_engine_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("columns, by name or by number from 1, or 'none'").add_argument
    for role, title in ROLE_TITLES.items():
        add(_flag(role), metavar="C", help=f"the {title}")
    add("--candidates", metavar="C,C", help="the only candidates; by default, all other columns")
    add("--force", metavar="C,C", help="variables forced into the fleet layer")
    add("--keep-out", metavar="C,C", help="variables kept out of every layer")

    add = parser.add_argument_group("units, where the headers give none").add_argument
    for kind, pair in _PAIRS.items():
        add(f"--{kind}-unit", metavar="U", help=f"of both {kind}s: {_CHOICES[kind]}")
        for role in pair:
            add(f"{_flag(role)}-unit", metavar="U", help=f"of the {ROLE_TITLES[role]} alone")
    add("--atmosphere", type=POSITIVE, default=101.325, metavar="KPA", help="added to gauge")

    add = parser.add_argument_group("model, trained on all rows unless told").add_argument
    add("--train-first", type=_COUNT, metavar="N", help="train on each engine's first N rows")
    add("--train-share", type=_SHARE, metavar="S", help="or on its first share, such as 0.3")
    add("--train-from", metavar="TIME", help="or on a period: its first cycle or date")
    add("--train-to", metavar="TIME", help="and its last")
    add("--train-auto", action="store_true", help="or on enough to cover the later conditions")
    add("--restart-column", metavar="C", help="records washes and overhauls; or 'none'")
    add(
        "--restart",
        action="append",
        default=[],
        metavar="[ENGINE@]TIME",
        help="start a new baseline there; repeatable",
    )
    add("--plain-fit", action="store_true", help="keep wild rows and drifting sensors in the fit")
    add("--no-intercept", action="store_true", help="fit the first two layers without one")
    add("--criterion", choices=("bic", "aic"), default="bic", help="for the stepwise search")
    add("--max-variables", type=_COUNT, metavar="N", help="a cap on the fleet layer")
    add("--max-per-engine", type=_COUNT, default=3, metavar="N", help="own variables (3)")

    add = parser.add_argument_group("alarms").add_argument
    add("--alpha", type=_SHARE, default=0.05, help="chance of any false spike in the log (0.05)")
    add("--ewma-weight", type=_SHARE, default=0.1, metavar="W", help="of the newest row (0.1)")
    add("--ewma-sigmas", type=POSITIVE, metavar="L", help="the drift limit; automatic if left")
    add(
        "--limits",
        choices=("measured", "plain"),
        default="measured",
        help="allow for autocorrelation and heavy tails, or take residuals as independent normals",
    )
    add("--widen", action="store_true", help="widen plain drift limits for autocorrelation")
    add("--margin", type=POSITIVE, metavar="DEGREES", help="project each drift to this margin")
    add_time_options(add)


def add_time_options(add: Callable[..., object]) -> None:
    add("--as-of", metavar="TIME", help="look no further than this cycle or date")
    add("--horizon", type=POSITIVE, metavar="N", help="the life to give the chance of lasting")


def as_of(table: Table, time: str | None, args: argparse.Namespace) -> float | None:
    return typed_time(args.as_of or "", is_dated(table, time), end=True)


def alarm_settings(table: Table, roles: EngineRoles, args: argparse.Namespace) -> AlarmSettings:
    return AlarmSettings(
        args.alpha,
        args.ewma_weight,
        args.ewma_sigmas,
        args.widen,
        args.limits,
        as_of(table, roles.time, args),
    )


def engine_settings(table: Table, args: argparse.Namespace) -> tuple[EngineSettings, list[str]]:
    """The settings, and notes on what was assumed."""
    said = {role: text for role in ROLE_TITLES if (text := getattr(args, role))}
    empty = {r: None for r, text in said.items() if text == NO_COLUMN and text not in table.names}
    given = {role: column_named(table, text) for role, text in said.items() if role not in empty}
    forced, out = columns_named(table, args.force), columns_named(table, args.keep_out)
    wanted = columns_named(table, args.candidates)
    roles = replace(guess_roles(table, EngineRoles(**given)), **empty)
    if lacking := [_flag(role.key) for role in roles.mapped().lacking()]:
        raise InputError(
            f"Give {', '.join(lacking)}. The columns are: {', '.join(table.names)}.",
            code="role-missing",
        )
    check_roles(table, roles)
    topics: tuple[Literal["engine", "time"], ...] = ("engine", "time")
    answered = {"engine": args.aircraft, "time": args.time}
    settled = tuple(topic for topic in topics if answered[topic])
    if question := rival_question(table, EngineSettings(roles, settled=settled)):
        raise InputError.of(question)
    if clash := [name for name in (*forced, *wanted) if name in (roles.engine, roles.response)]:
        raise InputError(
            f"“{clash[0]}” is the engine or the monitored temperature, not a variable.",
            code="bad-option",
        )
    if clash := [name for name in forced if name in out]:
        raise InputError(
            f"“{clash[0]}” is both forced in and kept out. Choose one.", code="bad-option"
        )
    if args.candidates is not None:
        out += tuple(name for name in table.names if name not in (*wanted, *forced))
    guessed = [
        f"“{name}” as the {ROLE_TITLES[role]}"
        for role, name in roles.named().items()
        if role not in given
    ]
    units, notes = _units(table, roles, args)
    settings = EngineSettings(
        roles,
        units,
        args.atmosphere,
        intercept=not args.no_intercept,
        criterion=args.criterion,
        most_variables=None if args.max_variables is None else int(args.max_variables),
        most_per_engine=int(args.max_per_engine),
        forced_in=forced,
        kept_out=out,
        also_candidates=wanted,
        settled=settled,
        resistant=not args.plain_fit,
        restarts=tuple(_mark(text, is_dated(table, roles.time)) for text in args.restart),
    )
    notes += [f"Taking {', '.join(guessed)}."] * bool(guessed)
    return _with_training(settings, table, args), notes


def with_restart_column(
    settings: EngineSettings, tables: list[Table], args: argparse.Namespace
) -> EngineSettings:
    """The column may stand in the later file alone."""
    text = args.restart_column
    if text is None:
        guesses = (guess_restart_column(table, settings.roles) for table in tables)
        return replace(settings, restart_column=next(filter(None, guesses), None))
    holder = next((table for table in tables if text in table.names), tables[0])
    return replace(settings, restart_column=None if text == "none" else column_named(holder, text))


def _mark(text: str, dated: bool) -> Mark:
    engine, _, when = text.rpartition("@")
    return typed_mark(engine, when, dated)


def column_named(table: Table, text: str) -> str:
    text = text.strip()
    if text not in table.names and text.isdecimal() and 1 <= int(text) <= len(table.names):
        return table.names[int(text) - 1]
    for column in table.columns:
        if column.unit and text in (f"{column.name} {a}{column.unit}{b}" for a, b in ("()", "[]")):
            return column.name
    unnamed = all(name.startswith("Column ") for name in table.names)
    if unnamed and not text.casefold().startswith("column "):
        raise InputError(
            f"There is no column “{text}”: the file has no header. Give the column's number, "
            f"from 1 to {len(table.names)}, or name them all with --names A,B,C.",
            code="bad-option",
        )
    return table.column(text).name


def columns_named(table: Table, text: str | None) -> tuple[str, ...]:
    parts = (part for part in (text or "").split(",") if part.strip())
    return tuple(dict.fromkeys(column_named(table, part) for part in parts))


def _units(table: Table, roles: EngineRoles, args: argparse.Namespace) -> tuple[Units, list[str]]:
    chosen, notes = {}, []
    for kind, pair in _PAIRS.items():
        for role in pair:
            if text := getattr(args, f"{role}_unit") or getattr(args, f"{kind}_unit"):
                chosen[role] = unit_for(role, text)
                if chosen[role] is None:
                    raise InputError(
                        f"“{text}” is not a unit of {kind}. Use {_CHOICES[kind]}.",
                        code="bad-option",
                    )
    units = units_in_force(table, roles, Units(**chosen))
    for kind, pair in _PAIRS.items():
        unknown = [role for role in pair if getattr(units, role) is None]
        columns = [table.column(getattr(roles, role)) for role in unknown]
        # Assumed only if nothing is said of either: one known unit says nothing of the other.
        if len(unknown) == 1 or len({column.unit for column in columns}) > 1:
            raise InputError(
                f"The unit of “{columns[0].name}” is not known. Give {_flag(unknown[0])}-unit or "
                f"--{kind}-unit.",
                code="unit-unknown",
            )
        if unknown:
            if kind == "temperature":
                _refuse_if_relative(table, roles)
            chosen |= dict.fromkeys(pair, AS_GIVEN)
            notes.append(
                f"No unit is given for “{columns[0].name}” and “{columns[1].name}”, so they are "
                f"taken as absolute and in one unit. If they are not, give --{kind}-unit."
            )
    return Units(**chosen), notes


def _refuse_if_relative(table: Table, roles: EngineRoles) -> None:
    """Leaving out the frosty days of a log in °C, as impossible, would give a wrong model."""
    values = table.numbers_where_readable(str(roles.ambient))[0]
    if (values <= 0).any() and proposed_units(table, roles, Units()).ambient in ("°C", "°F"):
        row = int(np.argmax(values <= 0))
        cell = table.column(str(roles.ambient)).text(row)
        raise table.error(
            row,
            str(roles.ambient),
            f"{cell} is not an absolute temperature, and the column looks like °C or °F. "
            "Give --temperature-unit.",
        )


def _with_training(
    settings: EngineSettings, table: Table, args: argparse.Namespace
) -> EngineSettings:
    period = args.train_from is not None or args.train_to is not None
    if (
        args.train_auto + period + (args.train_first is not None) + (args.train_share is not None)
        > 1
    ):
        raise InputError(
            "Give one of --train-first, --train-share, --train-auto, or a training period.",
            code="bad-option",
        )
    if args.train_first is not None:
        return replace(settings, training="first", training_rows=int(args.train_first))
    if args.train_share is not None:
        return replace(settings, training="share", training_share=args.train_share)
    if not period:
        return replace(settings, training="covering" if args.train_auto else "all")
    dated = is_dated(table, settings.roles.time)
    return replace(
        settings,
        training="period",
        training_from=typed_time(args.train_from or "", dated),
        training_to=typed_time(args.train_to or "", dated, end=True),
    )
