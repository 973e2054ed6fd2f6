"""The fleet as the records have it, before any life is learnt."""

from dataclasses import dataclass, replace

import numpy as np

from core.errors import Problem
from core.fleet.bookkeeping.dated_rates import DatedRates, dated_rates, rate_problems
from core.fleet.bookkeeping.excluded import exclusion_problems, fleet_reading, out_of_fleet
from core.fleet.bookkeeping.late_dates import LateDates, late_date_problem, late_dates
from core.fleet.inventory import Inventory, Rates, inventory_of, rates_of
from core.fleet.settings import FleetSettings
from core.fleet.withdrawn import kept_removals
from core.life.data import LifeData
from core.progress import Progress
from core.project.project import Project
from core.recent import Recent
from core.records.source import life_inputs, life_roles, life_table, role_column


@dataclass(frozen=True, eq=False)
class FleetBooks:
    """`data` holds the records that `inventory` indexes, which need not be those of the fit.

    No record is dated later than `late.usual`, unless the late dates are trusted.
    """

    data: LifeData
    inventory: Inventory
    dated: DatedRates | None
    late: LateDates | None
    problems: tuple[Problem, ...]


_books = Recent[FleetBooks](3)


def fleet_books(project: Project, site_column: str | None, progress: Progress) -> FleetBooks:
    settings = project.get(FleetSettings)
    withdrawing = settings.include_withdrawn, settings.removal_reasons
    key = life_inputs(project), site_column, withdrawing, settings.late_dates
    return _books.get(key, lambda: _open_books(project, site_column, progress))


def _open_books(project: Project, site_column: str | None, progress: Progress) -> FleetBooks:
    settings, reading = project.get(FleetSettings), fleet_reading(project, progress)
    data, log, table = reading.data, reading.log, life_table(project)
    listed = replace(data, count=data.count * ~out_of_fleet(project, data))
    roles = life_roles(project)
    inventory = inventory_of(listed, table, site_column, roles, settings)
    late, dates = late_dates(data, inventory), None if log is None else log.date
    if late and settings.late_dates == "doubt":
        data = replace(data, seen=np.minimum(np.asarray(data.seen), late.usual))
        dates = None if dates is None else np.minimum(dates, late.usual)
    dated = None if log is None or dates is None else dated_rates(log, dates)
    problems = list(exclusion_problems(project, progress))
    if not (settings.removal_reasons or settings.include_withdrawn):
        problems += kept_removals(listed, table, roles)
    return FleetBooks(data, inventory, dated, late, tuple(problems))


def fleet_rates(project: Project, books: FleetBooks) -> Rates:
    """With the problems of the dates that they, and a forecast by years, rest on."""
    settings, data, inventory = project.get(FleetSettings), books.data, books.inventory
    if books.dated:
        data = replace(data, rates=books.dated.chosen(settings))
    rates = rates_of(inventory, data, life_table(project), settings, role_column(project, "rate"))
    problems = []
    if books.late and not rates.unknown.all():
        column = life_roles(project).column("date", "removed")
        problems.append(late_date_problem(books.late, column, settings.late_dates == "trust"))
    if books.dated and settings.rate_source == "data":
        untyped = np.ones(len(inventory), dtype=bool)
        untyped[[at for at in map(inventory.find, settings.unit_rates) if at is not None]] = False
        problems += rate_problems(books.dated, inventory, untyped, settings, data.usage_unit)
    return replace(rates, problems=(*problems, *rates.problems))
