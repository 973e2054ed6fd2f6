"""What is refused or doubted about measured wear."""

from collections.abc import Callable

import numpy as np

from core.arrays import Floats
from core.damage.measured.choice import SPEEDING_UP, RankedPath
from core.damage.measured.columns import READINGS
from core.damage.measured.paths import ASSUMED_NOISE, Readings
from core.damage.measured.prediction import Hindcast
from core.damage.measured.reading import ReadingLog
from core.damage.results.measured import FAR, PATHS
from core.damage.results.phrases import about, called
from core.damage.settings import MeasuredSettings, PathName
from core.errors import Cure, InputError, Problem
from core.formatting import counted, exact, number, percent, rough_percent
from core.project.project import Project
from core.tables.roles.findings import CellProblem

UNTRUSTED = frozenset({"part-replaced", "path-rejected"})
_FEW_UNITS = 5
_MOST_MARKED = 20
_FAR_AHEAD = 5
_LEAST_WEIGHT = 0.01


def _changing(**fields: object) -> Callable[[Project], Project]:
    return lambda project: project.changing(MeasuredSettings, **fields)


def require_heading_to_limit(readings: Readings) -> None:
    """Refuse a limit that nearly every unit is moving away from."""
    start = readings.sizes[readings.first] if readings.nominal is None else readings.nominal
    moves = readings.direction * (readings.sizes[readings.latest] - start)
    away, towards = (moves < 0).sum(), (moves > 0).sum()
    begin = float(np.median(start))
    if away <= 4 * towards:
        return
    change = float(f"{begin - readings.direction * abs(readings.limit):.6g}")
    go = "fall" if readings.direction > 0 else "rise"
    label = f"It is a change: use {number(change, 6)}"
    raise InputError(
        f"The readings start near {number(begin, 6)} and {go}, so they never reach "
        f"{number(readings.limit, 6)}. Give the limit as the measurement itself at which a unit is "
        "worn out.",
        code="limit-behind",
        cures=[Cure(label, _changing(limit=change), ("--threshold", exact(change)))],
    )


def too_few_readings(readings: Readings) -> InputError:
    if not readings.usage.any():
        return InputError("Add a reading taken after some use.", code="more-readings-needed")
    return InputError(
        "One reading of a unit shows no rate of wear. Enter the size when new, or add readings.",
        code="more-readings-needed",
        cures=[Cure("Give the size when new", option=("--nominal", "X"))],
    )


def path_impossible(name: PathName) -> InputError:
    needs = "more readings of each unit, at three different usages or more"
    if name == "exponential":
        needs = "the readings and the limit to be all above zero, or all below"
    if name == "crack":
        needs = "lengths above zero that grow, and three readings or more of several units"
    return InputError(
        f"The path “{PATHS[name]}” needs {needs}.",
        code="path-impossible",
        cures=[Cure("Use a straight path", _changing(path="line"), ("--path", "line"))],
    )


def of_readings(log: ReadingLog, readings: Readings) -> list[Problem]:
    """A size that jumps far back towards new is a new part, or a slip."""
    steps = readings.direction * np.diff(log.sizes)
    within = np.diff(log.units) == 0
    allowance = abs(readings.limit - np.median(log.sizes[readings.first]))
    usual = np.median(np.abs(steps[within])) if within.any() else 0.0
    back = np.flatnonzero(within & (-steps > max(0.25 * allowance, 1.5 * usual)))
    return [
        CellProblem(
            f"Row {log.rows[at + 1] + 1}: {called([log.names[log.units[at]]], log.noun)} goes back "
            f"from {number(log.sizes[at], 7)} to {number(log.sizes[at + 1], 7)}. Correct the "
            "reading or, if the part was replaced, give the new one its own name and usage.",
            row=int(log.rows[at + 1]),
            table=READINGS.key,
            code="part-replaced",
        )
        for at in back[:_MOST_MARKED]
    ]


def of_paths(
    readings: Readings,
    ranked: list[RankedPath],
    path: RankedPath,
    asked: PathName | None,
    hindcast: Hindcast,
) -> list[Problem]:
    found, axes, best = [], path.fit.axes, ranked[0]
    compared = readings.shows_bends and axes.noise is None
    weight = next(other.weight for other in ranked if other.name == path.name)
    if weight < _LEAST_WEIGHT and compared:
        message = f"The path “{PATHS[best.name]}” fits far better than the one you chose."
        cure = Cure("Let the readings choose", _changing(path=None), ("--path", "best"))
        found.append(Problem(message, code="path-rejected", cures=(cure,)))
    if axes.noise is not None:
        message = (
            "The readings are too few to show their own error, or any bend in the path. Their "
            f"error is taken as {percent(ASSUMED_NOISE)} of the wear so far. Measure again."
        )
        found.append(Problem(message, code="noise-assumed"))
    elif not compared and asked is None:
        message = "The readings are too few to show a bend, so the path is taken as straight."
        found.append(Problem(message, code="bend-unknown"))
    elif not readings.spare:
        message = (
            "With two readings of a unit, a bend is hard to tell from noise, and the intervals may "
            "be too narrow. Take a third."
        )
        found.append(Problem(message, code="two-readings"))
    if hindcast.stray:
        faster = " Most wore faster than foretold, so go by the low end." * (hindcast.ahead > 0.8)
        message = (
            "Foretold from their earlier readings, the units' latest wear was out by about "
            f"{rough_percent(hindcast.stray)}. The intervals allow for that.{faster}"
        )
        found.append(Problem(message, "warning" if faster else "note", code="path-strays"))
    elif readings.direction > 0 and (path.name == "exponential" or path.fit.power > SPEEDING_UP):
        message = "This wear is speeding up. If it is a crack, try the path “Crack growth”."
        found.append(Problem(message, "note", code="wear-speeds-up"))
    if (units := len(readings.first)) < _FEW_UNITS:
        message = f"From {counted(units, 'unit')}, the share of other units is little but a guess."
        found.append(Problem(message, "note", code="few-units"))
    if asked == "power" and path.name == "curve":
        message = (
            "The change from new is unknown, or is not always above zero, so it has no log. The "
            "power is fitted on the sizes themselves, and is shared by all the units."
        )
        found.append(Problem(message, "note", code="power-on-sizes"))
    elif axes.origins.any():
        start = "each unit's first reading" if np.ptp(axes.origins) else number(axes.origins[0], 7)
        message = f"The path is that of the change from {start}."
        found.append(Problem(message, "note", code="change-modelled"))
    if fixed := int((~readings.measured).sum()) * (axes.noise is None):
        message = (
            f"Left out of the fit, as the same by definition: {counted(fixed, 'reading')} at 0."
        )
        found.append(Problem(message, "note", code="start-left-out"))
    return found


def of_reach(log: ReadingLog, lives: Floats) -> list[Problem]:
    """A warning if even the first unit's life lies far beyond every reading."""
    ratio = float(lives.min() / log.usage.max())
    if not _FAR_AHEAD < ratio < FAR:
        return []
    message = (
        f"The limit lies {about(ratio)} times as far off as the longest record runs. The path may "
        "change before then: measure again on the way."
    )
    return [Problem(message, code="far-extrapolation")]
