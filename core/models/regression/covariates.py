"""Stress laws and categories: how a column of the table becomes columns of a design matrix."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Array, Flags, Floats
from core.errors import InputError
from core.formatting import exact, labelled, number, quantity
from core.models.settings import TemperatureUnit, TermLaw
from core.units import TEMPERATURE_SYMBOLS, TEMPERATURES, TemperatureScale
from core.wording import listed

KELVIN_PER_EV = 11604.518
LAW_TITLES = {
    "power": "power law",
    "arrhenius": "Arrhenius law",
    "log-linear": "log-linear law",
    "category": "category",
}
MOST_CATEGORIES = 40


@dataclass(frozen=True, eq=False)
class Covariate:
    """One value a record, and the law by which it acts on log life.

    The regressor is log(value) for the power law, 1 / (k * kelvin) in 1/eV for Arrhenius and
    the value itself for the log-linear law. A category holds indices into `levels`, and has an
    indicator for each level but the first.
    """

    name: str
    values: Floats
    law: TermLaw = "power"
    unit: str = ""
    temperature_unit: TemperatureUnit = "C"
    levels: tuple[str, ...] = ()

    @classmethod
    def stress(
        cls,
        name: str,
        values: ArrayLike,
        law: TermLaw = "power",
        unit: str = "",
        temperature_unit: TemperatureUnit = "C",
    ) -> Self:
        if law not in LAW_TITLES or law == "category":
            raise InputError(
                f"There is no law “{law}”. Choose power, arrhenius or log-linear.",
                code="unknown-name",
            )
        if temperature_unit not in TEMPERATURE_SYMBOLS:
            raise InputError(
                f"“{temperature_unit}” is no temperature unit. Choose C, K, F or R.",
                code="unknown-name",
            )
        unit = TEMPERATURE_SYMBOLS[temperature_unit] if law == "arrhenius" else unit
        return cls(name, np.asarray(values, dtype=float), law, unit, temperature_unit)

    @classmethod
    def category(cls, name: str, labels: ArrayLike) -> Self:
        """From numbers or text. The first level in sorted order is the baseline."""
        cells = np.asarray(labels)
        if cells.dtype.kind in "fiu":
            distinct, codes = np.unique(cells, return_inverse=True)
            levels = [exact(float(value)) for value in distinct]
        else:
            texts = cells.tolist()
            ordered = sorted(set(texts), key=str)
            index = {text: code for code, text in enumerate(ordered)}
            codes = np.fromiter(map(index.__getitem__, texts), np.int64, len(texts))
            levels = [str(text) for text in ordered]
        return cls(name, codes.astype(float), "category", levels=tuple(levels))

    @property
    def is_category(self) -> bool:
        return self.law == "category"

    @property
    def words(self) -> str:
        """The name as it reads in a sentence."""
        return self.name.replace("_", " ")

    @property
    def title(self) -> str:
        return labelled(self.words, self.unit)

    @property
    def width(self) -> int:
        """How many columns of the design matrix it fills."""
        return len(self.levels) - 1 if self.is_category else 1

    @property
    def _scale(self) -> TemperatureScale:
        return TEMPERATURES[TEMPERATURE_SYMBOLS[self.temperature_unit]]

    def take(self, records: Array) -> Self:
        """The picked records. A category forgets the levels that none of them has."""
        values = self.values[records]
        if not self.is_category:
            return replace(self, values=values)
        kept, codes = np.unique(values, return_inverse=True)
        levels = tuple(self.levels[int(code)] for code in kept)
        return replace(self, values=codes.astype(float), levels=levels)

    def joined(self, other: "Covariate") -> Self:
        """These records followed by the other's. Levels are matched by name."""
        if not self.is_category:
            return replace(self, values=np.concatenate([self.values, other.values]))
        levels = tuple(dict.fromkeys([*self.levels, *other.levels]))
        codes = np.array([levels.index(level) for level in other.levels], dtype=float)
        values = np.concatenate([self.values, codes[other.values.astype(int)]])
        return replace(self, values=values, levels=levels)

    def spell(self, value: float, digits: int = 6) -> str:
        """'26 kV', or 'block 2' where there is no unit to say what the number is."""
        if self.is_category:
            return f"{self.words} {self.levels[int(value)]}"
        if self.unit:
            return quantity(value, self.unit, digits)
        return f"{self.words} {number(value, digits)}"

    def allows(self, values: Any) -> Flags:
        """Where the law is defined."""
        if self.law == "power":
            return np.isfinite(values) & (values > 0)
        if self.law == "arrhenius":
            return np.isfinite(values) & (self._scale.to_kelvin(values) > 0)
        return np.isfinite(values)

    def why_not(self, value: float) -> str:
        """Why the law is not defined at this value, and the cure."""
        if not np.isfinite(value):
            return f"“{self.name}” has a value that is missing or not finite. Fill it in."
        if self.law == "power":
            return (
                f"The power law takes the logarithm of “{self.name}”, so it needs a positive "
                f"stress, not {number(value)}. Correct the value, or choose the log-linear law "
                "(Arrhenius for a temperature)."
            )
        return (
            f"{quantity(value, self.unit)} is at or below absolute zero, where the Arrhenius law "
            f"has no meaning. Correct “{self.name}” or its temperature unit."
        )

    def regressor(self, values: Any) -> Any:
        if self.law == "power":
            return np.log(values)
        if self.law == "arrhenius":
            return KELVIN_PER_EV / self._scale.to_kelvin(values)
        return values

    def value_of(self, regressor: Any) -> Any:
        """The inverse of `regressor`."""
        with np.errstate(over="ignore", divide="ignore"):
            if self.law == "power":
                return np.exp(regressor)
            if self.law == "arrhenius":
                return self._scale.from_kelvin(np.divide(KELVIN_PER_EV, regressor))
        return regressor

    def columns(self, values: ArrayLike) -> Floats:
        """Its part of the design matrix, one row a value."""
        given = np.array(values, dtype=float, ndmin=1, copy=None)
        if self.is_category:
            return (given[:, None] == np.arange(1, len(self.levels))).astype(float)
        if not (allowed := self.allows(given)).all():
            raise InputError(
                self.why_not(float(given[allowed.argmin()])), column=self.name, code="bad-value"
            )
        return self.regressor(given)[:, None]


