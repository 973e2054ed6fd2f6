"""The physical laws. Each takes numbers or arrays in any one coherent system of units."""

from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.solvers import newton_roots

STANDARD_GRAVITY = 9.80665
"""In m/s²."""


def archard_wear(wear_rate: Any, load: Any, distance: Any) -> Any:
    """Worn volume V = k·F·s, from the specific wear rate, normal load and sliding distance."""
    return wear_rate * load * distance


def strut_stroke(mass: Any, stiffness: Any, gravity: float = STANDARD_GRAVITY) -> Any:
    """How far a linear strut closes under the weight of `mass`."""
    return mass * gravity / stiffness


def centrifugal_stress(mass: Any, angular_speed: Any, radius: Any, area: Any) -> Any:
    """σ = m·ω²·r / A, with ω in radians per unit of time and r to the blade's centre of mass."""
    return mass * angular_speed * angular_speed * radius / area


def thermal_strain(
    expansion: Any, outer: Any, inner: Any, outer_stiffness: Any, inner_stiffness: Any
) -> Any:
    """ε = α·(T_out − T_in) / (1 + A₁E₁ / A₂E₂): the expansion that the outer wall is denied.

    `outer` and `inner` are temperatures. Each stiffness is a wall's area times its modulus.
    """
    return expansion * (outer - inner) / (1 + np.divide(outer_stiffness, inner_stiffness))


def rupture_hours(parameter: Any, temperature: Any, constant: float = 20.0) -> Any:
    """The t of Larson and Miller's P = T·(C + log₁₀ t), with T absolute and P in its degrees."""
    with np.errstate(over="ignore"):
        return np.power(10.0, parameter / temperature - constant)


def fatigue_cycles(
    amplitude: Any,
    modulus: float,
    strength: Any,
    strength_exponent: float,
    ductility: float,
    ductility_exponent: float,
) -> Any:
    """The N of Basquin, Coffin and Manson's Δε/2 = (σf′/E)·(2N)^b + εf′·(2N)^c.

    `amplitude` is the strain amplitude Δε/2, and both exponents are negative. With no strain
    the life is infinite.
    """
    amplitude = np.asarray(amplitude, dtype=float)
    strained = amplitude > 0
    goal = np.log(np.where(strained, amplitude, 1.0))
    elastic, plastic = np.log(strength / modulus), np.log(ductility)
    b, c = strength_exponent, ductility_exponent
    goal, elastic, plastic = (v.ravel() for v in np.broadcast_arrays(goal, elastic, plastic))

    def miss(log_reversals: Floats, which: Ints) -> tuple[Floats, Floats]:
        first = elastic[which] + b * log_reversals
        total = np.logaddexp(first, plastic[which] + c * log_reversals)
        return goal[which] - total, -c - (b - c) * np.exp(first - total)

    # The larger of the two terms supplies between half of the strain and all of it.
    low, high = (np.maximum((g - elastic) / b, (g - plastic) / c) for g in (goal, goal - np.log(2)))
    shape = np.broadcast_shapes(amplitude.shape, np.shape(strength / modulus))
    log_reversals = newton_roots(miss, low, low, high, 1e-12).reshape(shape)
    with np.errstate(over="ignore"):
        return np.where(strained, np.exp(log_reversals) / 2, np.inf)


def effective_distance(distance: Any, surface_factor: Any, roughness_factor: Any) -> Any:
    """The distance that does the same damage on ground whose two factors are 1."""
    return distance * surface_factor * roughness_factor


def accumulated_damage(hours: Any, rates: Any) -> Any:
    """D[unit, component] = Σ hours[unit, setting] · rates[component, setting] (Miner's rule)."""
    return np.asarray(hours) @ np.asarray(rates).T
