"""`wearout damage cycles|measured`: the two calculators that read one series."""

import argparse
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args

from core.commands.options.number_option import number_option
from core.commands.options.table_options import add_table_options, refuse_other_kinds, table_from
from core.damage import examples
from core.damage.fatigue.history import HISTORY
from core.damage.measured.columns import READINGS
from core.damage.results.fatigue import FatigueDamage
from core.damage.results.measured import MeasuredWear
from core.damage.series import column_option
from core.damage.settings import FatigueSettings, MeasuredSettings, PathName, StressLaw
from core.errors import InputError
from core.progress import Progress
from core.project.project import Project

_FORMS = {"cycles": HISTORY, "measured": READINGS}


def _numbers(count: int | None = None) -> Callable[[str], tuple[float, ...]]:
    def read(text: str) -> tuple[float, ...]:
        parts = text.split(",")
        if count not in (None, len(parts)):
            raise argparse.ArgumentTypeError(f"give {count} numbers, parted by commas")
        return tuple(map(number_option, parts))

    return read


def add_series_commands(calculators: Any) -> None:
    def command(name: str, summary: str) -> Callable[..., Any]:
        own = calculators.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        own.add_argument("file", nargs="?", type=Path, metavar="FILE")
        own.add_argument("--example", action="store_true", help="start from the built-in example")
        for role, title in _FORMS[name].titles.items():
            text = f"the column “{title}”; with an empty name, none"
            own.add_argument(column_option(role), dest=f"column_{role}", metavar="NAME", help=text)
        add_table_options(own)
        return own.add_argument

    add = command("cycles", "rainflow cycles and fatigue damage of a load history")
    add(
        "--curve",
        type=_numbers(3),
        metavar="RANGE,CYCLES,SLOPE",
        help="the S-N curve: this stress range (not amplitude) lasts so many cycles",
    )
    add("--factor", type=number_option, metavar="X", help="stress for each unit of load")
    add("--knee", type=_numbers(2), metavar="CYCLES,SLOPE", help="a second slope, past a knee")
    add("--limit-cycles", type=number_option, metavar="N", help="longer lives count as infinite")
    add("--strength", type=number_option, metavar="X", help="tensile strength, for Goodman")
    add("--repeating", action="store_const", const=True, help="the record is a block that repeats")
    add("--runs", type=number_option, metavar="N", help="times through the record so far")
    add("--per-year", type=number_option, metavar="N", help="times through the record a year")

    add = command("measured", "life left from repeated measurements of wear, and a limit")
    add("--threshold", dest="limit", type=number_option, metavar="X", help="the limit")
    add("--nominal", type=number_option, metavar="X", help="the size when new")
    add("--path", choices=("best", *get_args(PathName)), help="(default the best)")
    add("--law", choices=get_args(StressLaw), help="how the stress acts")
    add("--use-stress", type=number_option, metavar="X", help="give the share at this stress")
    add("--at", type=_numbers(), metavar="T,T", help="usages at which to give the share")


def series_project(args: argparse.Namespace, progress: Progress) -> Project:
    """A file and options override the example's table and settings one by one."""
    cycles, form = args.calculator == "cycles", _FORMS[args.calculator]
    needed, flag = (args.curve, "--curve") if cycles else (args.limit, "--threshold")
    if not args.example and (args.file is None or needed is None):
        raise InputError(f"Give a FILE and {flag}, or --example.", code="bad-option")
    project = Project()
    if args.example:
        project = (examples.booms if cycles else examples.bores)(project)
    if args.file is not None:
        table = table_from(args.file, args, progress)
        if not any(getattr(args, f"column_{role}") for role in form.titles):
            refuse_other_kinds(table, [args.calculator], args, progress)
        project = form.filled(project, table)
    for role in form.titles:
        if (name := getattr(args, f"column_{role}")) is not None:
            column = name and project.tables[form.key].column(name).name
            project = form.choosing(project, role, column)
    kind = FatigueSettings if cycles else MeasuredSettings
    given = {field.name: getattr(args, field.name, None) for field in fields(kind)}
    if cycles:
        given |= zip(("stress_range", "cycles", "slope"), args.curve or (), strict=False)
        given |= zip(("knee_cycles", "second_slope"), args.knee or (), strict=False)
    elif "stress" not in form.columns(project) and (args.law or args.use_stress is not None):
        raise InputError("--law and --use-stress need --stress COLUMN.", code="bad-option")
    return project.changing(kind, **{k: v for k, v in given.items() if v not in (None, "best")})


def cycles_data(result: FatigueDamage) -> dict[str, Any]:
    """The first three keys are those of the unit that takes most damage."""
    each = result.records.names, result.cycles, result.per_run, result.so_far, result.runs_left
    units = [
        {"name": name, "cycles": cycles.total, "largest_range": cycles.largest_range}
        | {"damage": damage, "damage_so_far": so_far, "runs_left": left}
        for name, cycles, damage, so_far, left in zip(*each, strict=True)
    ]
    worst = units[result.worst]
    return {key: worst[key] for key in ("cycles", "largest_range", "damage")} | {"units": units}


def measured_data(result: MeasuredWear) -> dict[str, Any]:
    each = result.log.names, result.usage.tolist(), result.worn_out.tolist(), *result.left.tolist()
    return {
        "path": result.path.name,
        "loglik": result.path.fit.loglik,
        "at": result.share.asked,
        "fraction_failed": result.share.at_asked[0],
        "fraction_failed_intervals": result.share.at_asked[1:].T,
        "units": [
            {"name": name, "usage": usage, "worn_out": worn}
            | {"life_left": middle, "interval": [low, high]}
            for name, usage, worn, low, middle, high in zip(*each, strict=True)
        ],
        "paths": [
            {"name": path.name, "loglik": path.fit.loglik, "aic": path.aic, "weight": path.weight}
            for path in result.paths
        ],
    }
