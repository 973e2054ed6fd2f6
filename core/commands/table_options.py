"""The options that say how a file is to be read."""

import argparse
from pathlib import Path

from core.progress import Progress
from core.tables.options import ReadOptions
from core.tables.reading import read_table
from core.tables.table import Table


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")
    group.add_argument("--names", metavar="A,B,C", help="column names for a file with no header")


def table_from(path: Path | str, args: argparse.Namespace, progress: Progress) -> Table:
    names = tuple(name.strip() for name in args.names.split(",")) if args.names else ()
    return read_table(path, ReadOptions(names=names), progress)
