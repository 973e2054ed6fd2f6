"""The life that a project's forecasts rest on, learnt from its records."""

from dataclasses import dataclass, replace
from typing import Literal

from core.bayes.averaging.average import Assumptions, AveragedLife
from core.bayes.grid import grid_posterior
from core.bayes.prior import prior_for
from core.bayes.settings import PriorSettings
from core.errors import Cure, InputError, Problem
from core.fleet.learning.caveats import assumption_problems, misfit_warning, prior_text, study_note
from core.fleet.learning.choices import (
    LIFE_TITLES,
    assumptions_of,
    chosen_life,
    life_cure,
    uses_gamma_priors,
)
from core.fleet.learning.no_failures import SurvivalBound, assumption_problem, survival_bound
from core.fleet.learning.parts import PartedRecords, RecordSource, parted_records
from core.fleet.settings import AVERAGE, STUDY, FleetSettings
from core.life.compound.fit import fit_compound
from core.life.compound.forms import COMPOUNDS
from core.life.data import LifeData
from core.life.distributions.families import FAMILIES, WEIBULL, Family
from core.life.lives import Lives
from core.life.misfit import misfit
from core.likelihood.analysis import analysis_of
from core.likelihood.settings import LikelihoodSettings
from core.progress import Progress
from core.project.project import Project
from core.records.link import LinkedLife, linked_life
from core.records.source import life_table, role_column

Method = Literal["posterior", "plug-in"]
_NODES = 225


@dataclass(frozen=True, eq=False)
class LearntLife:
    """`name` is a key of `LIFE_TITLES`, and `assumptions` are what the user has stated.

    `plug_in` is one best fit to set beside `lives`: None if there is none, or it is `lives`.
    `records` and `average` are None for a plug-in life, and under the gamma priors. Where nothing
    has failed and nothing is assumed, `bound` is all that is known, and `lives` a cautious guess.
    `linked` is set where the life comes with linked ages, and is not learnt from them alone.
    """

    name: str
    source: RecordSource
    assumptions: Assumptions
    lives: Lives
    plug_in: Lives | None
    prior: str
    problems: tuple[Problem, ...]
    records: PartedRecords | None = None
    average: AveragedLife | None = None
    bound: SurvivalBound | None = None
    linked: LinkedLife | None = None

    @property
    def family(self) -> Family | None:
        """None for an average, and for a life in several parts."""
        return WEIBULL if self.name == STUDY else FAMILIES.get(self.name)

    def shows_wear_out(self, progress: Progress) -> bool:
        """Whether the records show it, or the user has stated it. The prior has no say."""
        shapes = self.assumptions.shapes
        if self.linked or (self.average and shapes and shapes[0] > 1):
            return True
        return can_average(self.source.data) and (
            parted_records(self.source, progress).evidence.shows_wear_out(progress)
        )


def can_average(data: LifeData) -> bool:
    """Unless some unit was seen sound, nothing stops the life from being as short as one likes."""
    return bool(((data.lower > data.entry) & (data.count > 0)).any())


def site_column(project: Project) -> str | None:
    return project.get(FleetSettings).site_column or role_column(project, "group")


