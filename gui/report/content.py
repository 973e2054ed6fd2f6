"""What a report says, recomputed from the project. No Qt."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from core.errors import InputError, Problem
from core.formatting import counted
from core.progress import Progress
from core.project.acknowledged import parted
from core.project.origin import synthetic_label, synthetic_notice
from core.project.project import Project
from core.project.settings import ReportSettings
from core.results import ResultTable
from core.version import VERSION
from gui.pages.page import UNDERMINING
from gui.plots.edits import edited
from gui.plots.figure import Figure
from gui.report.brief import Brief, brief_of, decision_first
from gui.report.selection import POOLED_REASON, left_out_tabs
from gui.section import Section, build_sections, used_tabs

UNTITLED = "Equipment life report"


@dataclass(frozen=True)
class Report:
    """`refusals` names the analyses that were asked for and could not be made.

    `sections` are in the order of the tabs. The PDF parts them into the `main` ones, with the
    decision first, and `second_opinions` for its appendix. The `settled` problems are there too.
    """

    synthetic_label: str
    synthetic_notice: str
    sections: Sequence[Section]
    refusals: Sequence[Problem]
    record: Sequence[ResultTable]
    brief: Brief
    main: Sequence[Section]
    second_opinions: Sequence[Section]
    settled: Sequence[Problem]
    title: str = ""
    marking: str = ""
    author: str = ""
    comments: str = ""

    @property
    def subtitle(self) -> str:
        parts = self.author, date.today().isoformat(), f"Wearout {VERSION}"
        return " · ".join(filter(None, parts))

    def summary(self) -> ResultTable:
        rows = [("Data", self.synthetic_notice)] if self.synthetic_notice else []
        for section in self.sections:
            rows += [(section.title, finding.sentence) for finding in section.findings]
            rows += [
                (section.title, f"{p.severity.title()}: {p.message}") for p in section.problems
            ]
        rows += [("Comments", line) for line in self.comments.splitlines() if line]
        rows += [("Not reported", refusal.message) for refusal in self.refusals]
        return ResultTable.of_rows("Findings", ["Analysis", "Finding"], rows, self.subtitle)


def build_report(project: Project, progress: Progress, default_title: str = "") -> Report:
    settings = project.get(ReportSettings)
    used = used_tabs(project)
    left_out = left_out_tabs(project)
    tabs = [tab for tab in used if tab not in left_out]
    if not tabs:
        cause = "No section is chosen" if used else "The project holds no data"
        raise InputError(f"{cause}, so there is nothing to report.", code="nothing-to-report")
    placed, refusals = [], []
    for done, tab in enumerate(tabs):
        progress(done / len(tabs), f"Report: {tab}")
        try:
            built = build_sections(tab, project, progress)
            placed += [(tab, _with_edited_plots(section, project)) for section in built]
        except InputError as refusal:
            refusals.append(Problem(f"{tab}: {refusal}", code="section-left-out"))
    sections = [section for _, section in placed]
    if not sections:
        raise InputError(
            " ".join(["There is nothing to report.", *(r.message for r in refusals)]),
            code="nothing-to-report",
        )
    if left_out and settings.left_out is None:
        refusals.append(
            Problem(
                f"{', '.join(left_out)}: left out because {POOLED_REASON}",
                "note",
                code="section-left-out",
            )
        )
    # The life analyses cannot be repeated without the roles and exclusions on the Data tab.
    unreported = []
    if "Data" in used and "Data" not in tabs:
        try:
            unreported = build_sections("Data", project, progress)
        except InputError as refusal:
            refusals.append(Problem(f"Data: {refusal}", code="section-left-out"))
    reported = {tab for tab, _ in placed}
    main = decision_first([entry for entry in placed if entry[1].second_to not in reported])
    _, acknowledged = parted(project, (p for section in sections for p in section.problems))
    # The reason for an answer's being in doubt stays beside it, acknowledged or not.
    settled = list({p.message: p for p in acknowledged if p.code not in UNDERMINING}.values())
    report = Report(
        synthetic_label=synthetic_label(project),
        synthetic_notice=synthetic_notice(project),
        sections=sections,
        refusals=refusals,
        record=[_sources(project), _settings([*unreported, *sections])],
        brief=brief_of(main, refusals, settled),
        settled=settled,
        main=[section for _, section in main],
        second_opinions=[section for section in sections if section.second_to in reported],
    )
    return retitled(report, settings, default_title)


def retitled(report: Report, settings: ReportSettings, default_title: str = "") -> Report:
    """With the user's own words, on which no result depends."""
    return replace(
        report,
        title=settings.title or default_title or UNTITLED,
        marking=settings.marking,
        author=settings.author.strip(),
        comments=settings.comments.strip(),
    )


def _with_edited_plots(section: Section, project: Project) -> Section:
    """A figure that is used twice stays one figure, so that it is drawn once."""
    made: dict[Figure, Figure] = {}

    def shown(figure: Figure) -> Figure:
        return made.setdefault(figure, edited(figure, project))

    if decision := section.decision:
        page = replace(decision.page, figures=[*map(shown, decision.page.drawn)])
        decision = replace(decision, page=page)
    findings = [replace(f, figure=f.figure and shown(f.figure)) for f in section.findings]
    figures = [*map(shown, section.figures)]
    return replace(section, findings=findings, figures=figures, decision=decision)


def _sources(project: Project) -> ResultTable:
    rows = []
    for key, table in project.tables.items():
        size = counted(len(table), "row")
        for source in table.sources:
            name = f"{source.name}, sheet {source.sheet}" if source.sheet else source.name
            origin = ["Synthetic" if source.synthetic else "", source.credit, *table.notes]
            rows.append((name, size, source.sha256 or None, "; ".join(filter(None, origin))))
        if not table.sources:
            rows.append((f"Table “{key}”", size, None, "Typed or made in Wearout"))
    headings = ["Source", "Table", "SHA-256 of the file", "Notes"]
    note = "A hash is that of the file when it was opened. The project holds the rows as analysed."
    return ResultTable.of_rows("Sources", headings, rows, note)


def _settings(sections: Sequence[Section]) -> ResultTable:
    first_use: dict[tuple[str, str], str] = {("Version", f"Wearout {VERSION}"): "All"}
    for section in sections:
        for name, value in section.repeat:
            first_use.setdefault((name, value), section.title)
    rows = [(title, name, value) for (name, value), title in first_use.items()]
    note = "A setting that several analyses share is listed once."
    return ResultTable.of_rows("Settings", ["Analysis", "Setting", "Value"], rows, note)
