"""Known answers for stress-life regression and model comparison."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.checks import Check
from core.life.data import LifeData
from core.models.blocks import block_effect
from core.models.comparison import Score, likelihood_ratio_test
from core.models.examples import fluid, strands
from core.models.planning.planner import simulate_plans
from core.models.planning.starts import STRAND_PLAN
from core.models.regression.fit import fit_regression
from core.models.risk import Risk
from core.models.service import service_reliability
from core.models.study import fit_ramp
from core.models.verdict import compare_models
from core.project.project import Project
from core.records.source import excluding

_R = "R survival 3.5.3"
_SLIDES = "NASA strand study slides, 2023"


def checks() -> Iterator[Check]:
    yield from _fluid()
    yield _calibration()
    yield from _strands()
    yield from _slides()
    plan = simulate_plans(replace(STRAND_PLAN, runs=100)).outcomes[0]
    yield Check(
        "975-strand plan: simulated failures on hold",
        float(plan.failures.mean()),
        float(plan.expected_on_hold.sum()),
        "the exact expectation",
        tolerance=0.05,
    )


def _loglik(name: str, ours: float, reference: float) -> Check:
    return Check(f"{name}: log-likelihood", ours, reference, _R, 1e-5, relative=False)


def _fluid() -> Iterator[Check]:
    project = fluid(Project())
    comparison = compare_models(project)
    law, test = comparison.fits["law"], comparison.test("law", "full")
    yield Check("Insulating fluid, power law: rho", -float(law.coefficients[1]), 17.869658, _R)
    yield Check("Insulating fluid, power law: sigma", law.sigma, 1.1992897, _R)
    yield _loglik("Insulating fluid, power law", law.loglik, -160.8202)
    yield Check("Insulating fluid, law against full model: p", test.p, 0.24016239, _R)
    yield Check(
        "Insulating fluid: chance of breakdown in a day at 20 kV",
        service_reliability(project).failure_probability,
        0.0232154,
        f"from the coefficients of {_R}",
    )


def _calibration() -> Check:
    ages = np.exp([-1.2, -0.7, -0.1, 0.2, 0.6, 1.2])
    risk = Risk(fit_regression(LifeData.of(ages, ages), (), "lognormal"))
    name = "Six lognormal lives: calibrated 95 % bound on the chance of failing by 0.3"
    return Check(name, math.exp(risk.bound((), 0.3, 0.95)), 0.35546, "SciPy, noncentral t", 0.03)


def _strands() -> Iterator[Check]:
    project = strands(Project())
    apart = block_effect(project).apart
    yield Check(
        "Strands (synthetic): the block singled out",
        float(apart.level) if apart else 0.0,
        1.0,
        "the block that was drawn weaker",
    )
    comparison = compare_models(excluding(project, "block", "1", "drawn weaker"))
    name, scores = "Strands (synthetic), blocks 2 to 4", {s.name: s for s in comparison.scores}
    yield _loglik(f"{name}, fit-to-hold", scores["law"].loglik, -463.50712)
    yield _loglik(f"{name}, full model", scores["full"].loglik, -462.71961)
    yield _loglik(f"{name}, left-censored at 1 h", scores["left-censored"].loglik, -552.99778)
    yield Check(f"{name}: ramp shape", fit_ramp(comparison.study).shape, 21.486867, _R)


def _slides() -> Iterator[Check]:
    hold = Score("law", "Fit-to-hold", "hold", 708, 3, -306.411, frozenset(["full"]))
    full = Score("full", "Full model", "hold", 708, 6, -305.900)
    rigorous = Score("rigorous", "Rigorous", "ramp and hold", 730, 5, -251.103)
    p = likelihood_ratio_test(hold, full).p
    yield Check("Fit-to-hold AIC from its log-likelihood", hold.aic, 618.822, _SLIDES, 1e-6)
    yield Check("Rigorous AIC from its log-likelihood", rigorous.aic, 512.206, _SLIDES, 1e-6)
    yield Check("Fit-to-hold against the full model: p", p, 0.7959, _SLIDES)
