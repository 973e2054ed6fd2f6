"""Fits every model of a study, and picks the one to use."""

from dataclasses import dataclass
from itertools import combinations

from core.errors import InputError, Problem
from core.life.compound.fit import CompoundFit
from core.life.distributions.families import family_named
from core.likelihood.analysis import analysis_of
from core.models.comparison import RatioTest, Score, likelihood_ratio_test
from core.models.compound_lives import lives_verdict, with_compound_lives
from core.models.cures import COUNT_RAMP_SURVIVORS
from core.models.ladder import Ladder, fit_ladder, ramp_scores, rank_families
from core.models.regression.fit import Regression
from core.models.results.caveats import law_problems, not_fitted
from core.models.results.verdicts import family_verdict, law_verdict
from core.models.settings import ModelsSettings
from core.models.study import Study, read_study
from core.progress import SILENT, Progress
from core.project.project import Project


@dataclass(frozen=True, eq=False)
class ModelComparison:
    """Every model scored, and the verdict. With no terms, `ladder` is None and families compete.

    `use` names the model to use, if any was fitted. `fits` holds the regressions by name.
    With no terms, the `compounds` are scored too, but `use` is always a family.
    """

    study: Study
    ladder: Ladder | None
    scores: tuple[Score, ...]
    fits: dict[str, Regression]
    use: str | None
    sentence: str
    problems: tuple[Problem, ...]
    compounds: tuple[CompoundFit, ...] = ()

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
    use, sentence = law_verdict(ladder, any(s.name == "rigorous" and s.fitted for s in extra))
    problems = [*not_fitted(scores, study), *law_problems(ladder, progress), *study.problems]
    if extra and settings.ramp_fit == "failures-only":
        text = (
            "The ramp is fitted to its failures only, which hugely overstates ramp failure. That "
            "applies to the comparison table alone: predictions and plans count the survivors too."
        )
        problems.append(Problem(text, code="ramp-failures-only", cures=(COUNT_RAMP_SURVIVORS,)))
    return ModelComparison(
        study, ladder, scores, ladder.fits | fits, use, sentence, tuple(problems)
    )


def _compare_families(study: Study, progress: Progress) -> ModelComparison:
    scores, fits = rank_families(study, progress)
    best, problems = scores[0], (*not_fitted(scores, study), *study.problems)
    if not best.fitted:
        raise InputError(str(best.reason), code="model-not-fitted")
    analysis = analysis_of(study.data)
    every, compounds = with_compound_lives(scores, analysis, progress)
    sentence = lives_verdict(every, family_verdict(scores))
    problems += tuple(analysis.misfit(fits[best.name].family, progress))
    return ModelComparison(study, None, every, fits, best.name, sentence, problems, compounds)
