"""A blade's loads and damage, with their sentences and table."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.errors import Problem
from core.formatting import number, quantity
from core.results import Heading, ResultTable


@dataclass(frozen=True, eq=False)
class BladeDamage:
    """One entry a setting: `stress` in MPa, `temperature` in K, and damage as life used an hour.

    `creep` or `fatigue` is None where its constants have not been given.
    """

    settings: tuple[str, ...]
    stress: Floats
    strain: Floats
    temperature: Floats
    cycles: Floats | None
    creep: Floats | None
    fatigue: Floats | None
    problems: tuple[Problem, ...]

    @property
    def damage(self) -> Floats | None:
        parts = [part for part in (self.creep, self.fatigue) if part is not None]
        return np.sum(parts, axis=0) if parts else None

    @property
    def load_sentence(self) -> str:
        at = int(self.stress.argmax())
        return (
            f"The blade is pulled hardest at setting {self.settings[at]}: a stress of "
            f"{quantity(self.stress[at], 'MPa', 3)}, with a thermal strain of "
            f"{quantity(100 * self.strain[at], '%', 3)}."
        )

    @property
    def sentence(self) -> str:
        if (damage := self.damage) is None or not damage.any():
            return self.load_sentence
        at, *others = np.argsort(-damage, kind="stable")
        creep = 0.0 if self.creep is None else self.creep[at]
        cause = "creep" if 2 * creep > damage[at] else "fatigue"
        lead = (
            f"At setting {self.settings[at]} the blade lasts about "
            f"{quantity(float(f'{1 / float(damage[at]):.2g}'), 'h')}, and {cause} ends its life"
        )
        if not others or not damage[others[0]] > 0:
            return f"{lead}."
        ratio = number(float(damage[at]) / float(damage[others[0]]), 2)
        next_worst = self.settings[others[0]]
        return f"{lead}: an hour there costs as much as {ratio}\u00a0h at setting {next_worst}."

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        def three(title: str) -> Heading:
            return Heading(title, lambda value: number(value, 3))

        with np.errstate(divide="ignore", over="ignore"):
            columns: list[tuple[Heading | str, Floats | None]] = [
                ("Stress (MPa)", self.stress),
                (three("Thermal strain (%)"), 100 * self.strain),
                (three("Damage (1/h)"), self.damage),
                (three("Creep (1/h)"), self.creep),
                (three("Fatigue (1/h)"), self.fatigue),
                (three("Time to rupture (h)"), None if self.creep is None else 1 / self.creep),
                (three("Cycles to failure"), self.cycles),
            ]
        given = [(heading, values) for heading, values in columns if values is not None]
        return (
            ResultTable.of_columns("Blade loads and damage", [("Setting", self.settings), *given]),
        )
