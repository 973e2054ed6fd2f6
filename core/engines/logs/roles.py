"""Which column of an engine log holds what, and in which unit."""

from dataclasses import dataclass

from core.tables.roles import concepts
from core.tables.roles.schema import Role, RoleMap, Schema

TEMPERATURE_ROLES = ("response", "ambient")
PRESSURE_ROLES = ("pressure_out", "pressure_in")
MEASURED_ROLES = (*TEMPERATURE_ROLES, *PRESSURE_ROLES)
ENGINE_LOG = Schema(
    "engines.log",
    "Engine log",
    (
        Role("engine", "engine", "text", (concepts.ENGINE, concepts.SERIAL, concepts.TAIL)),
        Role("time", "time or cycle", "time", (concepts.LOG_TIME, lambda c: c.kind == "date")),
        Role(
            "response",
            "monitored temperature",
            "number",
            (concepts.GAS_TEMPERATURE,),
            required=True,
        ),
        Role(
            "ambient",
            "ambient temperature",
            "number",
            (concepts.AMBIENT_TEMPERATURE,),
            required=True,
        ),
        Role(
            "pressure_out", "outlet pressure", "number", (concepts.OUTLET_PRESSURE,), required=True
        ),
        Role("pressure_in", "inlet pressure", "number", (concepts.INLET_PRESSURE,), required=True),
        Role("aircraft", "aircraft", "text"),
    ),
)
ROLE_TITLES = ENGINE_LOG.titles


@dataclass(frozen=True)
class EngineRoles:
    """Column names. With no `engine` the log is one engine's; with no `time`, rows are in order.

    The pressures are the compressor's: their ratio is `pressure_out / pressure_in`. Where
    `engine` is only a position, `aircraft` names what carries it, and the two name the engine.
    """

    engine: str | None = None
    time: str | None = None
    response: str | None = None
    ambient: str | None = None
    pressure_out: str | None = None
    pressure_in: str | None = None
    aircraft: str | None = None

    def named(self) -> dict[str, str]:
        """Role to column, for the roles that have one."""
        return {role: name for role in ROLE_TITLES if (name := getattr(self, role)) is not None}

    def mapped(self) -> RoleMap:
        return RoleMap(tuple(self.named().items()), ENGINE_LOG)


@dataclass(frozen=True)
class Units:
    """Keys of `TEMPERATURES` and `PRESSURES`. None leaves it to the column's header."""

    response: str | None = None
    ambient: str | None = None
    pressure_out: str | None = None
    pressure_in: str | None = None
