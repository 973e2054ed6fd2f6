"""Each life's weight and forecast, and what an assumption or removing a failure mode saves."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats
from core.bayes.averaging.average import AVERAGED, AveragedLife
from core.fleet.forecasts.counts import CountLaw, forecast_failures
from core.fleet.forecasts.spares import lead_time_demand, stock_for
from core.fleet.learning.learnt_life import can_average
from core.fleet.learning.parts import PartedRecords, parted_records
from core.fleet.settings import AVERAGE
from core.fleet.study import FleetStudy
from core.fleet.units import FEW_ROWS, Fleet
from core.life.lives import Lives
from core.progress import SILENT, Progress


@dataclass(frozen=True, eq=False)
class LifeOption:
    """The present units' `failures` over the lead time, and the `spares` that would be needed."""

    name: str
    failures: CountLaw
    spares: int


@dataclass(frozen=True, eq=False)
class LifeChoices:
    """`forms` are the averaged lives, each as if pinned, and `weights` their shares of `average`.

    `unassumed` is the life in force without the stated shapes and rating, if there are any.
    `modes` are the forecasts with each named mode removed, after `mode_failures` by it so far.
    `shapes` holds nine in ten of the Weibull's shapes, for records with one mode.
    """

    in_force: LifeOption
    average: LifeOption
    forms: tuple[LifeOption, ...]
    weights: Floats
    unassumed: LifeOption | None
    modes: tuple[LifeOption, ...]
    mode_failures: Floats
    mode_forms: tuple[str, ...]
    shapes: tuple[float, float] | None
    by_chance: int
    """The upper end that chance alone would give, were the expected failures known."""
    with_every_mode: LifeOption


def form_weights(records: PartedRecords, average: AveragedLife) -> Floats:
    """Each mode's own weights count by its share of the failures."""
    failures = np.maximum(records.evidence.failures, 1e-300)
    return failures @ average.weights / failures.sum()


def life_choices(study: FleetStudy, progress: Progress = SILENT) -> LifeChoices | None:
    """None where the records cannot weigh one life against another."""
    life, stated = study.life, study.life.assumptions
    if life.linked or not (can_average(life.source.data) and life.source.data.failures):
        return None
    records = parted_records(life.source, progress)
    evidence = records.evidence
    fleet = study.fleet.in_groups(records.groups_of(study.inventory.sites))

    def choice(name: str, lives: Lives, fleet: Fleet = fleet) -> LifeOption:
        present, renewed, _ = lead_time_demand(study, fleet, lives, progress)
        return LifeOption(
            name, present, stock_for(study.settings.spares_confidence, present, renewed)
        )

    average = evidence.average(replace(stated, forms=AVERAGED), progress)
    pinned = [evidence.average(replace(stated, forms=(name,)), progress) for name in AVERAGED]
    in_force = choice(life.name, life.lives, study.fleet)
    unassumed = None
    if life.average and (stated.shapes or stated.rating):
        free = evidence.average(replace(stated, shapes=None, rating=None), progress)
        unassumed = choice(life.name, free.lives)
    shown = life.average or average
    averaged = in_force if shown is average and life.average else choice(AVERAGE, average.lives)
    return LifeChoices(
        in_force,
        averaged,
        tuple(choice(name, one.lives) for name, one in zip(AVERAGED, pinned, strict=True)),
        form_weights(records, average),
        unassumed,
        tuple(choice(name, shown.without(mode)) for mode, name in enumerate(records.modes)),
        evidence.failures,
        tuple(shown.assumptions.forms[best] for best in shown.weights.argmax(axis=1)),
        None if records.modes else _shapes(pinned[0].lives),
        _by_chance(study, in_force.failures.expected),
        in_force if life.average else averaged,
    )


def expected_by_life(
    study: FleetStudy, expected: float, progress: Progress = SILENT
) -> list[tuple[str, float, float]]:
    """The name, weight and expected failures by the horizon of each life in the forecast.

    `expected` is the forecast's own.
    """
    life = study.life
    if life.records is None or life.average is None:
        return [(life.family.name if life.family else life.name, 1.0, expected)]
    stated = life.average.assumptions
    if len(stated.forms) == 1:
        return [(stated.forms[0], 1.0, expected)]
    fleet = study.fleet.at_risk(progress, FEW_ROWS)
    each = (life.records.evidence.average(replace(stated, forms=(n,)), progress) for n in AVERAGED)
    counts = [fleet.expected(one.lives, study.clock.horizon, progress) for one in each]
    return list(zip(AVERAGED, form_weights(life.records, life.average), counts, strict=True))


def _shapes(weibull: Lives) -> tuple[float, float]:
    shapes = weibull.each(lambda model: model.parameters["shape"])[:, 0]
    low, high = np.quantile(shapes, [0.05, 0.95], weights=weibull.weights, method="inverted_cdf")
    return float(low), float(high)


def _by_chance(study: FleetStudy, expected: float) -> int:
    units = study.fleet.units
    with np.errstate(divide="ignore"):
        alike = Lives.of(1.0, -1 / np.log1p(-min(max(expected / units, 1e-200), 1.0)))
    law = forecast_failures(Fleet.of(0, 1, units), alike, 1).cumulative[0]
    return law.quantile(study.settings.spares_confidence)
