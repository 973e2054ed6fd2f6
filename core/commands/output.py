"""What a command hands back, and how it is printed."""

import json
import math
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
    """`data` is printed under --json and `text` otherwise; `problems` go to stderr."""

    data: dict[str, Any]
    text: Sequence[str | ResultTable]
    problems: Sequence[Problem] = ()
    exit_code: int = 0


def print_output(output: Output, as_json: bool) -> None:
    for problem in output.problems:
        print(f"{problem.severity}: {problem.message}", file=sys.stderr)
    if as_json:
        print(json.dumps(_plain(output.data), allow_nan=False))
    else:
        parts = (part if isinstance(part, str) else part.as_text() for part in output.text)
        print("\n\n".join(parts).replace("\u00a0", " "))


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
