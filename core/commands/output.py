"""What a command hands back, and how it is printed."""

import json
import math
import shlex
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.errors import Problem
from core.progress import Progress
from core.results import ResultTable


@dataclass(frozen=True)
class Output:
    """`data` is printed under --json and `text` otherwise; `problems` join both."""

    data: dict[str, Any]
    text: Sequence[str | ResultTable]
    problems: Sequence[Problem] = ()
    exit_code: int = 0


def print_output(output: Output, as_json: bool) -> None:
    for problem in output.problems:
        print(f"{problem.severity}: {_with_options(problem)}", file=sys.stderr)
    if as_json:
        _print_json(output.data, output.problems)
    else:
        parts = (part if isinstance(part, str) else part.as_text() for part in output.text)
        print("\n\n".join(parts).replace("\u00a0", " "))


def print_refusal(problem: Problem, as_json: bool = False) -> None:
    print(f"wearout: {_with_options(problem)}", file=sys.stderr)
    if as_json:
        _print_json({}, [problem])


def _with_options(problem: Problem) -> str:
    """The message, and on the same line what to add to the command, ready to paste."""
    typed = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    options = (f"[{cure.label}: {typed(cure.option)}]" for cure in problem.cures if cure.option)
    return " ".join([problem.message, *options])


def _print_json(data: dict[str, Any], problems: Sequence[Problem]) -> None:
    found = [
        {
            "code": problem.code,
            "severity": problem.severity,
            "message": problem.message,
            "row": None if problem.row is None else problem.row + 1,
            "column": problem.column,
            "cures": [{"label": cure.label, "option": cure.option} for cure in problem.cures],
        }
        for problem in problems
    ]
    print(json.dumps(_plain(data | {"problems": found}), allow_nan=False))


def _plain(value: Any) -> Any:
    """JSON has no NaN or infinity: both become null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def terminal_progress() -> Progress:
    """Shows the share done on one line of stderr, if a person is watching."""

    def show(fraction: float, text: str) -> None:
        line = f"{fraction:4.0%} {text}" if fraction < 1 else ""
        print(f"{line[:70]:70}", end="\r", file=sys.stderr, flush=True)

    return Progress(show if sys.stderr.isatty() else None)
