"""The `wearout` command. Qt is loaded only by the commands that need it."""

import sys

from core.commands.dispatch import COMMANDS, overview, run_command


def main() -> int:
    return run(sys.argv[1:])


def run(arguments: list[str]) -> int:
    if arguments and arguments[0] in COMMANDS:
        return run_command(arguments)
    print(overview(COMMANDS))
    return 0
