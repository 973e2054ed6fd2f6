"""Why a regression has no answer: terms that repeat each other, or failures that separate."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.life.data import LifeData
from core.models.regression.covariates import Covariate
from core.wording import listed

# The share of a standardised column's variance that the others must leave unexplained.
_INDEPENDENT = 1e-10


def require_variation(covariates: Sequence[Covariate]) -> None:
    for covariate in covariates:
        spread = float(covariate.values.max()) - float(covariate.values.min())
        if spread == 0:
            raise InputError(
                f"Every unit was tested at a single level, {covariate.spell(covariate.values[0])}, "
                f"so the data cannot show how life changes with “{covariate.name}”. "
                "Test at two levels or more, or leave this column out.",
                column=covariate.name,
                code="single-stress",
            )
        if covariate.law == "log-linear" and not 1e-100 < spread < 1e100:
            raise InputError(
                f"The values of “{covariate.name}” are too large or too small to compute with. "
                "Check them, or give them in another unit.",
                column=covariate.name,
                code="bad-value",
            )


def require_independence(covariates: Sequence[Covariate], design: Floats) -> None:
    if names := _tangled(covariates, design):
        raise InputError(
            f"{listed([f'“{name}”' for name in names])} change together (they are collinear), so "
            "their effects on life cannot be told apart. Leave one of them out.",
            code="collinear-terms",
        )


def require_failures(data: LifeData, covariates: Sequence[Covariate], design: Floats) -> None:
    """Refuse a design, standardised and led by ones, whose coefficients the data cannot set."""
    failed = ~data.running
    if not failed.any():
        raise InputError(
            "No unit has failed, so a longer life always fits better and no model can be "
            "estimated. Test for longer or at a higher stress.",
            code="no-failures",
        )
    if not covariates or not _tangled(covariates, design.compress(failed, axis=0)):
        return
    require_independence(covariates, design)
    for covariate in covariates:
        seen = np.unique(covariate.values[failed])
        if covariate.is_category and len(seen) < len(covariate.levels):
            idle = np.setdiff1d(np.arange(len(covariate.levels)), seen)
            raise InputError(
                f"There are no failures at {listed([covariate.spell(code) for code in idle])}, so "
                "life there has no upper limit. Merge or exclude those units, or leave out "
                f"“{covariate.name}”.",
                code="no-maximum",
            )
        if len(seen) == 1:
            raise InputError(
                f"All the failures are at {covariate.spell(seen[0])}, so the data cannot show how "
                f"fast life changes with “{covariate.name}”. Failures at a second level are "
                "needed.",
                code="no-maximum",
            )
    names = _tangled(covariates, design.compress(failed, axis=0))
    raise InputError(
        f"Among the failed units {listed([f'“{name}”' for name in names])} change together, so "
        "their effects cannot be told apart. Leave one out, or test at another combination.",
        code="collinear-terms",
    )


def _tangled(covariates: Sequence[Covariate], design: Floats) -> list[str]:
    """The covariates that take part in a linear dependence between the design's columns."""
    sizes, axes = np.linalg.eigh(design.T @ design)
    involved = np.abs(axes[1:, sizes < _INDEPENDENT * sizes[-1]]).max(axis=1, initial=0) > 1e-4
    owners = [c.name for c in covariates for _ in range(c.width)]
    return list(dict.fromkeys(name for name, hit in zip(owners, involved, strict=True) if hit))


def why_unbounded(data: LifeData, covariates: Sequence[Covariate]) -> str:
    """The cause, once the search for a maximum has run away."""
    seen_sound = data.lower > data.entry
    for covariate in covariates:
        seen = np.unique(covariate.values[seen_sound])
        if covariate.is_category and len(seen) < len(covariate.levels):
            lost = np.setdiff1d(np.arange(len(covariate.levels)), seen)
            return (
                f"Every unit at {listed([covariate.spell(code) for code in lost])} was found "
                "failed and none seen sound, so life there has no lower limit. Merge or exclude "
                f"those units, or leave out “{covariate.name}”."
            )
    return (
        "The likelihood has no finite maximum: the model can separate the failures from the "
        "survivors perfectly, or pass through every failure, so a more extreme estimate always "
        "fits better. More failures, or fewer terms, are needed."
    )
