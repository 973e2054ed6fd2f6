"""Settings that belong to the project as a whole."""

from dataclasses import dataclass
from typing import ClassVar

from core.project.project import Settings


@dataclass(frozen=True)
class ReportSettings(Settings):
    """`marking` heads and foots every page. `left_out` names tabs; None leaves it to the data."""

    SECTION: ClassVar[str] = "report"

    title: str = ""
    marking: str = ""
    left_out: tuple[str, ...] | None = None
