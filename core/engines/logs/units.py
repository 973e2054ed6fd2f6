"""Units of temperature and pressure, and their absolute scales."""

import re

from core.arrays import Floats
from core.engines.logs.roles import MEASURED_ROLES, TEMPERATURE_ROLES, Roles, Units
from core.tables.table import Table

AS_GIVEN = "absolute"
"""In place of a unit: the values are absolute, and in the unit of the other of their pair."""

TEMPERATURES = {
    "°C": (273.15, 1.0),
    "°F": (459.67, 5 / 9),
    "K": (0.0, 1.0),
    "°R": (0.0, 5 / 9),
}
"""What to add to reach absolute zero's scale, and the kelvins in a degree."""

_KILOPASCALS = {
    "bar": 100.0,
    "mbar": 0.1,
    "kPa": 1.0,
    "psi": 6.894757293168361,
    "MPa": 1000.0,
    "hPa": 0.1,
    "Pa": 0.001,
}
PRESSURES = {
    name + suffix: (size, bool(suffix))
    for suffix in ("", " gauge")
    for name, size in _KILOPASCALS.items()
}
"""The kilopascals in a unit, and whether it is measured from the atmosphere."""

_SCALE_NAMES = {"celsius": "c", "centigrade": "c", "fahrenheit": "f", "kelvin": "k", "rankine": "r"}


def temperature_unit(text: str) -> str | None:
    """The unit that "degC", "°F", "kelvin" and the like spell, or None."""
    plain = text.casefold().replace("℃", "c").replace("℉", "f")
    plain = re.sub(r"degrees?|deg|[°º˚\s._]", "", plain)
    letter = _SCALE_NAMES.get(plain, plain)
    return next((unit for unit in TEMPERATURES if unit[-1].casefold() == letter), None)


def pressure_unit(text: str) -> str | None:
    """The unit that "bar", "psig", "kPa(a)" and the like spell, or None. Bare means absolute."""
    plain = re.sub(r"[\s(),._-]", "", text.casefold())
    for name in _KILOPASCALS:
        if found := re.fullmatch(rf"{name.casefold()}(?:a|abs|absolute|(g|gauge|gage))?", plain):
            return f"{name} gauge" if found[1] else name
    return None


def unit_for(role: str, text: str) -> str | None:
    return (temperature_unit if role in TEMPERATURE_ROLES else pressure_unit)(text)


def units_in_force(table: Table, roles: Roles, chosen: Units) -> Units:
    """The chosen units, then those of the headers. What neither gives stays None."""
    headers = {column.name: column.unit for column in table.columns}
    return Units(
        *(
            getattr(chosen, role) or unit_for(role, headers.get(getattr(roles, role), ""))
            for role in MEASURED_ROLES
        )
    )


def kelvins_per_degree(unit: str) -> float:
    return 1.0 if unit == AS_GIVEN else TEMPERATURES[unit][1]


def absolute_zero(unit: str) -> float:
    """The reading at absolute zero."""
    return 0.0 if unit == AS_GIVEN else -TEMPERATURES[unit][0]


def absolute_temperature(values: Floats, unit: str, like: str) -> Floats:
    """From absolute zero, in degrees the size of those of the unit `like`."""
    return (values - absolute_zero(unit)) * (kelvins_per_degree(unit) / kelvins_per_degree(like))


def absolute_pressure(values: Floats, unit: str, atmosphere_kpa: float) -> Floats:
    """In kilopascals, unless the unit is `AS_GIVEN`."""
    size, gauge = (1.0, False) if unit == AS_GIVEN else PRESSURES[unit]
    return values * size + (atmosphere_kpa if gauge else 0.0)
