"""Every law, family and kind of scatter that suits a study, ranked together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from core.errors import InputError
from core.life.distributions.families import FAMILIES, Family
from core.likelihood.ranking import CLEAR_AIC_GAP
from core.models.comparison import Score
from core.models.ladder import Ladder, fit_ladder
from core.models.regression.covariates import law_title
from core.models.study import Study, fit_law
from core.progress import SILENT, Progress
from core.recent import Recent
from core.wording import capitalised


@dataclass(frozen=True, eq=False)
class Candidate:
    """A model that can be put to use. `study` carries its law and its kind of scatter."""

    study: Study
    family: Family
    score: Score

    @property
    def law(self) -> str | None:
        return self.study.stress.law if self.study.stress else None

    @property
    def scatter(self) -> str:
        return "varying" if self.study.varying_scatter else "constant"

    @property
    def spoken(self) -> str:
        """'lognormal power law with varying scatter'."""
        return _spoken(self.study, self.family)


@dataclass(frozen=True, eq=False)
class ModelRanking:
    """`rivals` are the other models that could be fitted, and `unfitted` counts the rest.

    `better` is the one to change to, if there is a clear case, with its own ladder.
    """

    in_use: Candidate
    rivals: tuple[Candidate, ...]
    unfitted: int
    better: Candidate | None = None
    better_ladder: Ladder | None = None


def _spoken(study: Study, family: Family) -> str:
    covariates = study.covariates
    name = law_title(covariates)
    if study.stress is not None and len(covariates) > 1:
        name = f"{law_title(covariates[:1])} and further terms"
    return f"{family.spoken} {name}" + " with varying scatter" * study.varying_scatter


def _variants(study: Study) -> Iterator[Study]:
    """The study under each law that suits its stress, with constant and with varying scatter."""
    if (stress := study.stress) is None:
        yield study
        return
    for law, varying in product(dict.fromkeys((stress.law, *study.rival_laws)), (False, True)):
        if (law, varying) == (stress.law, study.varying_scatter):
            yield study
            continue
        covariates = replace(stress, law=law), *study.covariates[1:]
        yield replace(study, covariates=covariates, varying_scatter=varying, law_fault=None)


_rankings: Recent[ModelRanking] = Recent()


def rank_models(ladder: Ladder, progress: Progress = SILENT) -> ModelRanking:
    """The ladder's law among its rivals. Its score keeps the name "law"."""
    return _rankings.get(ladder, lambda: _rank(ladder, progress))


def _rank(ladder: Ladder, progress: Progress) -> ModelRanking:
    own, rivals, unfitted = ladder.score("law"), [], 0

    def name(study: Study, family: Family, varying: bool) -> str:
        law = study.covariates[0].law
        used = ladder.family, ladder.study.covariates[0].law, ladder.study.varying_scatter
        return (
            "law"
            if (family, law, varying) == used
            else (f"{family.name}-{law}" + "-varying" * varying)
        )

    def candidate(study: Study, family: Family, score: Score) -> Candidate:
        larger = [FAMILIES["weibull"]] if family.fixed_shape else []
        within = {name(study, other, False) for other in larger}
        if not study.varying_scatter:
            within |= {name(study, other, True) for other in (family, *larger)}
        named, title = name(study, family, study.varying_scatter), _spoken(study, family)
        score = replace(score, name=named, title=capitalised(title), within=score.within | within)
        return Candidate(study, family, score)

    models = list(product(_variants(ladder.study), FAMILIES.values()))
    for done, (study, family) in enumerate(models):
        progress(done / len(models), "Ranking the laws and families")
        in_use = study is ladder.study and family is ladder.family
        if in_use or (study.varying_scatter and family.fixed_shape):
            continue
        try:
            fit = fit_law(study, family, progress)
        except InputError:
            unfitted += 1
        else:
            score = Score("", "", own.scored_on, own.observations, fit.parameters, fit.loglik)
            rivals.append(candidate(study, family, score))
    ranking = ModelRanking(candidate(ladder.study, ladder.family, own), tuple(rivals), unfitted)
    return _with_better(ranking, progress)


def _with_better(ranking: ModelRanking, progress: Progress) -> ModelRanking:
    """Of the models close to the best, the nearest to the user's that the data do not reject.

    The law is kept if it can be: laws that fit alike part ways in service, where only physics can
    choose. Varying scatter extrapolates less safely, so it too must be clearly better.
    """
    own = ranking.in_use
    fitted = [c for c in (own, *ranking.rivals) if c.score.fitted]
    best = min((c.score.aic for c in fitted), default=0.0)
    close = [c for c in fitted if c.score.aic - best < CLEAR_AIC_GAP]
    close.sort(key=lambda c: (c.law != own.law, c.study.varying_scatter, c.score.aic))
    # A model in use that could not be fitted has no AIC, and any rival gains on it.
    gaining = [c for c in close if not own.score.aic - c.score.aic < CLEAR_AIC_GAP]
    for rival in gaining:
        if not (tested := fit_ladder(rival.study, rival.family, progress)).law_rejected:
            return replace(ranking, better=rival, better_ladder=tested)
    return ranking
