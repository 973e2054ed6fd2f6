"""`wearout damage CALCULATOR`: the calculators of the Damage tab."""

import argparse
import math
from collections.abc import Callable
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

from core.commands.damage_series import (
    add_series_commands,
    cycles_data,
    measured_data,
    series_project,
)
from core.commands.options.number_option import number_option
from core.commands.options.table_options import add_table_options, refuse_other_kinds, table_from
from core.commands.output import Output
from core.damage import examples, forms
from core.damage.clocks import rank_clocks
from core.damage.fatigue.study import fatigue_damage
from core.damage.measured.study import measured_wear
from core.damage.results.power import Exposure
from core.damage.results.terrain import TerrainUsage
from core.damage.settings import PowerSettings, TerrainSettings, WearSettings
from core.damage.severity.power import power_damage
from core.damage.severity.terrain import terrain_severity
from core.damage.wear.archard import fleet_wear, one_off_wear
from core.errors import InputError, Problem
from core.progress import Progress
from core.project.project import Project, Settings
from core.wording import listed

_TABLES = {
    "terrain": {
        "surfaces": forms.SURFACES,
        "roughness": forms.ROUGHNESS,
        "profiles": forms.PROFILES,
        "fleet": forms.VEHICLES,
    },
    "power": {"rates": forms.RATES, "hours": forms.HOURS},
    "wear": {"log": forms.WEAR_LOG},
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    calculators = parser.add_subparsers(dest="calculator", required=True, metavar="CALCULATOR")
    add_series_commands(calculators)

    def calculator(name: str, summary: str) -> Callable[..., Any]:
        own = calculators.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        own.add_argument("--example", action="store_true", help="start from the built-in example")
        for flag, form in _TABLES[name].items():
            roles = ", ".join(role.key for role in form.roles)
            own.add_argument(f"--{flag}", type=Path, metavar="FILE", help=f"{form.title}: {roles}")
        own.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="TABLE.ROLE=NAME",
            help="the column that plays a role; with no NAME, none does",
        )
        add_table_options(own)
        return own.add_argument

    add = calculator("terrain", "effective distance and severity of terrain profiles and a fleet")
    add("--distance", type=number_option, help="how far each profile is driven (default 1000)")
    add("--distance-unit", metavar="UNIT", help="a label for all distances (default km)")
    add("--profile", metavar="NAME", help="the profile to show in full (default the first)")
    add("--interval", type=number_option, help="the maintenance interval to adjust")
    add("--interval-profile", metavar="NAME", help="the profile that interval assumes")

    add = calculator("power", "damage from hours at power settings, against the maker's profile")
    add("--maker", metavar="NAME", help="the row of hours that is the maker's profile")
    add("--relative-to", metavar="SETTING", help="the setting at which relative damage is 1")
    add(
        "--interval-years",
        type=number_option,
        metavar="YEARS",
        help="the maker's calendar interval",
    )
    add("--interval-hours", type=number_option, metavar="H", help="the maker's operating interval")
    add(
        "--move-hours",
        type=number_option,
        metavar="H",
        help="what if up to this many a year are moved",
    )
    add("--move-from", metavar="SETTING", help="(default the one that costs most life)")
    add("--move-to", metavar="SETTING", help="(default the next gentler one)")
    add("--move-unit", metavar="NAME", help="(default every unit)")

    add = calculator("wear", "Archard wear, for one distance or over a usage log")
    add("--wear-rate", type=number_option, metavar="K", help="specific wear rate, in mm^3/(N m)")
    add("--load", type=number_option, metavar="N", help="normal load in N, if the log has none")
    add("--distance", type=number_option, metavar="M", help="sliding distance in m, without a log")
    add("--stiffness", type=number_option, metavar="KN_M", help="strut stiffness, in kN/m")
    add(
        "--slides", type=number_option, metavar="X", help="sliding distance over stroke (default 2)"
    )
    add("--mass-unit", choices=("kg", "lb", "t"), help="(default as the heading says)")
    add("--hours-are", choices=("total", "each"), help="a running total (default), or each row's")
    add(
        "--threshold",
        type=number_option,
        metavar="MM3",
        help="in place of the calibrated threshold",
    )
    add("--event", metavar="WORD", help="what the log counts, such as stroke")
    add("--count-early", action="store_true", help="let early failures lower the threshold")


