"""The lives of every form by Akaike's criterion, and the one to try where another misfits."""

import math
from collections.abc import Callable, Container, Sequence
from dataclasses import replace

import numpy as np

from core.errors import Cure, Problem
from core.formatting import labelled, number
from core.life.compound.fit import CompoundFit
from core.life.compound.forms import COMPOUNDS, Compound
from core.life.distributions.families import FAMILIES, Family
from core.life.fit import LifeFit
from core.likelihood.analysis import LifeAnalysis
from core.likelihood.estimates import life_heading
from core.likelihood.settings import LikelihoodSettings
from core.progress import SILENT, Progress
from core.project.project import Project
from core.results import Heading, ResultTable

CLEAR_AIC_GAP = 4
AnyFit = LifeFit | CompoundFit


def form_of(fit: AnyFit) -> Family | Compound:
    return fit.form if isinstance(fit, CompoundFit) else fit.family


def size_of(fit: AnyFit) -> int:
    """Its free parameters. One that reduces to a simpler life has that life's."""
    if isinstance(fit, LifeFit):
        return 1 if fit.family.fixed_shape else 2
    return size_of(fit.simpler) if fit.simpler else len(fit.form.names)


def aic_of(fit: AnyFit) -> float:
    """Infinite where there is no maximum."""
    return math.inf if fit.no_maximum else 2 * size_of(fit) - 2 * fit.loglik


def ranked_fits(
    analysis: LifeAnalysis, compounds: bool = True, progress: Progress = SILENT
) -> list[AnyFit]:
    """Best first. A compound life that reduces to a simpler one is left out."""
    fits: list[AnyFit] = [analysis.fit(family, progress) for family in FAMILIES.values()]
    more = (analysis.compound(name, progress) for name in (COMPOUNDS if compounds else ()))
    return sorted([*fits, *(fit for fit in more if not fit.simpler)], key=aic_of)


def using_life(name: str, label: str) -> Cure:
    def edit(project: Project) -> Project:
        bounds = project.get(LikelihoodSettings).bounds
        suited = bounds if bounds in ("auto", "fisher") else "likelihood-ratio"
        return project.changing(LikelihoodSettings, family=name, bounds=suited)

    return Cure(label, edit, ("--family", name))


def with_better_life(
    analysis: LifeAnalysis,
    problems: Sequence[Problem],
    progress: Progress = SILENT,
    cure: Callable[[str, str], Cure] = using_life,
    among: Container[str] = (*FAMILIES, *COMPOUNDS),
) -> list[Problem]:
    """These, with any misfit given the `cure(name, label)` that tries the best life that fits."""
    misfits = [problem for problem in problems if problem.code == "misfit"]
    for fit in ranked_fits(analysis, True, progress) if misfits else ():
        form = form_of(fit)
        if form.name in among and not (fit.no_maximum or analysis.misfit(form, progress)):
            spoken = form.spoken if isinstance(form, Compound) else f"the {form.spoken} family"
            better = cure(form.name, f"Try {spoken}")
            return [replace(p, cures=(better,)) if p in misfits else p for p in problems]
    return list(problems)


def families_table(
    analysis: LifeAnalysis, compounds: bool = False, progress: Progress = SILENT
) -> ResultTable:
    """The four families by Akaike's criterion, best first, and perhaps the `compounds` too."""
    fits, rows = ranked_fits(analysis, compounds, progress), []
    for fit in fits:
        b10 = gap = math.nan
        if not fit.no_maximum:
            with np.errstate(over="ignore"):
                b10 = float(np.exp(fit.life.log_age_at(-np.log([0.9]))[0, 0]))
            gap = aic_of(fit) - aic_of(fits[0])
        rows.append((form_of(fit).title, fit.loglik, gap, b10, fit.mean_life))
    unit = analysis.data.usage_unit
    headings = (
        "Family",
        Heading("Log-likelihood", lambda v: number(v, 6)),
        Heading("AIC above best", lambda v: number(round(v, 2))),
        life_heading(labelled("B10", unit), analysis.data.failures),
        life_heading(labelled("Mean life", unit), analysis.data.failures),
    )
    note = "Within 2 of the best AIC, the data do not choose between families."
    if any(fit.no_maximum for fit in fits):
        note += " A dash means no finite maximum."
    if compounds and len(fits) < len(FAMILIES) + len(COMPOUNDS):
        note += " A life that reduces to a simpler one is left out."
    return ResultTable.of_rows("Families compared", headings, rows, note)
