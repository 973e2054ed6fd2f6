"""Failures period by period, with and without replacement, for the whole fleet."""

from dataclasses import dataclass

from core.errors import Problem
from core.fleet.forecasts.counts import CountLaw, summary_of
from core.fleet.forecasts.projection import Projection, project_present, project_renewed
from core.fleet.forecasts.register import Columns, expected_text, failures_phrase
from core.fleet.study import FleetStudy
from core.formatting import span, three_digits
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable

REPLACEMENT = {False: "failed units not replaced", True: "failed units replaced"}


@dataclass(frozen=True, eq=False)
class Outlook:
    """`shown` and `plug_in` follow `replaced`: the setting, unless replacements ran away.

    `tables` has the shown forecast first, and then the other one.
    """

    present: Projection
    renewed: Projection | None
    replaced: bool
    plug_in: Projection | None
    tables: tuple[ResultTable, ...]
    sentence: str
    problems: tuple[Problem, ...]

    @property
    def shown(self) -> Projection:
        return self.renewed if self.replaced and self.renewed else self.present


def failure_outlook(study: FleetStudy, progress: Progress = SILENT) -> Outlook:
    fleet, clock = study.fleet, study.clock
    present = project_present(study, fleet, study.lives, progress)
    renewed, problems = project_renewed(study, present, fleet, study.lives, progress=progress)
    replaced = study.settings.replace_failed and renewed is not None
    plug_in = project_present(study, fleet, study.plug_in, progress) if study.plug_in else None
    if plug_in and study.plug_in and replaced:
        plug_in = project_renewed(study, plug_in, fleet, study.plug_in, progress=progress)[0]
    shown, other = (renewed, present) if replaced and renewed else (present, renewed)
    tables = [_table(study, shown, replaced, plug_in)]
    if other:
        tables.append(_table(study, other, not replaced, None))

    sentence = f"Expect {failures_phrase(study, shown.at_horizon)} {clock.by(clock.horizon)}"
    last = shown.forecast.cumulative[-1]
    if clock.steps[-1] > clock.horizon:
        sentence += (
            f" and {expected_text(last.expected)} ({span(*last.interval(study.settings.level))}) "
            f"{clock.by(clock.steps[-1])}"
        )
    sentence += f", with {REPLACEMENT[replaced]}."
    said = study.said(sentence)
    return Outlook(present, renewed, replaced, plug_in, tuple(tables), said, problems)


def count_columns(title: str, laws: tuple[CountLaw, ...], level: float) -> Columns:
    expected, low, high = summary_of(laws, level)
    return [
        (Heading(f"{title}, expected", three_digits), expected),
        (f"{title}, low", low),
        (f"{title}, high", high),
    ]


def period_title(study: FleetStudy) -> str:
    return "In the year" if study.clock.yearly else "In the step"


def _table(
    study: FleetStudy, made: Projection, replaced: bool, plug_in: Projection | None
) -> ResultTable:
    clock, level = study.clock, study.settings.level
    columns: Columns = [(Heading(clock.title, clock.show_mark), clock.marks)]
    columns += count_columns(period_title(study), made.forecast.periods, level)
    columns += count_columns("Cumulative", made.forecast.cumulative, level)
    note = study.interval_note
    if plug_in:
        columns += count_columns("Plug-in", plug_in.forecast.cumulative, level)
        note += " The plug-in figures are cumulative, and take the best-fitting life as exact."
    title = f"Failures, {REPLACEMENT[replaced]}"
    return ResultTable.of_columns(title, columns, f"{note} {study.basis}")