def run(args: argparse.Namespace, progress: Progress) -> Output:
    if args.calculator == "cycles":
        fatigue = fatigue_damage(project := series_project(args, progress), progress)
        text = [fatigue.sentence, *fatigue.tables]
        return _output(project, cycles_data(fatigue), text, *fatigue.problems)
    if args.calculator == "measured":
        wear = measured_wear(project := series_project(args, progress), progress)
        return _output(project, measured_data(wear), [wear.sentence, *wear.tables], *wear.problems)
    if args.calculator == "terrain":
        if not args.example and not (args.surfaces and args.roughness):
            raise InputError(
                "Give --surfaces FILE and --roughness FILE, or --example.", code="bad-option"
            )
        if not args.example and not (args.profiles or args.fleet):
            raise InputError("Give --profiles FILE or --fleet FILE.", code="bad-option")
        return _terrain(_project(args, examples.terrain, TerrainSettings, progress), progress)
    if args.calculator == "power":
        if not args.example and not (args.rates and args.hours):
            raise InputError("Give --rates FILE and --hours FILE, or --example.", code="bad-option")
        return _power(_project(args, examples.frigates, PowerSettings, progress), progress)
    if not args.example and (args.wear_rate is None or (args.load is None and not args.log)):
        raise InputError("Give --wear-rate and --load, or --example.", code="bad-option")
    project = _project(args, examples.absorbers, WearSettings, progress)
    if forms.WEAR_LOG.key in project.tables:
        if args.distance is not None:
            raise InputError(
                "--distance is for one calculation without a log. Give one of them.",
                code="bad-option",
            )
        return _wear(project, progress)
    if args.distance is None:
        raise InputError("Give --log FILE, or --distance for one calculation.", code="bad-option")
    one = one_off_wear(project.get(WearSettings))
    return Output({"wear": one.wear}, [one.sentence])


def _project(
    args: argparse.Namespace,
    example: Callable[[Project], Project],
    kind: type[Settings],
    progress: Progress,
) -> Project:
    """Files and options override the example's tables and settings one by one."""
    project, tables = example(Project()) if args.example else Project(), _TABLES[args.calculator]
    for flag, form in tables.items():
        if path := getattr(args, flag):
            project = form.filled(project, table := table_from(path, args, progress))
            found = set(form.columns(project))
            cannot_wear = form is forms.WEAR_LOG and found.isdisjoint(("mass", "sliding"))
            if not args.column and (cannot_wear or form.needed(project) - found):
                refuse_other_kinds(table, (), args, progress)
    roles = {f"{flag}.{role.key}": (f, role) for flag, f in tables.items() for role in f.roles}
    for option in args.column:
        key, equals, name = option.partition("=")
        if not equals or key not in roles or roles[key][0].key not in project.tables:
            offered = [key for key, (form, _) in roles.items() if form.key in project.tables]
            raise InputError(
                f"--column needs TABLE.ROLE=NAME, not “{option}”. The roles are "
                f"{listed(offered, 30) or 'those of the files given'}.",
                code="bad-option",
            )
        form, role = roles[key]
        column = name and project.tables[form.key].column(name).name
        project = form.choosing(project, role.key, column)
    given = {field.name: getattr(args, field.name, None) for field in fields(kind)}
    return project.changing(kind, **{name: v for name, v in given.items() if v is not None})


def _output(project: Project, data: dict[str, Any], text: list[Any], *found: Problem) -> Output:
    tables = project.tables.values()
    notes = [Problem(note, "note", code="import-note") for table in tables for note in table.notes]
    if synthetic := any(table.synthetic for table in tables):
        notes.append(
            Problem("These results rest on synthetic data.", "note", code="synthetic-data")
        )
    return Output({**data, "synthetic": synthetic}, text, list(dict.fromkeys([*found, *notes])))


