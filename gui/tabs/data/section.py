"""The life data in the report."""

from core.errors import Problem
from core.progress import Progress
from core.project.project import Project
from core.records import overview
from core.records.exploring.scatter import scatter_of
from core.records.exploring.usage import usage_of
from core.records.settings import ExploreSettings, LifeSettings
from core.records.source import has_life_data, life_review, life_table
from gui.section import Finding, Section
from gui.tabs.data.figures import gains_figure, ranking_figure, scatter_figure


def is_used(project: Project) -> bool:
    return has_life_data(project)


def sections(project: Project, progress: Progress) -> list[Section]:
    settings, review = project.get(LifeSettings), life_review(project, progress)
    reading = review.require_reading()
    usage, scatter = usage_of(project, progress), scatter_of(project, progress)
    plain = (
        usage_of(project.changing(ExploreSettings, group=""), progress) if usage.column else usage
    )
    findings = [Finding(overview.overview_sentence(review), ranking_figure(plain))]
    chosen = project.get(ExploreSettings)
    if scatter.trend or chosen.across is not None or chosen.up is not None:
        findings.append(Finding(scatter.sentence, scatter_figure(scatter)))
    if usage.column:
        findings.append(Finding(usage.sentence, ranking_figure(usage)))
    if usage.gains:
        figure = gains_figure(usage.gains, reading.data.usage_unit)
        findings.append(Finding(usage.gains.sentence, figure, appendix=True))
    if len(findings) == 1:
        findings.append(Finding(usage.sentence))
    tables = [overview.kinds_table(reading), usage.summary]
    if settings.exclusions:
        tables.append(overview.exclusions_table(settings, review))
    tables.append(overview.records_table(reading.data))
    notes = [Problem(note, "note", code="import-note") for note in life_table(project).notes]
    return [
        Section(
            "The life data",
            findings,
            tables=tables,
            problems=[*reading.problems, *notes],
            repeat=overview.settings_to_repeat(settings, review),
        )
    ]
