"""The points and curves that the Models tab plots."""

import contextlib
import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.errors import InputError
from core.life.data import LifeData
from core.life.distributions.families import LOGNORMAL
from core.life.nonparametric import plotting_positions
from core.models.ladder import Ladder
from core.models.ramp import effective_load, fit_strength
from core.models.regression.covariates import Covariate
from core.models.regression.fit import Regression, exp
from core.models.results.service import Service
from core.models.risk import Risk
from core.models.study import Study, fit_ramp
from core.progress import SILENT, Progress
from core.recent import Recent

_BOUND_NODES = 7


def stress_grid(stress: Covariate, low: float, high: float, points: int = 60) -> Floats:
    """From `low` to `high`, evenly spaced in the law's regressor."""
    return stress.value_of(np.linspace(stress.regressor(low), stress.regressor(high), points))


def quantile_lives(
    law: Regression, stresses: Floats, others: tuple[float, ...], share: float
) -> Floats:
    """The time by which this share fails, at each value of the first covariate."""
    log_scales = np.array([law.log_scale((stress, *others)) for stress in stresses])
    shapes = np.array([law.shape_at((stress, *others)) for stress in stresses])
    return exp(log_scales + law.family.quantile(share) / shapes)


@dataclass(frozen=True, eq=False)
class PlottedSample:
    """Plotting positions of one group: ages, and the shares failed by then."""

    name: str
    ages: Floats
    shares: Floats


def sample_of(name: str, data: LifeData, progress: Progress = SILENT) -> PlottedSample:
    if data.running.all():
        return PlottedSample(name, np.empty(0), np.empty(0))
    return PlottedSample(name, *plotting_positions(data, progress=progress))


def level_samples(ladder: Ladder, progress: Progress = SILENT) -> list[PlottedSample]:
    data = ladder.study.data
    return [sample_of(level.name, data.take(level.records), progress) for level in ladder.levels]


@dataclass(frozen=True, eq=False)
class FitResiduals:
    """Scaled residuals z = shape * (log time - log scale), at each record's age on record.

    A survivor's true residual lies above its z, and that of a unit found failed below it.
    `sample` has the plotting positions of exp(z), which should follow the standard family.
    """

    z: Floats
    exact: Flags
    running: Flags
    sample: PlottedSample


def scaled_residuals(fit: Regression, progress: Progress = SILENT) -> FitResiduals:
    data, log_scales, shapes = fit.data, fit.log_scales(), fit.shapes()

    def scaled(ages: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return shapes * (np.log(ages) - log_scales)

    def standard(ages: Floats) -> Floats:
        inside = (ages > 0) & np.isfinite(ages)
        return np.where(inside, np.exp(np.clip(scaled(ages), -700, 700)), ages)

    pooled = LifeData(standard(data.lower), standard(data.upper), standard(data.entry), data.count)
    sample = sample_of("Residuals", pooled, progress)
    return FitResiduals(scaled(data.ages), data.exact, data.running, sample)


@dataclass(frozen=True, eq=False)
class EffectiveLoads:
    """`loads[family name][i]` is the effective load at each of `times` when held at `held[i]`."""

    times: Floats
    held: tuple[float, ...]
    strengths: dict[str, Regression]
    loads: dict[str, list[Floats]]
    sample: PlottedSample


def effective_loads(
    study: Study, law: Regression, others: tuple[float, ...], progress: Progress = SILENT
) -> EffectiveLoads:
    """Under a Weibull and a lognormal strength, for up to five of the tested loads."""
    strengths, records = {"weibull": fit_ramp(study, progress)}, study.strength_records()
    with contextlib.suppress(InputError):
        strengths["lognormal"] = fit_strength(records, LOGNORMAL, progress)
    levels = np.unique(study.covariates[0].values)
    held = tuple(levels[np.unique(np.linspace(0, len(levels) - 1, 5).round().astype(int))].tolist())
    oldest, first = study.data.oldest_age, float(study.data.ages.min())
    times = np.geomspace(min(first, oldest * 1e-6), oldest, 120)
    loads = {
        name: [effective_load(strength, law, (load, *others), times) for load in held]
        for name, strength in strengths.items()
    }
    return EffectiveLoads(times, held, strengths, loads, sample_of("Strength", records, progress))


@dataclass(frozen=True, eq=False)
class RiskCurve:
    """The log chance of failure, and its one-sided bound, along stress or along time."""

    along: Floats
    log_failure: Floats
    log_bound: Floats


def service_range(study: Study) -> tuple[float, float]:
    """From well below the tested stresses to the highest of them, whatever the service load."""
    stress = study.covariates[0]
    low, high = float(stress.values.min()), float(stress.values.max())
    if stress.law == "power":
        return low * max(min((low / high) ** 2, 0.6), 0.1), high
    lowest = low - (high - low) / 2
    return lowest if stress.allows(np.float64(lowest)) else low, high


_curves: Recent[RiskCurve] = Recent(4)


def risk_by_stress(service: Service, progress: Progress = SILENT) -> RiskCurve:
    mission, (low, high) = service.mission, service_range(service.mission.study)
    stress, others = mission.study.covariates[0], mission.conditions[1:]
    marks = [mission.conditions[0], service.highest_load, service.highest_assured_load]
    low, high = float(np.nanmin([low, *marks])), float(np.nanmax([high, *marks]))

    def compute() -> RiskCurve:
        grid = stress_grid(stress, low, high, 10 * (_BOUND_NODES - 1) + 1)
        asked = [((float(value), *others), mission.life) for value in grid]
        return _curve(mission.risk, grid, asked, service.confidence, progress)

    key = (
        mission.risk.life,
        mission.risk.calibrated,
        others,
        mission.life,
        service.confidence,
        low,
        high,
    )
    return _curves.get(key, compute)


def risk_by_time(service: Service, progress: Progress = SILENT) -> RiskCurve:
    mission = service.mission
    shift = np.linspace(-2, 1, 10 * (_BOUND_NODES - 1) + 1) * math.log(10)
    times = np.exp(np.clip(math.log(mission.life) + shift, -700, 700))
    asked = [(mission.conditions, float(time)) for time in times]
    return _curve(mission.risk, times, asked, service.confidence, progress)


def _curve(
    risk: Risk,
    along: Floats,
    asked: list[tuple[tuple[float, ...], float]],
    confidence: float,
    progress: Progress,
) -> RiskCurve:
    """The bound is profiled at every tenth point; its gap to the estimate is smooth.

    With varying scatter the gap bends sharply, so every other point is profiled.
    """
    family, every = risk.life.family, 2 if risk.life.varying_scatter else 10

    def bounded(conditions: tuple[float, ...], mission: float) -> float:
        try:
            return risk.bound(conditions, mission, confidence, progress)
        except InputError:  # The scatter cannot be followed this far, so the curve has a gap.
            return math.nan

    estimate = np.array([risk.estimate(*question) for question in asked])
    bound = np.array([bounded(*question) for question in asked[::every]])

    def z(log_failed: Floats) -> Floats:
        log_failed = np.clip(log_failed, -1e100, -1e-12)
        return family.quantile_of_logs(log_failed, np.log(-np.expm1(log_failed)))

    steps = np.arange(len(along))
    gap = np.interp(steps, steps[::every], z(bound) - z(estimate[::every]))
    return RiskCurve(along, estimate, family.log_failure(z(estimate) + gap))
