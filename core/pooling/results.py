"""Partly pooled groups in figures and in plain words."""

import math
from dataclasses import dataclass

from core.bayes.mcmc.diagnostics import diagnose
from core.bayes.mcmc.draws import Draws
from core.errors import Problem
from core.formatting import counted, labelled, number, rounded
from core.life.bounds.methods import Confidence
from core.likelihood.caveats import FEW_FAILURES
from core.likelihood.estimates import BOUND_HEADINGS, Figures, assumption
from core.models.chances import p_equals
from core.models.regression.fit import exp
from core.pooling.lives import GroupLives
from core.pooling.own_shapes import odd_shape
from core.pooling.posterior import FLEET, SPREAD
from core.pooling.study import PooledStudy, pooling_cure, study_draws, study_posterior
from core.progress import SILENT, Progress
from core.recent import Recent
from core.results import ResultTable
from core.wording import capitalised, listed

_ALIKE = math.log(1.15)
_FEW_GROUPS = 5


@dataclass(frozen=True, eq=False)
class PooledGroups:
    """`tau` is the standard deviation of log life between groups, with its profile bounds."""

    lives: GroupLives
    tau: Figures
    problems: tuple[Problem, ...]

    @property
    def differ(self) -> bool:
        return self.tau[1] > 0

    @property
    def sentence(self) -> str:
        lives, study = self.lives, self.lives.study
        groups, premise = f"the {len(study.names)} groups", assumption(study.fit.alike.family)
        if own := [study.names[group] for group in study.fit.own]:
            # Lives of different shapes differ by another factor at every age.
            return f"Risk changes with age differently in {listed(own)}. {lives.extremes_sentence}"
        if self.differ:
            gap = _typical_gap(self.tau, lives.confidence)
            return f"{premise}Life differs between {groups}, {gap}. {lives.extremes_sentence}"
        limit = f"{lives.confidence.percent} sure"
        if (high := self.tau[2]) < _ALIKE:
            lead = (
                f"Life is alike in {groups}, typically within a factor of {_factor(high)} ({limit})"
            )
        else:
            failures = counted(study.failures.sum(), "failure")
            lead = f"With {failures} among {groups}, the data cannot tell whether they differ"
            if high < math.log(100):
                lead += f": by a factor of up to {_factor(high)}, or not at all"
        return f"{premise}{lead}. {lives.fleet_sentence}"

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        study, percent = self.lives.study, self.lives.confidence.percent
        fit, posterior = study.fit, study_posterior(study)
        named = {name: float(v[0]) for name, v in posterior.parameters(fit.theta[None]).items()}
        rows: list[tuple[str | float | None, ...]] = [
            (SPREAD, *self.tau),
            (labelled("Fleet scale", study.usage_unit), float(fit.scales[0]), None, None),
            *((name, v, None, None) for name, v in named.items() if name not in (SPREAD, FLEET)),
        ]
        note = "With separate shapes, tau compares risk late in the records, and not lives."
        if not fit.own:
            rows.insert(0, ("Typical factor from the fleet's life", *exp(self.tau).tolist()))
            note = "About two groups in three live within that factor, exp(tau), of the fleet."
        note += (
            f" {percent} two-sided profile-likelihood bounds. Log-likelihood "
            f"{number(fit.loglik, 6)}; p = {number(fit.p_alike, 2)} against no difference."
        )
        spread = ResultTable.of_rows("How much they differ", BOUND_HEADINGS, rows, note)
        columns: list[tuple[str, list]] = [
            (capitalised(study.column), list(study.names)),
            (labelled("Scale", study.usage_unit), fit.scales[1:].tolist()),
            ("Shape", fit.shapes.tolist()),
        ]
        note = f"By maximum likelihood{self.lives.where}, which takes tau as known."
        return self.lives.table, spread, ResultTable.of_columns("Best fit", columns, note)


def _typical_gap(tau: Figures, confidence: Confidence) -> str:
    """'typically by a factor of 2.2 from the fleet's (95 % sure: 1.6 to 3.8)'."""
    value, low, high = map(_factor, tau)
    ends = f"{low} to {high}" if tau[2] < math.log(1e4) else f"at least {low}"
    return f"typically by a factor of {value} from the fleet's ({confidence.percent} sure: {ends})"


def _factor(tau: float) -> str:
    digits = 2 if tau > 0.2 else 3 if tau > 0.02 else 4
    return number(rounded(float(exp(tau)), digits))


_results: Recent[PooledGroups] = Recent(2)


def pooled_groups(
    study: PooledStudy, level: float = 0.95, progress: Progress = SILENT
) -> PooledGroups:
    """The best fit says how much the groups differ, and the posterior how long each lasts."""

    def make() -> PooledGroups:
        confidence, fit = Confidence(level), study.fit
        tau = fit.tau, *fit.tau_bounds(level, progress)
        draws = study_draws(study, progress)
        b10 = study_posterior(study).b10_lives(draws.thinned(draws.total + 1).T, level, progress)
        problems = *study_problems(study, progress), *_rough(study, draws, level)
        return PooledGroups(GroupLives(study, confidence, b10), tau, problems)

    return _results.get((study, level), make)


def study_problems(study: PooledStudy, progress: Progress = SILENT) -> list[Problem]:
    """Those that hold however the model is fitted."""
    fit, problems = study.fit, list(study.problems)
    own = tuple(study.names[group] for group in fit.own)
    if odd := odd_shape(fit, study.failures, progress):
        name = study.names[odd.group]
        text = (
            f"Risk changes with age differently in {name}: its shape is {number(odd.shape, 2)}, "
            f"against {number(odd.common, 2)} in the rest ({p_equals(odd.p)}). One shape for "
            "all misstates its early and late life."
        )
        cure = pooling_cure(
            f"Give {name} its own shape", "--own-shape", name, own_shapes=(*own, name)
        )
        problems.append(Problem(text, code="shapes-differ", cures=(cure,)))
    if own:
        text = f"A separate shape is fitted for {listed(own)}."
        cure = pooling_cure("Use one shape", own_shapes=())
        problems.append(Problem(text, "note", code="own-shapes", cures=(cure,)))
    if (failures := study.failures.sum()) < FEW_FAILURES:
        text = f"The fit rests on only {counted(failures, 'failure')}, so go by the intervals."
        problems.append(Problem(text, code="few-failures"))
    if len(study.names) < _FEW_GROUPS:
        text = f"With only {len(study.names)} groups, how much groups differ is known only roughly."
        problems.append(Problem(text, "note", code="few-groups"))
    return problems


def _rough(study: PooledStudy, draws: Draws, level: float) -> list[Problem]:
    """Whether the short run behind the intervals can carry them."""
    each = [diagnose(draws.series(name)) for name in draws.model.names]
    mixed = all(found.rhat < 1.05 and found.ess_bulk > 200 for found in each)
    if mixed and sum(draws.divergences()) < draws.total / 100 and level <= 0.99:
        return []
    text = (
        f"The intervals for each {study.column} are rough: they come from a short run of the "
        "sampler. Make a longer one in the Sampler tab (wearout sample --pool)."
    )
    return [Problem(text, code="run-unreliable")]
