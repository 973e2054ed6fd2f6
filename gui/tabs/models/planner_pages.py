"""What the test planner shows for each question. No Qt."""

from dataclasses import replace

from core.errors import InputError, Problem
from core.models.planning.demonstration import plan_demonstration
from core.models.planning.pilot import pilot_against_plan
from core.models.planning.planner import simulate_plans
from core.models.planning.precision import plan_sample_size
from core.models.planning.starts import FROM_THE_FIT, origin_notes
from core.models.results import sample_sizes
from core.models.settings import PlannerSettings
from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data
from gui.pages.page import Page
from gui.tabs.models import outlook_figures


def _plans(settings: PlannerSettings, progress: Progress) -> Page:
    simulation = simulate_plans(settings, progress)
    return Page(
        simulation.service_sentence,
        outlook_figures.plan_figures(simulation)[::-1],
        [simulation.precision_table, simulation.failures_table],
        simulation.problems,
        simulation.sentence,
    )


def _precision(settings: PlannerSettings, progress: Progress) -> Page:
    size = plan_sample_size(settings, progress)
    shown, table = [outlook_figures.precision_figure(size)], sample_sizes.size_table(size)
    return Page(sample_sizes.size_sentence(size), shown, [table], sample_sizes.size_problems(size))


def _demonstration(settings: PlannerSettings, _: Progress) -> Page:
    test = plan_demonstration(settings)
    return Page(
        sample_sizes.demonstration_sentence(test),
        [outlook_figures.passing_figure(test)],
        [sample_sizes.demonstration_table(test)],
        sample_sizes.demonstration_problems(test),
    )


_PAGES = {"plans": _plans, "precision": _precision, "demonstration": _demonstration}


def planner_page(project: Project, progress: Progress) -> Page:
    """An unfinished plan is an invitation, not an error."""
    settings = project.get(PlannerSettings)
    try:
        page = _PAGES[settings.question](settings, progress)
    except InputError as refusal:
        if refusal.problem.code != "plan-incomplete":
            raise
        text = "The planning values can be taken from the fit to the open data."
        offer = Problem(text, "note", code="plan-incomplete", cures=(FROM_THE_FIT,))
        offered = has_life_data(project) and not settings.fitted_to
        return Page(problems=[offer] * offered, aside=str(refusal))
    return replace(page, problems=[*page.problems, *origin_notes(project)])


def pilot_page(project: Project, progress: Progress) -> Page:
    """The planner's page, led by the verdict on the pilot data if that is asked for."""
    page = planner_page(project, progress)
    if page.is_blank or not project.get(PlannerSettings).test_pilot:
        return page
    try:
        pilot = pilot_against_plan(project, progress)
    except InputError as refusal:
        problem = Problem(f"The pilot is not tested. {refusal}", code="pilot-untested")
        return replace(page, problems=[problem, *page.problems])
    tables, problems = [pilot.table, *page.tables], [*pilot.problems, *page.problems]
    return Page(pilot.sentence, page.figures, tables, problems, page.sentence)
