"""Clocks, memory and the printed tables. The peers' environment imports this too."""

import math
import os
import platform
import re
import statistics
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def timed(work, repeats):
    """The median seconds by the wall clock, and the last result."""
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds), result


def _system_says(file, key):
    """Linux only."""
    text = Path(file).read_text(encoding="utf-8") if Path(file).exists() else ""
    found = re.search(rf"^{key}\s*:\s*(.*)", text, re.MULTILINE)
    return found[1] if found else None


def peak_megabytes():
    """Of this whole process so far, or NaN where the system does not say."""
    peak = _system_says("/proc/self/status", "VmHWM")
    return int(peak.split()[0]) * 1024 / 1e6 if peak else math.nan


def hardware():
    from core.processor import supported_levels

    name = _system_says("/proc/cpuinfo", "model name") or platform.processor()
    memory = _system_says("/proc/meminfo", "MemTotal")
    return ", ".join(
        [
            f"{name} ({supported_levels()[0]})",
            f"{os.cpu_count()} cores",
            *([f"{int(memory.split()[0]) / 2**20:.0f} GiB"] if memory else []),
            f"{platform.system()} {platform.machine()}",
            f"Python {platform.python_version()}",
        ]
    )


def duration(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def _against(value, least, most, unit):
    if least is None and most is None:
        return ""
    reach = f"at most {most:g}{unit}" if least is None else f"at least {least:g}{unit}"
    return reach if (value <= most if least is None else value >= least) else f"{reach}: SHORT"


def _print_ratio_line(work, ours, theirs, peer, ratio, reach):
    print(f"{work:52}{ours:>12}{theirs:>12}  {peer:20}{ratio:>7}  {reach}".rstrip(), flush=True)


def print_ratio_heading():
    _print_ratio_line("Work", "Ours", "Theirs", "", "Ratio", "Reach")


def print_ratio(work, ours, theirs, peer, ratio, least=None, most=None, spell=duration):
    reach = _against(ratio, least, most, "")
    _print_ratio_line(work, spell(ours), spell(theirs), peer, f"{ratio:.2f}", reach)


def print_figure(what, value, unit, least=None, most=None):
    reach = _against(value, least, most, f" {unit}")
    print(f"{what:66}{value:7.0f} {unit:4} {reach}".rstrip(), flush=True)


def chosen(parts):
    """The parts named on the command line, or all of them."""
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"There is no part {', '.join(unknown)}. Choose from {', '.join(parts)}.")
    return sys.argv[1:] or list(parts)
