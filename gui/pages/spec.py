"""How a tab declares its views, and what it needs before it can show any."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from core.project.project import Project
from gui.pages.arrangements import PlotsOverTables
from gui.pages.page import Page
from gui.pages.page_view import Arrangement
from gui.widgets.controls import Controls


@dataclass(frozen=True, eq=False)
class ViewSpec:
    """`build(project, progress, **options())` runs in a worker, and may raise `InputError`."""

    title: str
    build: Callable[..., Page]
    inputs: Callable[[Project], object]
    """All that the page depends on, cheap to compare. It is built again when these change."""
    arrange: Arrangement = PlotsOverTables
    _: KW_ONLY
    controls: Callable[[Controls], object] | None = None
    """Adds the fields that show on this view alone. Shared fields use `Tab.on`."""
    options: Callable[[], dict[str, Any]] = dict
    """What the window alone knows, such as a zoom. Read on the GUI thread."""
    offered: Callable[[Project], bool] = lambda _: True
    takes_input: bool = False
    """The view holds editors of its own, so it stays on show while it has no page."""
    working: str = "Working…"


@dataclass(frozen=True)
class Needs:
    """What an empty tab says, and the keys of the examples that it offers."""

    text: str
    examples: Sequence[str] = ()
