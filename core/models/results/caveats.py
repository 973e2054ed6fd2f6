"""What should temper the use of a fitted law."""

import math

from core.errors import Cure, Problem
from core.formatting import counted, number
from core.models.chances import chance, p_equals
from core.models.comparison import Score
from core.models.cures import CONSTANT_SCATTER, using_model
from core.models.ladder import Ladder, law_name
from core.models.levels import log_chance_of_no_failure
from core.models.ranking import Candidate, rank_models
from core.models.study import Study
from core.progress import SILENT, Progress
from core.wording import listed

_FEW_FAILURES = 5
_YARDSTICKS = ("scale-per-level", "full", "full-with-ramp")


def not_fitted(scores: tuple[Score, ...], study: Study) -> list[Problem]:
    by_reason: dict[str, list[str]] = {}
    for score in scores:
        if score.reason:
            by_reason.setdefault(score.reason, []).append(f"“{score.title}”")
    problems = []
    for reason, titles in by_reason.items():
        # The models of each level are only yardsticks: the answer stands without them.
        needed = any(s.reason == reason and s.name not in _YARDSTICKS for s in scores)
        problem = Problem(
            f"{listed(titles)} could not be fitted. {reason}",
            "warning" if needed else "note",
            code="model-not-fitted",
            cures=(CONSTANT_SCATTER,) if needed and study.varying_scatter else (),
        )
        if (fault := study.law_fault) and fault.message == reason:
            problem = Problem(
                problem.message, row=fault.row, column=fault.column, code=problem.code
            )
        problems.append(problem)
    return problems


def law_caveat(ladder: Ladder) -> str:
    """The words that lead any answer resting on a rejected law; otherwise none."""
    if ladder.check is None or not ladder.law_rejected:
        return ""
    return f"By the {law_name(ladder.study)}, which these data reject"


def using(model: Candidate) -> Cure:
    scatter = model.scatter if model.law else None
    return using_model(model.spoken, family=model.family.name, law=model.law, scatter=scatter)


def _better_model(ladder: Ladder, progress: Progress) -> list[Problem]:
    """The wrong family can get a sound law rejected, and moves small risks most of all."""
    ranking = rank_models(ladder, progress)
    if (better := ranking.better) is None:
        return []
    own = ranking.in_use
    text = f"The {better.spoken} can be fitted."
    if own.score.fitted:
        gap = number(own.score.aic - better.score.aic, 2)
        text = f"The {better.spoken} fits clearly better than this one (AIC {gap} lower)."
    code = "better-family" if better.family is not own.family else "better-law"
    return [Problem(text, code=code, cures=(using(better),))]


def law_problems(ladder: Ladder, progress: Progress = SILENT) -> list[Problem]:
    """What should temper any use of the law, short of its outright rejection."""
    law, study = ladder.law, ladder.study
    problems = _better_model(ladder, progress)
    if law is None:
        return problems
    if study.data.failures < _FEW_FAILURES * law.parameters:
        problems.append(
            Problem(
                f"Only {counted(study.data.failures, 'failure')} for {law.parameters} parameters: "
                "the bounds and p-values are rough, and tend to be too confident.",
                code="few-failures",
            )
        )
    elif ladder.score("full").fitted and study.data.failures < _FEW_FAILURES * len(ladder.levels):
        text = "With so few failures at each level, the test of the law rejects it too readily."
        problems.append(Problem(text, "note", code="law-test-rough"))
    for level in ladder.levels:
        if level.reason == "no failures":
            log_chance = log_chance_of_no_failure(study, law, level)
            if log_chance < math.log(0.01):
                problems.append(
                    Problem(
                        f"No unit failed at {level.name}, to which the law gives a chance of only "
                        f"{chance(log_chance)}. It may not hold there.",
                        code="level-without-failures",
                    )
                )
    line = ladder.test("law", "scale-per-level")
    if line.rejects and not ladder.law_rejected:
        problems.append(
            Problem(
                f"Given a common shape, the scales stray from the law ({p_equals(line.p)}). "
                "Be wary of predictions far from the tested stresses.",
                code="scales-stray",
            )
        )
    if ladder.check and ladder.checked_levels < len(study.levels):
        problems.append(
            Problem(
                f"The law uses every unit, but is tested on the {ladder.checked_levels} levels "
                "that can be fitted by themselves.",
                "note",
                code="law-partly-tested",
            )
        )
    if study.stress is not None and len(study.covariates) == 1 and len(study.levels) == 2:
        problems.append(
            Problem(
                "Any law passes through two levels, so only the common shape is tested. "
                "A third level would test the law itself.",
                code="two-levels",
            )
        )
    return problems
