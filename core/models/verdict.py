"""Which model to use and why, with the doubts that go with it."""

import math
from dataclasses import dataclass
from itertools import combinations

from core.errors import InputError, Problem
from core.formatting import counted, number
from core.life.distributions.families import Family, family_named
from core.likelihood.analysis import analysis_of
from core.models.chances import chance, p_equals
from core.models.comparison import RatioTest, Score, likelihood_ratio_test
from core.models.ladder import Ladder, fit_ladder, ramp_scores, rank_families
from core.models.levels import log_chance_of_no_failure
from core.models.regression.covariates import law_title
from core.models.regression.fit import Regression
from core.models.settings import ModelsSettings
from core.models.study import Study, read_study
from core.progress import SILENT, Progress
from core.project.project import Project
from core.wording import capitalised, listed

_FEW_FAILURES = 5
_CLEAR_AIC_GAP = 4


@dataclass(frozen=True, eq=False)
class ModelComparison:
    """Every model scored, and the verdict. With no terms, `ladder` is None and families compete.

    `use` names the model to use, if any was fitted. `fits` holds the regressions by name.
    """

    study: Study
    ladder: Ladder | None
    scores: tuple[Score, ...]
    fits: dict[str, Regression]
    use: str | None
    sentence: str
    problems: tuple[Problem, ...]

    def test(self, first: str | None = None, second: str | None = None) -> RatioTest:
        """A likelihood-ratio test of two models by name; by default the most telling pair."""
        by_name = {score.name: score for score in self.scores}
        for name in (first, second):
            if name is not None and name not in by_name:
                raise InputError(
                    f"There is no model “{name}”. Choose from {', '.join(by_name)}.",
                    code="unknown-name",
                )
        usual = self.usual_pair
        return likelihood_ratio_test(by_name[first or usual[0]], by_name[second or usual[1]])

    @property
    def usual_pair(self) -> tuple[str, str]:
        if self.ladder is None:
            return "exponential", "weibull"
        check = self.ladder.check
        if check is not None and check.second in self.scores:
            return "law", check.second.name
        return "none", "law"

    @property
    def valid_tests(self) -> list[RatioTest]:
        tests = [likelihood_ratio_test(*pair) for pair in combinations(self.scores, 2)]
        if self.ladder and self.ladder.check and self.ladder.check not in tests:
            tests.append(self.ladder.check)
        return [test for test in tests if not test.invalid]


def compare_models(project: Project, progress: Progress = SILENT) -> ModelComparison:
    """Fit and compare the ladder of models for the project's life data and `ModelsSettings`."""
    return compare_study(read_study(project, progress), project.get(ModelsSettings), progress)


def compare_study(
    study: Study, settings: ModelsSettings, progress: Progress = SILENT
) -> ModelComparison:
    if not study.covariates:
        return _compare_families(study, progress)
    ladder = fit_ladder(study, family_named(settings.family), progress)
    extra, fits = ramp_scores(ladder, settings.ramp_fit, settings.left_censor_time, progress)
    scores = (*ladder.scores, *extra)
    use, sentence = _verdict(ladder, any(s.name == "rigorous" and s.fitted for s in extra))
    problems = [*_not_fitted(scores, study), *doubts_about_law(ladder, progress), *study.problems]
    if extra and settings.ramp_fit == "failures-only":
        text = (
            "The ramp is fitted to its failures only, which hugely overstates ramp failure. That "
            "applies to the comparison table alone: predictions and plans count the survivors too."
        )
        problems.append(Problem(text, code="ramp-failures-only"))
    return ModelComparison(
        study, ladder, scores, ladder.fits | fits, use, sentence, tuple(problems)
    )


