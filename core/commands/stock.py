"""wearout stock: the best stock list, from a table of demand rates, lead times and prices."""

import argparse

from core.commands.options.depot_options import (
    add_file_options,
    add_stock_options,
    project_of,
    stock_output,
    with_options,
)
from core.commands.output import Output
from core.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stock_options(parser)
    add_file_options(parser, "parts")


def run(args: argparse.Namespace, progress: Progress) -> Output:
    return stock_output(with_options(project_of(args, "parts", progress), args), args.out, progress)
