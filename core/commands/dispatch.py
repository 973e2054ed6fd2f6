"""Parses a command line and runs the command it names."""

import argparse
import importlib
import logging
import sys
from collections.abc import Mapping, Sequence
from typing import NoReturn

from core.areas import AS_SHOWN
from core.commands.output import print_output, print_refusal, terminal_progress
from core.errors import InputError
from core.version import VERSION

Commands = Mapping[str, tuple[str, str]]
"""Name to (module, summary). A module has `add_arguments(parser)` and `run(args, progress)`."""

COMMANDS: Commands = {
    name: (f"core.commands.{name}", summary)
    for area in AS_SHOWN
    for name, summary in area.commands.items()
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See “{self.prog} --help”.", code="bad-option")


def overview(commands: Commands) -> str:
    lines = [f"  {name:<10} {summary}" for name, (_, summary) in commands.items()]
    return "\n".join(
        [
            f"Wearout {VERSION}\n",
            "usage: wearout [FILE]           open the window, on a table or a project",
            "       wearout --example NAME   open the window on an example",
            "       wearout COMMAND ...      see wearout COMMAND --help\n",
            *lines,
        ]
    )


def run_command(arguments: Sequence[str], commands: Commands = COMMANDS) -> int:
    """Run the command named first. Refused input gives exit code 2, a fault of ours 1."""
    name, rest = arguments[0], list(arguments[1:])
    try:
        module = importlib.import_module(commands[name][0])
        parser = _Parser(prog=f"wearout {name}", description=commands[name][1], allow_abbrev=False)
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        module.add_arguments(parser)
        # Taken out first, so that it may stand on either side of a sub-command.
        args = parser.parse_args([word for word in rest if word != "--json"])
        args.json = "--json" in rest
        progress = terminal_progress()
        output = module.run(args, progress)
        progress(1.0)
        print_output(output, args.json)
        return int(output.exit_code)
    except InputError as refusal:
        print_refusal(refusal.problem, "--json" in rest)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 1
    except Exception as fault:
        logging.getLogger(__name__).exception("wearout %s failed", name)
        print(f"wearout: unexpected error, written to the log: {fault!r}", file=sys.stderr)
        return 1