def _compare_families(study: Study, progress: Progress) -> ModelComparison:
    scores, fits = rank_families(study, progress)
    best, problems = scores[0], (*_not_fitted(scores, study), *study.problems)
    if not best.fitted:
        raise InputError(str(best.reason), code="model-not-fitted")
    problems += tuple(analysis_of(study.data).misfit(fits[best.name].family, progress))
    rivals = [s for s in scores[1:] if s.fitted]
    close = [_in_sentence(s) for s in rivals if s.aic - best.aic < 2]
    if not rivals:
        sentence = f"Only the {_in_sentence(best)} family can be fitted to so few failures."
    elif close:
        sentence = (
            f"The {_in_sentence(best)} family fits best, but the data cannot tell it "
            f"from the {listed(close)}: choose by what is known of how the units fail."
        )
    else:
        sentence = (
            f"Use the {_in_sentence(best)} family: it fits better than the next best, the "
            f"{_in_sentence(rivals[0])} (AIC {number(rivals[0].aic - best.aic, 2)} lower)."
        )
    return ModelComparison(study, None, scores, fits, best.name, sentence, problems)


def family_sentence(ranked: tuple[Score, ...], chosen: Family) -> str:
    """How the chosen family, which has been fitted, stands among the others."""
    best, own = ranked[0], next(score for score in ranked if score.name == chosen.name)
    gap, name = own.aic - best.aic, _in_sentence(own)
    if best is own:
        close = [_in_sentence(s) for s in ranked[1:] if s.fitted and s.aic - best.aic < 2]
        rivals = f", though hardly better than the {listed(close)}" if close else ""
        return f"The {name} family fits best{rivals}. The failures should follow the line."
    if gap < _CLEAR_AIC_GAP:
        return (
            f"The {name} family fits about as well as the best, the {_in_sentence(best)} "
            f"(AIC {number(gap, 2)} higher). The failures should follow the line."
        )
    return (
        f"The {_in_sentence(best)} family fits these lives clearly better than the {name} "
        f"(AIC {number(gap, 2)} lower): consider using it."
    )


def _in_sentence(family: Score) -> str:
    return family.title if family.name == "weibull" else family.title.lower()


def _verdict(ladder: Ladder, with_ramp: bool) -> tuple[str | None, str]:
    law, check, name = ladder.score("law"), ladder.check, law_title(ladder.study.covariates)
    fitted = [score for score in ladder.scores if score.fitted]
    if not fitted:
        raise InputError(str(ladder.score("none").reason), code="model-not-fitted")
    best = min(fitted, key=lambda score: round(score.aic, 6))
    if not law.fitted:
        if len(ladder.study.levels) == 1:
            return "none", (
                f"Every unit was tested at {ladder.study.level_name(0)}, so these data cannot "
                "say how life changes with stress."
            )
        return best.name, (
            f"The {name} cannot be fitted, for the reason below, so nothing can be predicted at "
            f"other stresses. Of the remaining models, “{best.title}” fits best."
        )
    if check is not None and check.rejects:
        advice = {
            "full": "use the full model at the tested levels",
            "scale-per-level": "use a scale per level at the tested levels",
            "curved": "life bends away from it, so try another law",
        }.get(best.name, "it does not describe the tested levels")
        line, shapes = ladder.test("law", "scale-per-level"), ladder.test("scale-per-level", "full")
        why = (
            ", as the scatter differs between levels" if shapes.rejects and not line.rejects else ""
        )
        return best.name, (
            f"Do not trust predictions at other stresses: the {name} is rejected "
            f"({p_equals(check.p)}){why}. {capitalised(advice)}."
        )
    effect = ladder.test("none", "law")
    if not effect.invalid and not effect.rejects:
        names = listed([c.words for c in ladder.study.covariates])
        return "none", (
            f"These data do not show that life depends on {names} ({p_equals(effect.p)}): one "
            f"{ladder.family.title} distribution describes all the units."
        )
    use = (
        f"the rigorous model (ramp strength, and the {name} on hold)"
        if with_ramp
        else f"the {name}"
    )
    if check is None:
        why = "it explains life better than no effect" if effect.rejects else "it could be fitted"
        why += f" ({p_equals(effect.p)})" if effect.rejects else ""
        why += ", though these data cannot test its form"
    else:
        rival = "a bend in it" if check.second.name == "curved" else "fitting each level by itself"
        why = f"{rival} is not clearly better ({p_equals(check.p)})"
        if best is law:
            why = f"it fits best for its size, and {why}"
        else:
            why += (
                f", though “{best.title}” scores better (AIC {number(law.aic - best.aic, 2)} lower)"
            )
    return "rigorous" if with_ramp else "law", f"Use {use}: {why}."


