"""From a file of work orders to a stock list, and the example's budget slider.

Each size runs the `depot` command in its own process, with its back-test and every part's life.
"""

import contextlib
import io
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.measuring import chosen, peak_megabytes, print_figure


def write_files(folder, orders, parts, assets=500, days=3650):
    """Synthetic: ten years of replacements. One part in ten wears out."""
    import pandas as pd

    random = np.random.default_rng(0)
    share = random.lognormal(0, 1.2, parts)
    counts, wearing = random.multinomial(orders, share / share.sum()), np.arange(parts) % 10 == 0
    part = np.repeat(np.arange(parts), counts)
    asset, day = random.integers(0, assets, orders), random.integers(0, days, orders)
    for worn in np.flatnonzero(wearing):
        ends = np.cumsum(random.weibull(3, (assets, 2 + 2 * counts[worn] // assets)), axis=1)
        first = np.argsort(ends, axis=None)[: counts[worn]]
        asset[part == worn] = first // ends.shape[1]
        day[part == worn] = (days - 1) * ends.flat[first] / ends.flat[first].max(initial=0.1)
    names, price = (
        np.char.add("PN-", np.arange(parts).astype(str)),
        random.lognormal(5, 1.3, parts).round(2),
    )
    log = {
        "Date": np.datetime64("2015-01-01") + day,
        "Asset": np.char.add("T", asset.astype(str)),
        "Part": names[part],
        "Reason": np.where(random.random(orders) < 0.2, "planned", "failure"),
        "Cost": price[part],
    }
    pd.DataFrame(log).sort_values("Date").to_csv(folder / "orders.csv", index=False)
    listed = {"Part": names, "Price": price, "Lead days": random.integers(7, 180, parts)}
    pd.DataFrame(listed).to_csv(folder / "parts.csv", index=False)
    return round(counts @ price / days * 110)


def run_once(folder, budget):
    from gui.launcher import run

    words = ["depot", f"{folder}/orders.csv", "--prices", f"{folder}/parts.csv", "--budget", budget]
    with (
        contextlib.redirect_stdout(printed := io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        assert run([*words, "--json"]) == 0
    answer = json.loads(printed.getvalue())
    assert 0.999 * float(budget) < answer["cost"] <= float(budget)
    assert "search-cut-short" not in [problem["code"] for problem in answer["problems"]]
    print(time.process_time(), peak_megabytes())


def sizes():
    seconds = []
    for orders, parts in ((100_000, 500), (1_000_000, 5000)):
        with tempfile.TemporaryDirectory() as folder:
            budget, began = write_files(Path(folder), orders, parts), time.perf_counter()
            code = f"from {__spec__.name} import run_once; run_once({folder!r}, '{budget}')"
            used, peak = map(float, subprocess.check_output([sys.executable, "-c", code]).split())
        seconds.append(used)
        what = f"{orders:,} orders for {parts:,} parts"
        print_figure(f"{what}, elapsed", 1000 * (time.perf_counter() - began), "ms", most=20_000)
        print_figure(f"{what}, processor time", 1000 * used, "ms")
        print_figure(f"{what}, peak memory", peak, "MB", most=2000)
    print_figure(
        "Processor time of the larger, of the smaller's",
        100 * seconds[1] / seconds[0],
        "%",
        most=1200,
    )


def slider():
    from gui.application import start_qt
    from tests.benchmarks.window import frames_a_second
    from tests.driver import Driver

    start_qt()
    driver = Driver()
    tab = driver.example("depot")
    canvas = tab.views.currentWidget().plots[0].canvas
    print_figure(
        "Dragging the budget",
        frames_a_second(driver, "budget", canvas, lambda: tab.page),
        "fps",
        30,
    )
    driver.close()


if __name__ == "__main__":
    for name in chosen(parts := {"sizes": sizes, "slider": slider}):
        parts[name]()
