"""Forecasts from real excavator work orders (Hodkiewicz & Ho 2016), against what came next.

At each cut the forecast gets only the earlier orders of machines C, D and E, which all ran through
the period. Parts with ten or more orders by then are scored, beside Poisson intervals at each
part's average rate. It needs WEAROUT_REFERENCE_DATA.
"""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from core.depot.demand.back_test import IntervalRecord
from core.depot.demand.forecast import forecast_demand
from core.depot.settings import OrderSettings
from core.depot.source import order_reading, with_depot_table
from core.project.project import Project
from core.tables.table import Table

CUTS = pd.date_range("2007-12-31", "2010-12-31", freq="6ME")
ALL_RAN_TO = pd.Timestamp("2011-10-18")


def scores(path, column, days):
    """The number of forecasts, and the records of our intervals and of Poisson's."""
    log = pd.read_csv(path, encoding_errors="replace", parse_dates=["BscStartDate"])
    log = pd.DataFrame(
        {"Date": log.BscStartDate, "Asset": log.Asset, "Part": log[column].str.strip().str.upper()}
    )
    log, span, scored = log[log.Asset.isin(list("CDE"))].dropna(), pd.Timedelta(days=days), []
    for cut in CUTS[CUTS + span <= ALL_RAN_TO]:
        past = log[log.Date <= cut]
        project = with_depot_table(Project(), Table.of(past), "orders")
        orders = order_reading(
            project.changing(OrderSettings, work="repairs", as_of=str(cut.date()))
        ).orders
        later = log.Part[(log.Date > cut) & (log.Date <= cut + span)].value_counts()
        watched = (cut - past.groupby("Asset").Date.min()).dt.days.sum()
        plain = stats.poisson.ppf([[0.05], [0.95]], orders.events / watched * 3 * days)
        ours = forecast_demand(orders).over(days).interval(0.9)
        actual = later.reindex(orders.parts, fill_value=0)
        scored.append(np.array([actual, *ours, *plain])[:, orders.events >= 10])
    actual, *ends = np.hstack(scored)
    return len(actual), *(IntervalRecord.of(actual, *pair, 0.9) for pair in (ends[:2], ends[2:]))


def main():
    if not (folder := os.environ.get("WEAROUT_REFERENCE_DATA")):
        sys.exit("WEAROUT_REFERENCE_DATA is unset; this public data may not be redistributed.")
    print("Grouped by     Days  Forecasts   Held  Score   Poisson held  Score")
    for column in ("FuncLocation", "Part", "MajorSystem"):
        for days in (91, 182, 365):
            count, ours, plain = scores(Path(folder, "depot", "excavators.csv"), column, days)
            print(
                f"{column:14}{days:5}{count:11}{ours.held:7.0%}{ours.score:7.1f}{plain.held:15.0%}{plain.score:7.1f}"
            )


if __name__ == "__main__":
    main()
