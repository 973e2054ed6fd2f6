"""The answer by each method, and under other readings and priors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from core.bayes.grid import grid_posterior
from core.bayes.prior import Prior
from core.bayes.sentences import chance, summary_table
from core.bayes.settings import IntervalKind, SamplerSettings
from core.bayes.summary import PosteriorSummary
from core.errors import InputError, Problem
from core.formatting import number, quantity, rounded, span
from core.life.data import LifeData
from core.progress import SILENT, Progress
from core.results import ResultTable
from core.sampler.result import Sample
from core.sampler.sampling import sample_life
from core.sampler.verdict import MOST_ERRORS
from core.wording import listed

NUTS_DRAWS = 16_000
"""The size of the barrel paper's NUTS run."""
WEAKER, STRONGER = 0.5, 4.0


@dataclass(frozen=True, eq=False)
class PosteriorComparison:
    """Several posteriors of the same life, by name, with what their differences mean."""

    title: str
    summaries: Mapping[str, PosteriorSummary]
    sentence: str
    note: str
    problems: tuple[Problem, ...] = ()

    def table(self, kind: IntervalKind = "hdi") -> ResultTable:
        return summary_table(self.title, self.summaries, kind, self.note)


@dataclass(frozen=True, eq=False)
class MethodComparison(PosteriorComparison):
    """`agree` is true only if both runs pass their diagnostics and match the grid."""

    agree: bool = False


def compare_methods(
    data: LifeData,
    prior: Prior,
    settings: SamplerSettings = SamplerSettings(),  # noqa: B008 - frozen
    progress: Progress = SILENT,
    done: Sample | None = None,
) -> MethodComparison:
    """Metropolis, NUTS and the grid, as in Table 1 of the barrel paper.

    The method in `settings` runs at its own size, unless that run is given as `done`.
    """
    summaries, gaps, problems, unsure = {}, [], [], []
    for method, size in (("metropolis", SamplerSettings.draws), ("nuts", NUTS_DRAWS)):
        chosen = method == settings.method
        wanted = settings if chosen else replace(settings, method=method, draws=size)  # type: ignore[arg-type]
        sample = done if chosen and done else sample_life(data, prior, wanted, progress)
        assert sample.summary is not None
        assert sample.gap is not None
        name = sample.label.split(",")[0]
        summaries[sample.label] = sample.summary
        gaps.append((name, sample.gap))
        problems += [
            Problem(f"{name}: {fault}", code="method-left-out") for fault in sample.verdict.faults
        ]
        unsure += [name] * (not sample.verdict.passed)
    summaries["Grid"] = grid_posterior(data, prior, progress).summary
    if apart := [name for name, gap in gaps if not gap <= MOST_ERRORS]:
        sentence = (
            f"{listed(apart)} and the grid do not agree within Monte Carlo error. Rely on the grid."
        )
    elif unsure:
        sentence = (
            f"No difference beyond Monte Carlo error shows, but {listed(unsure)} did not "
            "pass the diagnostics. Rely on the grid."
        )
    else:
        sentence = "Metropolis, NUTS and the grid agree within Monte Carlo error."
    largest = ", ".join(f"{name} {number(gap, 2)}" for name, gap in gaps)
    note = (
        f"Largest gap from the grid, in Monte Carlo errors: {largest} "
        f"(up to {number(MOST_ERRORS)} is agreement)."
    )
    title = "The answer by three methods"
    return MethodComparison(title, summaries, sentence, note, tuple(problems), not unsure)


def sensitivity(
    data: LifeData,
    prior: Prior,
    other_reading: tuple[str, LifeData] | None = None,
    progress: Progress = SILENT,
) -> PosteriorComparison:
    """By the grid: as set, under the other reading of the ages, and with the prior reweighted.

    `other_reading` is its name and its records.
    """
    first = grid_posterior(data, prior, progress).summary
    cases = {} if other_reading is None else {other_reading[0]: (other_reading[1], prior)}
    cases["Weaker prior"] = data, prior.strengthened(WEAKER)
    cases["Stronger prior"] = data, prior.strengthened(STRONGER)
    summaries, problems = {"As set": first}, []
    for name, case in cases.items():
        try:
            summaries[name] = grid_posterior(*case, progress).summary
        except InputError as refusal:
            problems.append(Problem(f"{name}: {refusal}", code="method-left-out"))
    medians = [summary.mean_life_median for summary in summaries.values()]
    if first.p_below_rated is None:
        claim = "wear-out" if prior.family.power_law_hazard else "risk rising at the median life"
        odds = [s.p_wear_out for s in summaries.values()]
    else:
        claim = "its being below the rated life"
        odds = [s.p_below_rated or 0.0 for s in summaries.values()]
    low, high = chance(min(odds)), chance(max(odds))
    life = span(rounded(min(medians)), rounded(max(medians)), first.usage_unit)
    if max(medians) == math.inf:
        finite = min(medians) < math.inf
        life = (
            f"from {quantity(rounded(min(medians)), first.usage_unit)} to infinite"
            if finite
            else "infinite"
        )
    varied = "the prior" if other_reading is None else "the reading of the ages and the prior"
    sentence = (
        f"Depending on {varied}, mean life is {life}"
        f", and the chance of {claim} is {low if low == high else f'from {low} to {high}'}."
    )
    note = "The weaker prior has half the weight and the stronger four times, with the same centre."
    if other_reading is None:
        note += " These ages can be read in only one way."
    return PosteriorComparison("How the answer moves", summaries, sentence, note, tuple(problems))
