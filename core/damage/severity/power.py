"""Damage from hours at power settings, against the profile that the maker assumed."""

import math

import numpy as np

from core.arrays import Floats
from core.damage.forms import HOURS, RATES
from core.damage.formulas import accumulated_damage
from core.damage.inputs import position, positive
from core.damage.results.power import Exposure, Move, PowerDamage
from core.damage.settings import PowerSettings
from core.damage.severity.hours import YearlyHours, read_hours
from core.damage.severity.rates import DamageRates, read_rates
from core.errors import InputError, Problem
from core.formatting import quantity
from core.progress import SILENT, Progress
from core.project.project import Project

FORMULA = (
    "Damage = Σ hours × rate;   factor = worst damage / the maker's worst, a year or an hour;   "
    "interval = the maker's / its own factor"
)


def power_damage(project: Project, progress: Progress = SILENT) -> PowerDamage:
    """Damage of each component for each unit and year, with factors against the maker's profile."""
    settings, problems = project.get(PowerSettings), list[Problem]()
    rate_cells, hour_cells = (form.reader(project, problems, progress) for form in (RATES, HOURS))
    rate_cells.require("each component's damage per hour at each setting")
    hour_cells.require("each unit's hours at each setting, a row a year, and the maker's profile")
    hour_cells.finish()
    rates = read_rates(project, rate_cells)
    yearly = read_hours(hour_cells, rates.settings, settings.maker)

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
