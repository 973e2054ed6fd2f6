"""What the user feels: frames a second, stalls of the event loop, memory and cancelling.

Each part has a process of its own, started as the program starts. A stall is the longest gap
between the beats of a 2 ms timer. A cancel lasts until every worker thread has ended.
"""

import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer

from gui.application import start_qt
from tests.benchmarks.measuring import chosen, peak_megabytes, print_figure
from tests.driver import Driver

DRAG_SECONDS = 3
MOUSE_MS = 8
CANCEL_AT = (0.05, 0.2, 0.35, 0.5, 0.65, 0.8)
"""Shares of the time that the whole work took."""


def watch(start, finished):
    """Runs the real event loop from `start` until `finished`: (seconds, longest stall in ms)."""
    loop, beats = QEventLoop(), [time.perf_counter()]
    heart = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    ended = 0

    def beat():
        nonlocal ended
        beats.append(time.perf_counter())
        # A few beats more, so that the painting of the result counts too.
        ended = ended + 1 if finished() else 0
        if ended > 3 or beats[-1] - beats[0] > 300:
            loop.quit()

    heart.timeout.connect(beat)
    heart.start()
    start()
    loop.exec()
    heart.stop()
    assert ended, "the work never finished"
    stall = max(later - earlier for earlier, later in pairwise(beats))
    return beats[-1] - beats[0], 1000 * stall


def watch_jobs(driver, start):
    return watch(start, lambda: driver.window.jobs.idle)


def print_cancel(driver, what, start, seconds):
    """The slowest of several cancels, spread over work that takes `seconds`."""
    jobs, waits = driver.window.jobs, []
    for share in CANCEL_AT:
        start()
        due = time.perf_counter() + share * seconds
        watch(tuple, lambda due=due: time.perf_counter() > due)
        if not jobs.idle:
            waits.append(watch_jobs(driver, jobs.abandon_all)[0])
        driver.settle()
    assert len(waits) >= len(CANCEL_AT) / 2, "the work ended before it could be cancelled"
    print_figure(f"Cancel, {what}", 1000 * max(waits), "ms", most=200)


def frames_a_second(driver, name, canvas, result):
    """A frame is a new `result()` that is painted, in one sweep of the slider."""
    slider, painted, paint = driver.find(f"{name}_slider"), [], canvas.paintEvent
    first, span = slider.value(), slider.maximum() - slider.minimum()
    before = driver.document.project

    def count(event):
        paint(event)
        if not painted or painted[-1] is not result():
            painted.append(result())

    def share():
        return (time.perf_counter() - began) / DRAG_SECONDS

    mouse = QTimer(interval=MOUSE_MS, timerType=Qt.TimerType.PreciseTimer)
    mouse.timeout.connect(lambda: slider.setValue(round(first + span * 0.6 * (share() - 0.4))))
    canvas.paintEvent = count
    slider.setSliderDown(True)
    began = time.perf_counter()
    seconds, _ = watch(mouse.start, lambda: share() > 1)
    mouse.stop()
    canvas.paintEvent = paint
    slider.setSliderDown(False)
    driver.document.edit("putting the prior back", before)
    driver.settle()
    return len(painted) / seconds


def drags(title, result, driver, _):
    tab = driver.example("barrels-2020", title)
    driver.click("Prior")
    canvas = tab.views.currentWidget().plots[1].canvas
    drag = partial(frames_a_second, driver, canvas=canvas, result=partial(result, tab))
    print_figure(f"Dragging the rated life, {title}", drag("rated_life"), "fps", 30)
    slowest = min(map(drag, ("shape_alpha", "shape_rate", "scale_alpha", "scale_rate")))
    print_figure(f"Dragging the slowest of the prior's sliders, {title}", slowest, "fps", 30)


def long_run(method, driver, _):
    tab = driver.example("barrels-2020", "Sampler")
    driver.choose("method", method)
    driver.type("draws", "5000000")
    start, what = driver.find("Start").click, f"5,000,000 {method} draws"
    seconds, stall = watch_jobs(driver, start)
    assert tab.runner.sample.draws.total == 5_000_000
    assert tab.runner.sample.verdict.passed
    print_figure(f"Start to verdict, {what}", 1000 * seconds, "ms")
    print_figure(f"Longest stall, {what}", stall, "ms", most=100)
    print_figure(f"Peak memory, {what}", peak_megabytes(), "MB", most=700)
    print_cancel(driver, what, start, seconds)


