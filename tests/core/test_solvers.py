import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.solvers import newton_ascent, newton_roots, root_between

RISING = [
    lambda x: x**3,
    math.tanh,
    lambda x: math.copysign(1, x),
    lambda x: math.inf if x > 1 else math.expm1(x),
]


@given(st.floats(-600, 600), st.sampled_from(RISING), st.sampled_from([-1, 1]), st.booleans())
def test_a_bracketed_root_is_found_whatever_the_curve(root, curve, sign, backwards):
    ends = (700, -700) if backwards else (-700, 700)
    found = root_between(lambda x: sign * curve(x - root), *ends, 1e-9)
    assert found == pytest.approx(root, abs=2e-9)


def test_a_smooth_root_takes_few_steps_and_no_root_is_refused():
    tried = []
    found = root_between(lambda x: tried.append(x) or x * x - 2, 1, 2)
    assert found == pytest.approx(math.sqrt(2), abs=1e-12)
    assert len(tried) <= 10
    with pytest.raises(ValueError, match="change sign"):
        root_between(math.exp, 0, 1)


def test_newton_roots_survive_where_newton_alone_diverges():
    roots = np.linspace(-40, 40, 9)

    def miss(at, which):
        return np.arctan(at - roots[which]), 1 / (1 + (at - roots[which]) ** 2)

    assert newton_roots(miss, np.ones(9), -50, 50) == pytest.approx(roots, abs=1e-9)


def test_the_ascent_finds_a_peak_and_knows_a_plateau():
    counts = np.array([3.0, 50.0])

    def poisson(t):
        return counts @ t - np.exp(t).sum(), counts - np.exp(t), -np.diag(np.exp(t))

    theta, _, covariance, peaked = newton_ascent(poisson, np.zeros(2))
    assert peaked
    assert np.exp(theta) == pytest.approx(counts)
    assert covariance == pytest.approx(np.diag(1 / counts))
    assert newton_ascent(poisson, np.zeros(2), np.eye(2)[:, :1])[0] == pytest.approx([np.log(3), 0])
    counts[:] = 0
    assert not newton_ascent(poisson, np.zeros(2))[3]
