"""Figures of a fitted test: life against stress, probability plots, residuals and blocks."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Flags, Floats
from core.formatting import counted, labelled, number, percent, quantity
from core.life.compound.fit import CompoundFit
from core.life.distributions.families import Family
from core.models.curves import (
    EffectiveLoads,
    FitResiduals,
    PlottedSample,
    quantile_lives,
    stress_grid,
)
from core.models.ladder import Ladder
from core.models.regression.covariates import Covariate, law_title, spell_conditions
from core.models.regression.fit import Regression, exp
from core.models.results.blocks import BlockTest
from core.models.results.service import Mission
from core.models.study import Study
from gui.palette import Colour
from gui.plots.figure import MARKERS, Axis, Dash, Figure, Guide, Layer, Line, Marker, Points, Text
from gui.plots.probability import probability_axis

_QUANTILES: tuple[tuple[float, Dash], ...] = ((0.01, "dot"), (0.1, "dash"), (0.5, "solid"))
_MOST_LABELS = 8
_MOST_NAMED_LEVELS = 8
DASHES: tuple[Dash, ...] = ("solid", "dash", "dot")


def time_axis(study: Study, limits: tuple[float | None, float | None] = (None, None)) -> Axis:
    title = "Time on hold" if study.ramp else "Time"
    return Axis(labelled(title, study.data.usage_unit), "log", limits)


def stress_axis(stress: Covariate) -> Axis:
    logged = stress.law == "power" and bool((stress.values > 0).all())
    return Axis(stress.title, "log" if logged else "linear")


def life_stress(
    study: Study, law: Regression | None, others: tuple[float, ...], mission: Mission | None = None
) -> Figure:
    """Stress against time. `others` are the further terms' values, at which the lines are drawn."""
    data, stress = study.data, study.covariates[0]
    ages, unit = data.ages, data.usage_unit
    marks: list[ArrayLike] = [stress.values, [] if mission is None else [mission.conditions[0]]]
    marks.append([] if study.ramp is None else study.ramp.reached)
    low, high = (float(end(np.concatenate(marks))) for end in (np.nanmin, np.nanmax))
    # One step is a twentieth of the plot's width.
    step = max(1.3, float(np.exp(np.ptp(np.log([ages.min(), ages.max()])) / 20)))
    layers: list[Layer] = []
    if law is not None:
        low = low if stress.allows(np.float64(low)) else float(stress.values.min())
        reach = stress_grid(stress, *_widened(stress, np.array([low, high])))
        for share, dash in _QUANTILES:
            lives = quantile_lives(law, reach, others, share)
            layers.append(Line(lives, reach, dash, name=f"{percent(share)} failed", frames=False))

    def add(picked: Flags, name: str, marker: Marker, colour: Colour, said: str) -> None:
        if picked.any():
            x, y, count = ages[picked], stress.values[picked], data.count[picked]

            def describe(i: int) -> str:
                units = f"{counted(count[i], 'unit')} at {stress.spell(y[i])}"
                return f"{units}: {said} {quantity(x[i], unit)}"

            hollow = marker != "cross"
            layers.append(
                Points(x, y, marker, hollow=hollow, describe=describe, name=name, colour=colour)
            )

    add(data.exact, "Failed", "cross", 1, "failed at")
    add(~data.exact & ~data.running, "Failed by then", "square", 1, "failed by")
    add(data.running, "Survived", "circle", 0, "still sound at")
    labels = _survivor_counts(study)
    layers += labels
    if (ramp := study.ramp) is not None:
        # They have no time on hold, so they stand to the left of every unit that has.
        edge = float(ages.min()) / step
        loads = np.where(np.isnan(ramp.reached), ramp.targets, ramp.reached)
        layers.append(
            Points(
                np.full(len(loads), edge),
                loads,
                "triangle",
                describe=lambda i: (
                    f"Failed on the ramp by {number(loads[i])}, target {number(ramp.targets[i])}"
                ),
                name="Failed on the ramp",
                colour=3,
            )
        )
    if mission is not None:
        layers.append(
            Points(
                [mission.life],
                [mission.conditions[0]],
                "star",
                13,
                describe=lambda _: f"Service: {mission.text}",
                name="Service",
                colour="ink",
            )
        )
    title = f"Life against {stress.words}"
    if law is not None:
        where = spell_conditions(study.covariates[1:], others)
        title += f": lines at {where}" if where else f": {law.family.title} {law_title([stress])}"
        title += ", varying scatter" * law.varying_scatter
    oldest = max(float(ages.max()), mission.life if mission else 0.0)
    axis = time_axis(study, (None, oldest * step**3 if labels else None))
    return Figure(title, axis, stress_axis(stress), layers)


