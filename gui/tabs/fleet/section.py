"""The Fleet tab in the report."""

from dataclasses import replace

from core.fleet.back_test.track_record import track_record
from core.fleet.forecasts.register import residual_curve, risk_register
from core.fleet.learning.choices import LIFE_TITLES
from core.fleet.study import FleetStudy, fleet_study
from core.formatting import number, percent, quantity
from core.progress import Progress
from core.project.project import Project
from core.records.source import has_life_data
from gui.pages.page import Page
from gui.section import Decision, Finding, Section
from gui.tabs.fleet import pages
from gui.tabs.fleet.back_test import back_test_page, qualified
from gui.tabs.fleet.decision import policy_decision, spares_decision
from gui.tabs.fleet.figures import residual_figure, risk_figure


def is_used(project: Project) -> bool:
    return has_life_data(project)


def sections(project: Project, progress: Progress) -> list[Section]:
    study = fleet_study(project, progress)
    if study.life.bound and study.fleet.units:
        known = pages.bound_page(study.life.bound)
        section = _section("Fleet forecast", study, [known], [])
        decision = Decision(replace(known, problems=study.problems), acts=False)
        return [replace(section, decision=decision)]
    policy, record = pages.replacement_page(study, progress), track_record(project, progress)
    if not study.fleet.units:
        section = _section(
            "Fleet forecast", study, [policy, back_test_page(record)], _policy(study)
        )
        none = Finding(study.empty_sentence)
        return [replace(section, findings=[none, *section.findings])]

    spares = pages.spares_page(study, progress)
    study = replace(study, mentions_idle=False)
    register, forecast = risk_register(study, progress), pages.forecast_page(study, progress)
    worst = residual_curve(study, int(register.order[0]))
    drawn = [risk_figure(study, register), residual_figure(study, worst)]
    # What a manager acts on comes first: what to order, and which units to watch.
    outlook = [
        qualified(spares, record),
        Page(study.said(register.watch_sentence), drawn, [register.table]),
        replace(forecast, figures=forecast.figures[::-1]),
        pages.sites_page(study, progress),
        pages.size_page(study, progress),
        pages.lives_page(study, progress),
        back_test_page(record),
    ]
    scenarios, plan = pages.what_if_pages(study, progress)
    both = replace(
        scenarios,
        figures=[*scenarios.figures, *plan.figures],
        tables=[*scenarios.tables, *plan.tables],
    )
    choices = [pages.inspection_page(study, progress), both, policy]
    first = _section("Fleet forecast", study, outlook, _outlook(study))
    problems = list(dict.fromkeys([*study.problems, *first.problems]))
    to_hold = spares_decision(study, outlook[0], forecast, register, record)
    second = _section("Fleet policies", study, choices, _policy(study))
    return [
        replace(first, problems=problems, decision=to_hold),
        replace(second, decision=policy_decision(study, choices[0], policy)),
    ]


def _section(
    title: str, study: FleetStudy, parts: list[Page], repeat: list[tuple[str, str]]
) -> Section:
    shown = [page for page in parts if page.figures]
    # A doubt about the life or the rates is a doubt about every section.
    doubts = [p for p in study.problems if p.severity != "note"]
    return Section(
        title,
        [Finding(page.brief or page.sentence, page.figures[0]) for page in shown],
        [figure for page in shown for figure in page.drawn[1:]],
        [table for page in shown for table in page.listed],
        list(dict.fromkeys([*doubts, *(p for page in shown for p in page.problems)])),
        repeat,
    )


def _outlook(study: FleetStudy) -> list[tuple[str, str]]:
    settings, clock = study.settings, study.clock
    repeat = [
        ("Life", LIFE_TITLES[study.life.name]),
        ("Prior", study.life.prior),
        ("Reading of the ages", study.reading),
        ("Time", study.basis),
        ("Horizon", clock.length(clock.horizon)),
    ]
    if clock.yearly:
        repeat.append(("Usage rates", f"From {study.rates.source}"))
        if "dated" in study.rates.source:
            basis = "The latest year or more" if settings.rate_basis == "latest" else "All of it"
            repeat.append(("History behind the rates", basis))
        if settings.common_rate is not None:
            repeat.append(("Common rate", quantity(settings.common_rate, study.rate_unit, 6)))
        if settings.unit_rates:
            edits = (
                f"{typed.serial or f'row {(typed.row or 0) + 1}'}: {number(typed.rate, 6)}"
                for typed in settings.unit_rates
            )
            repeat.append(("Edited rates", "; ".join(edits)))
        repeat += [
            ("Usage factor", number(study.factor)),
            ("Long horizon", clock.length(clock.steps[-1])),
            ("Lead time", clock.length(clock.lead_time)),
        ]
    if study.inventory.withdrawn:
        repeat.append(("Withdrawn units", "Left out" if study.withdrawn_units else "Included"))
    if settings.site_column:
        repeat.append(("Site column", settings.site_column))
    if settings.required_units is not None:
        repeat.append(("Required fleet size", number(settings.required_units)))
    return [
        *repeat,
        ("Failed units", "Replaced" if settings.replace_failed else "Not replaced"),
        ("Interval level", study.level_text),
        ("Spares confidence", percent(settings.spares_confidence)),
        ("Seed", str(settings.seed)),
    ]


def _policy(study: FleetStudy) -> list[tuple[str, str]]:
    settings = study.settings

    def cap(value: float | None, default: str) -> str:
        return default if value is None else quantity(value, study.rate_unit, 6)

    repeat = [
        ("Risk between inspections", percent(settings.inspection_risk)),
        ("Cost of a failure, in planned replacements", number(settings.cost_ratio)),
    ]
    if study.clock.yearly:
        repeat += [
            ("Most worn units", number(settings.worn_units)),
            ("Their capped rate", cap(settings.worn_rate_cap, "The median rate")),
            ("Others take up their usage", "Yes" if settings.share_usage else "No"),
            ("Levelling cap", cap(settings.levelling_cap, "The highest rate")),
            ("Levelling uses idle units", "Yes" if settings.level_idle_units else "No"),
        ]
    return repeat
