"""Known answers, recomputed by `wearout self-test` and listed on the validation page."""

import importlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from core.areas import AS_SHOWN
from core.formatting import number

CHECKED = {area.folder: area.checks for area in AS_SHOWN if area.checks}


@dataclass(frozen=True)
class Check:
    """One figure computed now, beside the figure that `source` gives."""

    name: str
    ours: float
    reference: float
    source: str
    tolerance: float = 1e-4
    relative: bool = True

    @property
    def passed(self) -> bool:
        allowed = self.tolerance * (abs(self.reference) if self.relative else 1)
        return bool(abs(self.ours - self.reference) <= allowed)


def run_checks(area: str) -> Iterator[Check]:
    """Run `checks()` of `core/<area>/checks.py`.

    Between them the checks must call every kernel with every signature the program uses:
    running them is how a build fills the cache of compiled kernels that it ships.
    """
    return importlib.import_module(f"core.{area}.checks").checks()


def validation_page(checks: Mapping[str, Sequence[Check]]) -> str:
    """The manual's validation page, in Markdown."""
    lines = [
        "# Validation",
        "",
        "Wearout's figures beside published and reference ones. The page is made by",
        "`wearout self-test --validation docs/validation.md`, and `wearout self-test` repeats",
        "every comparison on your own machine. The barrel, strand, frigate, absorber, depot and",
        "engine examples are synthetic: they test the arithmetic, and say nothing about real",
        "equipment. The test suite adds public data sets that may not be shipped.",
    ]
    for area, listed in checks.items():
        lines += ["", f"## {CHECKED[area]}", ""]
        lines += ["| Figure | Wearout | Reference | Source | Allowed | Agrees |", "|---" * 6 + "|"]
        for c in listed:
            allowed = f"{100 * c.tolerance:.2g} %" if c.relative else f"± {c.tolerance:.2g}"
            figures = number(c.ours, 7), number(c.reference, 7)
            cells = c.name, *figures, c.source, allowed, "yes" if c.passed else "NO"
            lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    return "\n".join([*lines, ""])
