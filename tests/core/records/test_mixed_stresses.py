"""Stress tests must not pass for one sample of one life."""

import pytest

from core.fleet.study import fleet_study
from core.likelihood.examples import barrels
from core.likelihood.settings import LikelihoodSettings
from core.models.examples import fluid, strands
from core.models.settings import ModelsSettings
from core.pooling.settings import PoolingSettings
from core.progress import SILENT
from core.project.project import Project
from core.records.mixed_stresses import mixed_stress_problems
from core.records.source import excluding, with_life_table
from core.tables.reading import read_text
from gui.report.selection import left_out_tabs
from gui.section import build_sections
from gui.tabs.likelihood import pages

TWO_LOADS = "hours,load\n90,10\n120,10\n150,10\n9,20\n14,20\n"


def test_the_warning_names_the_column_and_its_range():
    (problem,) = mixed_stress_problems(fluid(Project()))
    assert problem.severity == "warning"
    assert "“voltage”, 26 to 38 kV" in problem.message.replace("\u00a0", " ")


def test_one_stress_or_none_is_not_pooled():
    project = with_life_table(Project(), read_text(TWO_LOADS))
    assert mixed_stress_problems(project)
    assert not mixed_stress_problems(excluding(project, "load", "20", "another test"))
    assert not mixed_stress_problems(project.changing(ModelsSettings, stress=""))
    assert not mixed_stress_problems(project.changing(ModelsSettings, stress="gone"))
    assert not mixed_stress_problems(barrels(Project()))
    assert not mixed_stress_problems(Project())


@pytest.mark.parametrize(
    "build",
    [pages.contour_page, pages.probability_page, pages.survival_page, pages.calculator_page],
)
def test_it_is_the_first_problem_of_each_likelihood_view(build):
    project = fluid(Project())
    assert build(project, SILENT).problems[0] == mixed_stress_problems(project)[0]


def test_a_comparison_by_the_stress_pools_nothing():
    project = strands(Project())
    (warning,) = mixed_stress_problems(project)
    assert warning not in pages.comparison_page(project, SILENT).problems  # the stress is a term
    no_term = project.changing(PoolingSettings, terms=())
    assert warning in pages.comparison_page(no_term, SILENT).problems
    project = project.changing(PoolingSettings, pooled=False)
    assert warning in pages.comparison_page(project, SILENT).problems
    by_stress = project.changing(LikelihoodSettings, split_column="target_ratio")
    assert warning not in pages.comparison_page(by_stress, SILENT).problems


def test_a_stress_test_is_reported_as_a_fleet_only_if_asked():
    project = strands(Project())
    (warning,) = mixed_stress_problems(project)
    assert fleet_study(project).problems[0] == warning
    assert "Fleet" in left_out_tabs(project)
    asked = build_sections("Fleet", project, SILENT)
    assert asked
    assert all(warning in section.problems for section in asked)


def test_pooled_stresses_give_no_verdict_on_wear_out():
    contours = pages.contour_page(fluid(Project()), SILENT)
    assert contours.sentence.startswith("Several stresses are pooled")
    assert not contours.aside
