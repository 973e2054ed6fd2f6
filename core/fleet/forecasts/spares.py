"""Spares to hold over a lead time."""

from dataclasses import dataclass, replace

from core.errors import Problem
from core.fleet.forecasts.counts import CountLaw, forecast_failures
from core.fleet.forecasts.renewal import Runaway, with_replacement
from core.fleet.study import FleetStudy
from core.fleet.units import Fleet
from core.formatting import counted, percent
from core.life.lives import Lives
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable

_USUAL_CONFIDENCES = (0.5, 0.8, 0.9, 0.95, 0.99)
_FEWEST_TAIL_DRAWS = 10
_NO_FIGURE = "No number of spares can be given until something is assumed about the life."


@dataclass(frozen=True, eq=False)
class Spares:
    """`needed` spares meet the `demand` over the lead time with at least the chosen confidence.

    The demand counts the failures of fitted spares too, unless `renewed` is False: then they
    could not be forecast, and `needed` is only a least number. `needed` is None where nothing has
    failed and nothing is assumed about the life.
    """

    needed: int | None
    demand: CountLaw
    renewed: bool
    table: ResultTable
    sentence: str
    problems: tuple[Problem, ...]


def spares_needed(study: FleetStudy, progress: Progress = SILENT, plug_in: bool = True) -> Spares:
    """Without `plug_in` the table lacks that column, which takes a second simulation."""
    clock, confidence = study.clock, study.settings.spares_confidence
    present, renewed, problems = lead_time_demand(study, study.fleet, study.lives, progress)
    if study.life.bound:
        table = ResultTable.of_columns("Spares needed", [("Spares", [None])], _NO_FIGURE)
        return Spares(None, present, False, table, _NO_FIGURE, study.life.problems)
    levels = sorted({*_USUAL_CONFIDENCES, confidence})

    def stock(first: CountLaw, every: CountLaw | None) -> list[int | None]:
        return [stock_for(level, first, every) if every else None for level in levels]

    columns = [
        (Heading("Confidence of not running out", percent), levels),
        ("Spares, if fitted spares can fail too", stock(present, renewed)),
        ("Spares for the present units alone", stock(present, present)),
    ]
    if plug_in and study.plug_in is not None:
        demands = lead_time_demand(study, study.fleet, study.plug_in, progress)[:2]
        columns.append(("Plug-in, if fitted spares can fail too", stock(*demands)))
    note = f"Each figure covers every failure {clock.by(clock.lead_time)}, with no resupply."
    note += f" {study.basis}"
    table = ResultTable.of_columns("Spares needed", columns, note)  # type: ignore[arg-type]

    needed = stock_for(confidence, present, renewed)
    hold = f"Hold {'' if renewed else 'at least '}{counted(needed, 'spare')}"
    sure = f"({percent(confidence)} sure, {'' if renewed else 'not '}counting spares that fail)."
    sentence = f"{hold} {clock.lasting(clock.lead_time)} {sure}"
    return Spares(needed, renewed or present, bool(renewed), table, sentence, problems)


def stock_for(confidence: float, present: CountLaw, renewed: CountLaw | None) -> int:
    # Far in the tail the simulation is coarser than the exact count that it adds to.
    return max(present.quantile(confidence), renewed.quantile(confidence) if renewed else 0)


def lead_time_demand(
    study: FleetStudy, fleet: Fleet, lives: Lives, progress: Progress
) -> tuple[CountLaw, CountLaw | None, tuple[Problem, ...]]:
    """The present units' failures, and those with replacements if they can be forecast."""
    present = forecast_failures(fleet, lives, study.clock.lead_time, progress)
    try:
        renewed = with_replacement(present, fleet, lives, study.settings.seed, progress=progress)
    except Runaway as refusal:
        return (
            present.cumulative[0],
            None,
            (replace(refusal.problem, severity="warning", code="no-renewal-forecast"),),
        )
    problems = renewed.problems
    if renewed.draws * (1 - study.settings.spares_confidence) < _FEWEST_TAIL_DRAWS:
        message = (
            f"Only {renewed.draws:,} fleets of this size were simulated, so the spares figure is "
            "rough at so high a confidence. Choose a lower one, or add a margin."
        )
        problems += (Problem(message, code="few-simulations"),)
    return present.cumulative[0], renewed.cumulative[0], problems
