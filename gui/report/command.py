"""`wearout report`. It lives here, not in `core`, because Qt draws the pages."""

import argparse
from pathlib import Path

from core.commands.output import Output
from core.errors import InputError
from core.progress import Progress
from core.project.settings import ReportSettings
from core.project.storage import open_project
from gui.application import start_qt
from gui.briefing.command import slides_output
from gui.report.writing import write_report
from gui.section import TABS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help="a saved .wearout file")
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help=".pdf, .xlsx or .pptx"
    )
    parser.add_argument("--brief", action="store_true", help="one page, in place of the full PDF")
    parser.add_argument("--sections", metavar="A,B", help=f"from {', '.join(TABS)}")
    parser.add_argument("--title", help="in place of the project's")
    parser.add_argument("--author", help="in place of the project's")
    parser.add_argument("--comments", metavar="TEXT", help="in place of the project's")
    parser.add_argument("--marking", help="text for the header and footer of every page")


def run(args: argparse.Namespace, progress: Progress) -> Output:
    if args.brief and args.out.suffix.lower() in (".xlsx", ".pptx"):
        raise InputError(
            "The brief is a page, so its name must end in .pdf. Otherwise, leave out --brief.",
            code="bad-option",
        )
    project = open_project(args.project, progress)
    words = "title", "author", "comments", "marking"
    changes = {k: v for k in words if (v := getattr(args, k)) is not None}
    if args.sections is not None:
        asked = [name.strip().title() for name in args.sections.split(",")]
        if unknown := [name for name in asked if name not in TABS]:
            raise InputError(
                f"There is no section “{unknown[0]}”. Choose from {', '.join(TABS)}.",
                code="bad-option",
            )
        changes["left_out"] = tuple(tab for tab in TABS if tab not in asked)
    start_qt(visible=False)
    project = project.changing(ReportSettings, **changes)
    if args.out.suffix.lower() == ".pptx":
        return slides_output(project, args.out, progress, args.project.stem, "left_out" in changes)
    report = write_report(project, args.out, progress, args.project.stem, full=not args.brief)
    findings = [finding.sentence for section in report.sections for finding in section.findings]
    data = {
        "out": str(args.out),
        "sections": [s.title for s in report.sections],
        "findings": findings,
        "brief": report.brief.texts,
    }
    said = report.brief.texts if args.brief else findings
    return Output(data, ["\n".join(said), f"Wrote {args.out}"], report.refusals)
