"""A synthetic fleet of jet engines, drawn from a seed, with known faults or known lives."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.tables.table import Column, Source, Table

# Name, unit, mean, standard deviation, and the degrees that one of those adds to the TGT.
_SENSORS = (
    ("Fan speed", "%", 92, 2.5, 4.0),
    ("Core speed", "%", 96, 1.5, 0),
    ("Mach number", "", 0.27, 0.03, -1.5),
    ("Altitude", "ft", 2400, 600, 0),
    ("Humidity", "%", 55, 10, -1.2),
    ("Cabin bleed", "kg/s", 0.9, 0.15, 3.0),
    ("Anti-ice bleed", "kg/s", 0.4, 0.08, 2.0),
    ("Generator load", "kW", 62, 9, 1.6),
    ("Hydraulic load", "kW", 24, 4, 0),
    ("Stator vane angle", "deg", 12, 1.6, -2.2),
    ("Bleed valve position", "%", 18, 3, 0),
    ("Case cooling valve", "%", 45, 8, -1.8),
    ("Warm-up time", "min", 9, 1.8, -2.5),
    ("Take-off mass", "t", 68, 4, 0),
    ("Thrust derate", "%", 14, 3, -1.0),
    ("Headwind", "kt", 8, 5, 0),
    ("Crosswind", "kt", 0, 6, 0),
    ("Angle of attack", "deg", 9, 1.2, 0),
    ("Fuel temperature", "°C", 24, 6, 0.8),
    ("Fuel pressure", "bar", 58, 3, 0),
    ("Fuel density", "kg/m³", 802, 6, 0),
    ("Fuel filter drop", "kPa", 34, 4, 0),
    ("Oil temperature", "°C", 96, 6, 0),
    ("Oil pressure", "bar", 4.1, 0.25, 0),
    ("Oil level", "L", 19, 1.1, 0),
    ("Oil filter drop", "kPa", 46, 5, 0),
    ("Scavenge temperature", "°C", 128, 7, 0),
    ("Fan vibration", "mm/s", 6.5, 1.1, 0),
    ("Core vibration", "mm/s", 4.8, 0.8, 0),
    ("Turbine vibration", "mm/s", 5.4, 0.9, 0),
    ("Gearbox vibration", "mm/s", 3.6, 0.6, 0),
    ("Front bearing temperature", "°C", 112, 5, 0),
    ("Rear bearing temperature", "°C", 164, 7, 0),
    ("Nacelle temperature", "°C", 88, 8, 0),
    ("Controller temperature", "°C", 47, 5, 0),
    ("Precooler temperature", "°C", 196, 9, 0),
    ("Duct pressure", "bar", 3.1, 0.2, 0),
    ("Starter air pressure", "bar", 2.7, 0.2, 0),
    ("Start time", "s", 44, 4, 0),
    ("Bus voltage", "V", 115, 0.8, 0),
    ("Igniter current", "A", 2.1, 0.15, 0),
    ("Nozzle area", "%", 100, 1.2, 0),
    ("Runway slope", "%", 0, 0.6, 0),
    ("Turnaround time", "min", 70, 12, 0),
    ("Throttle angle", "deg", 71, 2.5, 0),
)
SENSOR_EFFECTS = {name: effect for name, _, _, _, effect in _SENSORS if effect}
OWN_EFFECTS = {
    "E03": {"Oil temperature": 2.5},
    "E08": {"Crosswind": 2.0, "Hydraulic load": 2.5},
    "E12": {"Oil temperature": 2.0},
    "E14": {"Bleed valve position": -3.0},
    "E21": {"Cabin bleed": 2.5},
}
"""Degrees per standard deviation that hold for one engine alone."""
AMBIENT_EXPONENT, RATIO_EXPONENT = 0.85, 0.24
_TYPICAL_KELVIN, _NOISE, _OFFSETS = 1070.0, 1.8, 4.0


@dataclass(frozen=True)
class Fault:
    """A spike adds `degrees` on one flight. A drift starts there and reaches them on the last."""

    engine: str
    flight: int
    degrees: float


DRIFT, SPIKE = Fault("E17", 260, 12.0), Fault("E05", 311, 22.0)


def synthetic_fleet(
    engines: int = 24,
    flights: int = 400,
    seed: int = 1,
    drift: Fault | None = DRIFT,
    spike: Fault | None = SPIKE,
) -> Table:
    """One take-off a row, all engines' first flights first. The engines are E01, E02 and so on."""
    # NumPy never changes this generator's stream, so the example is the same in every release.
    random = np.random.RandomState(seed)
    rows = engines * flights
    names = [f"E{place + 1:02}" for place in range(engines)]
    engine, flight = np.arange(rows) % engines, np.arange(rows) // engines + 1.0
    thrust = random.standard_normal(rows)
    ambient = np.round(15 + 8 * random.standard_normal(rows), 1)
    inlet = np.round(97 + 2.5 * random.standard_normal(rows), 2)
    outlet = np.round(inlet / 100 * (29 + 1.6 * thrust), 2)
    degrees = _OFFSETS * random.standard_normal(engines)[engine]
    degrees += _NOISE * random.standard_normal(rows)
    sensors = []
    for place, (name, unit, mean, spread, effect) in enumerate(_SENSORS):
        # Every third sensor follows the thrust in part, so that the search meets correlation.
        shared = 0.6 if place % 3 == 0 else 0.0
        scaled = shared * thrust + np.sqrt(1 - shared**2) * random.standard_normal(rows)
        values = np.round(mean + spread * scaled, 2 - int(np.floor(np.log10(spread))))
        slopes = np.array([effect + OWN_EFFECTS.get(own, {}).get(name, 0.0) for own in names])
        degrees += slopes[engine] * (values - mean) / spread
        sensors.append(Column(name, values, unit))
    kelvin = _TYPICAL_KELVIN * np.exp(degrees / _TYPICAL_KELVIN)
    kelvin *= ((ambient + 273.15) / 288.15) ** AMBIENT_EXPONENT
    kelvin *= (100 * outlet / inlet / 29) ** RATIO_EXPONENT
    if drift:
        grown = np.clip((flight - drift.flight) / (flights - drift.flight), 0, None)
        kelvin += drift.degrees * grown * (engine == names.index(drift.engine))
    if spike:
        kelvin += spike.degrees * ((engine == names.index(spike.engine)) & (flight == spike.flight))
    columns = (
        Column("Engine", np.array(names, dtype=object)[engine]),
        Column("Flight", flight),
        Column("TGT", np.round(kelvin - 273.15, 1), "°C"),
        Column("Ambient", ambient, "°C"),
        Column("P30", outlet, "bar"),
        Column("P20", inlet, "kPa"),
        *sensors,
    )
    return Table(columns, (Source("Synthetic jet engine fleet", synthetic=True),))


