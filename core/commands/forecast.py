"""wearout forecast: failures among the running units, and the spares they call for."""

import argparse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from core.commands.back_test import check_back_test_options, run_back_test, trial_figures
from core.commands.life_choices import add_life_choices, with_life_choices
from core.commands.options.fleet_options import add_fleet_options, with_fleet_options
from core.commands.options.life_options import add_life_options, life_project, reading_notes
from core.commands.options.number_option import confidence_option, number_option
from core.commands.options.prior_options import add_prior_options, with_prior_options
from core.commands.output import Output
from core.errors import InputError
from core.export import save_table
from core.fleet.back_test.track_record import track_record
from core.fleet.back_test.wording import miss_problems, qualifier
from core.fleet.forecasts.counts import forecast_failures
from core.fleet.forecasts.life_choices import expected_by_life
from core.fleet.forecasts.register import Register, failures_phrase, risk_register
from core.fleet.forecasts.renewal import with_replacement
from core.fleet.forecasts.sites import site_failures, site_sentence
from core.fleet.forecasts.spares import spares_needed
from core.fleet.settings import FleetSettings
from core.fleet.study import FleetStudy, fleet_study
from core.progress import SILENT, Progress

_YEARLY_ONLY = ("rate", "lead_time", "usage_factor", "start_year")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    span = parser.add_mutually_exclusive_group(required=True)
    span.add_argument(
        "--ahead", type=number_option, metavar="USAGE", help="further usage of each unit"
    )
    span.add_argument(
        "--years", type=number_option, metavar="N", help="years at each unit's own rate"
    )
    span.add_argument(
        "--back-test", metavar="DATE", help="forecast from this past date, and see what happened"
    )
    add = parser.add_argument
    add("--days", type=int, metavar="N", help="how far ahead --back-test forecasts")
    add("--method", choices=("posterior", "plug-in"), default="posterior")
    add("--replace", action="store_true", help="replace failed units, which can fail again")
    add("--include-withdrawn", action="store_true", help="forecast removed, sound units too")
    add("--level", type=confidence_option, metavar="P", help="of the intervals (default 0.9)")
    add("--confidence", type=confidence_option, metavar="P", help="of the spares (default 0.95)")
    add("--seed", type=int, metavar="S", help="for simulating replacements (default 1)")
    add("--out", type=Path, metavar="FILE", help="save the risk register as CSV or xlsx")
    add_life_choices(parser)
    add = parser.add_argument_group("with --years").add_argument
    add(
        "--rate",
        type=number_option,
        metavar="USAGE",
        help="usage a year of units that have no rate",
    )
    add("--lead-time", type=number_option, metavar="YEARS", help="for the spares (default 2)")
    add("--usage-factor", type=number_option, metavar="X", help="scales every rate")
    add("--start-year", type=int, metavar="YEAR", help="count from 1 January of this year")
    add_fleet_options(parser)
    add_life_options(parser)
    add_prior_options(parser)


def run(args: argparse.Namespace, progress: Progress) -> Output:
    check_back_test_options(args)
    settings = _settings(args)
    project = with_prior_options(life_project(args, progress), args).with_settings(settings)
    project = with_life_choices(with_fleet_options(project, args), args)
    if args.back_test is not None:
        return run_back_test(project, args, progress)
    study = fleet_study(project, progress, args.method)
    if not study.fleet.units:
        raise InputError(study.empty_sentence, code="no-running-units")
    if args.years is not None and not study.clock.yearly:
        raise InputError(
            "No usage rate is known. Give --rate or --rate-column, or use --ahead for --years.",
            code="no-usage-rate",
        )
    # On a thread of its own, the back-test adds little to the wait.
    worker = ThreadPoolExecutor(1)
    past = worker.submit(track_record, project, SILENT, args.method)
    worker.shutdown(wait=False)
    register, spares = risk_register(study, progress), spares_needed(study, progress)
    bound = study.life.bound
    failures, problems = register.failures, study.problems + spares.problems
    text = [study.said(register.sentence), spares.sentence]
    if args.replace and not bound:
        present = forecast_failures(study.fleet, study.lives, study.clock.horizon, progress)
        renewed = with_replacement(
            present, study.fleet, study.lives, settings.seed, progress=progress
        )
        failures, problems = renewed.cumulative[0], problems + renewed.problems
        text.insert(1, f"With failed units replaced, expect {failures_phrase(study, failures)}.")
    sites, replaced = site_failures(study, progress)
    if len(sites) > 1 and not bound:
        text.append(site_sentence(study, sites, replaced))
    record = past.result()
    if missed := qualifier(record):
        text.insert(text.index(spares.sentence) + 1, missed)
    if args.out:
        save_table(register.table, args.out, progress)
    data = {
        "expected": failures.expected,
        "interval": failures.interval(settings.level),
        "level": settings.level,
        "method": args.method,
        "life": study.life.name,
        "replaced": args.replace,
        "running": study.fleet.units,
        "no_rate": study.unrated_units,
        "idle": study.idle_units,
        "withdrawn": study.withdrawn_units,
        "start": study.clock.start and study.clock.start.isoformat(),
        "spares": spares.needed,
        "spares_count_replacements": spares.renewed,
        "lives": [
            dict(zip(("name", "weight", "expected"), life, strict=True))
            for life in expected_by_life(study, register.failures.expected, progress)
        ],
        "sites": [
            {"name": name, "expected": law.expected, "interval": law.interval(settings.level)}
            for name, law in sites.items()
        ],
        "survival_bound": bound and bound.figures,
        "back_tests": trial_figures(record),
        "register": _entries(study, register) if args.json else [],
    }
    problems = (*miss_problems(record), *problems)
    # The notes say this too, with the option that changes it.
    said = [p for p in dict.fromkeys(problems) if p.code != "reading-assumed"]
    tables = [] if bound else [register.table]
    return Output(data, [" ".join(text), *tables], said + reading_notes(project, progress))


def _settings(args: argparse.Namespace) -> FleetSettings:
    for name in _YEARLY_ONLY:
        if args.ahead is not None and getattr(args, name) is not None:
            raise InputError(
                f"--{name.replace('_', '-')} needs --years in place of --ahead.", code="bad-option"
            )
    given = {
        "rate_source": "none" if args.years is None else "data",
        "replace_failed": args.replace,
        "ahead": args.ahead,
        "horizon": args.years,
        "level": args.level,
        "spares_confidence": args.confidence,
        "seed": args.seed,
        "include_withdrawn": args.include_withdrawn,
        "common_rate": args.rate,
        "lead_time": args.lead_time,
        "usage_factor": args.usage_factor,
        "start_year": args.start_year,
    }
    return FleetSettings(**{name: value for name, value in given.items() if value is not None})


def _entries(study: FleetStudy, register: Register) -> list[dict[str, Any]]:
    inventory = study.inventory
    columns = {
        "unit": inventory.names,
        "site": np.full(len(inventory), None) if inventory.sites is None else inventory.sites,
        "count": inventory.counts.astype(int),
        "age": inventory.ages,
        "rate": study.rates.values * study.factor,
        "risk": register.risks,
        "median_life_left": register.medians,
        "life_left_interval": np.column_stack([register.lows, register.highs]),
        "years_to_even_risk": register.even_times,
    }
    rows = zip(*(cells[register.order].tolist() for cells in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]
