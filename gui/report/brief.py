"""The report's first page, chosen from the sections' decisions. No Qt."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from core.errors import Problem
from core.results import ResultTable
from gui.pages.page import UNDERMINING, Page
from gui.plots.figure import Figure
from gui.section import Decision, Finding, KeyNumber, Section

# Tabs that say what to buy or to run at come before those that only describe a life.
_PRECEDENCE = ("Depot", "Models", "Fleet", "Engines", "Damage", "Likelihood", "Sampler", "Data")
_MOST_NOTES = 2
Placed = tuple[str, Section]
"""A section, and the tab that it is from."""


@dataclass(frozen=True)
class Statement:
    """`tab` is given where the brief has advice from several."""

    text: str
    tab: str = ""
    trusted: bool = True


@dataclass(frozen=True)
class Brief:
    """`answer` and `steps` are the decision, and are never cut. The rest may be, to fit a page.

    `acts` is False where the answer is a finding that asks for no action. `caveats` come gravest
    first. `omitted` names the analyses that gave no result. `warnings_in_all` counts the main
    report's open ones, whether or not they bear on this page.
    """

    answer: Statement
    acts: bool
    steps: Sequence[Statement]
    reasons: Sequence[Statement]
    numbers: Sequence[KeyNumber]
    figures: Sequence[Figure]
    watch: ResultTable | None
    basis: str
    caveats: Sequence[Problem]
    omitted: Sequence[Problem]
    warnings_in_all: int
    warnings_settled: int

    @property
    def statements(self) -> list[Statement]:
        return [self.answer, *self.steps, *self.reasons]

    @property
    def warnings(self) -> list[Problem]:
        return [caveat for caveat in self.caveats if caveat.severity != "note"]

    @property
    def texts(self) -> list[str]:
        said = [*(s.text for s in self.statements), self.basis]
        return [*filter(None, said), *(p.message for p in (*self.caveats, *self.omitted))]


def decision_first(placed: Sequence[Placed]) -> list[Placed]:
    """Sections that say what to do, then those that say why, then the others."""

    def rank(entry: Placed) -> tuple[int, int]:
        tab, decision = entry[0], entry[1].decision
        place = _PRECEDENCE.index(tab) if tab in _PRECEDENCE else 0
        return 2 if decision is None else 0 if decision.acts else 1, place

    return sorted(placed, key=rank)


def brief_of(
    placed: Sequence[Placed], refusals: Sequence[Problem], settled: Sequence[Problem] = ()
) -> Brief:
    """`placed` are the sections of the main report, the decision first.

    The problems that the user has `settled` are counted, and not given.
    """
    decided = [(tab, section.decision) for tab, section in placed if section.decision]
    decided = [(tab, decision) for tab, decision in decided if decision.page.sentence]
    (lead_tab, lead), *others = decided or [(placed[0][0], _first_finding(placed[0][1]))]
    acting = [(tab, decision) for tab, decision in others if decision.acts]
    # A finding that is in doubt is no reason for anything. The full report has it.
    reasoning = [(tab, d) for tab, d in others if not d.acts and d.page.trusted]
    several = any(tab != lead_tab for tab, _ in acting)
    said: list[str] = []

    def is_new(text: str) -> bool:
        new = bool(text) and not any(text in earlier for earlier in said)
        said.append(text)
        return new

    def statements(decisions: Iterable[tuple[str, Decision]]) -> list[Statement]:
        return [
            Statement(text, tab if several else "", decision.page.trusted)
            for tab, decision in decisions
            for text in filter(is_new, (decision.page.sentence, *decision.further))
        ]

    answer, *steps = statements([(lead_tab, lead), *acting])
    reasons = [replace(answer, text=text) for text in filter(is_new, lead.reasons)]
    reasons += statements(reasoning)
    deciding = [lead, *(decision for _, decision in acting)]
    every = [*deciding, *(decision for _, decision in reasoning)]
    problems = [p for d in deciding for p in d.page.problems]
    problems += [p for _, d in reasoning for p in d.page.problems if p.severity != "note"]
    own = [d for tab, d in decided if tab == lead_tab and any(d is shown for shown in every)]
    quiet = {problem.message for problem in settled}
    problems = [problem for problem in problems if problem.message not in quiet]
    caveats = [problem for problem in sorted(problems, key=_gravity) if is_new(problem.message)]
    del caveats[sum(caveat.severity != "note" for caveat in caveats) + _MOST_NOTES :]
    omitted = [refusal for refusal in refusals if refusal.severity != "note"]
    omitted += [
        replace(section.refusal, message=f"{section.title}: {section.refusal.message}")
        for _, section in placed
        if section.refusal
    ]
    every_problem = [*problems, *(p for _, section in placed for p in section.problems)]
    return Brief(
        answer,
        lead.acts,
        steps,
        reasons,
        lead.numbers[:3],
        [figure for d in (lead, *own[1:]) for figure in d.page.drawn][:2],
        next((table for d in own or [lead] for table in d.page.listed if len(table)), None),
        next(filter(is_new, (decision.basis for decision in own)), ""),
        caveats,
        omitted,
        len({problem.message for problem in every_problem if problem.severity != "note"} - quiet),
        sum(problem.severity != "note" for problem in settled),
    )


def _first_finding(section: Section) -> Decision:
    finding = next(iter(section.findings), Finding("There is no result."))
    return Decision(Page(finding.sentence, [finding.figure], (), section.problems), acts=False)


def _gravity(problem: Problem) -> tuple[bool, int]:
    return problem.code not in UNDERMINING, ("error", "warning", "note").index(problem.severity)
