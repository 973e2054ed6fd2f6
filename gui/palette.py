"""Colours, by role. The series colours are Okabe and Ito's colour-blind-safe set."""

from dataclasses import dataclass
from typing import Literal

Colour = int | Literal["ink", "muted", "faint", "alarm", "caution", "good", "surface"]
"""A series number from 0, or a role. Series 1 is the orange that failures are drawn in."""


@dataclass(frozen=True)
class Palette:
    dark: bool
    window: str
    surface: str
    border: str
    ink: str
    muted: str
    faint: str
    accent: str
    tint: str
    alarm: str
    caution: str
    good: str
    series: tuple[str, ...]

    def of(self, colour: Colour) -> str:
        if isinstance(colour, str):
            return str(getattr(self, colour))
        return self.series[colour % len(self.series)]


LIGHT = Palette(
    dark=False,
    window="#f2f4f7",
    surface="#ffffff",
    border="#d3d9e0",
    ink="#1b2430",
    muted="#5b6775",
    faint="#b4bcc6",
    accent="#0066a1",
    tint="#e3f0f9",
    alarm="#b3261e",
    caution="#8a5a00",
    good="#0a7350",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195", "#7f7400"),
)
DARK = Palette(
    dark=True,
    window="#171b21",
    surface="#21262e",
    border="#3b434e",
    ink="#e8ecf1",
    muted="#a3aebb",
    faint="#626c79",
    accent="#62b6ec",
    tint="#1f3547",
    alarm="#ff8a80",
    caution="#f0c05a",
    good="#5fd4a5",
    series=("#56b4e9", "#ff8a3d", "#2fc99b", "#e394bf", "#f0c040", "#8f9cff", "#bd93e0", "#d9d36a"),
)
