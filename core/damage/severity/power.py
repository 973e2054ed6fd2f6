"""Damage from hours at power settings, against the profile that the maker assumed."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.damage.forms import HOURS, RATES
from core.damage.formulas import accumulated_damage
from core.damage.settings import PowerSettings
from core.damage.severity.hours import YearlyHours, read_hours
from core.damage.severity.rates import DamageRates, read_rates
from core.damage.sheet import Sheet, position, positive
from core.errors import InputError, Problem
from core.formatting import counted, number, percent, quantity, three_digits
from core.progress import SILENT, Progress
from core.project.project import Project
from core.results import Heading, ResultTable
from core.wording import listed

FORMULA = (
    "Damage = Σ hours × rate;   factor = worst damage / the maker's worst, a year or an hour;   "
    "interval = the maker's / its own factor"
)
AVERAGE = "Fleet average"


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

    @property
    def fleet_sentence(self) -> str:
        now, at = self.exposure, int(self.exposure.worst[:-1].argmax())
        if self.maker_damage is None:
            return (
                f"{self.labels[at]} uses life fastest: {percent(now.worst[at])} of its "
                f"{self._largest(now.damage[at])} in a year."
            )
        over = [int((factor[:-1] > 1 + 1e-9).sum()) for factor in (now.per_year, now.per_hour)]
        return (
            f"{self.labels[at]} takes {three_digits(now.per_year[at])} times the yearly "
            "damage the maker "
            f"assumes. Of {counted(len(self.yearly.labels), 'unit-year')}, the calendar interval "
            f"is too long for {over[0] or 'none'} and the interval in operating hours for "
            f"{over[1] or 'none'}."
        )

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
            tables.insert(0, self._interval_table("Intervals", self.exposure))
            tables.insert(2, self._component_table(self.maker_damage))
        if move := self.moved:
            moved = ("Hours moved (h)", np.append(move.moved, move.moved.mean()))
            tables.insert(0, self._interval_table("With hours moved", move.exposure, moved))
        return tuple(tables)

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
                (Heading("Interval (h)", three_digits), hours),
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


def power_damage(project: Project, progress: Progress = SILENT) -> PowerDamage:
    """Damage of each component for each unit and year, with factors against the maker's profile."""
    settings, problems = project.get(PowerSettings), list[Problem]()
    rate_sheet, hour_sheet = (Sheet(project, form, problems, progress) for form in (RATES, HOURS))
    rate_sheet.require("each component's damage per hour at each setting")
    hour_sheet.require("each unit's hours at each setting, a row a year, and the maker's profile")
    hour_sheet.finish()
    rates = read_rates(project, rate_sheet)
    yearly = read_hours(hour_sheet, rates.settings, settings.maker)

    maker_damage, maker_year, maker_hour = None, math.nan, math.nan
    if yearly.maker_hours is None:
        message = "No row is the maker's profile, so there are no factors. Add one, or choose it."
        problems.append(Problem(message, "note", code="no-maker-profile"))
    else:
        maker_damage = accumulated_damage(yearly.maker_hours, rates.per_hour)
        if not maker_damage.max() > 0:
            raise InputError(
                f"“{yearly.maker}” does no damage. Type the hours the maker assumes.",
                code="no-damage",
            )
        maker_year = maker_damage.max()
        maker_hour = maker_year / yearly.maker_hours.sum()

    def exposure(hours: Floats) -> Exposure:
        hours = np.vstack([hours, hours.mean(axis=0)])
        damage = accumulated_damage(hours, rates.per_hour)
        worst = damage.max(axis=1)
        with np.errstate(all="ignore"):
            return Exposure(
                hours, damage, worst / maker_year, worst / hours.sum(axis=1) / maker_hour
            )

    move = None
    if len(rates.settings) > 1:
        source, target, movable = _move_between(settings, rates, yearly)
        moved, hours = np.minimum(movable, settings.move_hours), yearly.hours.copy()
        hours[:, source] -= moved
        hours[:, target] += moved
        ends = rates.settings[source], rates.settings[target]
        move = Move(*ends, settings.move_unit, moved, float(movable.max()), exposure(hours))
        if settings.move_hours > move.most:
            most = quantity(move.most, "h")
            message = f"No more than {most} a year are run at setting {ends[0]}, so no more move."
            problems.append(Problem(message, "note", code="hours-capped"))

    relative_to = rates.unit_setting
    if settings.relative_to is not None:
        relative_to = position(settings.relative_to, rates.settings, "setting")
    elif relative_to is None:
        relative_to = int((rates.per_hour > 0).all(axis=0).argmax())
    years, running = (
        math.nan if value is None else positive(value, "maker's interval")
        for value in (settings.interval_years, settings.interval_hours)
    )
    now = exposure(yearly.hours)
    return PowerDamage(
        rates, relative_to, yearly, now, maker_damage, years, running, move, tuple(problems)
    )


def _move_between(
    settings: PowerSettings, rates: DamageRates, yearly: YearlyHours
) -> tuple[int, int, Floats]:
    """The two settings, and each row's hours at the first.

    Unless chosen, hours leave the setting that costs most life for the next gentler one.
    """
    if not settings.move_hours >= 0:
        raise InputError(
            "The hours to move cannot be negative. Swap the two settings instead.",
            code="bad-setting",
        )
    hours, harm = yearly.hours, rates.per_hour.max(axis=0)
    if settings.move_unit is not None:
        unit = position(settings.move_unit, yearly.units.names, "unit")
        hours = hours * (yearly.units.of_row == unit)[:, None]
    source = int((hours.sum(axis=0) * harm).argmax())
    if settings.move_from is not None:
        source = position(settings.move_from, rates.settings, "setting")
    order = np.argsort(harm, kind="stable").tolist()
    target = order[abs(order.index(source) - 1)]
    if settings.move_to is not None:
        target = position(settings.move_to, rates.settings, "setting")
    return source, target, hours[:, source]
