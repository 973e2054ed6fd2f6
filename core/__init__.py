"""Wearout's computation, with no Qt.

The names in `__all__`, used as docs/python.md describes, are offered to other programs and keep
working in later releases. Every module below this package is internal.
"""

import importlib
from typing import Any

from core.version import VERSION as __version__

# Loaded on first use, so that the window can appear before numba has loaded.
_OFFERED = {
    "InputError": "core.errors",
    "Problem": "core.errors",
    "Cure": "core.errors",
    "ResultTable": "core.results",
    "Table": "core.tables.table",
    "ReadOptions": "core.tables.options",
    "read_table": "core.tables.reading",
    "Project": "core.project.project",
    "open_project": "core.project.storage",
    "save_project": "core.project.storage",
    "LifeData": "core.life.data",
    "excluding": "core.records.source",
    "life_data": "core.records.source",
    "with_life_table": "core.records.source",
    "fit_life": "core.life.fit",
    "PriorSettings": "core.bayes.settings",
    "SamplerSettings": "core.bayes.settings",
    "prior_for": "core.bayes.prior",
    "grid_posterior": "core.bayes.grid",
    "sample_life": "core.sampler.sampling",
    "FleetSettings": "core.fleet.settings",
    "fleet_study": "core.fleet.study",
    "risk_register": "core.fleet.forecasts.register",
    "spares_needed": "core.fleet.forecasts.spares",
    "Covariate": "core.models.regression.covariates",
    "fit_regression": "core.models.regression.fit",
}
__all__ = ["__version__", *_OFFERED]


def __getattr__(name: str) -> Any:
    if name not in _OFFERED:
        raise AttributeError(f"module 'core' has no attribute '{name}'")
    return getattr(importlib.import_module(_OFFERED[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
