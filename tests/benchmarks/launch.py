"""From starting the built program to a painted answer, watched from outside.

Each launch has a new, empty home, so it is a first launch: nothing is cached but what was shipped.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

from tests.benchmarks.measuring import ROOT, print_ratio, print_ratio_heading

PROGRAM = ROOT / "dist" / "Wearout" / ("wearout.exe" if os.name == "nt" else "wearout")
LINE = "first answer painted"
IMPORTS = f"import PySide6.QtWidgets, pyqtgraph, pandas, scipy, numba; print({LINE!r}, flush=True)"


def seconds_to_line(command):
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "WEAROUT_HOME": home, "WEAROUT_TRACE_LAUNCH": "1"}
        environment.pop("WEAROUT_KERNEL_CACHE", None)
        began = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment, text=True) as child:
            patience = threading.Timer(120, child.kill)
            patience.start()
            seen = any(line.strip() == LINE for line in child.stdout)
            took = time.perf_counter() - began
            patience.cancel()
            child.kill()
        assert seen, f"{command[0]} never printed “{LINE}”"
        assert not any(Path(home).rglob("*.bin")), "the program had to compile a kernel"
    return took


def main():
    if not PROGRAM.exists():
        print("Not measured. Build the program first: python packaging/bootstrap.py build")
        return
    commands = [PROGRAM, "--example", "barrels-2020"], [sys.executable, "-c", IMPORTS]
    pairs = [[seconds_to_line(command) for command in commands] for _ in range(7)]
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    print_ratio_heading()
    print_ratio("First launch to a fitted example", ours, theirs, "imports", ours / theirs, most=2)


if __name__ == "__main__":
    main()