def importing(driver, folder):
    from tests.benchmarks.importing import plain

    plain(path := folder / "tubes.csv", 1_000_000)
    tab, what = driver.tab("Data"), "importing 1,000,000 rows in the Data tab"
    seconds, stall = watch_jobs(driver, partial(tab.open_file, path))
    assert "1,000,000" in tab.answer.text(), tab.answer.text()
    print_figure(f"Start to answer, {what}", 1000 * seconds, "ms")
    print_figure(f"Longest stall, {what}", stall, "ms", most=100)

    cells, frames = tab.table.cells, 100
    bar, began = cells.verticalScrollBar(), time.perf_counter()
    for frame in range(1, frames + 1):
        bar.setValue(bar.maximum() * frame // frames)
        driver.app.processEvents()
    assert cells.rowAt(0) > 999_900
    print_figure("Scrolling through those rows", frames / (time.perf_counter() - began), "fps", 30)

    def again():
        driver.document.open(type(driver.document.project)())
        tab.open_file(path)

    print_cancel(driver, what, again, seconds)


def report(driver, folder):
    from gui.report import dialog

    path, what = folder / "report.pdf", "a PDF report of the barrels"
    dialog.ask_save_path = lambda *_: path

    def ask():
        for earlier in driver.window.findChildren(dialog.ReportDialog):
            earlier.reject()
        driver.example("barrels")
        driver.document.change("length", dialog.ReportSettings, full=True)
        driver.click("Report…")
        return driver.find("Save PDF…").click

    seconds, stall = watch_jobs(driver, ask())
    assert path.read_bytes().startswith(b"%PDF")
    print_figure(f"Start to file, {what}", 1000 * seconds, "ms")
    print_figure(f"Longest stall, {what}", stall, "ms", most=100)
    print_cancel(driver, what, lambda: ask()(), watch_jobs(driver, ask())[0])


def cancel_tab(driver, what, title, projects, view=None):
    """Each of `projects()` must be new, so that no kept result serves it."""
    tab = driver.open(projects(), title)

    def open_another(project):
        driver.document.open(project)
        if view:
            tab.open_view(view)

    if view:
        driver.view(view)
    seconds, _ = watch_jobs(driver, partial(open_another, projects()))
    assert tab.answer.text()
    print_cancel(driver, what, lambda: open_another(projects()), seconds)


def forecast(driver, _):
    from tests.benchmarks.fleet_forecast import fleet_project

    projects = partial(fleet_project, 10_000)
    cancel_tab(driver, "a 30-year forecast of 10,000 units", "Fleet", projects, "Forecast")


def engines(driver, _):
    from core.engines.settings import EngineSettings
    from core.engines.source import with_engine_log
    from core.engines.synthetic import synthetic_fleet
    from core.project.project import Project
    from core.tables.table import Table

    table = synthetic_fleet(250, 4000)
    project = with_engine_log(Project(), table).changing(EngineSettings, training="all")
    (key,) = project.tables

    def projects():
        return project.with_table(key, Table(table.columns))

    cancel_tab(driver, "the engine model on 1,000,000 flights", "Engines", projects)


PARTS = {
    "likelihood": partial(drags, "Likelihood", lambda tab: tab.views.currentWidget().page),
    "sampler": partial(drags, "Sampler", lambda tab: tab._basis),
    "fleet": partial(drags, "Fleet", lambda tab: tab.page),
    "metropolis": partial(long_run, "Metropolis"),
    "nuts": partial(long_run, "NUTS"),
    "importing": importing,
    "report": report,
    "forecast": forecast,
    "engines": engines,
}


def main():
    names = chosen(PARTS)
    if len(names) > 1:
        codes = [subprocess.call([sys.executable, "-m", __spec__.name, name]) for name in names]
        sys.exit(any(codes))
    start_qt()
    driver = Driver()
    with tempfile.TemporaryDirectory() as folder:
        try:
            PARTS[names[0]](driver, Path(folder))
        finally:
            driver.close()


if __name__ == "__main__":
    main()
