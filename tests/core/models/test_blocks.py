import math

import numpy as np
import pytest
from scipy import stats

from core.errors import InputError
from core.models.blocks import block_effect, block_warning
from core.models.examples import strands
from core.models.settings import Term
from core.models.verdict import compare_models
from core.project.project import Project
from core.records.source import excluding
from tests.core.models import naive


def blocked(seed=1, blocks=4, **options):
    columns = naive.stress_test(seed=seed, **options)
    return columns | {"block": np.arange(len(columns["hours"])) % blocks + 1.0}


def test_block_1_of_the_strands_is_singled_out():
    project = strands(Project())
    test = block_effect(project)
    assert (test.apart.level, test.df) == ("1", 6)
    assert test.apart.adjusted_p == pytest.approx(4 * stats.chi2.sf(test.apart.statistic, 2))
    assert test.apart.strength_ratio[1] < 0.94 < test.apart.strength_ratio[2]
    assert test.rest_p > 0.05
    assert [block.units for block in test.blocks] == [245, 240, 245, 245]
    assert "Block 1 stands apart" in block_warning(project)[0].message
    refitted = excluding(project, "block", "1", "grips")
    assert block_effect(refitted).apart is None
    assert block_warning(refitted) == []


def test_the_statistic_is_that_of_block_as_a_term():
    columns = blocked()
    with_term = naive.project_of(columns, terms=(Term("block"),))
    plain, larger = (compare_models(p).fits["law"] for p in (naive.project_of(columns), with_term))
    for project in (naive.project_of(columns), with_term):
        assert block_effect(project).statistic == pytest.approx(2 * (larger.loglik - plain.loglik))


def test_like_blocks_are_seldom_singled_out():
    tests = [block_effect(naive.project_of(blocked(seed, 6, each=60))) for seed in range(60)]
    assert sum(test.apart is not None for test in tests) <= 6
    assert sum(min(block.p for block in test.blocks) < 0.05 for test in tests) > 6


def test_a_block_with_no_failures_stands_apart_without_a_ratio():
    columns = blocked()
    idle = columns["block"] == 3
    columns["hours"][idle], columns["status"][idle] = 1500, "running"
    test = block_effect(naive.project_of(columns))
    assert test.apart.level == "3"
    assert math.isnan(test.apart.life_ratio[0])
    rest = {name: values[~idle] for name, values in columns.items()}
    pooled, alone = (compare_models(naive.project_of(c)).fits["law"] for c in (columns, rest))
    assert test.apart.statistic == pytest.approx(2 * (alone.loglik - pooled.loglik), abs=1e-6)


def test_of_two_blocks_neither_is_blamed():
    columns = blocked(blocks=2, stop=np.inf)
    columns["hours"][::2] /= 10
    test = block_effect(naive.project_of(columns))
    assert test.p < 1e-6
    assert "no single one stands apart" in test.sentence


def test_blocks_that_cannot_be_tested_say_why():
    with pytest.raises(InputError, match="no other to compare"):
        block_effect(naive.project_of(blocked(blocks=1)))
    with pytest.raises(InputError, match="too many to be blocks"):
        block_effect(naive.project_of(blocked(blocks=60)))
    columns = blocked()
    with pytest.raises(InputError, match="change together"):
        block_effect(naive.project_of(columns | {"block": columns["stress"]}))


def test_the_block_that_stands_apart_is_not_in_the_others_baseline():
    project = strands(Project())
    with_it = block_effect(project).blocks[1:]
    without = block_effect(excluding(project, "block", "1", "grips")).blocks
    for kept, alone in zip(with_it, without, strict=True):
        assert kept.life_ratio == pytest.approx(alone.life_ratio, 1e-5)
        assert kept.adjusted_p == pytest.approx(alone.adjusted_p, 1e-5)