def learn_life(project: Project, data: LifeData, method: Method, progress: Progress) -> LearntLife:
    """The slow part is remembered, and depends on neither the horizon nor the rates."""
    name, assumptions = chosen_life(project), assumptions_of(project)
    columns = site_column(project), role_column(project, "mode")
    other_modes = project.get(LikelihoodSettings).other_modes
    source = RecordSource(data, life_table(project), *columns, other_modes)
    if linked := linked_life(project, data, progress):
        known = linked.lives, None, linked.description, linked.problems
        return LearntLife("lognormal", source, assumptions, *known, linked=linked)
    if method == "plug-in":
        return _best_fit(STUDY if name == AVERAGE else name, source, assumptions, progress)
    if uses_gamma_priors(project):
        life = _under_gamma_priors(project, name, source, assumptions, progress)
        return replace(life, problems=(*life.problems, study_note()))
    if not can_average(data):
        unrated = project.with_settings(PriorSettings())
        life = _under_gamma_priors(unrated, STUDY, source, assumptions, progress)
        message = (
            "No unit was seen sound at any age, so the records set no least life. The forecast "
            "rests on one Weibull under the barrel study's prior."
        )
        return replace(life, problems=(Problem(message, code="never-seen-sound"), *life.problems))

    records = parted_records(source, progress)
    average = records.evidence.average(assumptions, progress)
    prior = prior_text(assumptions, data.usage_unit)
    life = LearntLife(name, source, assumptions, average.lives, None, prior, (), records, average)
    if not (records.evidence.failures.any() or assumptions.shapes or assumptions.rating):
        asked = assumption_problem(project.get(PriorSettings).rated_life)
        return replace(life, problems=(asked,), bound=survival_bound(data))
    problems = assumption_problems(records, average, data.usage_unit, progress)
    if not (records.sites or records.modes or records.problems):
        problems += _misfit(data, average.assumptions.forms[average.weights[0].argmax()], progress)
    plug_in = _plug_in(data, life.family or WEIBULL, progress)[0]
    return replace(life, plug_in=plug_in, problems=(*problems, *records.problems))


def _plug_in(data: LifeData, family: Family, progress: Progress) -> tuple[Lives | None, str]:
    """The life of greatest likelihood, or why there is none."""
    fit = analysis_of(data).fit(family, progress)
    if fit.no_maximum:
        return None, fit.no_maximum
    return Lives.of(fit.shape, fit.scale, family=family), ""


def _misfit(data: LifeData, name: str, progress: Progress) -> list[Problem]:
    analysis = analysis_of(data)
    if name not in COMPOUNDS:
        return analysis.misfit(FAMILIES.get(name, WEIBULL), progress)
    found = analysis.kept(
        ("bands", name), lambda: misfit(data, fit_compound(data, name, progress), progress)
    )
    return [misfit_warning(name)] if found and found.plain else []


def _best_fit(
    name: str, source: RecordSource, assumptions: Assumptions, progress: Progress
) -> LearntLife:
    data, problems = source.data, []
    if name in COMPOUNDS:
        fit = fit_compound(data, name, progress)
        lives, why_none = None if fit.no_maximum else fit.lives(), fit.no_maximum or ""
        problems += [Problem(fit.reduced, "note", code="life-reduced")] if fit.reduced else []
    else:
        lives, why_none = _plug_in(data, FAMILIES.get(name, WEIBULL), progress)
    if lives is None:
        raise InputError(
            f"{why_none} The posterior method needs no maximum.",
            code="no-maximum",
            cures=[Cure("Use the posterior", option=("--method", "posterior"))],
        )
    problems += _misfit(data, name, progress)
    return LearntLife(name, source, assumptions, lives, None, "None", tuple(problems))


def _under_gamma_priors(
    project: Project, name: str, source: RecordSource, assumptions: Assumptions, progress: Progress
) -> LearntLife:
    data, family = source.data, FAMILIES.get(name, WEIBULL)
    plug_in, why_none = _plug_in(data, family, progress)
    prior = prior_for(data, project.get(PriorSettings), family)
    posterior = grid_posterior(data, prior, progress)
    problems = (*analysis_of(data).misfit(family, progress), *posterior.problems)
    if plug_in is None:
        message = f"There is no plug-in forecast. {why_none}"
        problems += (Problem(message, "note", code="no-plug-in"),)
    lives = posterior.lives(_NODES)
    return LearntLife(name, source, assumptions, lives, plug_in, prior.description, problems)


def family_notes(project: Project, life: LearntLife) -> list[Problem]:
    """A note if the user has chosen another family in the Likelihood tab."""
    other = project.get(LikelihoodSettings).family
    if life.linked or other in (life.name, LikelihoodSettings.family):
        return []
    message = (
        f"The forecast uses the life “{LIFE_TITLES[life.name]}”, not the family or fixed shape "
        "chosen in the Likelihood tab."
    )
    cures = [life_cure("Forecast from that family", other)] if other in LIFE_TITLES else []
    return [Problem(message, "note", code="other-family", cures=tuple(cures))]