def _records(**columns: Any) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _usage(usage: TerrainUsage | None) -> list[dict[str, Any]]:
    if usage is None:
        return []
    return _records(
        name=usage.names,
        distance=usage.distance,
        effective_distance=usage.effective,
        severity=usage.severity,
        interval_share=usage.interval_share,
        interval=usage.interval,
    )


def _terrain(project: Project, progress: Progress) -> Output:
    result = terrain_severity(project, progress)
    profiles, fleet = _usage(result.profiles), _usage(result.fleet)
    shown = fleet if result.shown is None else [profiles[result.shown]]
    distance, effective = (sum(r[key] for r in shown) for key in ("distance", "effective_distance"))
    data = {
        "unit": result.unit,
        "distance": distance,
        "effective_distance": effective,
        "severity": effective / distance,
        "surfaces": result.surfaces,
        "roughness": result.roughness,
        "cells": result.cells,
        "profiles": profiles,
        "fleet": fleet,
    }
    sentences = dict.fromkeys(filter(None, [result.sentence, result.profile_sentence]))
    return _output(project, data, [*sentences, *result.tables], *result.problems)


def _power(project: Project, progress: Progress) -> Output:
    result = power_damage(project, progress)

    def rows(exposure: Exposure) -> dict[str, Any]:
        years, hours = result.intervals(exposure)
        *fleet, average = _records(
            name=result.labels,
            hours=exposure.hours,
            damage=exposure.damage,
            factor_per_year=exposure.per_year,
            factor_per_hour=exposure.per_hour,
            interval_years=years,
            interval_hours=hours,
        )
        return {"rows": fleet, "fleet_average": average}

    what_if = None
    if move := result.moved:
        what_if = {"from": move.source, "to": move.target, "moved": move.moved}
        what_if |= rows(move.exposure)
    data = {
        "components": result.rates.components,
        "settings": result.rates.settings,
        "damage_per_hour": result.rates.per_hour,
        "dominant": result.dominant,
        "maker_damage": result.maker_damage,
        **rows(result.exposure),
        "units": _records(
            name=result.yearly.units.names,
            interval_years=result.unit_intervals[0],
            interval_hours=result.unit_intervals[1],
        ),
        "what_if": what_if,
    }
    sentences = [result.fleet_sentence, result.dominant_sentence, result.move_sentence]
    return _output(project, data, [*filter(None, sentences), *result.tables], *result.problems)


def _wear(project: Project, progress: Progress) -> Output:
    result = fleet_wear(project, progress)
    units, text, problems = result.units, [result.sentence, *result.tables], [*result.problems]
    clocks = []
    if units.has_failed.any():
        try:
            ranking = rank_clocks(project, progress)
            clocks = [{"name": clock.name, **asdict(clock.scatter)} for clock in ranking.clocks]
            text += [ranking.sentence, *ranking.tables]
            problems += ranking.problems
        except InputError as refusal:
            problems.append(
                replace(
                    refusal.problem,
                    message=f"The clocks are not ranked. {refusal}",
                    severity="note",
                    code="clocks-unranked",
                )
            )
    data = {
        "units": _records(
            name=units.names,
            group=[units.group_names[at] for at in units.groups],
            failed=units.has_failed,
            early=result.early,
            hours=[math.nan] * len(units.names) if units.hours is None else units.hours,
            landings=units.landings,
            sliding=units.sliding,
            wear=units.wear,
            landings_left=result.landings_left,
            landings_left_with_early=result.landings_left_with_early,
            landings_to_risk=result.landings_to_risk,
            sliding_left=result.sliding_left[0],
        ),
        "groups": [
            {
                "name": group.name,
                "failures": group.failures,
                "threshold": group.threshold.wear,
                "threshold_bounds": (group.threshold.low, group.threshold.high),
                "threshold_with_early": group.with_early,
                "wear_cv": group.wear_scatter.cv,
                "hours_cv": group.hours_scatter.cv,
            }
            for group in result.groups
        ],
        "clocks": clocks,
    }
    return _output(project, data, text, *problems)
