"""Times Wearout beside its peers, and runs the other long measurements by name.

usage: python packaging/bootstrap.py benchmark [NAME[:PART,PART] ...]

With no name it runs the first three. The exit code is 1 if two answers disagree or a
measurement fails. A figure that is short of its reach is marked, and is no failure.
"""

import os
import shutil
import subprocess
import sys
import tempfile

from core.folders import user_folder
from tests.benchmarks.measuring import ROOT, hardware

BENCHMARKS = {
    "ratios": "samplers, fits, contours and diagnostics beside the peers",
    "launch": "the built program's first launch, beside importing its libraries",
    "window": "frames a second, stalls, memory and cancelling",
    "fleet_forecast": "the default forecast, and each Fleet view for 10,000 units over 30 years",
    "engine_layers": "the engine model on 1,000,000 flights",
    "engine_alarms": "false alarms in sound engines, and the delay in finding a drift",
    "life_left": "the time to learn life left, its error, and how often its intervals hold",
    "stock_list": "a million work orders to a stock list, and the budget slider",
    "stock_promise": "the shortage that stock lists promise, and the shortage that occurs",
    "excavator_back_test": "demand forecasts from real work orders",
    "importing": "reading large files",
    "life_records": "turning 1,000,000 rows into records",
    "coverage": "how often the default forecast holds, at fixed truths",
    "few_failures": "how often B10 and service bounds hold the truth with few failures",
    "back_test": "how often a back-test raises an alarm, and what it costs",
    "compound_lives": "bounds, false calls and fitting times of lives in two parts",
    "clock_bounds": "how often the clock ranking's bounds hold the truth",
    "measured_wear": "how often life left from measured wear holds, and 10,000 units' time",
    "misfit_alarms": "how often the misfit warning is false",
    "random_actions": "a long run of seeded random actions in the window",
}
ON_SCREEN = ("launch", "stock_list", "window", "engine_layers")
ONE_THREAD = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


def screen():
    """What to put before a command, so that it has a display."""
    if sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        return []
    if not shutil.which("xvfb-run"):
        sys.exit("The window needs a display. Install Xvfb, or run this on a desktop.")
    return ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24"]


def run(name, parts):
    """In a new process, with a home of its own but the usual compiled kernels."""
    print(f"\n== {name}: {BENCHMARKS[name]}", flush=True)
    command = [sys.executable, "-m", f"tests.benchmarks.{name}", *parts]
    with tempfile.TemporaryDirectory() as home:
        kernels = f"{user_folder('cache') or home}/kernels"
        own = {"WEAROUT_HOME": home, **dict.fromkeys(ONE_THREAD, "1")}
        environment = {"WEAROUT_KERNEL_CACHE": kernels, **os.environ, **own}
        prefix = screen() if name in ON_SCREEN else []
        return subprocess.call([*prefix, *command], cwd=ROOT, env=environment)


def main():
    asked = [word.partition(":") for word in sys.argv[1:] or list(BENCHMARKS)[:3]]
    if any(name not in BENCHMARKS for name, _, _ in asked):
        print(__doc__, *(f"  {name:16}{what}" for name, what in BENCHMARKS.items()), sep="\n")
        return 2
    print(hardware())
    failed = [name for name, _, parts in asked if run(name, parts.split(",") if parts else [])]
    if failed:
        print(f"\nFailed: {', '.join(failed)}.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
