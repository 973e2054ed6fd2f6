"""Figures that look ahead: the risk in service, and what a planned test will show."""

import math

import numpy as np

from core.arrays import Floats
from core.formatting import labelled, number, percent, quantity
from core.models.chances import chance, tiny_number
from core.models.curves import RiskCurve
from core.models.regression.estimates import sensitivity_name
from core.models.results.plans import Simulation
from core.models.results.service import Service
from gui.plots.figure import Axis, Band, Figure, Guide, Layer, Line, Points, Span
from gui.tabs.models.figures import DASHES, stress_axis

_LOG_10 = math.log(10)


def _chance_axis(title: str, low: float, high: float) -> Axis:
    """For log10 of a probability: a log axis could not hold those too small for a float."""
    low, high = max(low, -1e6), min(max(high, -1e6), 0.0)
    low = min(low, high - 1.2)
    step = next(m * 10**k for k in range(8) for m in (1, 2, 5) if (high - low) / (m * 10**k) <= 8)
    powers = range(math.floor(low / step) * step, math.ceil(high / step) * step + 1, step)
    multiples = (1, 2, 5) if high - low < 2.5 else (1,)
    ticks = [
        (k + math.log10(m), number(m * 10.0**k) if k > -5 else f"{m}e{k}")
        for k in powers
        for m in multiples
        if k + math.log10(m) <= 0
    ]
    margin = 0.04 * (high - low)
    return Axis(title, limits=(low - margin, high + margin), ticks=ticks)


def risk_figure(service: Service, curve: RiskCurve, by_stress: bool) -> Figure:
    mission, along = service.mission, curve.along
    study, unit = mission.study, mission.study.data.usage_unit
    risk, bound = curve.log_failure / _LOG_10, curve.log_bound / _LOG_10
    target, here = math.log10(1 - service.target), service.log_failure / _LOG_10
    bounded = f"{percent(service.confidence)} bound"
    layers: list[Layer] = []
    if by_stress:
        stress, at = study.covariates[0], mission.conditions[0]
        axis, title = stress_axis(stress), f"Risk within {mission.duration}"
        tested = float(stress.values.min()), float(stress.values.max())
        layers.append(Span(*tested, name="Tested", colour="muted"))
    else:
        at, axis, title = (
            mission.life,
            Axis(labelled("Mission life", unit), "log"),
            "Risk by mission life",
        )
    layers += [
        Band(along, risk, bound, 0.12),
        Line(along, risk, name="Estimate"),
        Line(along, bound, "dot", name=bounded),
        Guide(y=target, name="Target", colour="ink"),
        Points(
            [at],
            [here],
            "star",
            13,
            describe=lambda _: f"{mission.text}: {chance(service.log_failure)}",
            name="Service",
            colour="ink",
        ),
    ]
    if by_stress and not math.isnan(load := service.highest_assured_load):
        layers.append(Points([load], [target], "diamond", 11, name="Limit", colour=2))

    def readout(x: float, _: float) -> str:
        estimate, most = (
            float(np.interp(x, along, v)) for v in (curve.log_failure, curve.log_bound)
        )
        where = study.covariates[0].spell(x, 4) if by_stress else quantity(x, unit)
        return f"{where}: {chance(estimate)}, at most {chance(most)}"

    lowest = max(float(risk.min()), 2 * min(here, target) - 2)
    y = _chance_axis(
        "Chance of failure", min(lowest, here, target), max(float(bound.max()), target)
    )
    return Figure(title, axis, y, layers, readout)


def _histograms(samples: dict[str, Floats], truth: float) -> tuple[list[Layer], float, float]:
    """Outlines on shared bins, over the middle 99 % of the estimates."""
    pooled = np.concatenate([[truth], *samples.values()])
    low, high = np.nanquantile(pooled, [0.005, 0.995]).tolist()
    low, high = min(low, truth), max(high, truth)
    if high - low <= 1e-9 * abs(high):
        low, high = low - 0.1 * abs(low) - 1, high + 0.1 * abs(high) + 1
    edges, layers = np.linspace(low, high, 25), list[Layer]()
    for i, (name, estimates) in enumerate(samples.items()):
        shares = np.histogram(estimates[~np.isnan(estimates)], edges)[0] / len(estimates)
        x, y = np.repeat(edges, 2), np.concatenate([[0], np.repeat(shares, 2), [0]])
        layers += [
            Band(x, 0 * y, y, 0.12, colour=2 * i),
            Line(x, y, DASHES[i], name=name, colour=2 * i),
        ]
    return [*layers, Guide(x=truth, name="Planning value", colour="ink")], low, high


def plan_figures(simulation: Simulation) -> list[Figure]:
    usable = [outcome for outcome in simulation.outcomes if outcome.usable]
    name = sensitivity_name(simulation.settings.law)
    slopes = {o.plan.name: o.sensitivities for o in usable}
    risks = {o.plan.name: np.maximum(o.log_risks / _LOG_10, -1e6) for o in usable}
    risk_layers, low, high = _histograms(risks, max(simulation.true_log_risk / _LOG_10, -1e6))
    share = Axis("Share of simulated tests", style="percent", limits=(0, None))
    return [
        Figure(
            "What each plan would say of the law",
            Axis(name),
            share,
            _histograms(slopes, simulation.settings.sensitivity)[0],
            lambda x, _: f"{name}: {number(x, 3)}",
        ),
        Figure(
            "What each plan would say of service",
            _chance_axis("Chance of failure on hold", low, high),
            share,
            risk_layers,
            lambda x, _: tiny_number(min(x, 0) * _LOG_10, 2),
        ),
    ]
