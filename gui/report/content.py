"""What a report says, recomputed from the project. No Qt."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from core.errors import InputError, Problem
from core.formatting import counted
from core.progress import Progress
from core.project.origin import synthetic_label, synthetic_notice
from core.project.project import Project
from core.project.settings import ReportSettings
from core.results import ResultTable
from core.version import VERSION
from gui.report.selection import POOLED_REASON, left_out_tabs
from gui.section import Section, build_sections, used_tabs


@dataclass(frozen=True)
class Report:
    """`refusals` names the analyses that were asked for and could not be made."""

    title: str
    marking: str
    subtitle: str
    synthetic_label: str
    synthetic_notice: str
    sections: Sequence[Section]
    refusals: Sequence[Problem]
    record: Sequence[ResultTable]

    def summary(self) -> ResultTable:
        rows = [("Data", self.synthetic_notice)] if self.synthetic_notice else []
        for section in self.sections:
            rows += [(section.title, finding.sentence) for finding in section.findings]
            rows += [
                (section.title, f"{p.severity.title()}: {p.message}") for p in section.problems
            ]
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
    sections, refusals = [], []
    for done, tab in enumerate(tabs):
        progress(done / len(tabs), f"Report: {tab}")
        try:
            sections += build_sections(tab, project, progress)
        except InputError as refusal:
            refusals.append(Problem(f"{tab}: {refusal}", code="section-left-out"))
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
    return Report(
        title=settings.title or default_title or "Equipment life report",
        marking=settings.marking,
        subtitle=f"{date.today().isoformat()} · Wearout {VERSION}",
        synthetic_label=synthetic_label(project),
        synthetic_notice=synthetic_notice(project),
        sections=sections,
        refusals=refusals,
        record=[_sources(project), _settings([*unreported, *sections])],
    )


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
