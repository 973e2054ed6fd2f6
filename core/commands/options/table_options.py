"""The options that say how a file is to be read."""

import argparse
from collections.abc import Collection
from dataclasses import fields, replace
from pathlib import Path
from typing import get_args

from core.errors import Cure, InputError
from core.opening.kinds import wrong_kind
from core.progress import Progress
from core.tables.options import DateOrder, Decimal, ReadOptions, Separator
from core.tables.reading import read_table
from core.tables.table import Table

_PREFIX = "read_"
"""Keeps these apart from a command's own options in the parsed arguments."""


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file (needed only where Wearout asks)")

    def add(flag: str, text: str, **details: object) -> None:
        details.setdefault("dest", _PREFIX + flag[2:].replace("-", "_"))
        group.add_argument(flag, help=text, **details)  # type: ignore[arg-type]

    add("--sheet", "a workbook's sheet, by name or number", metavar="NAME")
    add("--table", "one of several tables, from 1; 0 reads them as one", type=int, metavar="N")
    add("--encoding", "such as utf-8 or cp1252", metavar="NAME")
    add("--separator", "what parts the cells", choices=get_args(Separator))
    add("--header-line", "the line that names the columns", type=int, metavar="N")
    add(
        "--no-header",
        "the first row is data",
        action="store_const",
        const=0,
        dest=_PREFIX + "header_line",
    )
    add("--names", "column names, for a file with no header", type=_names, metavar="A,B,C")
    add("--decimal", "the decimal mark: with point, 1,419 is 1419", choices=get_args(Decimal))
    add("--date-order", "with dmy, 03/04/2020 is in April", choices=get_args(DateOrder))
    add("--totals", "what to do with rows that look like totals", choices=("keep", "drop"))
    add("--arrangement", "what a block of bare numbers is", choices=("list", "table"))
    add("--any-kind", "read it even if it looks like another command's table", action="store_true")


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def table_from(path: Path | str, args: argparse.Namespace, progress: Progress) -> Table:
    given = {field.name: getattr(args, _PREFIX + field.name) for field in fields(ReadOptions)}
    options = ReadOptions(**{name: value for name, value in given.items() if value is not None})
    return read_table(path, options, progress)


def refuse_other_kinds(
    table: Table, wanted: Collection[str], args: argparse.Namespace, progress: Progress
) -> None:
    """`wanted` are keys of the kinds that the command reads. Skip it if the user names columns."""
    if not args.read_any_kind and (problem := wrong_kind(table, wanted, progress)):
        cure = Cure("Read it here all the same", option=("--any-kind",))
        raise InputError.of(replace(problem, cures=(cure,)))
