"""Which life a project's settings ask for, and what the lives are called."""

from collections.abc import Callable
from typing import Any

from core.bayes.averaging.average import AVERAGED, Assumptions
from core.bayes.averaging.forms import FORMS, SHAPES
from core.bayes.averaging.rating import RATED_NOUNS, Rating
from core.bayes.settings import PriorSettings
from core.errors import Cure, InputError
from core.fleet.settings import AVERAGE, STUDY, FleetSettings
from core.formatting import number, span
from core.life.distributions.families import SHAPED
from core.project.project import Project
from core.wording import listed

EXPONENTIAL = "exponential"
LIFE_TITLES = {
    AVERAGE: "Average of lives",
    "weibull": "Weibull",
    "lognormal": "Lognormal",
    "competing": "Two hidden modes",
    "mixture": "A weak batch",
    "limited": "Only some can fail",
    "loglogistic": "Log-logistic",
    "threshold": "Safe at first",
    EXPONENTIAL: "Constant risk",
    STUDY: "Barrel study",
}
MEANINGS = {
    "weibull": "risk keeps to one steady trend with age",
    "lognormal": "risk rises and then levels off",
    "competing": "a second, steeper way of failing is setting in",
    "mixture": "the failures so far include a weak batch, and the rest will follow",
    "limited": "only a share of the units can fail",
}
"""Of the averaged lives, each to follow "that"."""


def gives_constants(project: Project) -> bool:
    return project.get(PriorSettings).gives_constants


def prior_inputs(project: Project) -> object:
    """What a forecast depends on of the prior's settings. A mere line can be dragged for free."""
    prior, settings = project.get(PriorSettings), project.get(FleetSettings)
    line = settings.life in (None, AVERAGE) and not (settings.rated_as or gives_constants(project))
    return prior.rated_life is None if line else prior


def chosen_life(project: Project) -> str:
    """A key of `LIFE_TITLES`."""
    given = project.get(FleetSettings).life
    if given is None:
        return STUDY if gives_constants(project) else AVERAGE
    if (name := given.lower().replace("-", "")) not in LIFE_TITLES:
        names = listed(list(LIFE_TITLES), len(LIFE_TITLES), last="or")
        raise InputError(f"There is no life “{given}”. Choose {names}.", code="unknown-family")
    return name


def uses_gamma_priors(project: Project) -> bool:
    """Whether the life is one family under the barrel study's kind of prior."""
    name = chosen_life(project)
    return name == STUDY or (name in SHAPED and gives_constants(project))


def assumptions_of(project: Project) -> Assumptions:
    """Under the gamma priors they are those of the average, which is there to compare with."""
    settings, name = project.get(FleetSettings), chosen_life(project)
    low, high, rating = settings.least_shape, settings.most_shape, None
    shapes = None if low is None and high is None else (low or SHAPES[0], high or SHAPES[1])
    if 0 in (low, high) or (shapes and not SHAPES[0] <= shapes[0] <= shapes[1] <= SHAPES[1]):
        given = " to ".join("any" if end is None else number(end) for end in (low, high))
        raise InputError(
            f"The shape's range is {given}. Give the lower end first, and keep both from "
            f"{span(*SHAPES)}.",
            code="bad-setting",
        )
    if settings.rated_as is not None and (life := project.get(PriorSettings).rated_life):
        if settings.rated_as not in RATED_NOUNS or not 0 < life < 1e200:
            raise InputError(
                "A rated life is a number above zero, taken as “mean” or “b10”.", code="bad-setting"
            )
        rating = Rating(life, settings.rated_as)
    if name == EXPONENTIAL:
        return Assumptions(("weibull",), (1.0, 1.0), rating)
    return Assumptions((name,) if name in FORMS else AVERAGED, shapes, rating)


def setting(**fields: Any) -> Callable[[Project], Project]:
    return lambda project: project.changing(FleetSettings, **fields)


def life_cure(label: str, name: str) -> Cure:
    return Cure(label, setting(life=name), ("--life", name))
