"""Asking where to save, and doing it in a worker, from any widget."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QWidget

from core.progress import Progress
from gui.context import Context


def context_of(widget: QWidget) -> Context:
    """The context of the tab or window that holds the widget."""
    holder: QWidget | None = widget
    while holder is not None:
        if isinstance(context := getattr(holder, "context", None), Context):
            return context
        holder = holder.parentWidget()
    raise LookupError("The widget is in no window.")


def ask_save_path(parent: QWidget, name: str, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` maps a suffix such as ".png" to its description. None if the user backs out."""
    filters = {f"{text} (*{suffix})": suffix for suffix, text in kinds.items()}
    stem = " ".join(re.sub(r"[^\w ()%,-]", " ", name).split())[:80] or "Wearout"
    dialog = QFileDialog(parent, "Save as", filter=";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # The dialog adds the suffix itself, so that its question about overwriting is the right one.
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(stem)
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def in_background(
    widget: QWidget, work: Callable[[Progress], Any], done: Callable[[Any], object]
) -> None:
    """Work that belongs to no result, such as a copy or a save. Failure shows in the window."""
    context = context_of(widget)
    context.jobs.submit(object(), work, done, context.problem.emit)


def save_as(
    widget: QWidget, name: str, kinds: Mapping[str, str], write: Callable[[Path, Progress], None]
) -> None:
    if path := ask_save_path(widget, name, kinds):
        status = context_of(widget).status
        in_background(widget, lambda p: write(path, p), lambda _: status.emit(f"Saved {path.name}"))
