"""Life left, the removals to expect, and how well the model does, as result tables."""

from itertools import pairwise

import numpy as np

from core.engines.remaining.learning import validation
from core.engines.remaining.model import RemainingModel
from core.engines.remaining.outlook import removals
from core.engines.remaining.sentences import chance_text, rough
from core.engines.remaining.study import LifeLeft
from core.formatting import labelled, number, percent
from core.results import Heading, ResultTable

_LEAST, _MOST = (f"At {end} (95\u00a0%\u00a0sure)" for end in ("least", "most"))


def _tenths(value: float) -> str:
    return f"{value:,.1f}"


def life_table(life: LifeLeft) -> ResultTable:
    outlook, order, unit = life.outlook, life.outlook.by_urgency(), life.outlook.unit
    last = outlook.last_time[order]
    dates = (
        (last.astype(np.int64).astype("M8[D]").astype(str).astype(object))
        if outlook.dated
        else None
    )
    what, note = "Time to margin", "A straight line through each drift, carried on to the margin."
    if life.model:
        what, note = "Life left", ""
    if life.cap:
        note += f" A life left near {number(life.cap)} means that or more."
    return ResultTable.of_columns(
        "Life left" if life.model else "Projected time to the margin",
        [
            ("Engine", [outlook.engines[place] for place in order]),
            (Heading(labelled(what, unit), rough), outlook.estimates(life.cap)[order]),
            (Heading(_LEAST, rough), outlook.low[order]),
            (Heading(_MOST, rough), outlook.high[order]),
            (
                Heading(f"Chance of lasting {number(life.horizon)} {unit}", chance_text),
                1 - outlook.gone_by(life.horizon)[order],
            ),
            (
                Heading("Counted from", lambda time: number(time, 8)),
                last if dates is None else dates,
            ),
        ],
        note.strip(),
    )


def removal_table(life: LifeLeft) -> ResultTable:
    due = removals(life.outlook, life.horizon)
    periods = [f"{number(start)} to {number(end)}" for start, end in pairwise((0, *due.ends))]
    return ResultTable.of_columns(
        "Removals to expect",
        [
            (labelled("Period", life.outlook.unit), periods),
            (Heading("In the period", _tenths), due.expected),
            (Heading("In all by its end", _tenths), due.total),
            (_LEAST, due.low),
            (_MOST, due.high),
        ],
        "From each engine's last reading, if all keep running. Replacements are not counted, and "
        "engines' errors are taken as independent.",
    )


def accuracy_table(model: RemainingModel, cap: float | None) -> ResultTable:
    held, step = validation(model, cap), float(f"{model.life / 8:.1g}")
    bands = {
        f"{number(low)} to {number(high)}" if high < np.inf else f"Over {number(low)}": (
            (held.estimate >= low) & (held.estimate < high)
        )
        for low, high in pairwise((0, step, 2 * step, 4 * step, np.inf))
    }
    bands["All"] = np.ones(len(held.left), dtype=bool)
    return ResultTable.of_rows(
        "Accuracy on engines left out",
        [
            labelled("Estimate", model.unit),
            Heading("Typical error (RMSE)", rough),
            Heading("Held by the 90 % interval", lambda share: percent(round(share, 2))),
            Heading("Its mean width", rough),
        ],
        [(name, *held.figures(rows)) for name, rows in bands.items() if rows.any()],
        "Cross-validated by engine, over whole lives."
        + (f" Errors are of lives capped at {number(cap)}; intervals are not." if cap else ""),
    )


def column_table(model: RemainingModel) -> ResultTable:
    found = model.conditions
    uses = {column.name: f"Not used: it {column.reason}" for column in model.set_aside}
    uses |= dict.fromkeys(found.named(found.markers), "Tells the operating regime")
    uses |= dict.fromkeys(found.named(found.drivers), "An operating condition")
    wear = "Shows wear" if any(model.blends) else "Not used: it adds nothing to age"
    uses |= dict.fromkeys(found.named(found.sensors), wear)
    rows = sorted(uses.items(), key=lambda use: use[1].startswith("Not"))
    return ResultTable.of_rows("Columns of the histories", ["Column", "Use"], rows)
