"""Units: their spellings and their sizes."""

import re
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class TemperatureScale:
    """`offset` is added to a reading to count from absolute zero. `degree` is in kelvins."""

    offset: float
    degree: float
    names: tuple[str, ...]

    def to_kelvin(self, readings: Any) -> Any:
        return (readings + self.offset) * self.degree

    def from_kelvin(self, kelvin: Any) -> Any:
        return kelvin / self.degree - self.offset


TEMPERATURES = {
    "°C": TemperatureScale(273.15, 1.0, ("celsius", "centigrade", "℃")),
    "°F": TemperatureScale(459.67, 5 / 9, ("fahrenheit", "℉")),
    "K": TemperatureScale(0.0, 1.0, ("kelvin",)),
    "°R": TemperatureScale(0.0, 5 / 9, ("rankine",)),
}
TEMPERATURE_SYMBOLS = {symbol[-1]: symbol for symbol in TEMPERATURES}
"""By the scale's letter."""
TEMPERATURE_SPELLINGS = {
    **{
        spelling: symbol
        for letter, symbol in TEMPERATURE_SYMBOLS.items()
        for start in ("°", "deg", "deg ")
        for spelling in (*TEMPERATURES[symbol].names, start + letter.lower())
    },
    **{letter.lower(): symbol for letter, symbol in TEMPERATURE_SYMBOLS.items()},
}
"""In lower case. The bare letters, which may stand for other things, come last."""

KILOPASCALS = {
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
    for name, size in KILOPASCALS.items()
}
"""The kilopascals in a unit, and whether it is measured from the atmosphere."""
MEGAPASCALS = {"MPa": 1.0, "ksi": KILOPASCALS["psi"], "psi": KILOPASCALS["psi"] / 1000}
"""The units of mechanical stress."""

KILOGRAMS = {"kg": 1.0, "lb": 0.45359237, "t": 1000.0}
NEWTONS = {"N": 1.0, "kN": 1e3, "daN": 10.0, "lbf": 4.4482216152605, "kgf": 9.80665}
METRES = {"m": 1.0, "mm": 1e-3, "km": 1e3, "in": 0.0254, "ft": 0.3048}

SECONDS_A_DAY = 86_400.0
"""Engine logs and plots count their dates in seconds."""
DAYS_A_YEAR = 365.25
DAYS = {
    "hours": 1 / 24,
    "days": 1.0,
    "weeks": 7.0,
    "months": DAYS_A_YEAR / 12,
    "years": DAYS_A_YEAR,
}
"""The units of calendar time."""

USAGE_SPELLINGS = {
    word: unit
    for unit, spellings in {
        "hours": "hours hour hrs hr h fh tsn tso",
        "minutes": "minutes mins",
        "seconds": "seconds secs",
        "days": "days",
        "weeks": "weeks",
        "months": "months",
        "years": "years yrs",
        "cycles": "cycles csn cso",
        "kilocycles": "kilocycles",
        "miles": "miles mileage",
        "km": "km kms kilometres kilometers",
        "EFC": "efc efcs",
        "landings": "landings",
        "revolutions": "revolutions revs",
        "rounds": "rounds shots",
        "starts": "starts",
    }.items()
    for word in spellings.split()
}
"""The units in which an age is counted, by each lower-case word for them."""


def temperature_unit(text: str) -> str | None:
    """The key of `TEMPERATURES` that "degC", "°F", "kelvin" and the like spell, or None."""
    return TEMPERATURE_SPELLINGS.get(re.sub(r"degrees?|deg|[°º˚\s._]", "", text.casefold()))


def pressure_unit(text: str) -> str | None:
    """The key of `PRESSURES` that "psig", "kPa(a)" and the like spell. Bare means absolute."""
    plain = re.sub(r"[\s(),._-]", "", text.casefold())
    for name in KILOPASCALS:
        if found := re.fullmatch(rf"{name.casefold()}(?:a|abs|absolute|(g|gauge|gage))?", plain):
            return f"{name} gauge" if found[1] else name
    return None
