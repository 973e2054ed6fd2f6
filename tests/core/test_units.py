import pytest

from core.units import TEMPERATURE_SPELLINGS, TEMPERATURES, temperature_unit


@pytest.mark.parametrize(
    ("unit", "boiling"), [("°C", 100), ("°F", 212), ("K", 373.15), ("°R", 671.67)]
)
def test_water_boils_at_one_temperature_on_every_scale(unit, boiling):
    assert TEMPERATURES[unit].to_kelvin(boiling) == pytest.approx(373.15)
    assert TEMPERATURES[unit].from_kelvin(373.15) == pytest.approx(boiling)


def test_a_typed_unit_is_read_as_the_same_heading_is():
    for spelling, unit in TEMPERATURE_SPELLINGS.items():
        assert temperature_unit(spelling.upper()) == unit
