import numpy as np
import pytest

from core.examples import EXAMPLES
from core.likelihood.settings import LikelihoodSettings
from core.pooling.settings import PoolingSettings
from core.progress import SILENT
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.table import Table
from gui.plots.export import figure_image
from gui.plots.figure import Points
from gui.section import build_sections


def depots():
    """Synthetic. Life falls with the load, and at Dune it is a third as long and far steeper."""
    random, site = np.random.default_rng(1), np.repeat(["Ash", "Bay", "Cove", "Dune"], 40)
    load, harsh = random.choice([10.0, 15, 20], 160), site == "Dune"
    life = np.where(harsh, 300, 900) * 15 / load * random.weibull(np.where(harsh, 6, 1.8))
    columns = {"hours": np.minimum(life, 1000).round(1), "failed": 1 * (life < 1000)}
    project = with_life_table(Project(), Table.of(columns | {"site": site, "stress": load}))
    return project.changing(LikelihoodSettings, split_column="site")


def test_every_site_of_the_barrels_has_a_life(driver):
    project = EXAMPLES["barrels"].added_to(Project())
    tab = driver.open(project.changing(LikelihoodSettings, split_column="site"), "Likelihood")
    view = driver.view("Groups and modes")
    assert "cannot tell whether they differ" in tab.answer.text()
    layers = view.plots[0].figure.layers
    assert sum(len(layer.x) for layer in layers if isinstance(layer, Points)) == 19
    life, low, high = map(np.array, view.tables[0].table.columns[3:6])
    assert len(life) == 20
    assert ((low > 100) & (low < life) & (life < high) & (high < 10_000)).all()
    driver.choose("pooled", "Fitted apart")
    assert view.tables[1].table.title == "Likelihood-ratio tests"
    (offer,) = (problem for problem in tab.messages.problems if problem.code == "groups-apart")
    assert offer.cures[0].edit(driver.document.project).get(PoolingSettings).pooled


def test_groups_that_cannot_be_pooled_are_fitted_apart_at_a_click(driver):
    table = Table.of({"hours": np.repeat([10.0, 20, 40], 3), "site": np.repeat(["A", "B", "C"], 3)})
    project = with_life_table(Project(), table).changing(LikelihoodSettings, split_column="site")
    tab = driver.open(project, "Likelihood")
    driver.view("Groups and modes")
    driver.click("Fit the groups apart")
    assert not driver.document.project.get(PoolingSettings).pooled
    assert "pooled likelihood" not in tab.messages.text()


def test_a_stress_is_allowed_for_and_an_odd_shape_offered(driver):
    tab = driver.open(depots(), "Likelihood")
    view = driver.view("Groups and modes")
    assert "At stress 15, one in ten" in tab.answer.text()
    (odd,) = (problem for problem in tab.messages.problems if problem.code == "shapes-differ")
    driver.document.edit("a shape", odd.cures[0].edit(driver.document.project))
    driver.settle()
    assert "factor" not in tab.answer.text()
    table = view.page.tables[2]
    shapes = dict(zip(table.columns[0], table.columns[-1], strict=True))
    assert (shapes["Dune"], shapes["Ash"]) == pytest.approx((6, 1.8), rel=0.25)
    section = build_sections("Likelihood", driver.document.project, SILENT)[1]
    assert section.findings[0].sentence == tab.answer.text()
    assert not figure_image(section.findings[0].figure, None).isNull()
    driver.choose("pooling_term_1_column", "None")
    assert "mixed-stresses" in [problem.code for problem in tab.messages.problems]


def test_the_sampler_gives_the_same_lives(driver):
    driver.open(depots(), "Likelihood")
    fitted = driver.view("Groups and modes").tables[0].table
    tab = driver.tab("Sampler")
    driver.choose("target", "Pooled groups")
    assert tab.answer.text().startswith("Life differs between the 4 groups")
    assert "Spread (tau)" in tab.runner.sample.traces.series
    view = tab.pages["Answer"]
    assert view.plots[0].figure.title.startswith("Age by which one in ten fails")
    ours, theirs = (
        dict(zip(table.columns[0], table.columns[3], strict=True))
        for table in (view.tables[0].table, fitted)
    )
    assert ours == pytest.approx(theirs, rel=0.05)
