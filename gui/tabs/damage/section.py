"""The Damage tab in the report: a section for each calculator in use."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from core.damage.clocks import clock_source
from core.damage.results.fault_tree import FaultTree
from core.damage.results.wear import FleetWear
from core.damage.settings import (
    DamageSettings,
    FatigueSettings,
    MeasuredSettings,
    WearSettings,
)
from core.damage.wear.archard import one_off_wear
from core.errors import InputError, Problem
from core.formatting import counted, exact, percent
from core.progress import Progress
from core.project.project import Project
from core.tables.roles.findings import TableFaults
from gui.pages.page import Page
from gui.plots.figure import Figure
from gui.section import Decision, Finding, Section, no_result
from gui.tabs.damage.analyses import ANALYSES, CLOCKS, WEAR, Analysis
from gui.tabs.damage.captions import CAPTIONS
from gui.tabs.damage.figures import clock_scatters, risk_shares
from gui.tabs.damage.tree_figure import branches_apart, tree_figure

_MOST_BRANCHES = 40
_BASES = {
    "tree": "It follows from the probabilities that you entered, and is no surer than they are.",
    "modes": "It follows from the figures that you entered, and is no surer than they are.",
    "measured": "It holds while each unit goes on wearing along the path of its readings.",
    "wear": "It takes wear to grow in step with load and sliding distance.",
    "cycles": "It rests on your fatigue curve, and on each record being typical of the service.",
    "blade": "It follows from the blade's figures as entered, and is no surer than they are.",
    "power": "It follows from the damage rates entered, and is no surer than they are.",
    "terrain": "It follows from the terrain factors entered, and is no surer than they are.",
}


def is_used(project: Project) -> bool:
    return _has_one_off(project) or any(a.is_filled(project) for a in ANALYSES)


def _has_one_off(project: Project) -> bool:
    settings = project.get(WearSettings)
    return None not in (settings.wear_rate, settings.load, settings.distance)


def sections(project: Project, progress: Progress) -> list[Section]:
    """The calculator that the tab opens on comes first. One that refuses its input says why."""
    opening = project.get(DamageSettings).view
    # The unit to draw is the one that the answer names, whichever was last looked at.
    project = project.changing(MeasuredSettings, shown=None).changing(FatigueSettings, shown=None)
    made, refusals = [], []
    for analysis in sorted(ANALYSES, key=lambda analysis: analysis.key != opening):
        try:
            if analysis.is_filled(project):
                made.append(_section(analysis, project, progress))
            elif analysis is WEAR and _has_one_off(project):
                finding = Finding(one_off_wear(project.get(WearSettings)).sentence)
                section = Section(WEAR.title, [finding], repeat=_repeat(WEAR, project))
                made.append(replace(section, decision=Decision(Page(finding.sentence), acts=False)))
        except InputError as refusal:
            # A log without failures is complete, though it has no clocks to rank.
            if analysis is not CLOCKS or clock_source(project) == "data":
                refusals.append((analysis, refusal))
    if refusals and not made:
        raise refusals[0][1]
    for analysis, refused in refusals:
        problems = refused.problems if isinstance(refused, TableFaults) else [refused.problem]
        made.append(no_result(analysis.title, refused, _distinct(problems)))
    return made


def _distinct(problems: Sequence[Problem]) -> list[Problem]:
    return list({problem.message: problem for problem in problems}.values())


def _section(analysis: Analysis, project: Project, progress: Progress) -> Section:
    page = analysis.page(project, progress)
    result, drawn = page.result, page.figures
    findings = [f for f in _findings(analysis, result, drawn) if f.sentence]
    further = [
        figure for figure in drawn if figure and all(figure is not f.figure for f in findings)
    ]
    if isinstance(result, FaultTree):
        further += [tree_figure(result, row) for row in branches_apart(result)[:_MOST_BRANCHES]]
    return Section(
        analysis.title,
        findings,
        further,
        page.listed,
        _distinct(page.problems),
        _repeat(analysis, project),
        decision=_decision(analysis, page, findings),
    )


def _decision(analysis: Analysis, page: Page, findings: Sequence[Finding]) -> Decision:
    """The first table ranks the units or the causes. Wear ranks running units second to last."""
    advises = analysis.key not in ("blade", "clocks")
    tables = page.listed[:1] if analysis.key != "blade" else []
    if isinstance(wear := page.result, FleetWear):
        advises = bool(wear.next_sentence)
        tables = page.listed[-2:-1] or tables
    if analysis.key == "terrain" and len(page.result.profiles.names) < 2:
        findings = findings[: 1 + bool(page.result.fleet)]  # one profile has no rival to draw
    # A fault tree cannot be read in the room that the brief has for a plot.
    proof = findings[-1:] if analysis.key == "tree" else findings
    shown = replace(
        page,
        sentence=findings[0].sentence if findings else page.sentence,
        figures=[finding.figure for finding in proof],
        tables=tables,
    )
    second, basis = [finding.sentence for finding in findings[1:2]], _BASES.get(analysis.key, "")
    if analysis.key in ("tree", "modes"):
        return Decision(shown, second, basis=basis)
    return Decision(shown, reasons=second, basis=basis, acts=advises)


def _findings(analysis: Analysis, result: Any, drawn: Sequence[Figure | None]) -> list[Finding]:
    match analysis.key:
        case "tree" if result.prevention_sentence:
            prevention = Finding(result.prevention_sentence, risk_shares(result))
            return [Finding(result.sentence, drawn[0]), prevention]
        case "modes":
            return [Finding(result.sentence, drawn[0]), Finding(result.decision_sentence)]
        case "clocks" if result.alternatives_sentence:
            ranked = Finding(result.sentence, clock_scatters(result, alternatives=False))
            return [ranked, Finding(result.alternatives_sentence, drawn[0])]
        case "wear":
            return [Finding(result.sentence, drawn[1]), Finding(_hours_sentence(result), drawn[0])]
        case "blade" if drawn[2]:
            return [Finding(result.sentence, drawn[2]), Finding(result.load_sentence, drawn[0])]
        case "power":
            return [Finding(result.sentence, drawn[0]), Finding(result.dominant_sentence, drawn[1])]
        case "terrain":
            return [
                Finding(result.fleet_sentence, drawn[0]),
                Finding(result.profile_sentence, drawn[1]),
                Finding(result.profiles_sentence, drawn[2]),
            ]
        case "measured":
            return [Finding(result.sentence, drawn[0]), Finding(result.share_sentence, drawn[1])]
        case "cycles":
            return [Finding(result.sentence, drawn[0]), Finding(result.cycles_sentence, drawn[2])]
    return [Finding(result.sentence, drawn[0])]


def _hours_sentence(result: FleetWear) -> str:
    group = max(result.groups, key=lambda group: group.failures)
    if not (group.hours_scatter.known and group.wear_scatter.known):
        return ""
    among = f" of “{group.name}”" if len(result.groups) > 1 else ""
    return (
        f"Over {counted(group.failures, 'failure')}{among}, life scatters by "
        f"{percent(group.hours_scatter.cv)} in hours and by "
        f"{percent(group.wear_scatter.cv)} in wear."
    )


def _repeat(analysis: Analysis, project: Project) -> list[tuple[str, str]]:
    entries = [("Formula", analysis.formula.replace("\n", ";   "))]
    if analysis.settings:
        settings, captions = project.get(analysis.settings), CAPTIONS[analysis.key]
        for name in (
            field.name
            for field in fields(settings)
            if field.name in captions.keys() - {"reported", "shown"}
        ):
            if (value := getattr(settings, name)) not in (None, ""):
                entries.append((captions[name], _spelled(value)))
    for form in (form for form in analysis.forms if form.key in project.tables):
        columns = form.columns(project)
        roles = [f"{r.title.lower()}: {columns[r.key]}" for r in form.roles if r.key in columns]
        entries.append((f"Columns of “{form.title}”", "; ".join(roles)))
    return entries


def _spelled(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(value)
    return exact(value) if isinstance(value, int | float) else str(value)
