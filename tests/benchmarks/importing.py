"""Time, memory and the longest hold on the GIL while large files are read.

    python -m tests.benchmarks importing[:CASE,CASE]

Each file is read in a process of its own, so that its peak memory is its own.
"""

import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from core.progress import Progress
from core.tables.reading import read_table
from tests.benchmarks.measuring import peak_megabytes

STATES = ("cracked", "uncracked", "uncracked")


def _log(rows):
    ages = np.random.default_rng(1).uniform(1, 9000, rows).round(1).tolist()
    for n, age in enumerate(ages):
        yield f"T{n}", 2000 + n % 20, 1 + n % 12, 1 + n % 28, age, STATES[n % 3]


def plain(path, rows):
    with path.open("w", encoding="utf-8") as file:
        file.write("tube,date,efc,status\n")
        file.writelines(f"{t},{y}-{m:02}-{d:02},{a},{s}\n" for t, y, m, d, a, s in _log(rows))


def german(path, rows):
    with path.open("w", encoding="cp1252") as file:
        file.write("Prüfbericht\n\nRohr;Datum;EFC;Zustand\n")
        for t, y, m, d, age, s in _log(rows):
            spelled = f"{age:,}".translate(str.maketrans(",.", ".,"))
            file.write(f'"{t}";{d:02}.{m:02}.{y};{spelled};"{s}"\n')


def wide(path, rows):
    block = np.random.default_rng(1).uniform(1, 9000, (10_000, 50))
    text = "".join(",".join(f"{value:.3f}" for value in row) + "\n" for row in block)
    with path.open("w", encoding="utf-8") as file:
        file.write(",".join(f"sensor_{n}" for n in range(50)) + "\n")
        file.writelines([text] * (rows // len(block)))


def xlsx(path, rows):
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["tube", "efc", "status"])
        for n, (*_, age, status) in enumerate(_log(rows), 1):
            sheet.write_row(n, 0, [n, age, status])


CASES = {
    "quarter": (plain, 250_000),
    "plain": (plain, 1_000_000),
    "german": (german, 1_000_000),
    "wide": (wide, 1_000_000),
    "xlsx": (xlsx, 1_000_000),
}


class _Watched(Progress):
    """Measures in processor time, which other programs on the machine do not stretch."""

    last, longest = None, 0.0

    def check(self):
        now = time.thread_time()
        self.longest, self.last = max(self.longest, now - (self.last or now)), now


def measure(path):
    progress, tables, held = _Watched(), [], 0.0
    worker = threading.Thread(target=lambda: tables.append(read_table(path, progress=progress)))
    started, processor = time.perf_counter(), time.process_time()
    worker.start()
    while worker.is_alive():
        before = time.process_time()
        time.sleep(0.005)
        held = max(held, time.process_time() - before)
    print(
        f"{len(tables[0]):,} x {len(tables[0].columns)}, {path.stat().st_size / 1e6:.0f} MB: "
        f"{time.perf_counter() - started:.1f} s ({time.process_time() - processor:.1f} s of "
        f"processor), peak {peak_megabytes():.0f} MB, another thread waited {1000 * held:.0f} ms "
        f"at most, progress every {1000 * progress.longest:.0f} ms at most"
    )


def main():
    if sys.argv[1:2] == ["--file"]:
        return measure(Path(sys.argv[2]))
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or CASES:
            write, rows = CASES[name]
            write(path := Path(folder) / name, rows)
            print(f"{name:8}", end="", flush=True)
            subprocess.run([sys.executable, "-m", __spec__.name, "--file", path], check=True)
            path.unlink()


if __name__ == "__main__":
    main()