def design_matrix(covariates: Sequence[Covariate], records: int) -> Floats:
    """The regressors of every record, without the column of ones."""
    for covariate in covariates:
        if covariate.values.shape != (records,):
            raise InputError(
                f"“{covariate.name}” must have one value for each row of life data.",
                code="bad-value",
            )
        if len(covariate.levels) > MOST_CATEGORIES:
            raise InputError(
                f"“{covariate.name}” has {len(covariate.levels):,} different values, too many "
                f"for a category (at most {MOST_CATEGORIES}). Give it a law, or merge its levels.",
                code="too-many-levels",
            )
    parts = [c.columns(c.values) for c in covariates]
    return parts[0] if len(parts) == 1 else np.hstack([np.empty((records, 0)), *parts])


def design_row(covariates: Sequence[Covariate], conditions: Sequence[float]) -> Floats:
    """The regressors at one value of each covariate."""
    parts = [c.columns(value)[0] for c, value in zip(covariates, conditions, strict=True)]
    return np.concatenate([np.empty(0), *parts])


def spell_conditions(covariates: Sequence[Covariate], conditions: Sequence[float]) -> str:
    return ", ".join(c.spell(value) for c, value in zip(covariates, conditions, strict=True))


def law_title(covariates: Sequence[Covariate]) -> str:
    """'power law' for one stress; otherwise the model is named after its terms."""
    if len(covariates) == 1 and not covariates[0].is_category:
        return LAW_TITLES[covariates[0].law]
    if not covariates:
        return "distribution"
    return "regression on " + listed([c.words for c in covariates])
