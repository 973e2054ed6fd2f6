"""The watch list, the rows in alarm and the unusable readings, as result tables."""

from functools import partial
from typing import Any

import numpy as np

from core.arrays import Array, Ints
from core.engines.alarms.caveats import unscored_rows
from core.engines.alarms.watch import Watched, beyond_spike_limit
from core.engines.analysis import EngineAnalysis
from core.engines.logs.log import EngineLog
from core.engines.remaining.sentences import rough
from core.engines.remaining.study import LifeLeft
from core.formatting import labelled, number
from core.results import Heading, ResultTable

_STATES = {
    "drift": "Drifting",
    "spike": "Spike",
    "past drift": "Past drift",
    "none": "None",
    "not watched": "Not judged",
}
_NORMAL_95 = 1.959963984540054


def _decimals(places: int, value: float) -> str:
    return f"{value + 0.0:,.{places}f}" if abs(value) < 1e12 else number(value)


def _in_degrees(title: str, analysis: EngineAnalysis) -> Heading:
    """To a tenth or so of the residual scatter, the same places all down the column."""
    scatter = analysis.model.typical * analysis.model.layers[-1].sigma
    places = int(np.clip(1 - np.floor(np.log10(scatter)), 0, 6))
    return Heading(labelled(title, analysis.log.degrees), partial(_decimals, places))


def time_cell(log: EngineLog, position: int | None) -> Any:
    """A number, or a date as text."""
    if position is None:
        return None
    return log.time_text(log.time[position]) if log.dated else float(log.time[position])


def by_urgency(analysis: EngineAnalysis, life: LifeLeft | None) -> list[Watched]:
    """Engines that may not last the horizon come first, soonest first. Then the alarms, worst
    first, and then the rest by life left."""
    if life is None:
        return list(analysis.watch.engines)
    outlook, soon = life.outlook, life.outlook.low <= life.horizon
    ranks = {outlook.engines[p]: (bool(soon[p]), n) for n, p in enumerate(outlook.by_urgency())}

    def key(engine: Watched) -> tuple[int, int]:
        due, rank = ranks.get(engine.name, (False, len(ranks)))
        return (0, rank) if due else (1, 0) if engine.alarmed else (2, rank)

    return sorted(analysis.watch.engines, key=key)


def watch_table(analysis: EngineAnalysis, life: LifeLeft | None = None) -> ResultTable:
    log, times = analysis.log, partial(number, digits=8)
    size = _in_degrees("Size", analysis)
    headings: list[Heading | str] = [
        "Engine",
        "Rank",
        "Alarm",
        "Direction",
        size,
        Heading("± (95 %)", size.show),
        Heading("First alarm", times),
        Heading("This alarm from", times),
        Heading("Times the limit", partial(_decimals, 1)),
        "Rows past spike limit",
        "Rows judged",
        "Rows outside range",
        "New",
    ]
    rows: list[tuple[Any, ...]] = [
        (
            engine.name,
            rank,
            _STATES[engine.state],
            engine.direction and engine.direction.capitalize(),
            engine.size,
            _NORMAL_95 * engine.error,
            time_cell(log, engine.first_alarm),
            time_cell(log, engine.since),
            engine.strength,
            engine.spikes,
            engine.rows,
            engine.outside,
            "Yes" if engine.new else "",
        )
        for rank, engine in enumerate(by_urgency(analysis, life), 1)
    ]
    if life:
        outlook = life.outlook
        left = dict(zip(outlook.engines, outlook.estimates(life.cap).tolist(), strict=True))
        title = "Life left" if life.model else "Projected to margin"
        headings.insert(2, Heading(labelled(title, outlook.unit), rough))
        rows = [(*row[:2], left.get(row[0]), *row[2:]) for row in rows]
    note = (
        f"Size is {log.roles.response} less its expected value: smoothed (EWMA) at the last row, "
        f"or at the worst spike or past drift, with a normal interval. Times: {log.time_title}."
    )
    return ResultTable.of_rows("Watch list", headings, rows, note)


def _texts(options: list[str], picks: Array) -> Array:
    return np.array(options, dtype=object)[picks.astype(np.int64)]


def _times(log: EngineLog, at: Ints) -> Array:
    return log.time[at].astype(np.int64).astype("M8[s]") if log.dated else log.time[at]


def alarm_table(analysis: EngineAnalysis) -> ResultTable:
    """Every row that is past a spike or drift limit, outside the training range, or not fitted."""
    log, scores, watch = analysis.log, analysis.scores, analysis.watch
    last, spikes = scores.layers[-1], beyond_spike_limit(scores, watch)
    wild = scores.training & ~scores.roles.fitted
    period = np.select([wild, scores.roles.settling], [2, 3], scores.training)
    periods = ["Monitored", "Training", "Training, left out of the fit", "New baseline"]
    at = np.flatnonzero(wild | spikes | watch.drifting | scores.outside)
    engines = np.searchsorted(log.starts, at, side="right") - 1
    ranges = ["Inside", "Outside", "Well outside: not judged"]
    kinds = ["", "Spike", "Drift", "Spike and drift"]
    return ResultTable.of_columns(
        "Marked rows",
        [
            ("Row", log.rows[at] + 1),
            ("Engine", _texts(list(log.engines), engines)),
            (Heading(log.time_title, partial(number, digits=8)), _times(log, at)),
            ("Alarm", _texts(kinds, spikes[at] + 2 * watch.drifting[at])),
            (_in_degrees("Residual", analysis), analysis.degrees(2)[at]),
            (Heading("Studentized", partial(_decimals, 1)), last.studentized[at]),
            ("Period", _texts(periods, period[at])),
            ("Training range", _texts(ranges, 1 * scores.outside[at] + scores.unjudged[at])),
        ],
    )


def gap_table(analysis: EngineAnalysis) -> ResultTable:
    """One line for each cell that could not be used, in the file's order."""
    log, gaps = analysis.log, analysis.log.gaps
    rows = np.concatenate([np.empty(0, dtype=np.int64), *(gap.rows for gap in gaps)])
    which = np.repeat(np.arange(len(gaps)), [len(gap.rows) for gap in gaps])
    order = np.argsort(rows, kind="stable")
    rows, which = rows[order], which[order]
    kept = np.zeros(len(log.table), dtype=np.int64)
    kept[log.rows] = 1
    effects = [
        "Row left out",
        "Row not judged: it lacks an input of the model",
        "Row judged without it",
    ]
    judged = ~unscored_rows(log, analysis.scores)
    lines = [] if log.table.lines is None else [("Line of file", log.table.lines[rows])]
    return ResultTable.of_columns(
        "Unusable readings" if gaps else "No unusable readings",
        [
            ("Row", rows + 1),
            *lines,
            ("Column", _texts([gap.column for gap in gaps], which)),
            ("Reading is", _texts([gap.cause for gap in gaps], which)),
            ("Effect", _texts(effects, (kept + judged)[rows])),
        ],
    )
