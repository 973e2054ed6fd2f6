"""Life left in words, with no more digits than it deserves."""

import math

from core.engines.remaining.learning import validation
from core.engines.remaining.model import RemainingModel
from core.engines.remaining.outlook import removals
from core.engines.remaining.study import LifeLeft
from core.formatting import counted, number, percent, quantity
from core.wording import capitalised, listed


def rough(time: float) -> str:
    """Two digits, and no fraction of a unit from 1 up. An endless time is "never"."""
    if math.isinf(time):
        return "never"
    return number(float(f"{round(time) if time >= 1 else time:.2g}"))


def chance_text(chance: float) -> str:
    if 0.01 <= chance <= 0.99:
        return percent(round(chance, 2))
    return "<\u00a01\u00a0%" if chance < 0.5 else ">\u00a099\u00a0%"


def engine_title(name: str) -> str:
    """For the middle of a sentence."""
    if name == "Engine":
        return "the engine"
    return name if name.casefold().startswith("engine") else f"engine {name}"


def life_text(life: LifeLeft, place: int) -> str:
    """Completes "It ...", without the full stop."""
    outlook, unit = life.outlook, life.outlook.unit
    middle, low, high = outlook.estimates()[place], outlook.low[place], outlook.high[place]
    ends = f"{rough(low)} at the least" if math.isinf(high) else f"{rough(low)} to {rough(high)}"
    if life.model:
        if middle < life.model.life / 400:
            return f"is at the end of its life (at most {rough(high)} {unit} left)"
        return f"has about {rough(middle)} {unit} left ({ends})"
    margin = f"the {quantity(life.margin, life.degrees)} margin"
    if middle == 0:
        return f"is at {margin} already"
    if math.isinf(middle):
        soon = "" if math.isinf(low) else f", though it could in {rough(low)} {unit}"
        return f"is not heading for {margin}{soon}"
    return f"is projected to reach {margin} in about {rough(middle)} {unit} ({ends})"


def answer(life: LifeLeft) -> str:
    outlook = life.outlook
    if not outlook.engines:
        return "No engine is drifting hot, so there is no drift to project to the margin."
    first, within = int(outlook.by_urgency()[0]), f"{number(life.horizon)} {outlook.unit}"
    title, text = engine_title(outlook.engines[first]), life_text(life, first)
    if len(outlook.engines) == 1 and life.model:
        lasts = chance_text(1 - outlook.gone_by(life.horizon)[first])
        return f"{capitalised(title)} {text}. Its chance of lasting {within} is {lasts}."
    due = removals(outlook, life.horizon, 1)
    if due.high[0] == 0 and not life.model:
        # Engines that are not drifting are not projected, so no count can be promised.
        return f"Watch {title} first: it {text}."
    if due.high[0] == 0:
        return f"No removal is expected in the next {within}. First due is {title}: it {text}."
    expected, low, high = round(due.total[0]), int(due.low[0]), int(due.high[0])
    count = counted(high, "removal") if low == high else f"{low:,} to {high:,} removals"
    count = f"about {expected:,} removals ({low:,} to {high:,})" if high - low > 2 else count
    due_text = f" Expect {count} in the next {within}." * (len(outlook.engines) > 1)
    return f"Plan to remove {title} first: it {text}.{due_text}"


def accuracy_sentence(model: RemainingModel, cap: float | None) -> str:
    """From cross-validation by engine. With no cap, the error is that of the last third of life."""
    held, near = validation(model, cap), float(f"{model.life / 3:.1g}")
    rows = held.left <= (math.inf if cap else near)
    scope = f"with lives capped at {number(cap)}" if cap else f"within {number(near)} of failure"
    return (
        f"Tested on {number(model.histories)} failed engines, each left out of the learning: "
        f"typically {rough(held.figures(rows)[0])} {model.unit} out {scope}, and the 90 % "
        f"intervals held {percent(round(held.figures()[1], 2))} of the time."
    )


def basis_sentence(model: RemainingModel) -> str:
    found = model.conditions
    regimes = [f"{len(found.centres)} operating regimes"] * (len(found.centres) > 1)
    allowed = listed([*regimes, *found.named(found.drivers)])
    sensors = counted(len(found.sensors), "sensor") if any(model.blends) else "age alone"
    name = model.learnt_from or "the histories"
    synthetic = " (synthetic)" * (model.synthetic and "synthetic" not in name.casefold())
    return (
        f"Learnt from {number(model.histories)} engines in {name}{synthetic}, by {sensors}"
        f"{f', allowing for {allowed}' * bool(allowed and any(model.blends))}."
    )
