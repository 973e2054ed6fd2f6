"""`wearout self-test`: known answers, then every tab and export, through the real window."""

import argparse
import logging
import os
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from xml.etree import ElementTree

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QImage
from PySide6.QtWidgets import QApplication

from core.checks import CHECKED, Check, run_checks, validation_page
from core.commands.output import Output
from core.errors import Problem
from core.examples import EXAMPLES, Example
from core.export import save_table
from core.files import write_atomically
from core.jit import compilations
from core.progress import SILENT, Progress
from core.project.project import Project
from core.project.storage import open_project, save_project
from core.tables.reading import read_table
from core.wording import first_sentence
from gui.application import has_display, start_qt
from gui.help.manual import manual_pages
from gui.plots.export import save_figure
from gui.report.content import build_report
from gui.report.writing import write_report
from gui.section import TABS
from gui.window import MainWindow

_PATIENCE_SECONDS = 600


class _Failed(Exception):
    pass


def _require(condition: object, otherwise: str) -> None:
    if not condition:
        raise _Failed(otherwise)


class _Errors(logging.Handler):
    """Collects what the window would only log or show."""

    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.seen: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.seen.append(repr(record.exc_info[1]) if record.exc_info else record.getMessage())


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--hidden", action="store_true", help="do not show the window")
    parser.add_argument("--validation", type=Path, metavar="FILE", help="write the validation page")


def run(args: argparse.Namespace, progress: Progress) -> Output:
    app = start_qt(visible=has_display() and not args.hidden)
    checks: dict[str, list[Check]] = {}
    outcomes: list[tuple[str, str | None]] = []
    for done, area in enumerate(CHECKED):
        progress(0.4 * done / len(CHECKED), f"Checking {area}")
        checks[area] = list(run_checks(area))
        for check in checks[area]:
            wrong = f"{check.ours!r}, where {check.source} gives {check.reference!r}"
            outcomes.append((check.name, None if check.passed else wrong))
    outcomes += _window_outcomes(app, args.hidden, progress)
    if args.validation:
        with write_atomically(args.validation) as file:
            file.write(validation_page(checks).encode())
    failures = [f"{name}: {cause}" for name, cause in outcomes if cause]
    passed = len(outcomes) - len(failures)
    data = {
        "passed": passed,
        "failed": len(failures),
        "failures": failures,
        "platform": app.platformName(),
        "kernels_compiled": compilations.total,
    }
    lines = [f"{'FAILED' if cause else 'ok':6} {name}" for name, cause in outcomes]
    text = ["\n".join(lines), f"self-test: {passed} passed, {len(failures)} failed"]
    return Output(
        data,
        text,
        [Problem(failure, "error", code="self-test-failed") for failure in failures],
        int(bool(failures)),
    )


def _window_outcomes(
    app: QApplication, hidden: bool, progress: Progress
) -> list[tuple[str, str | None]]:
    errors, outcomes = _Errors(), []
    environment, hook = dict(os.environ), sys.excepthook
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        # The user's recent files and autosaves are left alone.
        os.environ["WEAROUT_HOME"] = scratch
        logging.getLogger().addHandler(errors)
        sys.excepthook = lambda _, fault, __: errors.seen.append(repr(fault))
        window = MainWindow()
        window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen, hidden)
        window.resize(1366, 728)
        window.show()
        try:
            steps = list(_steps(app, window, Path(scratch)))
            for done, (name, step) in enumerate(steps):
                progress(0.4 + 0.6 * done / len(steps), name)
                try:
                    step()
                except Exception as fault:
                    errors.seen.append(str(fault) if isinstance(fault, _Failed) else repr(fault))
                outcomes.append((name, "; ".join(errors.seen) or None))
                errors.seen.clear()
        finally:
            window.document.open(Project())
            window.close()
            logging.getLogger().removeHandler(errors)
            sys.excepthook = hook
            os.environ.pop("WEAROUT_HOME")
            os.environ.update(environment)
    return outcomes


