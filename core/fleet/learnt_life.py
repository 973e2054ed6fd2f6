"""The life that a project's forecasts rest on, learnt from its records."""

from dataclasses import dataclass
from typing import Literal

from core.bayes.grid import grid_posterior
from core.bayes.prior import prior_for
from core.bayes.settings import PriorSettings
from core.errors import Cure, InputError, Problem
from core.fleet.settings import STUDY, FleetSettings
from core.life.data import LifeData
from core.life.distributions.families import FAMILIES, SHAPED, WEIBULL, Family, family_named
from core.life.lives import Lives
from core.likelihood.analysis import analysis_of
from core.likelihood.settings import LikelihoodSettings
from core.progress import Progress
from core.project.project import Project
from core.wording import listed

Method = Literal["posterior", "plug-in"]
_NODES = 225


@dataclass(frozen=True, eq=False)
class LearntLife:
    """`plug_in` is the best fit to set beside `lives`: None if there is none, or it is `lives`."""

    family: Family
    lives: Lives
    plug_in: Lives | None
    prior: str
    problems: tuple[Problem, ...]


def forecast_family(settings: FleetSettings) -> Family:
    try:
        return WEIBULL if settings.life == STUDY else family_named(settings.life)
    except InputError:
        raise InputError(
            f"There is no life “{settings.life}”. Choose {listed([STUDY, *FAMILIES], last='or')}.",
            code="unknown-family",
        ) from None


def learn_life(project: Project, data: LifeData, method: Method, progress: Progress) -> LearntLife:
    """By the posterior of the chosen family, or by its best fit alone."""
    family, analysis = forecast_family(project.get(FleetSettings)), analysis_of(data)
    fit, problems = analysis.fit(family, progress), tuple(analysis.misfit(family, progress))
    plug_in = None if fit.no_maximum else Lives.of(fit.shape, fit.scale, family=family)
    if method == "plug-in":
        if plug_in is None:
            raise InputError(
                f"{fit.no_maximum} The posterior method needs no maximum.",
                code="no-maximum",
                cures=[Cure("Use the posterior", option=("--method", "posterior"))],
            )
        return LearntLife(family, plug_in, None, "None", problems)
    prior = prior_for(data, project.get(PriorSettings), family)
    posterior = grid_posterior(data, prior, progress)
    problems += posterior.problems
    if plug_in is None:
        message = f"There is no plug-in forecast. {fit.no_maximum}"
        problems += (Problem(message, "note", code="no-plug-in"),)
    return LearntLife(family, posterior.lives(_NODES), plug_in, prior.description, problems)


def family_notes(project: Project, family: Family) -> list[Problem]:
    """A note if the user has chosen another family in the Likelihood tab."""
    other = project.get(LikelihoodSettings).family
    if other in (family.name, LikelihoodSettings.family):
        return []
    message = (
        f"The forecast uses a {family.spoken} life and the prior, not the family or fixed shape "
        "chosen in the Likelihood tab."
    )
    cures = []
    if other in SHAPED:
        label = f"Forecast from the {SHAPED[other].spoken} life"
        cures.append(Cure(label, lambda project: project.changing(FleetSettings, life=other)))
    return [Problem(message, "note", code="other-family", cures=tuple(cures))]
