"""What follows the brief in the full report: the case for the decision, and the appendix."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from core.errors import Problem
from core.results import ResultTable
from gui.palette import LIGHT
from gui.plots.figure import Figure
from gui.report.blocks import PageBlock, caveat, paragraph, picture, pictures, table_blocks
from gui.report.brief import Brief
from gui.report.content import Report
from gui.report.first_page import has_whole_comments
from gui.section import Finding, Section

_SHORT_TABLE, _MOST_ROWS, _SLACK_ROWS = 8, 20, 5
_MOST_PROBLEMS = 12
_OTHER_FIGURES = (
    "Here are the checks, the long tables, and what is needed to repeat the work. Where a question "
    "is answered again, by another method, with a prior or on another reading of the data, the "
    "figures differ. They show how far the answer can move: quote the one in the main report."
)


class Chapters:
    """Leaves out what the `brief` on the first page, or an earlier chapter, has said or drawn."""

    def __init__(self, report: Report, brief: Brief, width: float) -> None:
        self._report, self._width = report, width
        self._said = [*brief.texts, *(problem.message for problem in report.settled)]
        self._drawn = set(brief.figures)
        self._listed: set[ResultTable] = set()

    def main(self) -> Iterator[PageBlock]:
        report = self._report
        if not has_whole_comments(report):
            lines = report.comments.splitlines()
            yield from self._headed("Comments", (paragraph(line, self._width) for line in lines))
        for section in report.main:
            yield from self._chapter(section, self._case(section))

    def appendix(self) -> Iterator[PageBlock]:
        report, width = self._report, self._width
        yield paragraph("Appendix", width, 19, bold=True)
        yield paragraph(_OTHER_FIGURES, width)
        for section in (*report.main, *report.second_opinions):
            yield from self._chapter(section, self._details(section))
        yield from self._headed("Acknowledged", (caveat(p, width) for p in report.settled))
        yield from self._headed("Not reported", self._caveats(report.refusals))
        record = (block for table in report.record for block in table_blocks(table, width, None))
        yield from self._headed("To repeat this work", record)

    def _chapter(self, section: Section, blocks: Iterable[PageBlock]) -> Iterator[PageBlock]:
        if section.decision and not section.decision.page.trusted:
            return self._headed(f"{section.title}: in doubt", blocks, LIGHT.alarm)
        return self._headed(section.title, blocks)

    def _headed(
        self, title: str, blocks: Iterable[PageBlock], colour: str = LIGHT.accent
    ) -> Iterator[PageBlock]:
        for at, block in enumerate(blocks):
            if not at:
                yield paragraph(title, self._width, 14, True, colour, 14, 5, keep_with_next=True)
            yield block

    def _case(self, section: Section) -> Iterator[PageBlock]:
        findings = [finding for finding in section.findings if not finding.appendix]
        yield from self._caveats(p for p in section.problems if p.severity != "note")
        yield from self._findings(findings[:1])
        if section.decision:
            yield from self._tables(t for t in section.tables[:1] if len(t) <= _SHORT_TABLE)
        yield from self._findings(findings[1:])

    def _details(self, section: Section) -> Iterator[PageBlock]:
        yield from self._findings(section.findings)
        yield from self._caveats(section.problems)
        figures = [figure for figure in section.figures if figure not in self._drawn]
        for small, run in groupby(figures, key=_suits_half_a_page):
            alike = list(run)
            if small and len(alike) > 1:
                pairs = (alike[at : at + 2] for at in range(0, len(alike), 2))
                yield from (pictures(pair, self._width, 0.38 * self._width) for pair in pairs)
            else:
                yield from (picture(figure, self._width) for figure in alike)
        yield from self._tables(section.tables)

    def _is_new(self, text: str) -> bool:
        new = not any(text in earlier for earlier in self._said)
        if new:
            self._said.append(text)
        return new

    def _findings(self, findings: Iterable[Finding]) -> Iterator[PageBlock]:
        for finding in findings:
            figure = None if finding.figure in self._drawn else finding.figure
            if self._is_new(finding.sentence):
                keep = figure is not None
                yield paragraph(finding.sentence, self._width, 10, before=2, keep_with_next=keep)
            if figure:
                self._drawn.add(figure)
                yield picture(figure, self._width)

    def _caveats(self, problems: Iterable[Problem]) -> Iterator[PageBlock]:
        new = [problem for problem in problems if self._is_new(problem.message)]
        yield from (caveat(problem, self._width) for problem in new[:_MOST_PROBLEMS])
        if (more := len(new) - _MOST_PROBLEMS) > 0:
            text = f"And {more:,} more, all in the xlsx report."
            yield paragraph(text, self._width, 9, colour=LIGHT.muted)

    def _tables(self, tables: Iterable[ResultTable]) -> Iterator[PageBlock]:
        for table in tables:
            if table not in self._listed:
                self._listed.add(table)
                most = None if len(table) <= _MOST_ROWS + _SLACK_ROWS else _MOST_ROWS
                yield from table_blocks(table, self._width, most)


def _suits_half_a_page(figure: Figure) -> bool:
    """Not a diagram, nor a plot whose axis is a list of names."""
    plain = all(axis.ticks is None and not axis.hidden for axis in (figure.x, figure.y))
    return plain and figure.aspect == Figure.aspect
