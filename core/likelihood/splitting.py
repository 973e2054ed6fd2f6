"""Parts one sample into groups, or into one sample for each failure mode."""

from dataclasses import replace

import numpy as np

from core.arrays import Flags, Ints, Texts
from core.errors import InputError, Problem
from core.formatting import counted
from core.life.data import LifeData
from core.likelihood.settings import OtherModes
from core.progress import SILENT, Progress
from core.wording import listed

BLANK = "(blank)"
MOST_PARTS = 40
_MOST_MODE_RECORDS = 12_000_000
_BATCH = 100_000


def split_groups(data: LifeData, labels: Texts, progress: Progress = SILENT) -> dict[str, LifeData]:
    """The records of each label. `labels` has one entry for each record."""
    names, codes = coded_labels(labels, "groups", progress)
    return {name: _bare(data).take(codes == code) for code, name in enumerate(names)}


def split_modes(
    data: LifeData,
    labels: Texts,
    other_modes: OtherModes = "until-found",
    progress: Progress = SILENT,
) -> dict[str, LifeData]:
    """All the records once for each mode, with failures by other modes as running units.

    A unit found failed was in use until that inspection, so by default it counts as free of the
    other modes until then. If a failure ends a unit's use, or hides other modes, it is known to
    be free of them only "until-last-sound". The labels of running units are ignored.
    """
    names, codes = _modes(data, labels, progress)
    if len(names) * len(data) > _MOST_MODE_RECORDS:
        raise InputError(
            f"{counted(len(names), 'failure mode')} on {counted(len(data), 'record')} would need "
            "too much memory. Merge the rarer modes.",
            code="too-large",
        )
    return {name: one_mode(data, codes == code, other_modes) for code, name in enumerate(names)}


def mode_data(
    data: LifeData, labels: Texts, mode: str, other_modes: OtherModes = "until-found"
) -> LifeData:
    """The sample for one failure mode, named in any letter case if only one matches."""
    names, codes = _modes(data, labels, SILENT)
    matches = [n for n in names if n == mode] or [n for n in names if n.lower() == mode.lower()]
    if len(matches) != 1:
        raise InputError(
            f"No unit failed by “{mode}”. The modes are: {listed(names, 20)}.", code="unknown-name"
        )
    return one_mode(data, codes == names.index(matches[0]), other_modes)


def mode_problems(data: LifeData, labels: Texts, other_modes: OtherModes) -> list[Problem]:
    """What was assumed in reading the modes."""
    problems, failed = [], ~data.running
    if unnamed := round(data.count[failed] @ (labels[failed] == "")):
        problems.append(
            Problem(
                f"No mode is given for {counted(unnamed, 'failure')}, counted as the mode "
                f"“{BLANK}”. The named modes look safer than they are if any belongs to them.",
                code="mode-missing",
            )
        )
    if (failed & ~data.exact).any():
        text = (
            "until that inspection. If one failure ends its use or hides the rest, this flatters "
            "each mode: count it until it was last seen sound."
            if other_modes == "until-found"
            else "only until it was last seen sound, which errs towards shorter lives."
        )
        lead = "A unit found failed by one mode counts as free of the others"
        problems.append(Problem(f"{lead} {text}", "note", code="modes-from-inspections"))
    return problems


def _modes(data: LifeData, labels: Texts, progress: Progress) -> tuple[list[str], Ints]:
    failed = ~data.running & (data.count > 0)
    if not failed.any():
        raise InputError("No unit has failed, so there are no failure modes.", code="no-failures")
    codes = np.full(len(data), -1)
    names, codes[failed] = coded_labels(labels[failed], "failure modes", progress)
    return names, codes


def one_mode(data: LifeData, own: Flags, other_modes: OtherModes) -> LifeData:
    """All the records, with the failures that are not `own` as running units."""
    until = data.ages if other_modes == "until-found" else np.maximum(data.lower, data.entry)
    lower, upper = np.where(own, data.lower, until), np.where(own, data.upper, np.inf)
    return replace(data, lower=lower, upper=upper)


def _bare(data: LifeData) -> LifeData:
    return replace(data, serials=None, rates=None, seen=None)


def coded_labels(
    labels: Texts, what: str, progress: Progress, most: int = MOST_PARTS
) -> tuple[list[str], Ints]:
    """The distinct labels in order, numbers by value, and each record's place among them."""
    seen: dict[str, int] = {}
    codes = np.empty(len(labels), dtype=np.int64)
    for start in range(0, len(labels), _BATCH):
        progress.check()
        batch = labels[start : start + _BATCH]
        codes[start : start + _BATCH] = [seen.setdefault(v or BLANK, len(seen)) for v in batch]
        if len(seen) > most:
            raise InputError(
                f"This column gives more than {most} {what}. Choose a column with fewer "
                "values. To relate life to a measured quantity, use the Models tab.",
                code="too-many-levels",
            )

    def order(name: str) -> tuple[float, str]:
        return float(name) if name.replace(".", "", 1).isdecimal() else np.inf, name.casefold()

    names = sorted(seen, key=order)
    return names, np.array([names.index(name) for name in seen], dtype=np.int64)[codes]
