"""Known answers, recomputed by `wearout self-test` and listed on the validation page."""

import importlib
from collections.abc import Iterator
from dataclasses import dataclass

AREAS = ("tables", "life", "bayes", "fleet", "models", "damage", "engines")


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
