"""The options that `depot`, `repairs` and `stock` share."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from core.commands.options.number_option import confidence_option, number_option
from core.commands.options.table_options import add_table_options, refuse_other_kinds, table_from
from core.commands.output import Output
from core.depot.settings import DepotSettings
from core.depot.source import SCHEMAS, DepotKind, with_depot_table
from core.depot.study import what_to_buy
from core.export import save_table, save_workbook
from core.opening.kinds import KINDS
from core.progress import Progress
from core.project.project import Project
from core.results import ResultTable


def add_file_options(parser: argparse.ArgumentParser, kind: DepotKind) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    group = parser.add_argument_group("columns (needed only where they are not recognised)")
    for role in SCHEMAS[kind].roles:
        flag, text = f"--{role.key.replace('_', '-')}-column", role.title.lower()
        group.add_argument(flag, action="append", metavar="NAME", help=text)
    add_table_options(parser)


def project_of(args: argparse.Namespace, kind: DepotKind, progress: Progress) -> Project:
    given = {role.key: getattr(args, f"{role.key}_column") for role in SCHEMAS[kind].roles}
    roles = {role: names for role, names in given.items() if names}
    table = table_from(args.file, args, progress)
    if not roles:
        refuse_other_kinds(table, [kind], args, progress)
        return KINDS[kind].opened(Project(), table, progress)
    return with_depot_table(Project(), table, kind, roles, progress)


def add_stock_options(parser: argparse.ArgumentParser) -> None:
    aim = parser.add_mutually_exclusive_group().add_argument
    aim("--budget", type=number_option, metavar="X", help="the most to spend now")
    aim("--target", type=number_option, metavar="N", help="the most parts short on an average day")
    add = parser.add_argument
    add("--lead-days", type=number_option, metavar="DAYS", help="of parts that have no lead time")
    add("--demand-factor", type=number_option, metavar="X", help="multiplies all demand ahead")
    add("--confidence", type=confidence_option, metavar="P", help="to compare with (default 0.95)")
    add("--out", type=Path, metavar="FILE", help="save the order as xlsx or CSV")


def with_options(project: Project, args: argparse.Namespace, *names: str) -> Project:
    """With the stock options, and those of these settings, that were given."""
    names = "budget", "target", "lead_days", "confidence", "demand_factor", *names
    given = {name: getattr(args, name) for name in names}
    settings = DepotSettings(**{name: value for name, value in given.items() if value is not None})
    return project.with_settings(
        replace(settings, aim="budget" if args.target is None else "target")
    )


def stock_output(project: Project, out: Path | None, progress: Progress) -> Output:
    """`stock` is what to order now, and `hold` the level to keep."""
    result, unpriced = what_to_buy(project, progress)
    needs, rest = unpriced.needs, unpriced.order
    data: dict[str, Any] = {"stock": None, "cost": None, "backorders": None, "hold": {}}
    tables: list[ResultTable] = [unpriced.table] if len(rest) else []
    said, problems, sheets = unpriced.sentence, unpriced.problems, tables
    if result is not None:
        plan, names = result.plan, needs.parts.names[needs.priced]
        data = {
            "stock": dict(zip(names, plan.chosen.order.astype(np.int64), strict=True)),
            "cost": plan.chosen.cost,
            "backorders": plan.chosen.backorders.sum(),
            "hold": dict(zip(names, plan.level, strict=True)),
            "weighted_backorders": plan.chosen.weighted,
            "present_backorders": plan.options.present.backorders.sum(),
            "met_from_shelf": plan.met_overall,
            "yearly_spend": plan.yearly_spend.sum(),
        }
        said, problems = f"{result.sentence} {result.aside}", tuple(result.problems)
        tables = [result.table, result.comparison_table, *tables]
        sheets = [result.order_table, *tables]
    data["hold"] |= dict(zip(needs.parts.names[rest], unpriced.level[rest], strict=True))
    if out and out.suffix.lower() == ".xlsx":
        save_workbook(sheets, out, progress=progress)
    elif out:
        save_table(sheets[0], out, progress)
    return Output(data, [said, *tables], problems)
