"""The `wearout` command. Qt is loaded only by the commands that need it."""

import io
import logging
import logging.handlers
import os
import sys
from pathlib import Path

# Our matrices are small, and idle BLAS threads spin on the cores that the samplers need.
# It is read when NumPy loads, so it comes before the imports that load it.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from core.commands import dispatch
from core.errors import InputError
from core.folders import user_folder
from core.version import VERSION

COMMANDS = {
    **dispatch.COMMANDS,
    "report": ("gui.report.command", "recompute a saved project into a PDF or xlsx report"),
    "self-test": ("gui.self_test", "run every kernel, tab and export against known answers"),
}


def main() -> int:
    _prepare_streams()
    _start_log()
    return run(sys.argv[1:])


def run(arguments: list[str]) -> int:
    if arguments and arguments[0] in COMMANDS:
        return dispatch.run_command(arguments, COMMANDS)
    if arguments in (["-h"], ["--help"], ["--version"]):
        print(f"Wearout {VERSION}" if arguments == ["--version"] else dispatch.overview(COMMANDS))
        return 0
    try:
        paths, example = _window_arguments(arguments)
        from gui.application import run_window

        return run_window(paths, example)
    except InputError as refusal:
        print(f"wearout: {refusal}", file=sys.stderr)
        return 2


def _window_arguments(arguments: list[str]) -> tuple[list[Path], str | None]:
    if arguments[:1] == ["--example"]:
        from core.examples import EXAMPLES

        if len(arguments) != 2 or arguments[1] not in EXAMPLES:
            raise InputError(f"--example takes one of: {', '.join(EXAMPLES)}.", code="bad-option")
        return [], arguments[1]
    for word in arguments:
        if not os.path.isfile(word):  # noqa: PTH113 - Path.is_file raises on an overlong name
            raise InputError(
                f"“{word}” is neither a command nor a file. See “wearout --help”.",
                code="bad-option",
            )
    return [Path(word) for word in arguments], None


def _prepare_streams() -> None:
    """A windowed build has no streams, and a legacy console cannot print every symbol."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


def _start_log() -> None:
    handler: logging.Handler = logging.NullHandler()
    if folder := user_folder("log"):
        handler = logging.handlers.RotatingFileHandler(
            folder / "wearout.log", maxBytes=2**20, backupCount=2, encoding="utf-8", delay=True
        )
    layout = f"%(asctime)s {VERSION} %(levelname)s %(name)s: %(message)s"
    logging.basicConfig(format=layout, handlers=[handler])
    logging.captureWarnings(True)
    logging.raiseExceptions = False
