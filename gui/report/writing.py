"""Writes a report of the kind that its file name asks for."""

from pathlib import Path

from core.errors import InputError
from core.export import save_workbook
from core.progress import Progress
from core.project.project import Project
from gui.report.content import Report, build_report
from gui.report.pdf import write_pdf


def write_report(
    project: Project, path: Path, progress: Progress, default_title: str = "", full: bool = True
) -> Report:
    """Recompute the project's analyses into a PDF or an xlsx. May run in a worker.

    Unless `full`, a PDF is the one-page brief. An xlsx always holds everything.
    """
    kind = path.suffix.lower()
    if kind not in (".pdf", ".xlsx"):
        raise InputError(
            f"A report's name must end in .pdf or .xlsx (.pptx for slides), and "
            f"“{path.name}” does not.",
            code="bad-file-name",
        )
    report = build_report(project, progress, default_title)
    if kind == ".pdf":
        write_pdf(report, full, path, progress)
    else:
        results = [table for section in report.sections for table in section.tables]
        marking = " | ".join(filter(None, [report.marking, report.synthetic_label]))
        save_workbook([report.summary(), *results, *report.record], path, marking, progress)
    return report
