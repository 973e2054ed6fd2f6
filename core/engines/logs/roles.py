"""Which column of an engine log holds what, and in which unit."""

from dataclasses import dataclass

TEMPERATURE_ROLES = ("response", "ambient")
PRESSURE_ROLES = ("pressure_out", "pressure_in")
MEASURED_ROLES = (*TEMPERATURE_ROLES, *PRESSURE_ROLES)
ROLE_TITLES = {
    "engine": "engine",
    "time": "time or cycle",
    "response": "monitored temperature",
    "ambient": "ambient temperature",
    "pressure_out": "outlet pressure",
    "pressure_in": "inlet pressure",
}


@dataclass(frozen=True)
class Roles:
    """Column names. With no `engine` the log is one engine's; with no `time`, rows are in order.

    The pressures are the compressor's: their ratio is `pressure_out / pressure_in`.
    """

    engine: str | None = None
    time: str | None = None
    response: str | None = None
    ambient: str | None = None
    pressure_out: str | None = None
    pressure_in: str | None = None

    def named(self) -> dict[str, str]:
        """Role to column, for the roles that have one."""
        return {role: name for role in ROLE_TITLES if (name := getattr(self, role)) is not None}


@dataclass(frozen=True)
class Units:
    """Keys of `units.TEMPERATURES` and `units.PRESSURES`. None leaves it to the column's header."""

    response: str | None = None
    ambient: str | None = None
    pressure_out: str | None = None
    pressure_in: str | None = None
