"""The forecast for each site, in tables and a sentence."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Ints, Texts
from core.errors import Problem
from core.fleet.forecasts.outlook import (
    REPLACEMENT,
    count_columns,
    period_title,
)
from core.fleet.forecasts.projection import Projection, project_parts
from core.fleet.forecasts.register import Columns, failures_phrase
from core.fleet.study import FleetStudy
from core.formatting import counted, percent
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable

MOST_SITES = 100


@dataclass(frozen=True, eq=False)
class SiteOutlook:
    """`projections` follow `names`, from the most failures by the horizon to the fewest.

    `table` gives each site's failures by the horizon, and `by_period` every period's.
    """

    names: tuple[str, ...]
    projections: tuple[Projection, ...]
    replaced: bool
    table: ResultTable
    by_period: ResultTable
    sentence: str
    problems: tuple[Problem, ...]


def site_outlook(study: FleetStudy, progress: Progress = SILENT) -> SiteOutlook | None:
    """None where there is no site column, or no running unit."""
    if study.inventory.sites is None or not len(study.inventory):
        return None
    clock, level, counts = study.clock, study.settings.level, study.inventory.counts
    members, problems = _members(study.inventory.sites)
    fleets = {site: study.fleet.take(entries) for site, entries in members.items()}
    made, replaced, caveats = project_parts(study, fleets, progress)
    problems += caveats
    names = sorted(made, key=lambda site: -made[site].at_horizon.expected)
    projections = tuple(made[site] for site in names)

    def units(among: np.ndarray) -> list[int]:
        return [int(counts[members[site]] @ among[members[site]]) for site in names]

    columns: Columns = [("Site", names), ("Running units", units(np.ones(len(counts))))]
    if study.unrated_units:
        columns.append(("With no rate", units(study.rates.unknown)))
    if study.idle_units:
        columns.append(("Idle", units(study.rates.idle)))
    laws = tuple(p.at_horizon for p in projections)
    columns += count_columns(clock.title_by(clock.horizon), laws, level)
    columns.append((Heading("Chance of any failure", percent), [1 - x.at_most(0) for x in laws]))
    if clock.steps[-1] > clock.horizon:
        last = tuple(p.forecast.cumulative[-1] for p in projections)
        columns += count_columns(clock.title_by(clock.steps[-1]), last, level)
    note = f"{study.interval_note} Expected failures add up across sites; intervals do not."
    table = ResultTable.of_columns(f"Failures by site, {REPLACEMENT[replaced]}", columns, note)

    columns = [
        ("Site", [site for site in names for _ in clock.steps]),
        (Heading(clock.title, clock.show_mark), np.tile(clock.marks, len(names))),
    ]
    periods = tuple(law for p in projections for law in p.forecast.periods)
    cumulative = tuple(law for p in projections for law in p.forecast.cumulative)
    columns += count_columns(period_title(study), periods, level)
    columns += count_columns("Cumulative", cumulative, level)
    title = f"Each site over time, {REPLACEMENT[replaced]}"
    by_period = ResultTable.of_columns(title, columns, study.interval_note)

    sentence = f"No site expects a failure {clock.by(clock.horizon)}."
    if laws[0].expected > 0:
        share = laws[0].expected / sum(law.expected for law in laws)
        sentence = (
            f"The site to watch is {names[0][:40]}: expect {failures_phrase(study, laws[0])} there "
            f"{clock.by(clock.horizon)}, {percent(round(share, 2))} of the fleet's, with "
            f"{REPLACEMENT[replaced]}."
        )
    said, unique = study.said(sentence), tuple(dict.fromkeys(problems))
    return SiteOutlook(tuple(names), projections, replaced, table, by_period, said, unique)


def _members(sites: Texts) -> tuple[dict[str, Ints], list[Problem]]:
    found: dict[str, list[int]] = {}
    for entry, site in enumerate(sites):
        found.setdefault(site, []).append(entry)
    problems = []
    if len(found) > MOST_SITES:
        small = sorted(found, key=lambda site: -len(found[site]))[MOST_SITES - 1 :]
        name = f"({counted(len(small), 'smaller site')})"
        found[name] = [entry for site in small for entry in found.pop(site)]
        message = f"Beyond the {MOST_SITES - 1} largest sites, the rest are forecast together."
        problems.append(Problem(message, "note", code="sites-merged"))
    return {site: np.array(entries) for site, entries in found.items()}, problems
