"""Settings that belong to the project as a whole."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from core.project.project import Settings


@dataclass(frozen=True)
class ReportSettings(Settings):
    """`marking` heads and foots every page. `left_out` names tabs; None leaves it to the data.

    The window writes the one-page brief, unless `full`.
    """

    SECTION: ClassVar[str] = "report"

    title: str = ""
    marking: str = ""
    left_out: tuple[str, ...] | None = None
    author: str = ""
    comments: str = ""
    full: bool = False


@dataclass(frozen=True)
class Matter:
    """A problem as it read when it was acknowledged."""

    code: str
    message: str


@dataclass(frozen=True)
class AcknowledgedSettings(Settings):
    SECTION: ClassVar[str] = "acknowledged"

    matters: tuple[Matter, ...] = ()


@dataclass(frozen=True)
class AxisEdit:
    """Ends are in the data's units. Blank text, or None, leaves that part as it was drawn."""

    title: str = ""
    low: float | None = None
    high: float | None = None
    log: bool | None = None


@dataclass(frozen=True)
class PlotEdit:
    """`plot` holds the titles that the program gave the plot, its x axis and its y axis."""

    plot: tuple[str, str, str]
    title: str = ""
    x: AxisEdit = AxisEdit()
    y: AxisEdit = AxisEdit()


@dataclass(frozen=True)
class PlotSettings(Settings):
    SECTION: ClassVar[str] = "plots"

    edits: tuple[PlotEdit, ...] = ()


@dataclass(frozen=True)
class ViewSettings(Settings):
    """Where the window stood at the save. It is in the file alone, so turning a view is no edit."""

    SECTION: ClassVar[str] = "view"

    tab: str = ""
    view: str = ""


@dataclass(frozen=True)
class SavedSlide:
    """Names a view by its title, and holds no result. A blank `title` is the view's own.

    The slide shows the view's plot or table number `place`, counted from 0.
    """

    tab: str
    view: str
    title: str = ""
    shows: Literal["plot", "table"] = "plot"
    place: int = 0
    note: str = ""


@dataclass(frozen=True)
class BriefingSettings(Settings):
    """`slides` are in the order shown. None leaves the choice to the data."""

    SECTION: ClassVar[str] = "briefing"

    slides: tuple[SavedSlide, ...] | None = None
