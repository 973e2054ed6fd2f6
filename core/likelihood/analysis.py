"""The fits, bounds and plotting positions of one sample, each computed once and when needed."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from core.arrays import Floats
from core.errors import Cure, InputError, Problem
from core.life.bounds.conditional import ConditionalBounds, conditional_lack
from core.life.bounds.methods import Bounds, Confidence, FisherBounds, LikelihoodRatioBounds
from core.life.compound.fit import CompoundFit, fit_compound
from core.life.compound.forms import COMPOUNDS, Compound
from core.life.data import LifeData
from core.life.distributions.families import WEIBULL, Family, family_named
from core.life.fit import LifeFit, shared_fit
from core.life.nonparametric import (
    StepEstimate,
    plotting_positions,
    position_method,
    step_estimate,
)
from core.life.weibayes import ZeroFailureBounds, weibayes_family
from core.likelihood.caveats import misfit_problems
from core.likelihood.settings import LikelihoodSettings
from core.progress import SILENT, Progress
from core.recent import Recent, remembered

T = TypeVar("T")
_MOST_KEPT = 40
MANY_FAILURES = 1000
"""From here on, conditional and likelihood-ratio bounds are as good as the same."""


def chosen_family(settings: LikelihoodSettings) -> Family:
    """For a compound life, the Weibull: its paper, and what views of one family fall back on."""
    if settings.family in COMPOUNDS:
        return WEIBULL
    if settings.family == "weibayes":
        return weibayes_family(settings.fixed_shape)
    return family_named(settings.family)


def using_bounds(method: str) -> Cure:
    return Cure(
        f"Use {method} bounds",
        lambda project: project.changing(LikelihoodSettings, bounds=method),
        ("--bounds", method),
    )


class LifeAnalysis:
    """Shared by the window and the report, so safe to use from several threads."""

    def __init__(self, data: LifeData) -> None:
        self.data = data
        self._kept: Recent[Any] = Recent(_MOST_KEPT)

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gave for this key before, if that is still remembered."""
        return self._kept.get(key, make)

    def fit(self, family: Family, progress: Progress = SILENT) -> LifeFit:
        return self.kept(("fit", family), lambda: shared_fit(self.data, family, progress))

    def compound(self, name: str, progress: Progress = SILENT) -> CompoundFit:
        return self.kept(("fit", name), lambda: fit_compound(self.data, name, progress))

    def misfit(self, form: Family | Compound, progress: Progress = SILENT) -> list[Problem]:
        fit = (
            self.fit(form, progress)
            if isinstance(form, Family)
            else self.compound(form.name, progress)
        )
        return self.kept(("misfit", form), lambda: misfit_problems(self.data, fit, progress))

    def points(self, method: str = "auto", progress: Progress = SILENT) -> tuple[Floats, Floats]:
        method = position_method(self.data, method)
        return self.kept(
            ("points", method), lambda: plotting_positions(self.data, method, progress)
        )

    def steps(self, progress: Progress = SILENT) -> StepEstimate:
        return self.kept("steps", lambda: step_estimate(self.data, progress))

    def bounds(
        self,
        family: Family,
        confidence: Confidence,
        method: str = "likelihood-ratio",
        progress: Progress = SILENT,
    ) -> Bounds:
        """With a fixed shape and no failures, the exact bound, whatever the method.

        "auto" is conditional where that applies and matters, and else likelihood-ratio.
        """
        fit = self.fit(family, progress)
        if family.fixed_shape and fit.likelihood.data.running.all():
            return ZeroFailureBounds(self.data, family, confidence.level)
        if method == "fisher":
            return FisherBounds(fit, confidence)
        if method == "auto":
            plain = fit.failures >= MANY_FAILURES or conditional_lack(fit)
            method = "likelihood-ratio" if plain else "conditional"
        if method not in ("likelihood-ratio", "conditional"):
            raise InputError(
                f"There are no “{method}” bounds. Choose likelihood-ratio, conditional or fisher.",
                code="unknown-name",
            )
        if method == "conditional" and (lack := conditional_lack(fit)):
            raise InputError(
                f"Conditional bounds need {lack}.",
                code="method-unsuited",
                cures=[using_bounds("likelihood-ratio")],
            )
        kind = ConditionalBounds if method == "conditional" else LikelihoodRatioBounds
        return self.kept((method, family, confidence), lambda: kind(fit, confidence, progress))


@remembered(2)
def analysis_of(data: LifeData) -> LifeAnalysis:
    """The analysis of these very records, with whatever it has computed so far."""
    return LifeAnalysis(data)
