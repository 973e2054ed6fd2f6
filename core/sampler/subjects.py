"""A posterior that has no grid, so that NUTS alone answers for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.arrays import Floats
from core.bayes.mcmc.draws import Draws
from core.bayes.targets import SampledModel
from core.errors import Problem
from core.pooling.lives import GroupLives
from core.results import ResultTable


@dataclass(frozen=True, eq=False)
class SampledRisk:
    """Draws of the log chance of failing within a `mission`, with the points in the headline."""

    mission: str
    log_risks: Floats
    median: float
    bound: float
    confidence: float


@dataclass(frozen=True, eq=False)
class Subject:
    """`title` follows "the" in a sentence, and `prior` describes the prior.

    `conclusions` takes stored draws, one a row, and gives the answer's sentence and table.
    `faults` gives the reasons of its own, if any, for which a run cannot be trusted.
    NUTS aims to turn down only 1 / `caution` as many moves as the settings allow.
    `groups` gives the life of each group, where the subject has groups, and `risk` the draws of
    its answer, where that is a reliability.
    """

    title: str
    prior: str
    model: SampledModel
    conclusions: Callable[[Floats], tuple[str, ResultTable]]
    problems: tuple[Problem, ...] = ()
    faults: Callable[[Draws], Sequence[str]] = lambda _: ()
    caution: float = 1.0
    groups: Callable[[Floats], GroupLives | None] = lambda _: None
    risk: Callable[[Floats], SampledRisk | None] = lambda _: None
