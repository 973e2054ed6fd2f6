"""View > Slides: the list of slides, with a preview, to order, retitle, annotate and export."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QWidget

from core.errors import Problem
from core.progress import Progress
from core.project.project import Project
from core.project.settings import BriefingSettings, ReportSettings, SavedSlide
from core.wording import shortened
from gui.briefing.deck import NO_SLIDES, Slide, build_slide, slide_list, title_of
from gui.briefing.slide_view import SlideView
from gui.context import Context
from gui.widgets.controls import Binding, Controls, Options, bind
from gui.widgets.layouts import column, row
from gui.widgets.saving import ask_save_path
from gui.widgets.text import button, label


class SlidesDialog(QDialog):
    """Each change is an edit of the project. `presented` gives the place to start from."""

    presented = Signal(int)

    def __init__(self, parent: QWidget, context: Context) -> None:
        super().__init__(parent)
        self.context, self.document = context, context.document
        self._slides: Sequence[SavedSlide] = ()
        self._built: Slide | None = None
        self.setWindowTitle("Slides")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(min(1180, parent.width() - 40), min(620, parent.height() - 40))

        self.list, self.preview = QListWidget(), SlideView(0.68)
        self.list.setAccessibleName("Slides")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._show_current)
        self._up = button("Move up", partial(self._move, -1))
        self._down = button("Move down", partial(self._move, 1))
        self._remove = button("Remove", self._remove_current)
        self._usual = button("Back to the usual slides", self._use_usual)
        self._controls = Controls(self.document)
        self._add_fields(self._controls)
        self._outputs = (
            button("Save PowerPoint…", self._save),
            button("Present (F5)", self._present, primary=True),
        )
        left = column(
            (self.list, 1),
            row(self._up, self._down, self._remove),
            self._usual,
            self._controls,
            label("“Add to briefing”, above any view, adds it to this list.", "hint"),
        )
        left.setFixedWidth(340)
        layout = QHBoxLayout(self)
        layout.addWidget(left)
        foot = row(None, button("Close", self.reject), *self._outputs)
        layout.addWidget(column((self.preview, 1), foot), 1)
        for keys, act in (
            ("F5", self._present),
            ("Ctrl+Z", self.document.undo),
            ("Ctrl+Y", self.document.redo),
        ):
            QShortcut(QKeySequence(keys), self, act)
        self.document.changed.connect(self._follow)
        self._following = True
        self.finished.connect(self._closed)
        self._follow()

    @property
    def _current(self) -> SavedSlide | None:
        at = self.list.currentRow()
        return self._slides[at] if 0 <= at < len(self._slides) else None

    def _add_fields(self, controls: Controls) -> None:
        def field(name: str, get: Callable[[SavedSlide], Any], fields: Any) -> Binding:
            def put(project: Project, value: Any) -> Project:
                slides, at = list(self._slides), self.list.currentRow()
                slides[at] = replace(slides[at], **fields(value))
                return project.changing(BriefingSettings, slides=tuple(slides))

            return Binding(f"slide_{name}", lambda _: self._current and get(self._current), put)

        own = controls.group(lambda _: self._current is not None)
        own.heading("This slide")
        own.text("Title", field("title", lambda s: s.title, lambda text: {"title": text}))
        note = field("note", lambda s: s.note, lambda text: {"note": text})
        own.text("Note", note, "None", "Shown on the slide, under the answer.")
        shows = field(
            "shows",
            lambda s: f"{s.shows} {s.place + 1}",
            lambda key: {"shows": key.split()[0], "place": int(key.split()[1]) - 1},
        )
        own.choice("Shows", shows, self._exhibits, True, when=lambda p: bool(self._exhibits(p)))
        controls.heading("Every slide")
        tip = "Above and below every slide, and every page of a report."
        controls.text("Marking", bind(ReportSettings, "marking"), "None", tip).setMaxLength(200)

    def _exhibits(self, _: Project) -> Options:
        if self._built is None:
            return []
        page = self._built.page
        kinds = ("plot", [f.title for f in page.drawn]), ("table", [t.title for t in page.listed])
        return [
            (f"{kind} {number}", f"{kind.title()}: {shortened(title, 80) or number}")
            for kind, titles in kinds
            for number, title in enumerate(titles, 1)
        ]

    def _follow(self) -> None:
        project = self.document.project
        chosen = project.get(BriefingSettings).slides
        self._usual.setEnabled(chosen is not None)
        self._stop()
        self._show_list(chosen or ())
        if chosen is None:
            self.preview.show_words("", "Working…")
            work = partial(slide_list, project)
            self.context.jobs.submit((self, "list"), work, self._show_list, self._failed)

    def _show_list(self, slides: Sequence[SavedSlide]) -> None:
        self._slides, at = slides, self.list.currentRow()
        with QSignalBlocker(self.list):
            self.list.clear()
            titles = (shortened(" ".join(title_of(slide).split()), 80) for slide in slides)
            self.list.addItems([f"{number}. {title}" for number, title in enumerate(titles, 1)])
            self.list.setCurrentRow(min(max(at, 0), len(slides) - 1))
        self._show_current()

    def _show_current(self) -> None:
        saved, at, project = self._current, self.list.currentRow(), self.document.project
        self._up.setEnabled(at > 0)
        self._down.setEnabled(0 <= at < len(self._slides) - 1)
        for control in (self._remove, *self._outputs):
            control.setEnabled(saved is not None)
        if not (saved and self._built and _same_view(saved, self._built.saved)):
            self._built = None
            self.preview.show_words(*(title_of(saved), "Working…") if saved else ("", NO_SLIDES))
        self._controls.sync(project)
        if saved:
            work = partial(build_slide, project, saved)
            self.context.jobs.submit((self, "preview"), work, self._show_built, self._failed)

    def _show_built(self, slide: Slide) -> None:
        self._built = slide
        self.preview.show_slide(slide)
        self._controls.sync(self.document.project)

    def _failed(self, problem: Problem) -> None:
        self.preview.show_words("", problem.message)

    def _closed(self) -> None:
        """An edit may yet come before the dialog is deleted, and must start no work for it."""
        if self._following:
            self._following = False
            self.document.changed.disconnect(self._follow)
        self._stop()

    def _stop(self) -> None:
        for channel in ("list", "preview"):
            self.context.jobs.cancel((self, channel))

    def _move(self, by: int) -> None:
        slides, at = list(self._slides), self.list.currentRow()
        slides.insert(at + by, slides.pop(at))
        self.document.change("moving a slide", BriefingSettings, slides=tuple(slides))
        self.list.setCurrentRow(at + by)

    def _remove_current(self) -> None:
        at = self.list.currentRow()
        kept = (*self._slides[:at], *self._slides[at + 1 :])
        self.document.change("removing a slide", BriefingSettings, slides=kept)

    def _use_usual(self) -> None:
        self.document.change("going back to the usual slides", BriefingSettings, slides=None)

    def _present(self) -> None:
        at = max(self.list.currentRow(), 0)
        self.accept()
        self.presented.emit(at)

    def _save(self) -> None:
        context, project, title = self.context, self.document.project, self.document.title
        name = project.get(ReportSettings).title or title
        if (path := ask_save_path(self, name, {".pptx": "PowerPoint presentation"})) is None:
            return

        def written(deck: list[Slide]) -> None:
            context.status.emit(f"Saved {path.name}")
            for fault in dict.fromkeys(slide.fault for slide in deck if slide.fault):
                context.problem.emit(fault)

        work = partial(_write, project, path, title)
        context.jobs.submit(("report", path), work, written, context.problem.emit)
        self.accept()


def _same_view(one: SavedSlide, other: SavedSlide) -> bool:
    return (one.tab, one.view) == (other.tab, other.view)


def _write(project: Project, path: Path, title: str, progress: Progress) -> list[Slide]:
    from gui.briefing.powerpoint import write_powerpoint

    return write_powerpoint(project, path, progress, title)
