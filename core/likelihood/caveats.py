"""Warnings that a fit should not be trusted: it plainly misses the data, or rests on too little."""

import numpy as np

from core.errors import Problem
from core.formatting import counted, number, quantity, span
from core.life.compound.fit import CompoundFit
from core.life.data import LifeData
from core.life.fit import LifeFit
from core.life.misfit import misfit
from core.progress import SILENT, Progress
from core.wording import capitalised

FEW_FAILURES = 10
FAR_BEYOND = 1.5
"""Ages past this multiple of the oldest on record are an extrapolation to warn of."""


def misfit_problems(
    data: LifeData, fit: LifeFit | CompoundFit, progress: Progress = SILENT
) -> list[Problem]:
    """A warning if the fitted family plainly misses the data it was fitted to."""
    found = misfit(data, fit, progress)
    if found is None or not found.plain:
        return []
    worst = int(np.argmax(np.abs(found.seen - found.expected)))
    low, high, unit = float(found.edges[worst]), float(found.edges[worst + 1]), data.usage_unit
    where = f"from {span(low, high, unit, 3)}"
    if worst in (0, len(found.seen) - 1):
        where = f"beyond {quantity(low, unit, 3)}" if worst else f"up to {quantity(high, unit, 3)}"
    life = f"one {fit.family.spoken} life" if isinstance(fit, LifeFit) else fit.form.spoken
    return [
        Problem(
            f"{capitalised(life)} plainly misses these data: at ages {where} it expects "
            f"{number(found.expected[worst], 2)} failures, and the records show "
            f"{number(round(found.seen[worst]))}. Do not rely on its lives or forecasts. Look for "
            "a weak batch or a second failure mode, and fit each apart.",
            code="misfit",
        )
    ]


def few_failures_problems(fit: LifeFit, conditional: bool = False) -> list[Problem]:
    """A warning if so few units have failed that a fitted shape is a rough guide only.

    `conditional` bounds keep their level even so.
    """
    if fit.maximum is None or fit.family.fixed_shape or fit.failures >= FEW_FAILURES:
        return []
    advice = ": go by their bounds" if conditional else " and their bounds may be too hopeful"
    return [
        Problem(
            f"The fit rests on only {counted(fit.failures, 'failure')}, so the estimates are "
            f"rough{advice}. If the shape is known from similar parts, fix it (Weibayes).",
            code="few-failures",
        )
    ]


def far_age_problems(data: LifeData, age: float) -> list[Problem]:
    """A warning if an answer concerns an age far past any on record."""
    if not age > FAR_BEYOND * data.oldest_age:
        return []
    return [
        Problem(
            f"This looks well beyond the oldest age on record, "
            f"{quantity(data.oldest_age, data.usage_unit)}. It assumes that the same life family "
            "still holds there, and wear that sets in later would make it too hopeful.",
            code="extrapolation",
        )
    ]
