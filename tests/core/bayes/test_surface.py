import math

import mpmath
import numpy as np
import pytest

from core.errors import InputError
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL
from core.life.fast.exp_log import log_failure, quick_exp, quick_log
from core.life.fast.surface import surface_of
from core.life.likelihood import Likelihood
from core.progress import Cancelled, Progress
from tests.core.bayes.cases import awkward, barrels, simulated
from tests.reference import AWKWARD

ALL_KINDS = ("exact", "found", "interval")
CASES = {
    "barrels": barrels,
    "mixed": lambda: simulated(60, 1, ALL_KINDS),
    "late entry": lambda: simulated(60, 2, ALL_KINDS, late=True),
    "condensed": lambda: simulated(30_000, 3, ("exact", "found")),
    "all found": lambda: LifeData.of([0] * 19, np.geomspace(1, 900, 19)),
    "one age": lambda: LifeData.of([0] * 40 + [9] * 60, [9] * 40 + [np.inf] * 60),
    "repeated intervals": lambda: LifeData.of([1, 2, 3] * 20, [2, 3, np.inf] * 20),
    "narrow interval": lambda: LifeData.of([100, 50, 70], [100 + 1e-9, 60, np.inf]),
    **{name: lambda name=name: awkward(name) for name in AWKWARD},
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("shapes", [(1e-3, 0.3, 1.0), (1.9, 3.9), (8.0, 31.0), (200.0, 5000.0)])
def test_the_grid_is_the_plain_likelihood(case, shapes):
    data = CASES[case]()
    scales = data.oldest_age * np.array([1e-30, 1e-3, 0.3, 0.97, 1.02, 4.0, 1e4, 1e30])
    plain = Likelihood(data, WEIBULL)
    expected = np.array([[plain.at(shape, scale) for scale in scales] for shape in shapes])
    found = surface_of(data).grid(shapes, scales)
    held = expected > -1e290
    np.testing.assert_allclose(found[held], expected[held], rtol=1e-9, atol=1e-290)
    assert (found[~held] < -1e280).all()


def test_many_rows_become_few_terms():
    surface = surface_of(simulated(200_000, 4, ("exact", "found")))
    few, every = surface.terms(4.0), surface.every_term
    assert few.plain.shape[1] + few.found.shape[1] < 1000 < every.found.shape[1]
    assert few.plain[1].sum() == pytest.approx(every.plain[1].sum(), rel=1e-11)


def test_the_polynomials_are_good_to_rounding():
    for x in np.random.default_rng(0).uniform(-700, 700, 300):
        assert quick_exp(x) == pytest.approx(math.exp(x), rel=1e-15, abs=0)
        assert quick_log(math.exp(x)) == pytest.approx(math.log(math.exp(x)), rel=1e-15)
    assert (quick_exp(-800.0), quick_exp(800.0)) == (0, math.inf)
    with mpmath.workdps(400):
        for z in [-800.0, *np.linspace(-45, 6.5, 200)]:
            exact = mpmath.log(-mpmath.expm1(-mpmath.exp(z)))
            assert log_failure(z)[0] == pytest.approx(float(exact), rel=1e-12, abs=0)


def test_impossible_parameters_have_no_likelihood():
    heights = surface_of(barrels()).grid([-1.0, 2.0, np.nan], [0.0, 3000.0, np.inf])
    assert np.isfinite(heights).sum() == 1
    assert np.isneginf(heights).sum() == 8


def test_rows_with_no_units_are_ignored_and_no_usage_is_refused():
    with_idle = LifeData.of([5, 7, 0, 900], [5, np.inf, np.inf, 900], count=[1, 2, 3, 0])
    without = LifeData.of([5, 7], [5, np.inf], count=[1, 2])
    assert surface_of(with_idle).grid(2, 6) == surface_of(without).grid(2, 6)
    with pytest.raises(InputError, match="No unit has any usage"):
        surface_of(LifeData.of([0], [np.inf]))


def test_a_grid_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        surface_of(barrels()).grid([1.0], [1.0], progress)
