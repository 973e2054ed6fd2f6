"""The units in which a log's temperatures and pressures are read."""

from core.arrays import Floats
from core.engines.logs.roles import MEASURED_ROLES, TEMPERATURE_ROLES, EngineRoles, Units
from core.tables.table import Table
from core.units import PRESSURES, TEMPERATURES, pressure_unit, temperature_unit

AS_GIVEN = "absolute"
"""In place of a unit: the values are absolute, and in the unit of the other of their pair."""


def unit_for(role: str, text: str) -> str | None:
    return (temperature_unit if role in TEMPERATURE_ROLES else pressure_unit)(text)


def units_in_force(table: Table, roles: EngineRoles, chosen: Units) -> Units:
    """The chosen units, then those of the headers. What neither gives stays None."""
    headers = {column.name: column.unit for column in table.columns}
    return Units(
        *(
            getattr(chosen, role) or unit_for(role, headers.get(getattr(roles, role), ""))
            for role in MEASURED_ROLES
        )
    )


def kelvins_per_degree(unit: str) -> float:
    return 1.0 if unit == AS_GIVEN else TEMPERATURES[unit].degree


def absolute_zero(unit: str) -> float:
    """The reading at absolute zero."""
    return 0.0 if unit == AS_GIVEN else -TEMPERATURES[unit].offset


def absolute_temperature(values: Floats, unit: str, like: str) -> Floats:
    """From absolute zero, in degrees the size of those of the unit `like`."""
    return (values - absolute_zero(unit)) * (kelvins_per_degree(unit) / kelvins_per_degree(like))


def absolute_pressure(values: Floats, unit: str, atmosphere_kpa: float) -> Floats:
    """In kilopascals, unless the unit is `AS_GIVEN`."""
    size, gauge = (1.0, False) if unit == AS_GIVEN else PRESSURES[unit]
    return values * size + (atmosphere_kpa if gauge else 0.0)
