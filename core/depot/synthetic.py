"""A synthetic truck depot, drawn from a seed: a few parts wear out, and one has lately worsened."""

from itertools import product

import numpy as np

from core.arrays import Floats
from core.depot.orders.log import dates_of
from core.tables.table import Column, Source, Table
from core.units import DAYS_A_YEAR

WEARING = {
    "Clutch pack": (3.5, 1150.0, 2400.0),
    "Turbocharger": (3.0, 1500.0, 3100.0),
    "Brake lining set": (4.0, 520.0, 380.0),
    "Battery": (3.0, 900.0, 260.0),
}
"""Weibull shape, scale in days, and price."""
WORSENED, WORSENED_BY, WORSENED_DAYS = "Fuel injection pump", 4.0, 180
_SERVICED = {"Oil filter": (120, 28.0), "Air filter": (240, 64.0)}
_SYSTEMS = [
    "Axle",
    "Brake",
    "Cab",
    "Coolant",
    "Crane",
    "Door",
    "Engine",
    "Exhaust",
    "Fan",
    "Fuel",
    "Gearbox",
    "Heater",
    "Hoist",
    "Hydraulic",
    "Steering",
    "Suspension",
    "Tailgate",
    "Transfer",
    "Winch",
    "Wiper",
]
_PRICES = {
    "seal": 18,
    "hose": 55,
    "bracket": 70,
    "switch": 85,
    "harness": 210,
    "bearing": 140,
    "sensor": 190,
    "valve": 420,
    "actuator": 950,
    "controller": 1700,
}
_TRUCKS, _FIRST_DAY, _LAST_DAY = 60, 18262, 20453


def synthetic_depot(seed: int = 15) -> tuple[Table, Table, Table]:
    """Six years of work orders on 60 trucks, the list of trucks, and the list of 200 parts."""
    random = np.random.default_rng(seed)
    # Two deliveries, so that the second's parts come due together.
    joined = (
        np.where(np.arange(_TRUCKS) < 36, 0, 1150) + _FIRST_DAY + random.integers(0, 90, _TRUCKS)
    )
    names = [f"{system} {item}" for system, item in product(_SYSTEMS, _PRICES)]
    price = {n: _PRICES[n.split()[1]] * random.lognormal(0, 0.4) for n in names[:193]}
    yearly = {name: random.lognormal(np.log(0.9 / cost**0.5), 0.9) for name, cost in price.items()}
    price[WORSENED], yearly[WORSENED] = 1900.0, 0.25
    rows: list[tuple[float, int, str, str]] = []
    for truck, start in enumerate(joined.tolist()):
        for name, rate in yearly.items():
            days = _at_random(random, rate, start)
            if name == WORSENED:
                more = _at_random(random, rate * (WORSENED_BY - 1), _LAST_DAY - WORSENED_DAYS)
                days = np.append(days, more)
            rows += [(day, truck, name, "Failure") for day in days]
        for name, (shape, scale, _) in WEARING.items():
            days = start + np.cumsum(scale * random.weibull(shape, 12))
            rows += [(day, truck, name, "Failure") for day in days[days < _LAST_DAY]]
        for name, (interval, _) in _SERVICED.items():
            days = start + np.cumsum(random.normal(interval, 9, 25))
            rows += [(day, truck, name, "Planned") for day in days[days < _LAST_DAY]]
    price |= {name: known[-1] for name, known in (WEARING | _SERVICED).items()}
    day, truck_of, part, kind = zip(*sorted(rows), strict=True)
    trucks = np.array([f"T{number + 1:02}" for number in range(_TRUCKS)], dtype=object)
    prices = np.round(list(price.values()))
    paid = np.round([price[name] for name in part])
    hours = np.round(random.gamma(3, (paid / 100) ** 0.5) + 0.5, 1)
    orders = (
        Column.of("Date", dates_of(np.ceil(day))),
        Column.of("Truck", trucks[list(truck_of)]),
        Column.of("Part replaced", part),
        Column.of("Reason", kind),
        Column.of("Cost", np.round(paid + 30 * hours), "$"),
        Column.of("Downtime", hours, "h"),
    )
    lead = 7 * np.ceil(random.lognormal(np.log(prices**0.33), 0.35))
    used = np.array([part.count(name) for name in price]) / (_LAST_DAY - _FIRST_DAY) * lead
    parts = (
        Column.of("Part", list(price)),
        Column.of("Price", prices, "$"),
        Column.of("Lead time", lead, "days"),
        Column.of("On hand", random.poisson(0.7 * used + 0.2)),
        Column.of("On order", random.poisson(0.3 * used)),
        Column.of(
            "Criticality", [3.0 if n.startswith(("Brake", "Steering")) else 1.0 for n in price]
        ),
    )
    assets = Column.of("Truck", trucks), Column.of("In service", dates_of(joined))
    return _table("work orders", orders), _table("trucks", assets), _table("parts", parts)


def _at_random(random: np.random.Generator, yearly: float, start: float) -> Floats:
    return random.uniform(
        start, _LAST_DAY, random.poisson(yearly * (_LAST_DAY - start) / DAYS_A_YEAR)
    )


def _table(name: str, columns: tuple[Column, ...]) -> Table:
    return Table(columns, (Source(f"Synthetic depot {name}", synthetic=True),))
