"""Each law against figures worked by hand, in SI and in inch-pound units."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from core.damage import formulas

INCH, POUND_FORCE, GRAVITY_IN_INCHES = 0.0254, 4.4482216152605, 9.80665 / 0.0254
PSI = POUND_FORCE / INCH**2


def test_archard():
    assert formulas.archard_wear(2e-13, 1500, 100) == pytest.approx(30e-9)
    # 1e-9 in³/(lbf·in) under 300 lbf over 4,000 in.
    assert formulas.archard_wear(1e-9, 300, 4000) == pytest.approx(1.2e-3)
    assert formulas.archard_wear(1e-9 / PSI, 300 * POUND_FORCE, 101.6) == pytest.approx(
        1.2e-3 * INCH**3
    )


def test_stroke():
    assert formulas.strut_stroke(8000, 400e3) == pytest.approx(0.196133)
    # A weight of 18,000 lb on a strut of 2,250 lbf/in closes it by 8 in.
    mass = 18000 / GRAVITY_IN_INCHES
    assert formulas.strut_stroke(mass, 2250, GRAVITY_IN_INCHES) == pytest.approx(8)
    assert formulas.strut_stroke(18000 * 0.45359237, 2250 * POUND_FORCE / INCH) == pytest.approx(
        0.2032
    )


def test_centrifugal_stress():
    assert formulas.centrifugal_stress(0.2, 1000, 0.3, 250e-6) == pytest.approx(240e6)
    # Half a pound at 12 in and 1,000 rad/s pulls 15,540.47 lbf, here on 0.4 in².
    mass = 0.5 / GRAVITY_IN_INCHES
    assert formulas.centrifugal_stress(mass, 1000, 12, 0.4) == pytest.approx(38851.19)
    metric = formulas.centrifugal_stress(0.226796185, 1000, 0.3048, 258.064e-6)
    assert metric == pytest.approx(38851.19 * PSI)


def test_thermal_strain():
    assert formulas.thermal_strain(18e-6, 900, 700, 3.0, 1.0) == pytest.approx(9e-4)
    assert formulas.thermal_strain(10e-6, 1652, 1292, 0.3 * 25e6, 0.1 * 25e6) == pytest.approx(9e-4)


def test_thermal_strain_balances_the_forces_in_two_bonded_walls():
    free, stiffness = 15e-6 * np.array([850.0, 640.0]), np.array([120 * 160.0, 80 * 175.0])
    common = free @ stiffness / stiffness.sum()
    assert formulas.thermal_strain(15e-6, 850, 640, *stiffness) == pytest.approx(free[0] - common)


def test_larson_miller():
    assert formulas.rupture_hours(25300, 1100) == pytest.approx(1000)
    assert formulas.rupture_hours(45540, 1980) == pytest.approx(1000)
    assert formulas.rupture_hours(29700, 1100, 25) == pytest.approx(100)


@pytest.mark.parametrize(
    ("modulus", "strength"), [(200e3, 1000), (29e6, 145e3)], ids=["MPa", "psi"]
)
def test_strain_life(modulus, strength):
    # At 10,000 reversals: 0.005 * 10^-0.4 + 0.5 * 10^-2.
    amplitude = 0.00199053585 + 0.005
    assert formulas.fatigue_cycles(amplitude, modulus, strength, -0.1, 0.5, -0.5) == pytest.approx(
        5000
    )
    assert formulas.fatigue_cycles(0.0, modulus, strength, -0.1, 0.5, -0.5) == math.inf


@given(st.floats(1e-5, 0.3), st.floats(-0.2, -0.04), st.floats(-1, -0.3), st.floats(0.01, 2))
def test_strain_life_agrees_with_a_bracketed_root(amplitude, b, c, ductility):
    root = optimize.brentq(
        lambda x: 0.006 * 10 ** (b * x) + ductility * 10 ** (c * x) - amplitude, -60, 200
    )
    assert formulas.fatigue_cycles(amplitude, 2e5, 1200, b, ductility, c) == pytest.approx(
        10**root / 2
    )


def test_effective_distance():
    assert formulas.effective_distance(36, 2, 1.5) == 108
    assert formulas.effective_distance(100, 1.5, 1.25) == 187.5
    assert formulas.effective_distance(160.9344, 1.5, 1.25) == pytest.approx(301.752)


def test_accumulated_damage():
    by_hours = formulas.accumulated_damage([[100, 10]], [[1e-4, 6e-3], [3e-4, 0]])
    by_minutes = formulas.accumulated_damage([[6000, 600]], [[1e-4 / 60, 1e-4], [5e-6, 0]])
    assert by_hours[0] == pytest.approx([0.07, 0.03])
    assert by_minutes[0] == pytest.approx([0.07, 0.03])
