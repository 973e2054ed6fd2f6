"""Groups or failure modes fitted apart and set side by side."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Floats
from core.errors import InputError, Problem
from core.formatting import counted, estimate_and_range, labelled, number, quantity, rounded
from core.life import measures
from core.life.bounds.methods import Confidence, LikelihoodRatioBounds
from core.life.bounds.region import LikelihoodRegion
from core.life.competing import combined_b_life
from core.life.data import LifeData
from core.life.differences import DifferenceTest, difference_tests
from core.life.distributions.families import Family
from core.life.fit import LifeFit
from core.likelihood.analysis import LifeAnalysis
from core.likelihood.curves import Observed, observed
from core.likelihood.estimates import Figures, life_heading
from core.progress import SILENT, Progress
from core.results import Heading, ResultTable
from core.wording import listed

_FEW = 5
_UNKNOWN = (math.nan,) * 3


@dataclass(frozen=True, eq=False)
class Part:
    """One group or mode. `fit` is None if it has no usage on record.

    `outline` is (scales, shapes) round its joint confidence region, where it has a maximum.
    """

    name: str
    units: int
    failures: int
    fit: LifeFit | None = None
    points: Observed | None = None
    shape: Figures = _UNKNOWN
    b10: Figures = _UNKNOWN
    outline: tuple[Floats, Floats] | None = None


@dataclass(frozen=True, eq=False)
class LifeComparison:
    """`combined_b10` is for competing modes only."""

    family: Family
    confidence: Confidence
    unit: str
    parts: tuple[Part, ...]
    tests: tuple[DifferenceTest, ...]
    combined_b10: Figures | None
    sentence: str
    tables: tuple[ResultTable, ResultTable]
    problems: tuple[Problem, ...]

    @property
    def telling(self) -> bool:
        """Whether there are failures enough for a finding."""
        return self.combined_b10 is not None or _telling(self.parts, self.tests)

    @property
    def fitted(self) -> list[LifeFit]:
        return [part.fit for part in self.parts if part.fit and part.outline]


def compare_parts(
    samples: Mapping[str, LifeData],
    family: Family,
    competing: bool = False,
    level: float = 0.95,
    progress: Progress = SILENT,
) -> LifeComparison:
    """Fit each sample from `split_groups`, or from `split_modes` if `competing`."""
    noun, confidence = "failure mode" if competing else "group", Confidence(level)
    if len(samples) < 2:
        raise InputError(
            f"This column gives only one {noun}, so there is nothing to compare.", code="one-group"
        )
    parts: list[Part] = []
    problems = []
    for name, data in samples.items():
        progress(len(parts) / (len(samples) + 1), f"Fitting {name}")
        analysis = LifeAnalysis(data)
        parts.append(part := _part(name, analysis, family, confidence, progress))
        for miss in analysis.misfit(family, progress) if part.fit else ():
            problems.append(Problem(f"{name}: {miss.message}", code="part-doubtful"))
    tests = difference_tests([part.fit for part in parts if part.fit], progress)
    unit = next(iter(samples.values())).usage_unit
    fits, combined = [part.fit for part in parts if part.fit and part.outline], None
    if competing:
        combined = combined_b_life(fits, 0.1, confidence) if fits else None
        sentence = _modes_sentence(parts, combined, unit, confidence)
    else:
        sentence = _groups_sentence(parts, tests, unit)
    problems += _caveats(parts, competing)
    tables = _parts_table(parts, noun, combined, unit, confidence), _tests_table(tests)
    return LifeComparison(
        family,
        confidence,
        unit,
        tuple(parts),
        tuple(tests),
        combined,
        sentence,
        tables,
        (*problems,),
    )


def _part(
    name: str, analysis: LifeAnalysis, family: Family, confidence: Confidence, progress: Progress
) -> Part:
    head = name, analysis.data.units, analysis.data.failures
    try:
        fit = analysis.fit(family, progress)
    except InputError:
        return Part(*head)
    points = observed(analysis, family, progress=progress)
    if fit.no_maximum:
        return Part(*head, fit, points)
    bounds = LikelihoodRatioBounds(fit, confidence, progress)
    shape, b10 = (
        bounds.on(m, progress).single for m in (measures.SHAPE, measures.b_life(family, 0.1))
    )
    region = bounds.region
    if not family.fixed_shape:
        region = LikelihoodRegion(fit, -math.log1p(-confidence.level), 40, progress)
    scales = np.exp(np.clip(region.log_scales, -700, 700))
    outline = np.append(scales, scales[0]), np.append(region.shapes, region.shapes[0])
    return Part(*head, fit, points, shape, b10, outline)


def _telling(parts: Sequence[Part], tests: Sequence[DifferenceTest]) -> bool:
    """With few failures to a group, chi-square is so rough that only a vast difference counts."""
    enough = sum(part.failures for part in parts) >= _FEW * len(parts)
    return bool(tests) and (enough or tests[0].p_value < 1e-6)


def _groups_sentence(parts: Sequence[Part], tests: Sequence[DifferenceTest], unit: str) -> str:
    groups = f"the {len(parts)} groups"
    if not _telling(parts, tests):
        failures = counted(sum(part.failures for part in parts), "failure")
        return f"With {failures} among {groups}, the data cannot tell whether they differ."
    p = tests[0].p_value
    if p >= 0.05:
        return (
            f"No clear difference in life between {groups}: chance alone gives this much "
            f"difference {round(100 * p)} times in 100."
        )
    odds = "less than once in 1,000" if p < 0.001 else f"about once in {number(rounded(1 / p, 1))}"
    lead = f"Life differs between {groups}: chance alone does this {odds} times."
    ranked = sorted((part for part in parts if part.outline), key=lambda part: part.b10[0])
    if len(ranked) < 2:
        return lead
    first, last = (
        f"{quantity(rounded(p.b10[0]), unit)} in {p.name}" for p in (ranked[0], ranked[-1])
    )
    return f"{lead} One in ten fails by {first}, against {last}."


def _modes_sentence(
    parts: Sequence[Part], combined: Figures | None, unit: str, confidence: Confidence
) -> str:
    most = max(part.failures for part in parts)
    leaders = [part.name for part in parts if part.failures == most]
    total = counted(sum(part.failures for part in parts), "failure")
    lead = f"{leaders[0]} leads" if len(leaders) == 1 else "No one mode leads"
    lead += f", with {'' if len(leaders) == 1 else 'at most '}{number(most)} of {total}."
    if combined is None:
        return lead
    modes = "all modes" if all(part.outline for part in parts) else "only the fitted modes"
    about, ends = estimate_and_range(*combined, unit)
    return (
        f"{lead} With {modes} at work, one unit in ten fails by about {about} "
        f"({confidence.percent} sure: {ends})."
    )


def _caveats(parts: Sequence[Part], competing: bool) -> list[Problem]:
    unfitted: dict[str, list[str]] = {}
    for part in parts:
        if not part.outline:
            cause = part.fit.no_maximum if part.fit else "No unit has any usage on record."
            unfitted.setdefault(str(cause), []).append(part.name)
    problems = [
        Problem(f"No fit for {_listed(names)}. {cause}", "note", code="part-not-fitted")
        for cause, names in unfitted.items()
    ]
    if competing and unfitted:
        problems.append(
            Problem(
                "The combined reliability leaves out the modes with no fit, so it is too high.",
                code="part-not-fitted",
            )
        )
    if few := [part.name for part in parts if part.failures < _FEW]:
        problems.append(
            Problem(
                f"Fewer than {_FEW} failures in {_listed(few)}: the bounds and "
                "p-values are rough. Merge small ones, or assume a shape (Weibayes).",
                code="few-failures",
            )
        )
    return problems


def _listed(names: Sequence[str]) -> str:
    return listed(names, 3 if len(names) > 4 else 4)


def _parts_table(
    parts: Sequence[Part], noun: str, combined: Figures | None, unit: str, confidence: Confidence
) -> ResultTable:
    rows = [
        (p.name, p.units, p.failures, p.shape[0], p.fit.scale if p.fit else math.nan, *p.b10)
        for p in parts
    ]
    note = f"{confidence.percent} two-sided likelihood-ratio bounds"
    if combined:
        failures = sum(part.failures for part in parts if part.outline)
        rows.append(("Combined", parts[0].units, failures, math.nan, math.nan, *combined))
        note += "; Fisher bounds for the modes combined, taken as independent"
    figures = "Shape", labelled("Scale", unit), labelled("B10", unit), "B10 lower", "B10 upper"
    most = max(part.failures for part in parts)
    named = noun.split()[-1].capitalize(), "Units", "Failures"
    headings = [*map(Heading, named), *(life_heading(title, most) for title in figures)]
    return ResultTable.of_rows(f"Each {noun}", headings, rows, f"{note}.")


def _tests_table(tests: Sequence[DifferenceTest]) -> ResultTable:
    short = partial(number, digits=3)
    headings = "Difference in", Heading("Chi-square", short), "df", Heading("p", short)
    rows = [(test.name, test.statistic, test.degrees, test.p_value) for test in tests]
    note = "A p below 0.05 is evidence of a difference." if tests else "Too few failures to test."
    return ResultTable.of_rows("Likelihood-ratio tests", headings, rows, note)
