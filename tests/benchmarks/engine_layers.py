"""A million synthetic rows by 45 candidates: seconds, peak memory, and panning past a spike."""

import time

import numpy as np

from core.engines import source
from core.engines.analysis import analyse_engines
from core.engines.settings import EngineSettings
from core.engines.synthetic import Fault, synthetic_fleet
from core.project.project import Project
from gui.application import start_qt
from gui.plots.figure import Line
from tests.benchmarks.measuring import peak_megabytes, timed
from tests.driver import Driver

ROWS, FRAMES = 1_000_000, 40


def time_layers(table, settings):
    seconds, analysis = timed(lambda: analyse_engines(table, settings), 1)
    print(f"  three layers, alarms and watch list: {seconds:.2f} s, peak {peak_megabytes():.0f} MB")
    print(f"  {analysis.sentence}")


def draws_spike(plot, spike):
    """Whether a thinned line on the screen, not the spike's own marker, still reaches it."""
    for drawn in plot._drawn:
        if isinstance(drawn.layer, Line):
            x, y = drawn.item.getData()
            if ((x == spike.flight) & (y > 0.6 * spike.degrees)).any():
                return True
    return False


def time_panning(driver, project, spike, flights):
    driver.open(project, "Engines")
    for title, place in (("Watch list", 1), ("Model", 3)):
        plot = driver.view(title).plots[place]
        walls, busy, kept = [], [], 0
        for shift in np.linspace(-0.2, 0.2, FRAMES):
            start, processor = time.perf_counter(), time.thread_time()
            centre = spike.flight + shift * flights
            plot.box.setXRange(centre - 0.4 * flights, centre + 0.4 * flights, padding=0)
            plot.box.sigRangeChangedManually.emit([True, False])
            # The scene reports its change in one round of events, and is painted in the next.
            driver.app.processEvents()
            driver.app.processEvents()
            walls.append(1000 * (time.perf_counter() - start))
            busy.append(1000 * (time.thread_time() - processor))
            kept += draws_spike(plot, spike) if title == "Model" else 0
        print(
            f"  panning {title}: {np.median(walls):.0f} ms a frame, worst {max(walls):.0f} "
            f"({np.median(busy):.0f} ms of processor)"
        )
    print(f"  spike drawn in {kept} of {FRAMES} frames; peak memory {peak_megabytes():.0f} MB")


def main():
    start_qt()
    small = source.with_engine_log(Project(), synthetic_fleet())
    source.engine_analysis(small)
    driver = Driver()
    for engines in (250, 1):
        flights = ROWS // engines
        drift = Fault("E17", int(0.7 * flights), 12.0) if engines > 1 else None
        spike = Fault("E01", flights // 2 + 11, 30.0)
        table = synthetic_fleet(engines, flights, drift=drift, spike=spike)
        project = source.with_engine_log(Project(), table)
        print(f"{len(table):,} rows of {engines} engines, 45 candidates, trained on all rows")
        time_layers(table, project.changing(EngineSettings, training="all").get(EngineSettings))
        time_panning(driver, project, spike, flights)
        # Lets go of this table before the next is made.
        for rule in ("all", "first"):
            driver.open(small.changing(EngineSettings, training=rule), "Engines")
        del table, project
    driver.close()


if __name__ == "__main__":
    main()
