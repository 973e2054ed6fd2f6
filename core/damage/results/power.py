"""Damage at power settings, with its sentences and tables."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.damage.results.phrases import about, at_most, times_as_often
from core.damage.severity.hours import YearlyHours
from core.damage.severity.rates import DamageRates
from core.errors import Problem
from core.formatting import estimate, number, percent, quantity, three_digits
from core.results import Heading, ResultTable
from core.wording import listed

AVERAGE = "Fleet average"
_ROUNDING = 1 + 1e-9


@dataclass(frozen=True, eq=False)
class Exposure:
    """One entry for each unit and year, then the fleet average. NaN where there is no maker's row.

    `per_year` adjusts calendar intervals only, and `per_hour` intervals in operating hours only.
    """

    hours: Floats
    damage: Floats
    per_year: Floats
    per_hour: Floats

    @property
    def worst(self) -> Floats:
        return self.damage.max(axis=1)


@dataclass(frozen=True, eq=False)
class Move:
    """The what-if. `moved` is the hours each row gives up, and `most` the most that any could."""

    source: str
    target: str
    unit: str | None
    moved: Floats
    most: float
    exposure: Exposure


@dataclass(frozen=True, eq=False)
class PowerDamage:
    """`labels` names the entries of `exposure`. `move` is None with only one setting."""

    rates: DamageRates
    relative_to: int
    yearly: YearlyHours
    exposure: Exposure
    maker_damage: Floats | None
    interval_years: float
    interval_hours: float
    move: Move | None
    problems: tuple[Problem, ...]

    @property
    def labels(self) -> tuple[str, ...]:
        return (*self.yearly.labels, AVERAGE)

    @property
    def dominant(self) -> tuple[str, ...]:
        """The component that takes most damage at each setting; several where they tie."""
        return tuple(map(self._largest, self.rates.per_hour.T))

    def _largest(self, values: Floats) -> str:
        top = np.flatnonzero((values == values.max()) & (values > 0))
        return listed(self.rates.components[at] for at in top) or "None"

    def intervals(self, exposure: Exposure) -> tuple[Floats, Floats]:
        """The adjusted intervals in years and in operating hours, each from its own factor."""
        with np.errstate(all="ignore"):
            return self.interval_years / exposure.per_year, self.interval_hours / exposure.per_hour

    @property
    def moved(self) -> Move | None:
        """The what-if, if it moves any hours."""
        return self.move if self.move and self.move.moved.any() else None

    @property
    def sentence(self) -> str:
        return self.move_sentence or self.fleet_sentence

    def hardest(self, values: Floats) -> Floats:
        """Each unit's highest, of values that have an entry for each of `labels`."""
        units = self.yearly.units
        highest = np.full(len(units), np.nan)
        np.fmax.at(highest, units.of_row, values[:-1])
        return highest

    @property
    def unit_intervals(self) -> tuple[Floats, Floats]:
        """Each unit's `intervals`, from its hardest year."""
        years, hours = self.intervals(self.exposure)
        return -self.hardest(-years), -self.hardest(-hours)

    @property
    def fleet_sentence(self) -> str:
        now, names = self.exposure, self.yearly.units.names
        row = int(now.worst[:-1].argmax())
        if not now.worst[row] > 0:
            return "No unit takes any damage in these hours."
        if self.maker_damage is None:
            return (
                f"{self.labels[row]} uses life fastest: {percent(now.worst[row])} of its "
                f"{self._largest(now.damage[row])} in a year, so one lasts about "
                f"{about(1 / now.worst[row], 'years')}."
            )
        by_hours = math.isnan(self.interval_years) and not math.isnan(self.interval_hours)
        factors = self.hardest(now.per_hour if by_hours else now.per_year)
        unit = int(np.nanargmax(factors))
        makers, span = (self.interval_hours, "h") if by_hours else (self.interval_years, "years")
        if factors[unit] <= _ROUNDING:
            kind = "interval in operating hours" if by_hours else "calendar interval"
            but = "" if by_hours else self._overrun_by_hours(factors)
            return f"Keep the maker's {kind}: it is short enough for all.{but}"
        advice = f"Service {names[unit]} {times_as_often(factors[unit])} as the maker says."
        if not math.isnan(makers):
            every = at_most(makers / factors[unit], span)
            advice = f"Service {names[unit]} every {every}, not {number(makers)}."
        others = [
            names[at] for at in np.argsort(-factors) if factors[at] > _ROUNDING and at != unit
        ]
        if others:
            advice += f" The maker's interval is too long for {listed(others, 3)} as well."
        return advice if by_hours else advice + self._overrun_by_hours(factors)

    def _overrun_by_hours(self, per_year: Floats) -> str:
        """Of the units that run few hours, but run them hard."""
        over = (self.hardest(self.exposure.per_hour) > _ROUNDING) & (per_year <= _ROUNDING)
        if not over.any():
            return ""
        names = listed((self.yearly.units.names[at] for at in np.flatnonzero(over)), 3)
        return f" Counted in operating hours, it is too long for {names}."

    @property
    def move_sentence(self) -> str:
        if (move := self.moved) is None:
            return ""
        now, then = self.exposure, move.exposure
        at = -1
        if move.unit is not None:
            at = int(np.where(move.moved > 0, now.worst[:-1], -1).argmax())
        who = "the fleet average" if at < 0 else self.labels[at]
        change = f"{percent(now.worst[at])} to {percent(then.worst[at])} of a life a year"
        if self.maker_damage is not None:
            change = (
                f"{three_digits(now.per_year[at])} to {three_digits(then.per_year[at])} times "
                "the yearly "
                "damage that the maker assumes"
            )
        hours = quantity(move.moved.max() if at < 0 else move.moved[at], "h")
        return (
            f"Moving {'up to ' if at < 0 else ''}{hours} a year from setting {move.source} to "
            f"{move.target} takes {who} from {change}."
        )

    @property
    def dominant_sentence(self) -> str:
        by_component: dict[str, list[str]] = {}
        for setting, component in zip(self.rates.settings, self.dominant, strict=True):
            by_component.setdefault(component, []).append(setting)
        parts = [f"{component} at {listed(where)}" for component, where in by_component.items()]
        return f"The component that wears fastest, by setting: {'; '.join(parts[:4])}."

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        tables = [self._damage_table(), *self._rate_tables()]
        if self.maker_damage is not None:
            tables[:0] = self._service_table(), self._interval_table("Each year", self.exposure)
            tables.insert(3, self._component_table(self.maker_damage))
        if move := self.moved:
            moved = ("Hours moved (h)", np.append(move.moved, move.moved.mean()))
            tables.insert(0, self._interval_table("With hours moved", move.exposure, moved))
        return tuple(tables)

    def _service_table(self) -> ResultTable:
        factors = [self.hardest(f) for f in (self.exposure.per_year, self.exposure.per_hour)]
        order = np.argsort(-factors[0], kind="stable")
        titles = "Every (years)", "Or every (h)", "Factor a year", "Factor an hour"
        figures = zip(titles, (*self.unit_intervals, *factors), strict=True)
        return ResultTable.of_columns(
            "Intervals",
            [
                ("Unit", [self.yearly.units.names[at] for at in order]),
                *((Heading(title, three_digits), values[order]) for title, values in figures),
            ],
            "From each unit's hardest year, and for these components' failures only.",
        )

    def _interval_table(
        self, title: str, exposure: Exposure, *first: tuple[str, Floats]
    ) -> ResultTable:
        years, hours = self.intervals(exposure)
        worst = [(Heading("Worst damage (a year)", three_digits), exposure.worst)] if first else []
        return ResultTable.of_columns(
            title,
            [
                ("Unit and year", self.labels),
                *first,
                (Heading("Factor a year", three_digits), exposure.per_year),
                (Heading("Interval (years)", three_digits), years),
                (Heading("Factor an hour", three_digits), exposure.per_hour),
                (Heading("Interval (h)", estimate), hours),
                *worst,
            ],
            "Calendar years and operating hours, for these components' failures only.",
        )

    def _damage_table(self) -> ResultTable:
        labels, damage, hours = self.labels, self.exposure.damage, self.exposure.hours.sum(axis=1)
        if self.maker_damage is not None and self.yearly.maker_hours is not None:
            labels = (*labels, str(self.yearly.maker))
            damage = np.vstack([damage, self.maker_damage])
            hours = np.append(hours, self.yearly.maker_hours.sum())
        parts = zip(self.rates.components, damage.T, strict=True)
        return ResultTable.of_columns(
            "Damage a year",
            [
                ("Unit and year", labels),
                ("Hours (h)", hours),
                *((Heading(name, three_digits), values) for name, values in parts),
                ("Worst", [self._largest(row) for row in damage]),
            ],
            "Damage is the share of life used: 1 at failure.",
        )

    def _component_table(self, maker_damage: Floats) -> ResultTable:
        with np.errstate(all="ignore"):
            parts = zip(self.rates.components, (self.exposure.damage / maker_damage).T, strict=True)
        return ResultTable.of_columns(
            "Factors by component",
            [("Unit and year", self.labels), *((Heading(n, three_digits), f) for n, f in parts)],
            "Each component's damage a year over the maker's for that component: the factor for "
            "a calendar interval of its own.",
        )

    def _rate_tables(self) -> list[ResultTable]:
        rates = self.rates
        base = rates.per_hour[:, [self.relative_to]]
        with np.errstate(all="ignore"):
            relative = np.where(base > 0, rates.per_hour / base, math.nan)
        note = (
            f"Each component against itself at setting {rates.settings[self.relative_to]}. "
            "The dominant one follows from the damage per hour."
        )
        return [
            ResultTable.of_columns(
                title,
                [
                    ("Setting", rates.settings),
                    *(
                        (Heading(name, lambda value: number(value, 5)), row)
                        for name, row in zip(rates.components, values, strict=True)
                    ),
                    ("Dominant", self.dominant),
                ],
                text,
            )
            for title, values, text in (
                ("Damage per hour", rates.per_hour, "The share of life used in an hour."),
                ("Relative damage", relative, note),
            )
        ]
