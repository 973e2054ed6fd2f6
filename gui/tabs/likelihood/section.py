"""The Likelihood tab's part of the report."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace

from core.errors import InputError
from core.formatting import exact
from core.life.bounds.methods import Confidence
from core.life.compound.forms import COMPOUNDS
from core.life.nonparametric import METHODS
from core.likelihood.analysis import chosen_family
from core.likelihood.settings import LikelihoodSettings
from core.likelihood.study import (
    chosen_bounds,
    chosen_comparison,
    life_posterior,
    prior_family,
    split_column,
    splits_by_mode,
)
from core.pooling.posterior import PRIOR
from core.pooling.study import pooling_terms
from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data, life_reading
from gui.pages.page import Page
from gui.section import Decision, Finding, Section, basis_of
from gui.tabs.likelihood import pages
from gui.tabs.likelihood.pooled import is_pooled


def is_used(project: Project) -> bool:
    return has_life_data(project)


def sections(project: Project, progress: Progress) -> list[Section]:
    # The contours are of one Weibull, whose misfit would cast doubt on a life chosen to cure it.
    compound = project.get(LikelihoodSettings).family in COMPOUNDS
    contours = Page() if compound else pages.contour_page(project, progress)
    probability, survival, calculator = (
        _or_reason(build, project, progress)
        for build in (pages.probability_page, pages.survival_page, pages.calculator_page)
    )
    leading = [
        (probability.sentence, probability, 0) if compound else (contours.sentence, contours, 0),
        (contours.aside, contours, 1),
        (survival.sentence, survival, 0),
        (calculator.brief, calculator, 1),
        (probability.aside, probability, 0),
    ]
    findings: list[Finding] = []
    for sentence, page, at in leading:
        if sentence and all(sentence != finding.sentence for finding in findings):
            # The contours are one Weibull's, or under a prior: a second figure, if it differs.
            second = page is contours and probability.sentence not in ("", sentence)
            findings.append(Finding(sentence, page.figures[at] if page.figures else None, second))
    every = contours, probability, survival, calculator
    section = _section("Life distribution", findings, every, _repeat(project, progress))
    found = [replace(section, decision=_life_decision(project, contours, probability, survival))]
    if column := split_column(project):
        found += _comparison(project, column, progress)
    return found


def _life_decision(project: Project, contours: Page, probability: Page, survival: Page) -> Decision:
    """The chosen family's answer or, with no fit of that, the contours', which is in doubt."""
    answer, data = probability if probability.sentence else contours, life_reading(project).data
    drawn = [*survival.drawn[:1], *probability.drawn]
    problems = [*answer.problems, *probability.problems]
    page = Page(answer.sentence, drawn, (), problems, doubtful=answer is contours)
    return Decision(page, reasons=[survival.sentence], basis=basis_of(data), acts=False)


def _comparison(project: Project, column: str, progress: Progress) -> list[Section]:
    settings = project.get(LikelihoodSettings)
    page = _or_reason(pages.comparison_page, project, progress)
    finding = page.sentence and (
        page.result.differ if is_pooled(project) else chosen_comparison(project, progress).telling
    )
    if not finding and settings.split_column is None:
        return []  # nobody asked for this comparison, and it has nothing to say
    modes = splits_by_mode(project)
    plots = [figure for figure in page.figures if figure]
    findings = [Finding(page.sentence, plots[-1])] if plots else []
    repeat = [("Column", column), ("Family", chosen_family(settings).title)]
    if is_pooled(project):
        terms = (f"{term.column} ({term.law})" for term in pooling_terms(project))
        repeat.append(("Partly pooled, allowing for", ", ".join(terms) or "nothing else"))
        repeat.append(("Prior of the intervals", PRIOR))
    if modes:
        repeat.append(("Free of other modes", settings.other_modes.replace("-", " ")))
    section = _section("Failure modes" if modes else "Groups compared", findings, [page], repeat)
    decision = Decision(replace(page, figures=plots[-1:], tables=()), acts=False)
    return [replace(section, decision=decision)]


def _section(
    title: str,
    findings: list[Finding],
    every: Sequence[Page],
    repeat: list[tuple[str, str]],
) -> Section:
    shown = [finding.figure.title for finding in findings if finding.figure]
    further = {f.title: f for page in every for f in page.figures if f and f.title not in shown}
    tables = {(t.title, t.note): t for page in every for t in page.tables if t}
    problems = dict.fromkeys(problem for page in every for problem in page.problems)
    return Section(title, findings, [*further.values()], [*tables.values()], [*problems], repeat)


def _or_reason(
    build: Callable[[Project, Progress], Page], project: Project, progress: Progress
) -> Page:
    try:
        return build(project, progress)
    except InputError as refusal:
        return Page(problems=[replace(refusal.problem, severity="warning", code="view-left-out")])


def _repeat(project: Project, progress: Progress) -> list[tuple[str, str]]:
    settings = project.get(LikelihoodSettings)
    family, sides = chosen_family(settings), "one-sided" if settings.one_sided else "two-sided"
    method = "none"
    with contextlib.suppress(InputError):
        method = chosen_bounds(project, progress).method
    entries = [
        ("Ages of failures", life_reading(project, progress).sentence),
        ("Family", COMPOUNDS.get(settings.family, family).title),
        ("Bounds", f"{Confidence(settings.level).percent}, {sides}, {method}"),
        ("Plotted points", METHODS.get(settings.points, "chosen to suit the data")),
    ]
    if settings.family == "weibayes":
        entries.append(("Fixed shape", exact(settings.fixed_shape)))
    # A prior that is refused is already among the section's problems.
    with contextlib.suppress(InputError):
        posterior = life_posterior(project, progress, prior_family(settings))
        entries.append(("Prior", posterior.prior.description))
    return entries
