"""One row of a log: what it holds, and which of the model's inputs are unusual in it."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.engines.alarms.watch import beyond_spike_limit
from core.engines.analysis import EngineAnalysis
from core.engines.fitting.model import CONSTANT
from core.formatting import labelled, number, quantity
from core.results import Heading, ResultTable
from core.wording import listed

UNUSUAL = 3.0
"""Standard deviations from the training mean."""


@dataclass(frozen=True, eq=False)
class RowReport:
    """`unusual` names the inputs that stand out, the most distant first."""

    title: str
    sentence: str
    unusual: tuple[str, ...]
    table: ResultTable


def inspect_row(analysis: EngineAnalysis, position: int) -> RowReport:
    """The table lists the model's inputs, the most distant first, and then the other cells."""
    log, model = analysis.log, analysis.model
    engine, row, at = (
        log.engine_at(position),
        int(log.rows[position]),
        slice(position, position + 1),
    )
    own = [e.terms for e in model.layers[-1].engines if e.name == log.engines[engine]]
    inputs = []
    for term in sorted({*model.layers[1].terms}.union(*own) - {CONSTANT}):
        variable = model.variables[term]
        value = float(log.values(term, variable.name, at)[0])
        distance = (value - variable.mean) / variable.scale
        spare = 1e-9 * variable.scale
        remark = "Unusual" if abs(distance) > UNUSUAL else ""
        if not variable.low - spare <= value <= variable.high + spare:
            remark = "Missing" if np.isnan(value) else "Out of range"
        inputs.append((variable, value, distance, remark))
    inputs.sort(key=lambda item: (not item[3], -abs(np.nan_to_num(item[2]))))
    rows: list[tuple[object, ...]] = [
        (labelled(v.name, v.unit), number(value, 6), distance, remark)
        for v, value, distance, remark in inputs
    ]
    shown = {variable.name for variable, *_ in inputs}
    for column in log.table.columns:
        if column.name not in shown:
            cell = number(column.values[row], 8) if column.kind == "number" else column.text(row)
            rows.append((labelled(column.name, column.unit), cell, None, ""))
    table = ResultTable.of_rows(
        log.table.place(row),
        ["Column", "Reading", Heading("SDs", partial(number, digits=2)), "Remark"],
        rows,
        "SDs: how far an input of the model lies from its training mean.",
    )
    unusual = tuple(variable.name for variable, _, _, remark in inputs if remark)
    cause = f"Unusual inputs: {listed(unusual)}." if unusual else "None of its inputs is unusual."
    title = f"{log.engine_title(engine)}, {log.when(position)}"
    return RowReport(title, f"{_residual_text(analysis, position)} {cause}", unusual, table)


def _residual_text(analysis: EngineAnalysis, position: int) -> str:
    log, last = analysis.log, analysis.scores.layers[-1]
    read = quantity(float(log.as_logged(log.temperature[position])), log.degrees, 5)
    if np.isnan(last.studentized[position]):
        return f"{log.roles.response} read {read}, and could not be judged."
    with np.errstate(over="ignore"):
        excess = float(-log.temperature[position] * np.expm1(-last.logs[position]))
    alarm = (
        "past the spike limit"
        if beyond_spike_limit(analysis.scores, analysis.watch)[position]
        else "but is outside the training range, and so not judged"
        if analysis.scores.unjudged[position]
        else "during a drift alarm"
        if analysis.watch.drifting[position]
        else "within the limits"
    )
    return (
        f"{log.roles.response} read {read}: {quantity(abs(excess), log.degrees, 2)} "
        f"{'above' if excess > 0 else 'below'} the expected value, {alarm}."
    )
