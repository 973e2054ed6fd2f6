"""Whether the blocks of a test differ, and which one stands apart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError, Problem
from core.life.data import LifeData
from core.life.distributions.families import Family
from core.life.maximum import maximise
from core.models.columns import chosen_columns
from core.models.comparison import SIGNIFICANCE, chi_square_tail
from core.models.ramp import fit_strength, strength_records
from core.models.regression.covariates import MOST_CATEGORIES, Covariate
from core.models.regression.fit import Regression, exp, fit_regression, regression_likelihood
from core.models.regression.identifiability import require_independence
from core.models.results.blocks import Block, BlockTest, Ratio, block_caveats
from core.models.settings import ModelsSettings, Term
from core.models.study import Study, fit_law, read_covariate, read_study
from core.progress import SILENT, Progress
from core.project.project import Project
from core.recent import Recent
from core.records.settings import LIFE_TABLE

_NO_RATIO = (math.nan, math.nan, math.nan)


@dataclass(frozen=True, eq=False)
class _Stage:
    """Hold life or ramp strength: its fit without blocks, and each record's block."""

    base: Regression
    block: Covariate

    def _fit(self, data: LifeData, terms: Sequence[Covariate], progress: Progress) -> Regression:
        varying = self.base.varying_scatter
        return fit_regression(data, terms, self.base.family, progress, varying_scatter=varying)

    def without(self, level: str, progress: Progress) -> "_Stage":
        """The other blocks by themselves."""
        if level not in self.block.levels:
            return self
        kept = self.block.values != self.block.levels.index(level)
        terms = [covariate.take(kept) for covariate in self.base.covariates]
        return _Stage(self._fit(self.base.data.take(kept), terms, progress), self.block.take(kept))

    def gain(self, extra: Covariate, progress: Progress) -> float:
        """Twice the rise in log-likelihood. With a block of no failures, its supremum."""
        base = self.base
        progress.check()
        likelihood, _ = regression_likelihood(
            base.data, (*base.covariates, extra), base.family, base.varying_scatter
        )
        return max(2 * (maximise(likelihood, progress=progress).loglik - base.loglik), 0.0)

    def against_rest(
        self, level: str, bounds: float, progress: Progress
    ) -> tuple[float, int, Ratio]:
        """The statistic, its degrees of freedom, and the ratio of this block to the rest."""
        if level not in self.block.levels:
            return 0.0, 0, _NO_RATIO
        inside = self.block.values == self.block.levels.index(level)
        own = Covariate(self.block.name, inside.astype(float), "category", levels=("others", level))
        try:
            fit = self._fit(self.base.data, (*self.base.covariates, own), progress)
        except InputError:
            return self.gain(own, progress), 1, _NO_RATIO
        row = fit.likelihood.coefficient_rows()[-1]
        value, low, high = exp(
            np.array([fit.value(row), *fit.bounds(row, bounds, progress)])
        ).tolist()
        return max(2 * (fit.loglik - self.base.loglik), 0.0), 1, (value, low, high)

    def count(self, level: str, failed_only: bool = False) -> int:
        if level not in self.block.levels:
            return 0
        data, inside = self.base.data, self.block.values == self.block.levels.index(level)
        return round(float(data.count[inside & ~data.running if failed_only else inside].sum()))


_tests: Recent[BlockTest] = Recent()


def block_effect(project: Project, progress: Progress = SILENT) -> BlockTest:
    """Test the project's block column, allowing for the stress law."""
    study, settings = read_study(project, progress), project.get(ModelsSettings)
    if not (column := chosen_columns(project).block):
        raise InputError(
            "Choose the column that says which block, batch or rig each unit was in.",
            code="role-missing",
        )

    def test() -> BlockTest:
        table, term = project.tables[LIFE_TABLE], Term(column, "category")
        assert study.data.rows is not None
        held, lost = read_covariate(table, term, study.data.rows), None
        if study.ramp is not None and study.ramp_rows is not None:
            lost = read_covariate(table, term, study.ramp_rows)
        others = tuple(c for c in study.covariates if c.name != held.name)
        if len(others) == len(study.covariates):
            base = fit_law(study, settings.family, progress)
        else:
            base = fit_regression(
                study.data,
                others,
                settings.family,
                progress,
                varying_scatter=study.varying_scatter and others[:1] == study.covariates[:1],
            )
        return _test(study, _Stage(base, held), lost, settings.confidence, progress)

    return _tests.get((study, column, settings.family, settings.confidence), test)


