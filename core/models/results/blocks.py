"""A test of blocks, with its sentence, table and caveat."""

import math
from dataclasses import dataclass

from core.errors import Problem
from core.formatting import counted, number, percent
from core.models.chances import p_equals, p_number, times
from core.models.comparison import SIGNIFICANCE
from core.models.cures import adding_term, dropping_block
from core.results import Heading, ResultTable
from core.wording import capitalised

Ratio = tuple[float, float, float]
"""An estimate with its profile bounds."""


@dataclass(frozen=True)
class Block:
    """One block against all the others. `adjusted_p` allows for having looked at every block."""

    level: str
    name: str
    units: int
    failures: int
    ramp_failures: int
    life_ratio: Ratio
    strength_ratio: Ratio
    statistic: float
    p: float
    adjusted_p: float


@dataclass(frozen=True, eq=False)
class BlockTest:
    """The likelihood-ratio test that every block has the same life (and strength, `with_ramp`).

    `apart` is the block singled out, if any, and `rest_p` tests whether the others then agree.
    """

    column: str
    blocks: tuple[Block, ...]
    with_ramp: bool
    level: float
    statistic: float
    df: int
    p: float
    apart: Block | None
    rest_p: float
    problems: tuple[Problem, ...]

    @property
    def sentence(self) -> str:
        among = f"The {len(self.blocks)} values of “{self.column}”"
        if self.column.casefold() == "block":
            among = f"The {len(self.blocks)} blocks"
        odd = min(self.blocks, key=lambda block: block.adjusted_p)
        if self.p >= SIGNIFICANCE > odd.adjusted_p:
            return (
                f"{among} agree as a whole ({p_equals(self.p)}), but check {odd.name}, which may "
                f"differ ({p_equals(odd.adjusted_p)})."
            )
        if self.p >= SIGNIFICANCE:
            return f"{among} agree: there is no sign that they differ ({p_equals(self.p)})."
        if self.apart is None:
            return f"{among} differ ({p_equals(self.p)}), but no single one stands apart."
        ratio = self.apart.life_ratio[0]
        if math.isnan(ratio):
            how = f"it has {counted(self.apart.failures, 'failure')} at load"
        else:
            factor = times(abs(math.log(ratio)) if ratio else math.inf)
            how = f"its life is {factor} {'longer' if ratio > 1 else 'shorter'}"
        rest = "agree" if self.rest_p >= SIGNIFICANCE else "differ too"
        return (
            f"{capitalised(self.apart.name)} stands apart, so look for a fault in it. "
            f"{capitalised(how)} ({p_equals(self.apart.adjusted_p)}), while the other "
            f"{len(self.blocks) - 1} {rest} ({p_equals(self.rest_p)})."
        )

    @property
    def table(self) -> ResultTable:
        def three(value: float) -> str:
            return number(value, 3)

        def ratio(title: str, ratios: list[Ratio]) -> list[tuple[Heading | str, list[object]]]:
            parts = zip((title, "from", "to"), zip(*ratios, strict=True), strict=True)
            return [(Heading(part, three), list(cells)) for part, cells in parts]

        blocks = self.blocks
        columns: list[tuple[Heading | str, list[object]]] = [
            (self.column, [b.level for b in blocks]),
            ("Units", [b.units for b in blocks]),
            ("Failures at load", [b.failures for b in blocks]),
            *ratio("Life ratio", [b.life_ratio for b in blocks]),
        ]
        if self.with_ramp:
            columns.append(("Ramp failures", [b.ramp_failures for b in blocks]))
            columns += ratio("Strength ratio", [b.strength_ratio for b in blocks])
        columns.append((Heading("Adjusted p", p_number), [b.adjusted_p for b in blocks]))
        columns.append(("Remark", ["Stands apart" if b is self.apart else "" for b in blocks]))
        return ResultTable.of_columns(
            "Each block against the others",
            columns,
            f"All blocks alike: χ² = {number(self.statistic)} on {self.df} df, {p_equals(self.p)}. "
            f"{percent(self.level)} profile bounds. Each p is multiplied by the number of blocks."
            + (f" The others are compared without {self.apart.name}." if self.apart else ""),
        )


def block_caveats(test: BlockTest) -> list[Problem]:
    if test.p >= SIGNIFICANCE:
        return []
    cures = [adding_term(test.column)]
    if test.apart is None:
        found, advice = f"The blocks differ ({p_equals(test.p)})", f"Make “{test.column}” a term."
    else:
        found = f"{capitalised(test.apart.name)} stands apart ({p_equals(test.apart.adjusted_p)})"
        advice = f"Drop it if it has a known fault, or make “{test.column}” a term."
        cures.append(dropping_block(test.column, test.apart.level, test.apart.name))
    message = f"{found}, yet these figures include every block. {advice}"
    return [Problem(message, code="blocks-differ", cures=tuple(cures))]