def _not_fitted(scores: tuple[Score, ...], study: Study) -> list[Problem]:
    by_reason: dict[str, list[str]] = {}
    for score in scores:
        if score.reason:
            by_reason.setdefault(score.reason, []).append(f"“{score.title}”")
    problems = []
    for reason, titles in by_reason.items():
        problem = Problem(
            f"{listed(titles)} could not be fitted. {reason}", code="model-not-fitted"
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
    name = law_title(ladder.study.covariates)
    return f"Not to be trusted, as the {name} is rejected ({p_equals(ladder.check.p)})"


def _better_family(ladder: Ladder, progress: Progress) -> list[Problem]:
    """The wrong family can get a sound law rejected, and moves small risks most of all."""
    ranked = rank_families(ladder.study, progress)[0]
    best, own = ranked[0], next(score for score in ranked if score.name == ladder.family.name)
    if not own.fitted or own.aic - best.aic < _CLEAR_AIC_GAP:
        return []
    text = (
        f"The {_in_sentence(best)} family fits these lives clearly better than the "
        f"{_in_sentence(own)} (AIC {number(own.aic - best.aic, 2)} lower). Try it: the test of "
        "the law and small risks both depend on the family."
    )
    return [Problem(text, code="better-family")]


def doubts_about_law(ladder: Ladder, progress: Progress = SILENT) -> list[Problem]:
    """What should temper any use of the law, short of its outright rejection."""
    law, study = ladder.law, ladder.study
    if law is None:
        return []
    doubts = _better_family(ladder, progress)
    if study.data.failures < _FEW_FAILURES * law.parameters:
        doubts.append(
            Problem(
                f"Only {counted(study.data.failures, 'failure')} for {law.parameters} parameters: "
                "the bounds and p-values are rough, and tend to be too confident.",
                code="few-failures",
            )
        )
    elif ladder.score("full").fitted and study.data.failures < _FEW_FAILURES * len(ladder.levels):
        text = "With so few failures at each level, the test of the law rejects it too readily."
        doubts.append(Problem(text, "note", code="law-test-rough"))
    for level in ladder.levels:
        if level.reason == "no failures":
            log_chance = log_chance_of_no_failure(study, law, level)
            if log_chance < math.log(0.01):
                doubts.append(
                    Problem(
                        f"No unit failed at {level.name}, to which the law gives a chance of only "
                        f"{chance(log_chance)}. It may not hold there.",
                        code="level-without-failures",
                    )
                )
    line = ladder.test("law", "scale-per-level")
    if line.rejects and not ladder.law_rejected:
        doubts.append(
            Problem(
                f"Given a common shape, the scales stray from the law ({p_equals(line.p)}). "
                "Be wary of predictions far from the tested stresses.",
                code="scales-stray",
            )
        )
    if ladder.check and ladder.checked_levels < len(study.levels):
        doubts.append(
            Problem(
                f"The law uses every unit, but is tested on the {ladder.checked_levels} levels "
                "that can be fitted by themselves.",
                "note",
                code="law-partly-tested",
            )
        )
    if study.stress is not None and len(study.covariates) == 1 and len(study.levels) == 2:
        doubts.append(
            Problem(
                "Any law passes through two levels, so only the common shape is tested. "
                "A third level would test the law itself.",
                code="two-levels",
            )
        )
    return doubts
