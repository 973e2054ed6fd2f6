"""The forecast for each site, in tables and a sentence."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Ints, Texts
from core.errors import Problem
from core.fleet.forecasts.counts import CountLaw
from core.fleet.forecasts.outlook import (
    REPLACEMENT,
    count_columns,
    period_title,
)
from core.fleet.forecasts.projection import Projection, project_parts
from core.fleet.forecasts.register import Columns, failures_phrase
from core.fleet.study import FleetStudy
from core.fleet.units import MOST_ROWS, Fleet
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
    made, replaced, caveats = project_parts(
        study, _fleets(study, members, progress), study.settings.replace_failed, progress
    )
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

    sentence = site_sentence(study, dict(zip(names, laws, strict=True)), replaced)
    said, unique = study.said(sentence), tuple(dict.fromkeys(problems))
    return SiteOutlook(tuple(names), projections, replaced, table, by_period, said, unique)


def site_sentence(study: FleetStudy, laws: dict[str, CountLaw], replaced: bool) -> str:
    """`laws` run from the most failures by the horizon to the fewest."""
    (name, first), by = next(iter(laws.items())), study.clock.by(study.clock.horizon)
    if not first.expected > 0:
        return f"No site expects a failure {by}."
    share = first.expected / sum(law.expected for law in laws.values())
    members = _members(study.inventory.sites)[0]
    units = {site: study.inventory.counts[own].sum() for site, own in members.items()}
    worst = max(laws, key=lambda site: laws[site].expected / units[site])
    apart = laws[worst].expected / units[worst] > 2 * first.expected / units[name]
    return (
        f"The site to watch is {name[:40]}: expect {failures_phrase(study, first)} there {by}, "
        f"{percent(round(share, 2))} of the fleet's, with {REPLACEMENT[replaced]}."
    ) + (f" Unit for unit, the risk is highest at {worst[:40]}." if apart else "")


def site_failures(
    study: FleetStudy, progress: Progress = SILENT
) -> tuple[dict[str, CountLaw], bool]:
    """Those by the horizon alone, the most first, and whether failed units are replaced."""
    once = replace(study, clock=replace(study.clock, steps=np.array([study.clock.horizon])))
    fleets = _fleets(study, _members(study.inventory.sites)[0], progress)
    made, replaced, _ = project_parts(once, fleets, study.settings.replace_failed, progress)
    names = sorted(made, key=lambda site: -made[site].at_horizon.expected)
    return {site: made[site].at_horizon for site in names}, replaced


def _fleets(study: FleetStudy, members: dict[str, Ints], progress: Progress) -> dict[str, Fleet]:
    """Together they have no more rows than the whole fleet's forecast has."""
    each = max(MOST_ROWS // max(len(members), 1), 1) if len(study.fleet) > MOST_ROWS else MOST_ROWS
    return {site: study.fleet.take(own).at_risk(progress, each) for site, own in members.items()}


def _members(sites: Texts | None) -> tuple[dict[str, Ints], list[Problem]]:
    found: dict[str, list[int]] = {}
    for entry, site in enumerate(() if sites is None else sites):
        found.setdefault(site, []).append(entry)
    problems = []
    if len(found) > MOST_SITES:
        small = sorted(found, key=lambda site: -len(found[site]))[MOST_SITES - 1 :]
        name = f"({counted(len(small), 'smaller site')})"
        found[name] = [entry for site in small for entry in found.pop(site)]
        message = f"Beyond the {MOST_SITES - 1} largest sites, the rest are forecast together."
        problems.append(Problem(message, "note", code="sites-merged"))
    return {site: np.array(entries) for site, entries in found.items()}, problems
