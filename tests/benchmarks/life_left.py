"""Life left: time and memory to learn, accuracy on C-MAPSS, and coverage on other fleets."""

import gzip
import os
import tempfile
import time
from pathlib import Path

import numpy as np

from core.engines.fitting.model import Noise
from core.engines.remaining.calibration import HIGH, LOW
from core.engines.remaining.learning import learn, validation
from core.engines.remaining.outlook import learnt_outlook
from core.engines.remaining.projection import drift_line
from core.engines.remaining.study import learn_life_left, life_left
from core.tables.reading import read_table
from tests.benchmarks.measuring import chosen, peak_megabytes, print_figure
from tests.core.engines.fleets import autoregressive, worn

CAP = 125


def turbofan_tables(folder, name):
    """The histories, the running engines, and their true cycles left."""
    tables = []
    for kind in ("train", "test", "RUL"):
        path = next(Path(folder).glob(f"{kind}_{name}.csv*"))
        with tempfile.TemporaryDirectory() as scratch:
            plain = Path(scratch) / f"{kind}_{name}.csv"
            data = path.read_bytes()
            plain.write_bytes(gzip.decompress(data) if path.suffix == ".gz" else data)
            tables.append(read_table(plain))
    return *tables[:2], tables[2].numbers("RUL")


def scored(outlook, left, cap):
    """The RMSE against the capped truth, and the intervals' coverage and mean width."""
    rmse = np.sqrt(np.mean((outlook.estimates(cap) - np.minimum(left, cap)) ** 2))
    held = (outlook.low <= left) & (left <= outlook.high)
    return rmse, held.mean(), np.mean(outlook.high - outlook.low)


def turbofans():
    if not (folder := os.environ.get("WEAROUT_REFERENCE_DATA")):
        print("C-MAPSS is skipped: WEAROUT_REFERENCE_DATA is unset.")
        return
    for name in ("FD001", "FD002"):
        histories, running, left = turbofan_tables(Path(folder) / "rul", name)
        began, busy = time.perf_counter(), time.process_time()
        model = learn_life_left(histories, running)
        seconds, busy = time.perf_counter() - began, time.process_time() - busy
        print_figure(
            f"{name}: learning ({busy:.2f} s of processor)", 1000 * seconds, "ms", most=5000
        )
        print_figure(f"{name}: peak memory of the process", peak_megabytes(), "MB", most=1000)
        for title, figures in (
            ("cross-validated", validation(model, CAP).figures()),
            ("test engines", scored(life_left(model, running).outlook, left, CAP)),
        ):
            print("  {}: RMSE {:.2f}, coverage {:.1%}, width {:.1f}".format(title, *figures))


def fleets(repeats=10):
    print(f"Coverage of 90 % intervals on 100 running synthetic engines: mean (least) of {repeats}")
    for title, options in (
        ("continuous conditions", {}),
        ("three regimes", {"conditions": "regimes"}),
        ("15 % of readings missing", {"missing": 0.15}),
        ("lives of 20 cycles", {"life": 20}),
        ("no sensor shows wear", {"wear": 0}),
    ):
        cells = []
        for histories in (4, 12, 40):
            held = []
            for seed in range(repeats):
                model = learn(worn(seed, histories, **options)[0])
                running, left = worn(100 + seed, 100, running=True, **options)
                held.append(scored(learnt_outlook(model, running)[0], left, CAP)[1])
            cells.append(f"{histories} histories {np.mean(held):.0%} ({min(held):.0%})")
        print(f"  {title}: {', '.join(cells)}", flush=True)


def projections(repeats=500):
    print("A drift of 6 sigmas over 100 rows, projected to 10: how often the 90 % interval held")
    time, random = np.arange(200.0), np.random.default_rng(0)
    grown = np.maximum(time - 99, 0) / 100
    for title, memory, power in (("steady", 0, 1), ("steady", 0.6, 1), ("speeding up", 0, 2)):
        truth, outcomes = 100 * ((10 / 6) ** (1 / power) - 1), []
        for noise in autoregressive(random, (repeats, 260), memory):
            degrees = 6 * grown**power + noise[60:] - noise[:60].mean()
            times = drift_line(time, degrees, 1.0, Noise(1.0, memory), 60).times_to(10)
            outcomes.append((times[LOW] <= truth <= times[HIGH], truth < times[LOW]))
        held, early = np.mean(outcomes, axis=0)
        print(f"  {title}, autocorrelation {memory}: {held:.0%}; margin came sooner in {early:.0%}")


if __name__ == "__main__":
    parts = {"turbofans": turbofans, "fleets": fleets, "projections": projections}
    for part in chosen(parts):
        parts[part]()