# Name, unit, its value when new, and what it gains from thrust, a kelvin of air and full wear.
_WORN_SENSORS = (
    ("Fuel flow", "kg/h", 3600, 190, 6.0, 110, 14),
    ("Core speed", "%", 96, 1.1, 0.1, -0.7, 0.15),
    ("Core vibration", "mm/s", 4.8, 0.3, 0.0, 1.2, 0.4),
    ("Oil pressure", "bar", 4.1, 0.0, 0.0, 0.0, 0.25),
)
_WORN_DEGREES, _TYPICAL_LIFE = 20.0, 420


def wearing_fleet(engines: int, seed: int, running: bool) -> tuple[Table, Floats]:
    """Engines that wear ever faster until they fail, and the flights that each has left.

    The `running` ones are seen part of the way, and the others to the end. The last figure of
    each of `_WORN_SENSORS` is its noise.
    """
    random = np.random.RandomState(seed)
    lives = np.round(_TYPICAL_LIFE * np.exp(0.2 * random.standard_normal(engines)))
    flown = np.round(lives * random.uniform(0.3, 0.97, engines)) if running else lives
    engine = np.repeat(np.arange(engines), flown.astype(np.int64))
    flight = np.concatenate([np.arange(1.0, count + 1) for count in flown])
    bend = random.uniform(4, 6, engines)[engine]
    wear = np.expm1(bend * flight / lives[engine]) / np.expm1(bend)
    thrust, air, pressure = random.standard_normal((3, len(engine)))

    def noise(size: float) -> Floats:
        own = random.standard_normal(engines)[engine]
        return size * (own + random.standard_normal(len(engine)))

    inlet, ratio = 97 + 2.5 * pressure, 29 + 1.6 * thrust
    kelvin = _TYPICAL_KELVIN * (1 + 8 * air / 288.15) ** AMBIENT_EXPONENT
    kelvin = kelvin * (ratio / 29) ** RATIO_EXPONENT + _WORN_DEGREES * wear + noise(_NOISE)
    names = [f"{'E' if running else 'F'}{place + 1:02}" for place in range(engines)]
    columns = (
        Column("Engine", np.array(names, dtype=object)[engine]),
        Column("Flight", flight),
        Column("Ambient", np.round(15 + 8 * air, 1), "°C"),
        Column("P20", np.round(inlet, 2), "kPa"),
        Column("P30", np.round(inlet * ratio / 100, 2), "bar"),
        Column("TGT", np.round(kelvin - 273.15, 1), "°C"),
        *(
            Column(name, np.round(new + t * thrust + 8 * a * air + w * wear + noise(s), 2), unit)
            for name, unit, new, t, a, w, s in _WORN_SENSORS
        ),
    )
    title = f"Synthetic engines {'in service' if running else 'run to failure'}"
    return Table(columns, (Source(title, synthetic=True),)), lives - flown
