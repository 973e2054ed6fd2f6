"""The arguments that settle what the records say of the fleet."""

import argparse
from typing import get_args

from core.errors import InputError
from core.fleet.settings import FleetSettings
from core.project.project import Project
from core.records.exclusions import with_scope
from core.records.settings import LifeSettings, Scope


def add_fleet_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the fleet's records").add_argument
    add(
        "--exclude-from",
        choices=get_args(Scope),
        help="what excluded units are left out of (default both)",
    )
    add(
        "--rate-basis",
        choices=("latest", "whole"),
        default="latest",
        help="a log's rates: over the latest year or more, or over the whole history",
    )
    add(
        "--short-rates",
        choices=("drop", "use"),
        default="drop",
        help="rates from inspections that are only days or weeks apart",
    )
    add(
        "--late-dates",
        choices=("doubt", "trust"),
        default="doubt",
        help="whether a few dates long after the rest may age the whole fleet",
    )


def with_fleet_options(project: Project, args: argparse.Namespace) -> Project:
    if args.exclude_from:
        if not (exclusions := project.get(LifeSettings).exclusions):
            raise InputError(
                "--exclude-from needs --exclude, --exclude-rows or --exclude-where.",
                code="bad-option",
            )
        project = with_scope(project, exclusions, args.exclude_from)
    return project.changing(
        FleetSettings,
        rate_basis=args.rate_basis,
        short_rates=args.short_rates == "use",
        late_dates=args.late_dates,
    )
