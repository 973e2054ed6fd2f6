"""Figures that look ahead: the risk in service, and what a planned test will show."""

import math
from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.formatting import labelled, number, percent, quantity
from core.models.chances import chance, reliability, tiny_number
from core.models.curves import RiskCurve
from core.models.planning.demonstration import Demonstration
from core.models.planning.precision import SampleSize
from core.models.regression.estimates import sensitivity_name
from core.models.results.plans import Simulation
from core.models.results.sample_sizes import life_name
from core.models.results.service import Service
from core.sampler.subjects import SampledRisk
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
    highest = float(np.nanmax([*bound, here, target]))
    y = _chance_axis("Chance of failure", min(lowest, here, target), highest)
    return Figure(title, axis, y, layers, readout)


def _histograms(
    samples: dict[str, Floats], truth: float, marked: str = "Planning value"
) -> tuple[list[Layer], float, float]:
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
    return [*layers, Guide(x=truth, name=marked, colour="ink")], low, high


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
            _histograms(slopes, simulation.sensitivity)[0],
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


def sampled_risk_figure(risk: SampledRisk) -> Figure:
    """Spaced by the log chance of failure, so that the nines can be told apart."""
    draws, median, bound = (
        np.maximum(np.divide(v, _LOG_10), -1e6) for v in (risk.log_risks, risk.median, risk.bound)
    )
    layers, low, high = _histograms({"Draws": draws}, float(median), "Median")
    layers.append(Guide(x=float(bound), name=f"{percent(risk.confidence)} bound", colour=1))
    axis = _chance_axis("Reliability (higher to the left)", low, max(high, float(bound)))
    ticks = [(at, reliability(at * _LOG_10) if at else percent(0)) for at, _ in axis.ticks or ()]
    return Figure(
        f"Reliability for {risk.mission}",
        replace(axis, ticks=ticks),
        Axis("Share of draws", style="percent", limits=(0, None)),
        layers,
        lambda x, _: reliability(min(x, 0) * _LOG_10),
    )


def precision_figure(size: SampleSize) -> Figure:
    units, wanted = np.geomspace(size.units / 3, 4 * size.units, 60), size.settings.factor
    return Figure(
        f"Precision of the {life_name(size)} in service",
        Axis("Units tested", "log"),
        Axis("Known to within a factor of", limits=(1, None)),
        [
            Line(units, size.factor_by_formula(units), name="Large-sample formula"),
            Guide(y=wanted, name="Wanted", colour="muted"),
            Points([size.units], [wanted], "star", 13, name="Units needed", colour="ink"),
        ],
        lambda x, _: f"{x:,.0f} units: {number(float(size.factor_by_formula(np.array(x))), 3)}",
    )


def passing_figure(test: Demonstration) -> Figure:
    s = test.settings
    risks = np.linspace(1e-3, 1, 200) * min(1.5 * (1 - s.reliability), 0.999)
    layers: list[Layer] = []
    for series, allowed in enumerate(dict.fromkeys((s.allowed_failures, 0, 1, 3))):
        name = f"{test.units[allowed]:,} units, {allowed} may fail"
        chances, dash = test.pass_chance(risks, allowed), DASHES[min(series, 2)]
        layers.append(Line(1 - risks, chances, dash, name=name, colour=series))
    return Figure(
        "Chance of passing the test",
        Axis("True reliability for the mission", style="percent"),
        Axis("Chance of passing", style="percent", limits=(0, 1)),
        [*layers, Guide(x=s.reliability, name="To be shown", colour="ink")],
        lambda x, y: f"{percent(y)} at a reliability of {percent(x)}",
    )
