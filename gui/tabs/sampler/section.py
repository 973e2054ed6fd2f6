"""The posterior in the report, recomputed from the saved seed and size."""

from dataclasses import replace

from core.bayes.sentences import INTERVAL_NAMES, life_sentence, wear_out_sentence
from core.bayes.settings import SamplerSettings
from core.bayes.targets import SHAPE
from core.formatting import exact, number
from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data, life_reading
from core.sampler.comparison import compare_methods
from core.sampler.result import METHOD_NAMES, Sample
from core.sampler.sampling import draws_wanted, has_grid, sample_subject
from core.sampler.study import (
    data_and_prior,
    on_grid,
    posterior_problems,
    project_sampling,
    project_sensitivity,
    subject_of,
)
from gui.pages.page import Page
from gui.section import Decision, Finding, Section
from gui.tabs.likelihood.pooled import lives_figure
from gui.tabs.models.outlook_figures import sampled_risk_figure
from gui.tabs.sampler import figures
from gui.tabs.sampler.backdrop import backdrop_of


def is_used(project: Project) -> bool:
    return has_life_data(project)


def sections(project: Project, progress: Progress) -> list[Section]:
    if on_grid(project):
        return [replace(_life(project, progress), second_to="Likelihood")]
    return [_subject(project, progress)]


def _life(project: Project, progress: Progress) -> Section:
    settings, backdrop = project.get(SamplerSettings), backdrop_of(project, progress)
    data, prior = data_and_prior(project, progress)
    sample = None
    if settings.method != "grid":
        sampling = project_sampling(project, progress)
        draws = sampling.run.advance(settings.draws, settings.threads, progress)
        sample = sampling.summarise(draws, progress)
    methods = compare_methods(data, prior, settings, progress, sample)
    moves, kind = project_sensitivity(project, progress), settings.interval
    summary, seen = backdrop.grid.summary, sample.traces if sample else None
    shown = backdrop, seen, METHOD_NAMES[settings.method]
    findings = [
        Finding(
            life_sentence(summary, kind, backdrop.problems),
            figures.posterior_figure(backdrop.life, *shown),
        ),
        Finding(
            wear_out_sentence(summary, backdrop.problems), figures.posterior_figure(SHAPE, *shown)
        ),
        Finding(moves.sentence, figures.comparison_figure(moves, kind)),
        Finding(methods.sentence, figures.comparison_figure(methods, kind), appendix=True),
    ]
    tables, further = [methods.table(kind), moves.table(kind)], []
    if sample:
        cloud = figures.cloud_figure(seen, backdrop)
        findings.append(Finding(sample.verdict.sentence, cloud, appendix=True))
        further = [figures.trace_figure(name, seen, backdrop) for name in (SHAPE, backdrop.life)]
        further.append(figures.autocorrelation_figure(sample))
        tables += [sample.diagnostics_table(), sample.chains_table()]
    repeat = [
        ("Ages", life_reading(project, progress).sentence),
        ("Family", prior.family.title),
        ("Prior", prior.description),
        ("Intervals", INTERVAL_NAMES[kind]),
        *_repeat(settings, settings.method),
        *(_diagnostics(sample) if sample else ()),
    ]
    problems = [*posterior_problems(project, progress), *methods.problems, *moves.problems]
    page = Page(findings[0].sentence, [finding.figure for finding in findings[:2]], (), problems)
    decision = Decision(page, reasons=[findings[1].sentence], basis=moves.sentence, acts=False)
    parts = findings, further, tables, problems, repeat
    return Section("How long they last", *parts, decision=decision)


def _subject(project: Project, progress: Progress) -> Section:
    settings, subject = project.get(SamplerSettings), subject_of(project, progress)
    sample, names = sample_subject(subject, settings, progress), subject.model.names
    assert sample.conclusions is not None
    seen = sample.traces
    lives = sample.groups and lives_figure(sample.groups)
    proof = sampled_risk_figure(sample.risk) if sample.risk else lives
    section = Section(
        f"Posterior of the {subject.title}",
        [
            Finding(sample.answer, proof or figures.histogram_figure(names[0], seen, None)),
            Finding(sample.verdict.sentence, figures.trace_figure(names[0], seen, None)),
        ],
        [
            *(figures.histogram_figure(name, seen, None) for name in names[proof is None :]),
            figures.autocorrelation_figure(sample),
        ],
        [sample.conclusions[1], sample.diagnostics_table(), sample.chains_table()],
        [*sample.problems, *subject.problems],
        [("Prior", subject.prior), *_repeat(settings, "nuts"), *_diagnostics(sample)],
    )
    answer, passed = section.findings[0], sample.verdict.passed
    page = Page(answer.sentence, [answer.figure], (), section.problems, doubtful=not passed)
    return replace(section, decision=Decision(page, basis=sample.verdict.sentence, acts=False))


def _diagnostics(sample: Sample) -> list[tuple[str, str]]:
    entries = [
        ("Largest R-hat", number(sample.verdict.rhat, 5)),
        ("Smallest bulk ESS", number(sample.verdict.ess, 3)),
    ]
    if sample.draws.method == "nuts":
        entries.append(("Divergences", number(sum(sample.draws.divergences()))))
    return entries


def _repeat(settings: SamplerSettings, method: str) -> list[tuple[str, str]]:
    entries = [
        ("Method", METHOD_NAMES[method]),
        ("Chains", str(settings.chains)),
        ("Warm-up steps of each chain", number(settings.warm_up)),
        ("Seed", str(settings.seed)),
        ("NUTS target acceptance", exact(settings.target_acceptance)),
    ]
    if method != "grid":
        entries.insert(1, ("Draws kept", number(draws_wanted(settings))))
    if has_grid(settings) and settings.walk == "fixed":
        scale = exact(settings.start_scale) if settings.start_scale else "the default"
        start = f"from shape {exact(settings.start_shape)} and scale {scale}"
        entries.append(("Metropolis step", f"fixed at {exact(settings.step)}, {start}"))
    return entries
