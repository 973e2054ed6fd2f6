"""The Models tab's part of the report."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from core.errors import InputError, Problem
from core.formatting import exact, percent
from core.models.columns import chosen_columns
from core.models.comparison import tests_table
from core.models.planning.pilot import pilot_against_plan
from core.models.regression.covariates import LAW_TITLES
from core.models.settings import ModelsSettings, PlannerSettings, Term
from core.models.study import read_study
from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data
from core.units import TEMPERATURE_SYMBOLS
from gui.pages.page import Page
from gui.section import Decision, Finding, Section, basis_of, no_result
from gui.tabs.models import pages, planner_pages


def _has_analysis(project: Project) -> bool:
    if not has_life_data(project):
        return False
    return project.get(ModelsSettings) != ModelsSettings() or bool(chosen_columns(project).terms)


def _has_plan(project: Project) -> bool:
    settings = project.get(PlannerSettings)
    return settings != PlannerSettings(question=settings.question)


def is_used(project: Project) -> bool:
    return _has_analysis(project) or _has_plan(project)


def sections(project: Project, progress: Progress) -> list[Section]:
    """A part that its input rules out gives its reason, and leaves the others standing."""
    parts = [
        ("Stress-life models", _analysis, _has_analysis(project)),
        ("Test plan", _planner, _has_plan(project)),
    ]
    found: list[Section] = []
    for title, build, used in parts:
        try:
            found += build(project, progress) if used else []
        except InputError as refusal:
            if not all(used for _, _, used in parts):
                raise
            found.append(no_result(title, refusal))
    return found


def _analysis(project: Project, progress: Progress) -> list[Section]:
    comparison, study = pages.compare_page(project, progress), read_study(project, progress)
    columns, settings = chosen_columns(project), project.get(ModelsSettings)
    left_out: list[Problem] = []

    def attempt(build: Callable[[Project, Progress], Page], wanted: bool = True) -> list[Page]:
        try:
            return [build(project, progress)] if wanted else []
        except InputError as refusal:
            left_out.append(replace(refusal.problem, severity="warning", code="view-left-out"))
            return []

    fitted, tests = "law" in comparison.result.fits, comparison.result.valid_tests
    comparison = replace(comparison, tables=[*comparison.tables, tests_table(tests)])
    blocks = attempt(pages.blocks_page, bool(columns.block) and (fitted or not columns.terms))
    estimates = attempt(pages.estimates_page, fitted)
    ramp = attempt(pages.ramp_page, fitted and study.ramp is not None)
    asked = settings.mission_life is not None or settings.service_stress is not None
    service = attempt(pages.service_page, asked and (fitted or not columns.terms))
    told = [comparison, *blocks, *estimates, *ramp]
    found = [
        Section(
            "Stress-life models" if columns.terms else "Life families",
            [Finding(page.sentence, next(iter(page.figures), None)) for page in told],
            [f for page in told for f in page.drawn[1:]],
            [table for page in told for table in page.listed if len(table)],
            list(dict.fromkeys([*(p for page in told for p in page.problems), *left_out])),
            _repeat(project),
        )
    ]
    # Where the law is rejected, the comparison says so, and its estimates are not repeated.
    effects = [page.sentence for page in estimates if page.trusted]
    chosen = replace(comparison, tables=(), problems=[*left_out, *comparison.problems])
    decision = Decision(chosen, reasons=effects, basis=basis_of(study.data), acts=False)
    found = [replace(found[0], decision=decision)]
    return found + [_service(project, page, progress) for page in service]


def _service(project: Project, page: Page, progress: Progress) -> Section:
    study, settings = read_study(project, progress), project.get(ModelsSettings)
    findings = [Finding(page.sentence, page.figures[-1])]
    if study.stress is not None:
        findings.append(Finding(page.aside, page.figures[0]))
    repeat = [
        *((f"In service: {t.column}", _service_value(t)) for t in chosen_columns(project).terms),
        ("Mission life", _given(settings.mission_life, "the longest time on test")),
        ("Target reliability", exact(settings.target_reliability)),
        ("Confidence (one-sided)", percent(settings.confidence)),
        ("Bound asked for", settings.service_bound),
    ]
    decision = Decision(
        replace(page, figures=page.figures[::-1], tables=()),
        [page.aside],
        basis=basis_of(study.data),
        acts=bool(study.covariates),
    )
    parts = findings, (), page.listed, page.problems, repeat
    return Section("Reliability in service", *parts, decision=decision)


def _given(value: float | None, otherwise: str) -> str:
    return otherwise if value is None else exact(value)


def _service_value(term: Term) -> str:
    if term.law == "category":
        return term.service_level or "the first level"
    return _given(term.service, "the lowest tested")


def _law(term: Term) -> str:
    unit = f", in {TEMPERATURE_SYMBOLS[term.temperature_unit or 'C']}"
    return LAW_TITLES[term.law or "power"] + (unit if term.law == "arrhenius" else "")


def _repeat(project: Project) -> Sequence[tuple[str, str]]:
    columns, settings = chosen_columns(project), project.get(ModelsSettings)
    entries = [("Life family", settings.family), ("Confidence", percent(settings.confidence))]
    entries += [("Scatter", settings.scatter)] * (columns.stress is not None)
    entries += [(f"Term: {term.column}", _law(term)) for term in columns.terms]
    if settings.reference_strength is not None:
        entries.append(("Reference strength", exact(settings.reference_strength)))
    if columns.block:
        entries.append(("Block column", columns.block))
    if read_study(project).ramp is not None:
        entries += [
            ("Load reached on the ramp", columns.ramp_load or "not given"),
            ("Ramp fit in the comparison", settings.ramp_fit),
            ("Left-censoring time", exact(settings.left_censor_time)),
        ]
    return entries


def _planner(project: Project, progress: Progress) -> list[Section]:
    s, page = project.get(PlannerSettings), planner_pages.planner_page(project, progress)
    if page.is_blank:
        raise InputError(page.aside, code="plan-incomplete")
    findings = [
        Finding(*pair) for pair in zip((page.sentence, page.aside), page.drawn, strict=False)
    ]
    tables, problems = list(page.listed), list(page.problems)
    if s.test_pilot:
        try:
            pilot = pilot_against_plan(project, progress)
        except InputError as refusal:
            problems.append(Problem(f"The pilot is not tested. {refusal}", code="pilot-untested"))
        else:
            findings.append(Finding(pilot.sentence))
            tables.append(pilot.table)
            problems += pilot.problems
    entered = {
        "Sensitivity": s.sensitivity,
        "Shape": s.shape,
        "Scale": s.reference_life,
        "Stress at which the scale holds": s.reference_stress,
        "Ramp shape": s.ramp_shape,
        "Ramp scale": s.ramp_shape and s.ramp_scale,
        "Stopping time, A": s.stop_time_a,
        "Stopping time, B": s.stop_time_b,
        "Service stress": s.service_stress,
        "Mission life": s.mission_life,
    }
    repeat = [
        ("Model", f"{s.family}, {_law(Term('', s.law, s.temperature_unit))}"),
        *((name, exact(value)) for name, value in entered.items() if value is not None),
        ("Runs and seed", f"{s.runs}; {s.seed}"),
    ]
    plan = replace(page, tables=(), problems=problems)
    decision = Decision(plan, reasons=[finding.sentence for finding in findings[1:]], acts=False)
    return [Section("Test plan", findings, (), tables, problems, repeat, decision=decision)]