def _test(
    study: Study, hold: _Stage, lost: Covariate | None, level: float, progress: Progress
) -> BlockTest:
    block, problems = hold.block, list[Problem]()
    progress(0.0, "Comparing the blocks")
    _require_testable(hold.base.data, hold.base.covariates, block, hold.base.family)
    parts = [hold]
    if lost is not None and study.ramp is not None:
        try:
            records = strength_records(study.ramp, study.covariates[0].values, study.data.count)
            parts.append(_Stage(fit_strength(records, progress=progress), lost.joined(block)))
        except InputError as refusal:
            problems.append(
                replace(
                    refusal.problem,
                    message=f"The blocks are compared on hold only. {refusal}",
                    severity="note",
                    code="blocks-on-hold-only",
                )
            )
    statistic = sum(part.gain(part.block, progress) for part in parts)
    df, blocks, dfs = sum(part.block.width for part in parts), list[Block](), []
    names = block.joined(lost).levels if lost is not None and len(parts) > 1 else block.levels
    for name in names:
        progress(len(blocks) / len(names), "Comparing the blocks")
        gains, freedoms, ratios = zip(
            *(p.against_rest(name, level, progress) for p in parts), strict=True
        )
        p = chi_square_tail(sum(gains), sum(freedoms))
        on_ramp = parts[1].count(name, True) if len(parts) > 1 else 0
        counts = hold.count(name) + on_ramp, hold.count(name, True), on_ramp
        # With two blocks, both comparisons are one and the same.
        adjusted = min(p * len(names), 1.0) if len(names) > 2 else p
        life, strength = (*ratios, _NO_RATIO)[:2]
        blocks.append(
            Block(name, f"{block.words} {name}", *counts, life, strength, sum(gains), p, adjusted)
        )
        dfs.append(sum(freedoms))
    p, apart, rest_p = chi_square_tail(statistic, df), None, math.nan
    worst = min(range(len(blocks)), key=lambda i: (blocks[i].p, -blocks[i].statistic))
    if len(blocks) > 2 and max(p, blocks[worst].adjusted_p) < SIGNIFICANCE:
        apart = blocks[worst]
        rest_p = chi_square_tail(statistic - apart.statistic, df - dfs[worst])
        blocks = _among_the_rest(blocks, apart, parts, level, progress)
    found = statistic, df, p, apart, rest_p, tuple(problems)
    return BlockTest(block.name, tuple(blocks), len(parts) > 1, level, *found)


def _among_the_rest(
    blocks: list[Block], apart: Block, parts: list[_Stage], level: float, progress: Progress
) -> list[Block]:
    """With the odd block in their baseline, every sound one would look odd the other way."""
    stages: list[_Stage | None] = []
    for part in parts:
        try:
            stages.append(part.without(apart.level, progress))
        except InputError:
            stages.append(None)

    def compared(block: Block) -> Block:
        gains, freedoms, ratios = zip(
            *(
                stage.against_rest(block.level, level, progress)
                if stage and stage.block.width
                else (0.0, 0, _NO_RATIO)
                for stage in stages
            ),
            strict=True,
        )
        p = chi_square_tail(sum(gains), sum(freedoms)) if sum(freedoms) else math.nan
        life, strength = (*ratios, _NO_RATIO)[:2]
        adjusted = min(p * (len(blocks) - 1), 1.0) if len(blocks) > 3 else p
        counts = block.units, block.failures, block.ramp_failures
        return Block(block.level, block.name, *counts, life, strength, sum(gains), p, adjusted)

    return [block if block is apart else compared(block) for block in blocks]


def _require_testable(
    data: LifeData, covariates: Sequence[Covariate], block: Covariate, family: Family
) -> None:
    if len(block.levels) < 2:
        raise InputError(
            f"Every unit is in {block.spell(0)}, so there is no other to compare with.",
            code="one-group",
        )
    if len(block.levels) > MOST_CATEGORIES:
        raise InputError(
            f"“{block.name}” has {len(block.levels):,} different values, too many to be blocks "
            f"(at most {MOST_CATEGORIES}). Choose another column.",
            code="too-many-levels",
        )
    likelihood, terms = regression_likelihood(data, (*covariates, block), family)
    require_independence(terms, likelihood.design)


def block_warning(project: Project, progress: Progress = SILENT) -> list[Problem]:
    """For answers that pool the blocks: a warning if they differ, or could not be tested."""
    columns = chosen_columns(project)
    if not columns.block or columns.block in [term.column for term in columns.terms]:
        return []
    try:
        test = block_effect(project, progress)
    except InputError as refusal:
        return [
            replace(
                refusal.problem,
                message=f"The blocks are not tested. {refusal}",
                severity="note",
                code="blocks-untested",
            )
        ]
    return block_caveats(test)
