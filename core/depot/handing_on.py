"""What the depot gives to other tabs: a part's lives, and the parts' totals."""

from dataclasses import replace

import numpy as np

from core.depot.orders.log import dates_of
from core.depot.orders.part_lives import RUNNING, daily_usage
from core.depot.orders.roles import ORDERS
from core.depot.results.replaced import ENDINGS, ReplacedPart
from core.depot.settings import DepotSettings
from core.depot.source import order_reading
from core.depot.study import chosen_part, one_part, what_hurts
from core.errors import InputError
from core.progress import SILENT, Progress
from core.project.project import Project
from core.records.link import LinkedAges, linking
from core.records.settings import LifeSettings
from core.records.source import with_life_table
from core.tables.levels import folded
from core.tables.table import Column, Source, Table
from core.units import DAYS_A_YEAR
from core.wording import quoted

SENT = "Made in the Depot tab. Send it again after a change there."
_FOLLOWS = "Made in the Depot tab, and follows the log there."


def with_part_lives(project: Project, progress: Progress = SILENT) -> Project:
    """With life data, in place of any there was, that follow the chosen part's lives in the log."""
    name = str(order_reading(project, progress).orders.parts[chosen_part(project, progress)])
    ages = linked_lives(project, name, progress)
    unit = ages.table.column(ages.age).unit
    sent = with_life_table(
        project,
        ages.table,
        roles=dict(ages.roles),
        failures="exact",
        usage_unit=unit,
        progress=progress,
    )
    meanings = tuple(
        (w.casefold(), "failed" if w == "Failed" else "running") for w in ENDINGS.values()
    )
    return linking(sent.changing(LifeSettings, meanings=meanings), "depot", name)


def linked_lives(project: Project, name: str, progress: Progress = SILENT) -> LinkedAges:
    """Of the part so named, whichever part the tab now shows."""
    if folded(name) not in map(folded, order_reading(project, progress).orders.parts):
        raise InputError(f"The log has no part {quoted(name)} now.", code="unknown-name")
    part = one_part(project.changing(DepotSettings, part=name), progress)
    if not isinstance(part, ReplacedPart) or part.records is None:
        raise InputError("This part has no life of known age to send.", code="no-rows")
    orders, lives, shown = part.orders, part.lives, part.usable
    assets, asset, ending = orders.assets, lives.asset[shown], lives.ending[shown]
    past = np.ones(len(assets)) if orders.meter_unit is None else daily_usage(orders)
    yearly = DAYS_A_YEAR * past * assets.planned_use / assets.use
    fitted = dates_of(lives.begin[shown]).astype(str).astype(object)
    names = part.places[shown] + np.where(ending == RUNNING, "", " from " + fitted)
    columns = {
        "serial": Column.of("Asset", names),
        "age": Column.of("Age", part.ages[shown].round(6), part.unit),
        "status": Column.of("Status", [ENDINGS[one] for one in ending.tolist()]),
        "rate": Column.of("Usage a year", yearly[asset].round(6), part.unit),
    }
    if assets.groups is not None:
        columns["group"] = Column.of("Group", assets.groups[asset])
    sources = _sources(project, f"Lives of {quoted(part.name)}")
    table = Table(tuple(columns.values()), sources, None, (_FOLLOWS,))
    return LinkedAges(table, tuple((role, column.name) for role, column in columns.items()))


def criticality_table(project: Project, progress: Progress = SILENT) -> Table:
    """Every part and not just the top five, so that the shares worked out from it are true."""
    hurts = what_hurts(project, progress)
    orders, order = hurts.reading.orders, hurts.parts.by(hurts.measure)
    titles = {
        "events": ("Count", ""),
        "cost": ("Cost", orders.currency),
        "downtime": ("Downtime", orders.downtime_unit),
    }
    columns = [Column.of("Failure mode", hurts.parts.names[order])]
    for measure, totals in hurts.parts.totals.items():
        title, unit = titles[measure]
        columns.append(Column.of(title, np.maximum(totals[order], 0).round(2), unit))
    return Table(tuple(columns), _sources(project, "Parts"), None, (SENT,))


def _sources(project: Project, what: str) -> tuple[Source, ...]:
    """Without its digest, a source is a credit and not a file to refresh the table from."""
    sources = project.tables[ORDERS.key].sources
    return tuple(replace(s, name=f"{what} from {s.name}", sha256="") for s in sources)