def _steps(
    app: QApplication, window: MainWindow, scratch: Path
) -> Iterator[tuple[str, Callable[[], None]]]:
    def settle() -> None:
        deadline, quiet = time.monotonic() + _PATIENCE_SECONDS, 0
        while quiet < 3:
            app.processEvents()
            quiet = quiet + 1 if window.jobs.idle else 0
            _require(time.monotonic() < deadline, "the work never ended")
            time.sleep(0.002)
        _require(not window.messages.problems, window.messages.text())

    def empty_tabs() -> None:
        _require(QFontDatabase.families(), "no font is installed")
        for name in TABS:
            window.show_tab(name)
            settle()
            _require(window.tabs[name].isVisible(), f"the {name} tab did not open")

    def example_tabs(example: Example) -> None:
        window.document.open(example.added_to(Project()))
        for name in example.tour:
            window.show_tab(name)
            settle()
            tab = window.tabs[name]
            _require(tab.answer.text(), f"the {name} tab gave no answer: {tab.messages.text()}")
            first = tab.views.currentIndex()
            for view in (*range(tab.views.count()), first):
                tab.views.setCurrentIndex(view)
                settle()
                _require(not window.grab().isNull(), f"the {name} tab could not be drawn")

    def tour_and_briefing() -> None:
        window.start_tour("barrels")
        settle()
        window.tour.follow()
        _require(window.tour.target, "the tour points at nothing")
        window.toggle_briefing()
        settle()
        slide = window.briefing and window.briefing.slide
        _require(slide and slide.exhibit is not None, "the briefing shows nothing")
        window.end_briefing()

    def manual() -> None:
        for page in manual_pages():
            window.show_help(page)
            _require(window.manual and window.manual.text.toPlainText(), f"“{page}” is empty")

    yield "Every tab opens", empty_tabs
    for example in EXAMPLES.values():
        yield f"Example: {example.title}", lambda example=example: example_tabs(example)  # type: ignore[misc]
    yield "Guided tour and briefing", tour_and_briefing
    yield "Manual", manual
    yield "Project, PDF, xlsx, CSV, PNG and SVG", lambda: _exports(scratch)
    yield "PowerPoint", lambda: _slides(scratch / "a.pptx")


def _slides(path: Path) -> None:
    from gui.briefing.powerpoint import write_powerpoint

    deck = write_powerpoint(EXAMPLES["barrels"].added_to(Project()), path, SILENT)
    _require(not any(slide.fault for slide in deck), "a slide could not be shown")
    with zipfile.ZipFile(path) as package:
        words = "".join(ElementTree.fromstring(package.read("ppt/slides/slide2.xml")).itertext())
        names = package.namelist()
    _require(first_sentence(deck[0].sentence) in words, "the first slide lacks its answer")
    _require(any(name.endswith(".png") for name in names), "the slides have no plot")
    _require(f"ppt/notesSlides/notesSlide{len(deck)}.xml" in names, "the slides lack their notes")


def _exports(scratch: Path) -> None:
    project = Project()
    for key in ("barrels", "frigates", "engines"):
        project = EXAMPLES[key].added_to(project)
    save_project(project, scratch / "a.wearout")
    report = write_report(open_project(scratch / "a.wearout"), scratch / "a.pdf", SILENT)
    _require(not report.refusals, str(report.refusals))
    before = build_report(project, SILENT).summary().columns
    _require(report.summary().columns == before, "a reopened project gave other findings")
    pages = (scratch / "a.pdf").read_bytes().count(b"/Type /Page\n")
    _require(pages > len(report.sections), f"the PDF has only {pages} pages")
    write_report(project, scratch / "a.xlsx", SILENT)
    with zipfile.ZipFile(scratch / "a.xlsx") as book:
        sheets = sum(name.startswith("xl/worksheets/sheet") for name in book.namelist())
    _require(sheets > sum(len(s.tables) for s in report.sections), "the xlsx lacks tables")
    save_table(report.summary(), scratch / "a.csv")
    _require(len(read_table(scratch / "a.csv")) == len(report.summary()), "the CSV lacks rows")
    figure = next(f.figure for s in report.sections for f in s.findings if f.figure)
    save_figure(figure, scratch / "a.png")
    _require(QImage(str(scratch / "a.png")).width() > 1000, "the PNG cannot be read")
    save_figure(figure, scratch / "a.svg")
    words = "".join(ElementTree.parse(scratch / "a.svg").getroot().itertext())
    _require(figure.x.title in words, "the SVG lacks its axis title")
