"""The back-test's page, and what its misses add to the other views. No Qt."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.fleet.back_test import wording
from core.fleet.back_test.track_record import UNDATED, TrackRecord
from core.fleet.back_test.trial import CountScore
from core.fleet.forecasts.register import expected_text
from core.formatting import number, percent, span
from gui.pages.page import Page
from gui.plots.figure import Axis, Figure, Layer, Line, Marker, Points
from gui.tabs.fleet.figures import whiskers

_APART = 0.14


def back_test_page(record: TrackRecord | None) -> Page:
    if record is None:
        return Page(UNDATED)
    sentence, problems = wording.record_sentence(record), wording.record_problems(record)
    if not record.trials:
        return Page(sentence, problems=problems)
    return Page(sentence, [_figure(record)], [wording.record_table(record)], problems)


def qualified(page: Page, record: TrackRecord | None) -> Page:
    """A page of today's forecast, with any past misses."""
    if page.is_blank or not (said := wording.qualifier(record)):
        return page
    problems = [*wording.miss_problems(record), *page.problems]
    return replace(page, sentence=f"{page.sentence} {said}", problems=problems)


def _forecasts(
    scores: Sequence[CountScore | None], offset: float, name: str, marker: Marker, colour: int
) -> list[Layer]:
    made = {place + offset: score for place, score in enumerate(scores) if score}
    if not made:
        return []
    at, shown = np.array(list(made)), list(made.values())
    expected, low, high = np.array([(s.expected, s.low, s.high) for s in shown]).T

    def describe(i: int) -> str:
        return f"{name}: {expected_text(expected[i])}, range {span(low[i], high[i])}"

    return [
        Line(*whiskers(at, low, high), width=3, name=name, colour=colour),
        Points(at, expected, marker, 9, describe=describe, name=name, colour=colour),
    ]


def _figure(record: TrackRecord) -> Figure:
    trials, level = record.trials, percent(record.level)
    layers = [
        *_forecasts([t.forecast for t in trials], -_APART, f"Forecast, {level} range", "circle", 0),
        *_forecasts([t.time_run for t in trials], _APART, "For the time really run", "square", 2),
    ]
    actual, missed = np.array([(t.time_run.actual, t.missed) for t in trials]).T
    for was_missed in np.unique(missed):
        at = np.flatnonzero(missed == was_missed)

        def describe(i: int, at: Sequence[int] = at.tolist()) -> str:
            return f"{number(actual[at[i]])} failed. Forecast: {wording.verdict(trials[at[i]])}"

        if was_missed:
            name = "Failed: missed"
            layers.append(
                Points(at, actual[at], "cross", 13, describe=describe, name=name, colour=1)
            )
        else:
            name = "Failed: within range"
            layers.append(
                Points(at, actual[at], "diamond", 12, describe=describe, name=name, colour="ink")
            )
    ticks = [(float(place), trial.cut.isoformat()) for place, trial in enumerate(trials)]
    return Figure(
        "Past forecasts against what happened",
        Axis("Date of the forecast", limits=(-0.5, len(trials) - 0.5), ticks=ticks),
        Axis("Failures in the period that followed", limits=(0, None), style="whole"),
        layers,
    )
