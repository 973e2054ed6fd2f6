"""What a forecast is told of the life that comes with linked ages."""

import numpy as np

from core.arrays import Ints
from core.damage.results.measured import MeasuredWear
from core.damage.results.phrases import about
from core.errors import Problem
from core.formatting import counted, percent, quantity, rounded
from core.life.data import LifeData
from core.life.lives import Lives
from core.tables.table import Column
from core.wording import listed

_Said = tuple[str, tuple[Problem, ...]]


def of_failure_life(
    age: Column, at: float, scatter: float, data: LifeData, lives: Lives, groups: Ints
) -> _Said:
    unit, noun = "" if age.unit == "lives" else age.unit, age.name.lower()
    said = (
        f"Half of all units are taken to fail by a {noun} of {quantity(at, unit)}, with a scatter "
        f"of {percent(scatter)}, as set in the Damage tab."
    )
    log_medians = lives.mean(lives.each(lambda model: model.log_age_at(np.log([2.0])), groups))
    medians = list(dict.fromkeys(rounded(median, 2) for median in np.exp(log_medians).tolist()))
    if data.failures or max(medians) > 1.1 * at:
        who = f"{counted(data.failures, 'failure')} and the units" if data.failures else "The units"
        said += f" {who} still running put that at {listed((about(m, unit) for m in medians), 3)}."
    return said, (Problem(said, "note", code="life-from-damage"),)


def of_measured_life(result: MeasuredWear) -> _Said:
    said = f"A unit fails when its own path, from the Damage tab, reaches {result.limit_text}."
    problems = [Problem(said, "note", code="life-from-readings")]
    if worn := int(result.worn_out.sum()):
        message = (
            f"Worn out already, and so not in this forecast: {counted(worn, 'unit')}. Add a spare "
            "for each that is still in service."
        )
        problems.append(Problem(message, code="worn-out-already"))
    return said, (*problems, *(p for p in result.problems if p.severity == "warning"))
