"""What the user should know before ordering engines on the life left."""

from collections.abc import Iterator

import numpy as np

from core.arrays import Flags
from core.engines.analysis import EngineAnalysis
from core.engines.remaining.learning import validation
from core.engines.remaining.model import FEW_HISTORIES, RemainingModel
from core.engines.remaining.outlook import Doubts, EngineOutlook
from core.engines.remaining.projection import FEWEST_ROWS
from core.errors import Problem
from core.formatting import counted, number, percent
from core.wording import listed

UNTRUSTWORTHY = frozenset(
    {"too-few-histories", "poor-coverage", "fleet-unlike-histories", "histories-of-one-length"}
)
"""The codes of the problems under which the life left is only a rough guide."""
_LEAST_COVERAGE = 0.8


def lone_rows(engines: list[str]) -> Iterator[Problem]:
    if engines:
        yield Problem(
            f"Left out, with readings at one time only: {_engines(engines)}.",
            code="history-too-short",
        )


def learnt_caveats(
    model: RemainingModel, outlook: EngineOutlook, doubts: Doubts
) -> Iterator[Problem]:
    yield from _of_engines(model, outlook, doubts)
    yield from _of_model(model)
    for note in model.notes:
        yield Problem(f"In the histories: {note.message}", note.severity, code=note.code)


def restarts_ignored() -> Problem:
    return Problem(
        "Life left takes each engine's log as one life, through any wash, overhaul or engine "
        "change. Where one made the engine as new, give it a new name from then on.",
        code="life-left-spans-restarts",
    )


def projection_caveats(analysis: EngineAnalysis, outlook: EngineOutlook) -> Iterator[Problem]:
    yield Problem(
        "This is a projection, not a life learnt from failures. It holds only while a drift keeps "
        "its present pace, and wear often speeds up.",
        "note",
        code="projection",
    )
    drifting = [engine.name for engine in analysis.watch.engines if engine.state == "drift"]
    if others := [name for name in drifting if name not in outlook.engines]:
        yield Problem(
            f"Drifting but not projected, being cold or with under {FEWEST_ROWS} rows to go on: "
            f"{_engines(others)}.",
            code="drift-not-projected",
        )


def _of_model(model: RemainingModel) -> Iterator[Problem]:
    if model.histories < FEW_HISTORIES:
        yield Problem(
            f"Only {number(model.histories)} histories: too few to know how lives vary. The "
            f"intervals are wide and may still miss. Gather {FEW_HISTORIES} or more.",
            code="too-few-histories",
        )
    if (coverage := validation(model).figures()[1]) < _LEAST_COVERAGE:
        yield Problem(
            f"On engines left out of the learning, the 90 % intervals held the truth only "
            f"{percent(round(coverage, 2))} of the time.",
            code="poor-coverage",
        )
    if model.equal_spans:
        yield Problem(
            "The histories are all of one length, so they seem cut to a window or a set interval. "
            "Life left needs whole lives, each from its start to its failure.",
            code="histories-of-one-length",
        )
    if not any(model.blends):
        yield Problem(
            "No sensor foretells failure in these histories, so life left rests on age alone.",
            code="no-sensor-shows-wear",
        )
    if model.ended_sound:
        yield Problem(
            f"Showed little wear at the end of its history: {_engines(list(model.ended_sound))}. "
            "If it did not run to failure, take it out, since it makes lives look short.",
            code="history-ends-sound",
        )


def _of_engines(model: RemainingModel, outlook: EngineOutlook, doubts: Doubts) -> Iterator[Problem]:
    def named(which: Flags) -> str:
        return _engines([outlook.engines[place] for place in np.flatnonzero(which)])

    if (doubts.blind | doubts.unlike).mean() > 0.5 and len(outlook.engines) > 2:
        yield Problem(
            "Most engines' readings are unlike any in the histories, so their life left is a "
            "guess. Check that both files are of one type of engine, in the same units.",
            code="fleet-unlike-histories",
        )
    if doubts.blind.any():
        yield Problem(
            f"The latest readings are missing or far outside the histories' for "
            f"{named(doubts.blind)}. Life left there rests on older readings and on age.",
            code="no-recent-readings",
        )
    if doubts.unlike.any():
        yield Problem(
            f"Older, or further from normal, than any engine in the histories: "
            f"{named(doubts.unlike)}. Life left there is a guess: inspect.",
            code="unlike-histories",
        )
    if doubts.late.any():
        yield Problem(
            f"No readings from early in life for {named(doubts.late)}. Without them, wear cannot "
            "be told from how an engine always ran, so the error is larger than the one tested.",
            "note",
            code="log-starts-late",
        )
    if doubts.sparse.any():
        yield Problem(
            f"Read far less often than the engines in the histories: {named(doubts.sparse)}. Life "
            "left there is less sure than its interval says. Learn from histories read as seldom.",
            code="read-less-often",
        )
    if doubts.wild.any():
        column = model.conditions.columns[int(doubts.wild.argmax())]
        yield Problem(
            f"Passed over, as far outside the histories' range: "
            f"{counted(int(doubts.wild.sum()), 'reading')}, most in “{column}”.",
            "note",
            column=column,
            code="wild-readings",
        )


def _engines(names: list[str]) -> str:
    return f"{counted(len(names), 'engine')} ({listed(names)})"
