"""The Fleet tab's findings, a page each. No Qt: built in workers, for its views and the report."""

from core.fleet.forecasts.life_choices import life_choices
from core.fleet.forecasts.life_wording import choices_sentence, lives_table, modes_table
from core.fleet.forecasts.outlook import failure_outlook
from core.fleet.forecasts.projection import project_present
from core.fleet.forecasts.serviceable import serviceable_units
from core.fleet.forecasts.sites import site_outlook
from core.fleet.forecasts.spares import spares_needed
from core.fleet.learning.no_failures import SurvivalBound
from core.fleet.policies.maintenance import inspection_plan, replacement_age
from core.fleet.policies.scenarios import what_ifs
from core.fleet.study import FleetStudy
from core.formatting import counted
from core.progress import Progress
from gui.pages.page import Page
from gui.tabs.fleet import figures, life_figures, policy_figures


def forecast_page(study: FleetStudy, progress: Progress) -> Page:
    outlook = failure_outlook(study, progress)
    drawn = figures.outlook_figures(study, outlook)
    return Page(outlook.sentence, drawn, outlook.tables, outlook.problems, result=outlook)


def sites_page(study: FleetStudy, progress: Progress) -> Page:
    sites = site_outlook(study, progress)
    if sites is None:
        return Page("For a forecast by site, choose the column that names each unit's site.")
    drawn, tables = [figures.sites_figure(study, sites)], [sites.table, sites.by_period]
    return Page(sites.sentence, drawn, tables, sites.problems, result=sites)


def size_page(study: FleetStudy, progress: Progress) -> Page:
    present = project_present(study, study.fleet, study.lives, progress)
    left = serviceable_units(study, present.forecast)
    return Page(left.sentence, [figures.serviceable_figure(study, left)], [left.table])


def spares_page(study: FleetStudy, progress: Progress, sequel: str = "") -> Page:
    spares = spares_needed(study, progress)
    drawn = [figures.spares_figure(study, spares)]
    said = study.said(f"{spares.sentence} {sequel}".strip())
    return Page(said, drawn, [spares.table], spares.problems, result=spares)


def lives_page(study: FleetStudy, progress: Progress) -> Page:
    if study.life.linked:
        return Page(study.life.linked.description)
    made = life_choices(study, progress)
    if made is None:
        return Page(
            "Lives can be weighed against each other only once some units have failed and some "
            "have been seen sound."
        )
    drawn = [life_figures.lives_figure(study, made), life_figures.modes_figure(study, made)]
    tables = [lives_table(study, made), modes_table(study, made)]
    said, lasting = choices_sentence(study, made), study.clock.lasting(study.clock.lead_time)
    hold = f"Hold {counted(made.in_force.spares, 'spare')} {lasting}."
    return Page(study.said(f"{hold} {said}"), drawn, tables, brief=study.said(said))


def bound_page(bound: SurvivalBound) -> Page:
    """All that can be shown until something is assumed about a life with no failures."""
    return Page(bound.sentence, [life_figures.bound_figure(bound)])


def inspection_page(study: FleetStudy, progress: Progress) -> Page:
    plan = inspection_plan(study, progress)
    return Page(
        plan.sentence, [policy_figures.inspection_figure(study, plan)], [plan.table], plan.problems
    )


def replacement_page(study: FleetStudy, progress: Progress) -> Page:
    made = replacement_age(study, progress)
    return Page(
        made.sentence, [policy_figures.cost_figure(study, made)], [made.table], made.problems
    )


def what_if_pages(study: FleetStudy, progress: Progress) -> tuple[Page, Page]:
    """The scenarios, and the levelling plan."""
    made = what_ifs(study, progress)
    if made is None:
        needs = Page("What-ifs change how units are used, so they need a usage rate above zero.")
        return needs, needs
    drawn = policy_figures.scenario_figures(study, made)
    scenarios = Page(made.sentence, drawn, [made.table], made.problems)
    if made.plan is None:
        return scenarios, Page("There is no levelling plan under this cap.", problems=made.problems)
    plan = policy_figures.plan_figure(study, made.scenarios[-1].fleet.rates)
    return scenarios, Page(made.sentence, [plan], [made.plan], made.problems)
