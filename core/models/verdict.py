"""Fits every model of a study, and picks the one to use."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

from core.errors import Cure, InputError, Problem
from core.formatting import counted
from core.life.compound.fit import CompoundFit
from core.life.distributions.families import family_named
from core.likelihood.analysis import analysis_of
from core.likelihood.ranking import CLEAR_AIC_GAP
from core.models.comparison import RatioTest, Score, comparison_table, likelihood_ratio_test
from core.models.compound_lives import lives_verdict, with_compound_lives
from core.models.cures import COUNT_RAMP_SURVIVORS, using_model
from core.models.ladder import Ladder, fit_ladder, ramp_scores, rank_families
from core.models.ranking import ModelRanking, rank_models
from core.models.regression.fit import Regression
from core.models.results.caveats import law_problems, not_fitted, using
from core.models.results.verdicts import change_verdict, evidence, family_verdict, law_verdict
from core.models.settings import ModelsSettings
from core.models.study import Study, read_study
from core.progress import SILENT, Progress
from core.project.project import Project
from core.results import ResultTable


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
    ranking: ModelRanking | None = None
    in_use: str = "law"

    @property
    def ranked(self) -> list[Score]:
        """The ladder with every rival law and family, lowest AIC first among those comparable."""
        if self.ladder is None or self.ranking is None:
            return list(self.scores)
        family, check = self.ladder.family.title, self.ladder.check
        rungs = [s for s in self.scores if s.name != "law"]
        if check is not None and check.second not in self.scores:
            rungs += [
                replace(s, name=f"part-{s.name}", within=frozenset(f"part-{n}" for n in s.within))
                for s in (check.first, check.second)
            ]
        scores = [c.score for c in (self.ranking.in_use, *self.ranking.rivals)]
        scores += [replace(s, title=f"{s.title} ({family})") for s in rungs]
        groups = list(dict.fromkeys(s.scored_on for s in scores))
        return sorted(
            scores,
            key=lambda s: (groups.index(s.scored_on), round(s.aic, 5) if s.fitted else math.inf),
        )

    @property
    def recommended(self) -> str | None:
        """The name, among those `ranked`, of the model to change to."""
        if self.ranking is not None:
            return self.ranking.better.score.name if self.ranking.better else None
        aics = {score.name: score.aic for score in self.scores}
        return None if aics[self.in_use] - aics[str(self.use)] < CLEAR_AIC_GAP else self.use

    def choice(self, name: str) -> Cure | None:
        """The edit that puts a ranked model to use. None for one that is in use or cannot be."""
        if self.ranking is not None:
            return next((using(c) for c in self.ranking.rivals if c.score.name == name), None)
        if name not in self.fits or name == self.in_use:
            return None
        return using_model(f"{self.fits[name].family.spoken} family", family=name)

    @property
    def table(self) -> ResultTable:
        rejected = self.ladder is not None and self.ladder.law_rejected
        marks = {self.in_use: "In use, rejected" if rejected else "In use"}
        if self.recommended:
            marks[self.recommended] = "Recommended"
        table = comparison_table(self.ranked, marks)
        if self.ladder is None or self.ranking is None:
            return table
        notes = [table.note, *evidence(self.ladder, self.ranking)]
        if self.ranking.unfitted:
            notes.append(f"{counted(self.ranking.unfitted, 'other model')} could not be fitted.")
        return replace(table, note=" ".join(notes))

    def test(self, first: str | None = None, second: str | None = None) -> RatioTest:
        """A likelihood-ratio test of two models by name; by default the most telling pair."""
        by_name = {score.name: score for score in (*self.ranked, *self.scores)}
        if self.ranking is not None:
            by_name["law"] = replace(by_name["law"], within=self.ranking.in_use.score.within)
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
        return _compare_families(study, settings.family, progress)
    ladder = fit_ladder(study, family_named(settings.family), progress)
    extra, fits = ramp_scores(ladder, settings.ramp_fit, settings.left_censor_time, progress)
    scores = (*ladder.scores, *extra)
    ranking = rank_models(ladder, progress)
    with_ramp = any(s.name == "rigorous" and s.fitted for s in extra)
    use, sentence = law_verdict(ladder, ranking, with_ramp)
    sentence = change_verdict(ladder, ranking) or sentence
    problems = [*law_problems(ladder, progress), *not_fitted(scores, study), *study.problems]
    if extra and settings.ramp_fit == "failures-only":
        text = (
            "The ramp is fitted to its failures only, which hugely overstates ramp failure. That "
            "applies to the comparison table alone: predictions and plans count the survivors too."
        )
        problems.append(Problem(text, code="ramp-failures-only", cures=(COUNT_RAMP_SURVIVORS,)))
    return ModelComparison(
        study, ladder, scores, ladder.fits | fits, use, sentence, tuple(problems), ranking=ranking
    )


def _compare_families(study: Study, in_use: str, progress: Progress) -> ModelComparison:
    scores, fits = rank_families(study, progress)
    best, problems = scores[0], (*not_fitted(scores, study), *study.problems)
    if not best.fitted:
        raise InputError(str(best.reason), code="model-not-fitted")
    analysis = analysis_of(study.data)
    every, compounds = with_compound_lives(scores, analysis, progress)
    sentence = lives_verdict(every, family_verdict(scores))
    problems += tuple(analysis.misfit(fits[best.name].family, progress))
    found = ModelComparison(
        study, None, every, fits, best.name, sentence, problems, compounds, in_use=in_use
    )
    if found.recommended and (cure := found.choice(best.name)):
        text = f"The other views use the {family_named(in_use).spoken} family, which fits worse."
        better = Problem(text, code="better-family", cures=(cure,))
        return replace(found, problems=(better, *problems))
    return found
