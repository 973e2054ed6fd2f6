"""From each unit's inspections to the lives of the parts that it held."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from core.arrays import Dates, Flags, Floats, Ints
from core.records.cells import EXACT, FAILED, RUNNING
from core.records.settings import LifeSettings


@dataclass(frozen=True, eq=False)
class InspectionLog:
    """One entry an inspection, sorted by unit and then in time.

    `usage` is as written, `pair` says which of the table's pairs of age and status columns it
    was read from, and `entry` is the age from which the unit was watched.
    """

    settings: LifeSettings
    unit: Ints
    row: Ints
    usage: Floats
    status: Ints
    date: Dates | None
    pair: Ints
    entry: Floats

    @property
    def follows(self) -> Flags:
        """Whether the inspection before is of the same unit."""
        return np.diff(self.unit, prepend=-1) == 0

    @property
    def sound(self) -> Flags:
        return self.status == RUNNING

    @property
    def falls(self) -> Flags:
        return self.follows & (self.usage < np.roll(self.usage, 1))

    @property
    def timed(self) -> Flags:
        """Whether the usage written is that at which the part failed."""
        stated = (self.status == FAILED) & (self.settings.failures == "exact")
        return stated | (self.status == EXACT)

    def take(self, kept: Flags) -> Self:
        values = {f.name: getattr(self, f.name) for f in fields(self)}
        arrays: dict[str, Any] = {
            name: v[kept] for name, v in values.items() if isinstance(v, np.ndarray)
        }
        return replace(self, **arrays)


@dataclass(frozen=True, eq=False)
class PartLives:
    """`age` is the part's own at each inspection, and `part` numbers the part that was seen.

    The rest have an entry for each part. `starts`, `finding` and `ends` are its first inspection,
    that which found it failed (or else its last), and its last. `replaced` says that another
    took its place. `in_table_order` lists the parts as the life data do.
    `own_counters` is whether usage starts again with each part.
    """

    age: Floats
    part: Ints
    starts: Ints
    finding: Ints
    ends: Ints
    lower: Floats
    upper: Floats
    entry: Floats
    replaced: Flags
    in_table_order: Ints
    own_counters: bool


def part_lives(log: InspectionLog) -> PartLives:
    follows, sound, position = log.follows, log.sound, np.arange(len(log.unit))
    fitted, own_counters = np.zeros(len(follows), dtype=bool), bool(log.falls.any())
    if log.settings.after_failure == "replaced":
        used_on = log.usage != np.roll(log.usage, 1)
        fitted = log.falls | (follows & ~np.roll(sound, 1) & (sound | used_on))
    first = fitted | ~follows
    starts, part = np.flatnonzero(first), np.cumsum(first) - 1
    ends = np.append(starts[1:], len(part)) - 1
    age = log.usage
    if not own_counters:
        age = age - np.where(fitted[starts], age[starts - 1], 0.0)[part]

    def last_where(flags: Flags) -> Ints:
        """Each part's last flagged inspection, or the place before its first."""
        return np.maximum(np.maximum.reduceat(np.where(flags, position, -1), starts), starts - 1)

    trusted = last_where(sound)
    failed, finding = trusted < ends, np.minimum(trusted + 1, ends)
    upper = np.where(failed, age[finding], np.inf)
    if log.settings.same_usage == "missed":
        trusted = last_where(sound & (age < upper[part]))
    lower = np.where(log.timed[finding], upper, np.where(trusted >= starts, age[trusted], 0.0))
    entry = np.where(fitted[starts], 0.0, np.minimum.reduceat(log.entry, starts))
    replaced = np.append(fitted[starts[1:]], False)
    order = np.argsort(log.row[ends], kind="stable")
    return PartLives(
        age, part, starts, finding, ends, lower, upper, entry, replaced, order, own_counters
    )


def usage_gained(log: InspectionLog, parts: PartLives) -> Floats:
    """Since each inspection's predecessor, by the part then seen; 0 at a unit's first."""
    same_part = np.diff(parts.part, prepend=-1) == 0
    return np.where(same_part, np.diff(parts.age, prepend=0.0), parts.age * log.follows)


def usage_between(log: InspectionLog, parts: PartLives, first: Ints, last: Ints) -> Floats:
    """From one inspection of a unit to a later one, over all the parts that it held."""
    if not parts.own_counters:
        return log.usage[last] - log.usage[first]
    so_far = np.cumsum(usage_gained(log, parts))
    return so_far[last] - so_far[first]
