"""Partly pooled groups as a subject for the sampler, and what its draws conclude."""

from core.arrays import Floats
from core.life.bounds.methods import Confidence
from core.life.distributions.families import WEIBULL
from core.pooling.lives import GroupLives
from core.pooling.posterior import PRIOR
from core.pooling.results import study_problems
from core.pooling.study import pooled_study, study_posterior
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
from core.results import ResultTable
from core.sampler.subjects import Subject

_MOST_DRAWS = 8000


def pooled_subject(project: Project, progress: Progress = SILENT) -> Subject:
    """The groups and terms chosen in the Likelihood tab, with a Weibull life."""
    study = pooled_study(project, WEIBULL, progress)
    posterior = study_posterior(study, progress)
    confidence = Confidence()
    differ, latest = study.fit.p_alike < confidence.tail, Recent[GroupLives](1)

    def lives_of(thetas: Floats) -> GroupLives:
        few = thetas[:: len(thetas) // _MOST_DRAWS + 1]
        return latest.get(
            few.tobytes(),
            lambda: GroupLives(study, confidence, posterior.b10_lives(few, confidence.level)),
        )

    def conclusions(thetas: Floats) -> tuple[str, ResultTable]:
        lives, groups = lives_of(thetas), f"the {len(study.names)} groups"
        # The prior never puts tau at zero, so a difference is declared only if the data show one.
        sentence = f"The data show no clear difference between {groups}. {lives.fleet_sentence}"
        if differ:
            sentence = f"Life differs between {groups}. {lives.extremes_sentence}"
        return sentence, lives.table

    title, problems = f"lives pooled by {study.column}", tuple(study_problems(study, progress))
    return Subject(
        title, PRIOR, posterior.model, conclusions, problems, caution=study.caution, groups=lives_of
    )