def _widened(stress: Covariate, ends: Floats) -> tuple[float, float]:
    """A little beyond these stresses, so that lines reach the edges of the plot."""
    first, last = stress.regressor(ends)
    wider = stress.value_of(np.array([first - 0.1 * (last - first), last + 0.1 * (last - first)]))
    low, high = np.where(stress.allows(wider), wider, ends)
    return float(low), float(high)


def _survivor_counts(study: Study) -> list[Layer]:
    """Survivors stopped together share one marker, so it is labelled with their number."""
    data = study.data
    spots = data.lower[data.running] + 1j * study.covariates[0].values[data.running]
    if len(np.unique(spots[:1000])) > _MOST_LABELS:
        return []
    spots, which = np.unique(spots, return_inverse=True)
    counts = np.bincount(which, data.count[data.running])
    return [
        Text(spot.real, spot.imag, number(count), (-0.3, 0.5), True, colour=0)
        for spot, count in zip(spots[:_MOST_LABELS], counts, strict=False)
        if count > 1 and len(spots) <= _MOST_LABELS
    ]


def _sample_points(
    sample: PlottedSample, family: Family, unit: str, series: int, name: str
) -> Points:
    def describe(i: int) -> str:
        return (
            f"{sample.name}: {percent(sample.shares[i])} failed by {quantity(sample.ages[i], unit)}"
        )

    z, marker = family.quantile(sample.shares), MARKERS[series % len(MARKERS)]
    return Points(sample.ages, z, marker, 6, describe=describe, name=name, colour=series)


def _paper(
    title: str, x_title: str, family: Family, samples: Sequence[PlottedSample], layers: list[Layer]
) -> Figure:
    shares = np.concatenate([np.empty(0), *(s.shares for s in samples)])
    low, high = (shares.min() / 1.6, 1 - (1 - shares.max()) / 1.6) if len(shares) else (0.01, 0.9)
    paper = "Weibull" if family.fixed_shape else family.title
    return Figure(
        title,
        Axis(x_title, "log"),
        probability_axis(family, f"Share failed ({paper} scale)", low, high),
        layers,
        lambda x, z: f"{percent(float(family.failure(z)))} by {number(x)}",
    )


def _ends(samples: Sequence[PlottedSample], otherwise: Floats) -> Floats:
    """Ages a little beyond the points at both ends."""
    ages = np.concatenate([np.empty(0), *(s.ages for s in samples)])
    ages = ages if len(ages) else otherwise
    first, last = np.log([ages.min(), ages.max()])
    margin = 0.1 * (last - first) + 0.02
    return exp(np.linspace(first - margin, last + margin, 40))


def level_paper(ladder: Ladder, samples: Sequence[PlottedSample], own_fits: bool) -> Figure:
    """Each level's points, with its line under the law or, with `own_fits`, the full model."""
    study, law, layers = ladder.study, ladder.law, list[Layer]()
    ages = _ends(samples, study.data.ages)
    for series, (level, sample) in enumerate(zip(ladder.levels, samples, strict=True)):
        name = level.name if len(samples) <= _MOST_NAMED_LEVELS else ""
        if len(sample.ages):
            layers.append(
                _sample_points(sample, ladder.family, study.data.usage_unit, series, name)
            )
        if own_fits and not level.reason:
            z = level.shape * (np.log(ages) - np.log(level.scale))
        elif law is not None and not own_fits:
            z = law.shape_at(level.conditions) * (np.log(ages) - law.log_scale(level.conditions))
        else:
            continue
        layers.append(Line(ages, z, width=1.6, name=name, colour=series, frames=False))
    title = (
        "Full model: each level by itself"
        if own_fits
        else f"Under the {law_title(study.covariates)}"
    )
    return _paper(title, time_axis(study).title, ladder.family, samples, layers)


def rival_paper(
    title: str,
    x_title: str,
    family: Family,
    sample: PlottedSample,
    fits: Sequence[Regression],
    compounds: Sequence[CompoundFit] = (),
) -> Figure:
    """One sample with several fitted distributions, on the paper of `family`."""
    ages = _ends([sample], fits[0].data.ages)
    points = _sample_points(sample, family, fits[0].data.usage_unit, 1, "Failures")
    layers: list[Layer] = [replace(points, marker="cross", size=7)]
    for i, fit in enumerate(fits):
        shares = fit.family.failure(fit.shape * (np.log(ages) - fit.log_scale(())))
        z, dash = family.quantile(np.clip(shares, 1e-300, 1 - 1e-12)), DASHES[i % len(DASHES)]
        layers.append(Line(ages, z, dash, name=fit.family.title, colour=i + (i > 0), frames=False))
    for compound in compounds:
        shares = -np.expm1(-compound.life.hazard(np.log(ages))[0])
        z = family.quantile(np.clip(shares, 1e-300, 1 - 1e-12))
        layers.append(Line(ages, z, name=compound.form.title, colour="ink", frames=False))
    return _paper(title, x_title, family, [sample], layers)


