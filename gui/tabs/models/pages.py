"""What each view of the Models tab shows. No Qt: built in workers, for the tab and the report."""

from collections.abc import Sequence

from core.errors import InputError, Problem
from core.formatting import counted, quantity
from core.models.blocks import block_effect, block_warning
from core.models.columns import chosen_columns
from core.models.curves import (
    effective_loads,
    level_samples,
    risk_by_stress,
    risk_by_time,
    sample_of,
    scaled_residuals,
)
from core.models.ladder import fit_ladder
from core.models.levels import levels_table
from core.models.regression.estimates import (
    coefficients_table,
    estimates,
    estimates_sentence,
    estimates_table,
    fit_title,
    strengths_table,
    usual_conditions,
)
from core.models.results.caveats import law_caveat, law_problems
from core.models.results.scatter import PAST_CROSSING
from core.models.service import require_confidence, service_lives, service_reliability
from core.models.settings import ModelsSettings
from core.models.study import project_law, read_study
from core.models.verdict import compare_models
from core.progress import Progress
from core.project.project import Project
from core.wording import capitalised
from gui.pages.page import Page
from gui.tabs.models import figures, outlook_figures

_CHOOSE_BLOCKS = (
    "To see whether batches, rigs or days differ, choose the column that says which block each "
    "unit was in."
)


def _warnings(problems: Sequence[Problem]) -> list[Problem]:
    """Notes on how the table was read are shown once, beside the comparison."""
    return [problem for problem in problems if problem.severity != "note"]


def compare_page(project: Project, progress: Progress) -> Page:
    comparison = compare_models(project, progress)
    study, ladder, fits = comparison.study, comparison.ladder, comparison.fits
    if ladder is None:
        rivals = [fits[score.name] for score in comparison.scores if score.name in fits]
        sample, axis = sample_of("All units", study.data, progress), figures.time_axis(study)
        best = [fit for fit in comparison.compounds if fit.form.name == comparison.scores[0].name]
        shown = [
            figures.rival_paper("Life families", axis.title, rivals[0].family, sample, rivals, best)
        ]
    elif study.stress is not None:
        shown = [figures.life_stress(study, ladder.law, usual_conditions(study.covariates[1:]))]
    elif ladder.levels:
        shown = [figures.level_paper(ladder, level_samples(ladder, progress), ladder.law is None)]
    elif law := ladder.law:
        shown = [figures.residual_scatter(law, scaled_residuals(law, progress), None)]
    else:
        shown = []
    if ladder is not None and (law := ladder.law):
        shown.append(figures.residual_paper(law, scaled_residuals(law, progress)))
    blocks = block_warning(project, progress) if ladder is None or ladder.law else []
    problems, names = [*blocks, *comparison.problems], [s.name for s in comparison.ranked]
    selected = names.index(comparison.recommended or comparison.in_use)
    tables = [comparison.table]
    return Page(comparison.sentence, shown, tables, problems, selected=selected, result=comparison)


def estimates_page(project: Project, progress: Progress) -> Page:
    settings, study = project.get(ModelsSettings), read_study(project, progress)
    require_confidence(settings.confidence)
    law = project_law(project, progress)[1]
    found = estimates(law, settings.reference_strength, settings.confidence, progress)
    title = fit_title(law)
    tables, problems = (
        [estimates_table(found, settings.confidence, title)],
        _warnings(study.problems),
    )
    sentence, caveat = estimates_sentence(law, found, settings.confidence), ""
    if not study.covariates:
        sample, axis = sample_of("All units", study.data, progress), figures.time_axis(study)
        shown = [figures.rival_paper(title, axis.title, law.family, sample, [law])]
    else:
        ladder = fit_ladder(study, law.family, progress)
        residuals = scaled_residuals(law, progress)
        samples, caveat = level_samples(ladder, progress), law_caveat(ladder)
        shown = [figures.level_paper(ladder, samples, own) for own in (False, True) if samples]
        shown = shown or [figures.residual_paper(law, residuals)]
        shown.append(figures.residual_scatter(law, residuals, study.stress))
        problems += law_problems(ladder, progress)
        if ladder.levels:
            tables.append(levels_table(ladder.levels, law, study.data.usage_unit))
    tables.append(coefficients_table(law))
    problems = [*block_warning(project, progress), *problems]
    sentence = f"{caveat}: {sentence}" if caveat else capitalised(sentence)
    return Page(sentence, shown, tables, problems, doubtful=bool(caveat))


def blocks_page(project: Project, progress: Progress) -> Page:
    if not chosen_columns(project).block:
        return Page(aside=_CHOOSE_BLOCKS)
    test = block_effect(project, progress)
    shown = [
        figures.block_ratios(test, strength) for strength in (False, True)[: 1 + test.with_ramp]
    ]
    problems = [*test.problems, *_warnings(read_study(project, progress).problems)]
    return Page(test.sentence, shown, [test.table], problems, result=test)


def ramp_page(project: Project, progress: Progress) -> Page:
    study = read_study(project, progress)
    if study.ramp is None:
        raise InputError(
            "This view needs a stress column, and units whose status says that they failed on "
            "the ramp, before they reached their load.",
            code="role-missing",
        )
    law, level = project_law(project, progress)[1], project.get(ModelsSettings).confidence
    loads = effective_loads(study, law, usual_conditions(study.covariates[1:]), progress)
    strengths, stress = list(loads.strengths.values()), study.covariates[0]
    paper = figures.rival_paper(
        "Strength on the ramp", stress.title, strengths[0].family, loads.sample, strengths
    )
    sentence = (
        f"Holding {stress.spell(loads.held[0])} for "
        f"{quantity(loads.times[-1], study.data.usage_unit)} breaks as many units as one pull to "
        f"{quantity(loads.loads['weibull'][0][-1], stress.unit, 3)}. "
        f"{counted(study.ramp.units, 'unit')} broke on the ramp."
    )
    problems = [*block_warning(project, progress), *_warnings(study.problems)]
    if caveat := law_caveat(fit_ladder(study, law.family, progress)):
        text = f"The effective loads are found {caveat[0].lower()}{caveat[1:]}."
        problems.insert(0, Problem(text, code="ramp-misfit"))
    table = strengths_table(strengths, level, progress)
    shown = [figures.effective_load_figure(study, loads), paper]
    return Page(sentence, shown, [table], problems, doubtful=bool(caveat))


def service_page(project: Project, progress: Progress) -> Page:
    service = service_reliability(project, progress)
    mission, study = service.mission, service.mission.study
    if study.stress is None:
        shown = [outlook_figures.risk_figure(service, risk_by_time(service, progress), False)]
    else:
        shown = [
            outlook_figures.risk_figure(service, risk_by_stress(service, progress), True),
            figures.life_stress(study, mission.risk.life, mission.conditions[1:], mission),
        ]
    problems = [*service.problems, *block_warning(project, progress), *_warnings(study.problems)]
    family = project_law(project, progress)[1].family
    doubtful = bool(study.covariates and law_caveat(fit_ladder(study, family, progress)))
    doubtful |= any(problem.code == PAST_CROSSING for problem in problems)
    tables = [service.table, service.lives_table(service_lives(service, progress))]
    return Page(service.sentence, shown, tables, problems, service.load_sentence, doubtful=doubtful)
