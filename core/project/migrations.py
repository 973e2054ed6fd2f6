"""Brings the saved settings of an earlier format up to this one. Tables are stored as ever.

A setting that the earlier format lacks takes today's default. Where that default would move a
result that the project had, the step pins the value that computes it as before.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Saved = dict[str, dict[str, Any]]
"""The manifest's `settings`: JSON values by field, by section."""


@dataclass(frozen=True)
class Migration:
    """One step. `dropped` names sections that held no work; `pinned` adds fields by section.

    A section is dropped too if it is just as `untouched` has it: defaults that are no longer so.
    """

    dropped: tuple[str, ...] = ()
    pinned: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    untouched: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def applied_to(self, saved: Saved) -> Saved:
        kept = {
            name: fields
            for name, fields in saved.items()
            if name not in self.dropped and fields != self.untouched.get(name)
        }
        return kept | {name: {**pins, **kept.get(name, {})} for name, pins in self.pinned.items()}


_FORMAT_1_PLAN = {
    **{"family": "weibull", "law": "power", "temperature_unit": "C", "time_unit": "h"},
    **{"sensitivity": 90, "shape": 0.22, "reference_stress": 1, "reference_life": 2},
    **{"ramp_shape": 19, "ramp_scale": 1, "stop_time_a": 1000, "stop_time_b": 1000},
    **{"service_stress": 0.6, "mission_life": 87600, "runs": 500, "seed": 1},
    **{"test_pilot": False, "planned": False},
    "levels": [
        {"stress": stress, "units_a": units, "units_b": 325}
        for stress, units in ((0.8, 696), (0.85, 200), (0.9, 79))
    ],
}

# By the format that each leads to.
MIGRATIONS = {
    2: Migration(
        dropped=("wording",),
        untouched={"planner": _FORMAT_1_PLAN},
        pinned={
            "fleet": {
                "life": "study",
                "rate_basis": "whole",
                "short_rates": True,
                "late_dates": "trust",
                "removal_reasons": False,
            },
            "likelihood": {"bounds": "likelihood-ratio"},
            "pooling": {"pooled": False},
            "models": {"service_bound": "likelihood-ratio"},
            "life": {"settled": ["age", "count", "failures", "kind", "status", "stress"]},
            "engines": {"settled": ["engine", "time"], "resistant": False},
            "engines.alarms": {"limits": "plain"},
            "damage.wear": {"row_loads": False},
        },
    ),
}
FORMAT_VERSION = max(MIGRATIONS)


def migrated(saved: Saved, version: int) -> Saved:
    """Settings saved in format `version`, as this release would have saved them."""
    for later in range(version + 1, FORMAT_VERSION + 1):
        saved = MIGRATIONS[later].applied_to(saved)
    return saved