def residual_paper(fit: Regression, residuals: FitResiduals) -> Figure:
    sample, family = residuals.sample, fit.family
    z, ends = np.log(sample.ages), np.log(_ends([sample], np.array([0.1, 10.0]))[[0, -1]])
    points = Points(
        z,
        family.quantile(sample.shares),
        "cross",
        describe=lambda i: f"Residual {number(z[i], 3)}: {percent(sample.shares[i])} lie below",
        name="Failures, all levels",
        colour=1,
    )
    line = Line(ends, ends, name="If the model holds", frames=False)
    paper = _paper("Residuals on probability paper", "", family, [sample], [line, points])
    return replace(paper, x=Axis("Scaled residual z"), readout=None)


def residual_scatter(fit: Regression, residuals: FitResiduals, stress: Covariate | None) -> Figure:
    """Against the stress or, without one, against the fitted scale."""
    if stress is not None:
        along, axis = stress.values, stress_axis(stress)
    else:
        along, axis = (
            exp(fit.log_scales()),
            Axis(labelled("Fitted scale", fit.data.usage_unit), "log"),
        )
    median = float(fit.family.quantile(0.5))
    layers: list[Layer] = [Guide(y=median, name="Median", colour="muted")]
    kinds: tuple[tuple[Flags, str, Marker, int], ...] = (
        (residuals.exact, "Failed", "cross", 1),
        (~residuals.exact & ~residuals.running, "Failed by then (z is lower)", "down", 1),
        (residuals.running, "Survived (z is higher)", "triangle", 0),
    )
    for picked, name, marker, colour in kinds:
        if picked.any():
            x, z, hollow = along[picked], residuals.z[picked], marker != "cross"
            layers.append(Points(x, z, marker, hollow=hollow, name=name, colour=colour))
    return Figure(
        "Scaled residuals",
        axis,
        Axis("z = shape × (log time − log scale)"),
        layers,
        lambda x, z: f"z = {number(z, 3)} at {number(x)}",
    )


def effective_load_figure(study: Study, loads: EffectiveLoads) -> Figure:
    stress, unit, layers = study.covariates[0], study.data.usage_unit, list[Layer]()
    for i, (name, curves) in enumerate(loads.loads.items()):
        title = f"{loads.strengths[name].family.title} strength"
        layers += [Line(loads.times, c, DASHES[i], name=title, colour=2 * i) for c in curves]
    for held in loads.held:
        layers.append(
            Line(loads.times[[0, -1]], [held, held], "dot", 1.2, name="Load held", colour="muted")
        )
    return Figure(
        "Effective load against time on hold",
        time_axis(study),
        Axis(f"Effective {stress.title}"),
        layers,
        lambda time, load: f"{stress.spell(load, 4)} after {quantity(time, unit)}",
    )


def block_ratios(test: BlockTest, strength: bool = False) -> Figure:
    """Each block's life, or strength, over that of the other blocks, with its bounds."""
    what, blocks = "Strength" if strength else "Life", test.blocks
    layers: list[Layer] = [Guide(y=1.0, name="Like the others", colour="ink")]
    for at, block in enumerate(blocks):
        ratio, low, high = block.strength_ratio if strength else block.life_ratio
        if np.isnan(ratio):
            layers.append(Text(at, 1.0, "no estimate", (0.5, 1.1), colour="muted"))
            continue
        apart = block is test.apart
        colour: Colour = "alarm" if apart else 0
        text = f"{block.name}: {number(ratio, 3)} ({number(low, 3)} to {number(high, 3)})"
        name = "Stands apart" if apart else f"Estimate and {percent(test.level)} bounds"
        layers += [
            Line([at, at], np.clip([low, high], ratio / 1e6, ratio * 1e6), colour=colour),
            Points(
                [at],
                [ratio],
                "diamond" if apart else "circle",
                11,
                describe=partial(_always, text),
                name=name,
                colour=colour,
            ),
        ]
    ticks = [(float(at), block.level) for at, block in enumerate(blocks)]
    return Figure(
        f"{what} of each block, relative to the rest",
        Axis(test.column, limits=(-0.6, len(blocks) - 0.4), ticks=ticks),
        Axis(f"{what} ratio", "linear" if strength else "log"),
        layers,
    )


def _always(text: str, _: int) -> str:
    return text
