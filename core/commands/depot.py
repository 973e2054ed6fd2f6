"""wearout depot: each part's demand from a log of work orders, and with prices, what to buy."""

import argparse
from pathlib import Path
from typing import Any, get_args

from core.commands.options.depot_options import (
    add_file_options,
    add_stock_options,
    project_of,
    stock_output,
    with_options,
)
from core.commands.options.number_option import confidence_option, number_option
from core.commands.output import Output
from core.depot.orders.log import date_text
from core.depot.orders.weibull_fits import fit_parts
from core.depot.results.demand import DemandResult
from core.depot.results.hurts import Hurts
from core.depot.settings import OrderSettings, Work
from core.depot.source import DepotKind, with_depot_table
from core.depot.study import demand_outlook, what_hurts
from core.errors import InputError
from core.progress import Progress
from core.project.project import Project
from core.results import ResultTable
from core.tables.levels import folded
from core.tables.reading import read_table
from core.wording import quoted, quoted_list


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--work", choices=get_args(Work), help="what an order does to its part")
    add("--as-of", default="", metavar="DATE", help="forecast from here, leaving later orders out")
    add("--since", default="", metavar="DATE", help="leave earlier orders out")
    add("--days", type=number_option, metavar="N", help="how far ahead (default 365)")
    add("--by", choices=("month", "year"), help="give each month's or year's demand too")
    add("--level", type=confidence_option, metavar="P", help="of the intervals (default 0.9)")
    add("--assets", type=Path, metavar="FILE", help="the asset list")
    add("--all-in-service", action="store_true", help="take no silent asset as retired")
    add("--planned", default="", metavar="LABEL,LABEL", help="kinds of work that are planned")
    add("--merge", type=_pair, action="append", metavar="SPELLING=NAME", help="may be repeated")
    add("--keywords", type=_pair, action="append", metavar="NAME=WORD,WORD", help="likewise")
    add("--prices", type=Path, metavar="FILE", help="the parts list")
    add_stock_options(parser)
    add_file_options(parser, "orders")


def _pair(text: str) -> tuple[str, str]:
    first, _, second = text.partition("=")
    if not (first.strip() and second.strip()):
        raise argparse.ArgumentTypeError(f"{quoted(text)} needs words on both sides of “=”")
    return first, second


def run(args: argparse.Namespace, progress: Progress) -> Output:
    if args.prices is None and (args.budget is not None or args.target is not None):
        raise InputError("A budget or a target needs --prices FILE.", code="bad-option")
    project = _project(args, progress)
    hurts = what_hurts(project, progress)
    labels = [label for label, _ in hurts.reading.kinds]
    for label, _ in project.get(OrderSettings).kinds:
        if folded(label) not in map(folded, labels):
            known = f"The kinds are {quoted_list(labels, 12)}." if labels else "Give --kind-column."
            raise InputError(f"No work is of kind {quoted(label)}. {known}", code="unknown-name")
    demand = demand_outlook(project, progress)
    test, broken = demand.back_test, hurts.reading.broken
    data = {
        "as_of": date_text(hurts.reading.orders.as_of),
        "days": demand.days,
        "level": demand.level,
        "parts": _parts(hurts, demand, args.by, progress) if args.json else [],
        "back_test": test
        and {"forecasts": test.forecasts, "held": test.ours.held, "score": test.ours.score}
        | {"poisson_held": test.plain.held, "poisson_score": test.plain.score},
    }
    said = f"{demand.sentence(demand.order[0])} {demand.back_test_sentence}".strip()
    text: list[str | ResultTable] = [hurts.sentence, hurts.tables[0], said, demand.table]
    text += [demand.steps_table(args.by, demand.order)] if args.by and not args.json else []
    problems = demand.problems
    if args.prices or args.out or args.lead_days is not None:
        stock = stock_output(project, args.out, progress)
        data, text, problems = data | stock.data, [*stock.text, *text], [*stock.problems, *problems]
    # The terminal has no table of broken rows, so each is a warning of its own.
    problems = [*(problem for problem in problems if problem.code != "broken-rows"), *broken]
    return Output(data, text, tuple(dict.fromkeys(problems)))


def _project(args: argparse.Namespace, progress: Progress) -> Project:
    project = project_of(args, "orders", progress)
    lists: dict[DepotKind, Path | None] = {"assets": args.assets, "parts": args.prices}
    for kind, path in lists.items():
        if path is not None:
            project = with_depot_table(project, read_table(path, progress=progress), kind)
    settings = OrderSettings(
        work=args.work,
        kinds=tuple((label, "planned") for label in args.planned.split(",") if label.strip()),
        merges=tuple(args.merge or ()),
        keywords=args.keywords and tuple(args.keywords),
        since=args.since,
        as_of=args.as_of,
        all_in_service=args.all_in_service,
    )
    return with_options(project.with_settings(settings), args, "days", "level")


def _parts(
    hurts: Hurts, demand: DemandResult, by: str | None, progress: Progress
) -> list[dict[str, Any]]:
    orders, (low, high) = hurts.reading.orders, demand.interval
    steps, entries = demand.steps(by, demand.order) if by else None, []
    fits = fit_parts(orders, progress=progress)
    unit = "days" if orders.meter_unit is None else orders.meter_unit
    for rank, part in enumerate(demand.order.tolist()):
        progress.check()
        entry = {
            "name": orders.parts[part],
            "events": orders.events[part],
            "expected": demand.demand.mean[part],
            "interval": (int(low[part]), int(high[part])),
            "expected_cost": demand.demand.mean[part] * demand.unit_cost[part],
            "from_ages": part in demand.forecast.aged,
            "worsening": hurts.parts.worse[part],
        }
        entry |= {
            name: totals[part] for name, totals in hurts.parts.totals.items() if name != "events"
        }
        if steps:
            intervals = zip(steps.low[:, rank], steps.high[:, rank], strict=True)
            entry["steps"] = {"expected": steps.expected[:, rank], "intervals": list(intervals)}
        if orders.replaced[part]:
            entry |= {"lives": int(fits.lives[part]), "failures": int(fits.ended[part])}
            entry |= {"shape": fits.shape[part], "scale": fits.scale[part], "usage_unit": unit}
        entries.append(entry)
    return entries
