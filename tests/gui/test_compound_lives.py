"""The compound lives in the window."""

import numpy as np
import pytest

from core.life.compound.forms import COMPOUNDS
from core.likelihood.settings import LikelihoodSettings
from core.progress import SILENT
from core.project.project import Project
from core.records.source import with_life_table
from core.tables.reading import read_table
from gui.tabs.likelihood.section import sections
from tests.core.life.compound_cases import csv_of


@pytest.fixture
def project(tmp_path):
    def of(name, size=200):
        (path := tmp_path / "lives.csv").write_text(csv_of(name, size))
        return with_life_table(Project(), read_table(path))

    return of


def layers(plot):
    return {layer.name: layer for layer in plot.figure.layers}


def codes(tab):
    return {problem.code for problem in tab.messages.problems}


def test_a_misfit_leads_to_the_life_that_fits(driver, project):
    tab = driver.open(project("limited", 600), "Likelihood")
    assert "does not describe" in tab.answer.text()
    driver.click("Try a limited failing population")
    assert tab.spec.title == "Probability plot"
    assert "open to this failure" in tab.answer.text()
    assert "misfit" not in codes(tab)
    driver.view("Calculator")
    driver.type("share_failed", "80")
    assert "fewer than 80\xa0% of new units ever fail" in tab.answer.text()
    driver.view("Contours")
    assert tab.answer.text().endswith("open the Probability plot.")
    section = sections(driver.document.project, SILENT)[0]
    assert "open to this failure" in section.findings[0].sentence
    assert "misfit" not in {problem.code for problem in section.problems}


@pytest.mark.parametrize("name", COMPOUNDS)
def test_each_life_is_drawn_within_its_band(driver, project, name):
    tab = driver.open(project(name).changing(LikelihoodSettings, family=name), "Likelihood")
    for title in ("Probability plot", "Survival and hazard", "Calculator"):
        driver.view(title)
        for plot in tab.pages[title].plots:
            drawn = layers(plot)
            line = drawn[f"{COMPOUNDS[name].title} fit"]
            band = drawn["95\xa0% two-sided likelihood-ratio bounds"]
            assert np.all((band.low <= line.y + 1e-12) & (line.y <= band.high + 1e-12))
            assert np.mean(band.high > band.low) > 0.5


def test_bayesian_bounds_are_refused_with_a_way_on(driver, project):
    chosen = project("limited").changing(LikelihoodSettings, family="limited", bounds="bayesian")
    tab = driver.open(chosen, "Likelihood")
    driver.view("Probability plot")
    assert "method-unsuited" in codes(tab)
    driver.click("Use likelihood-ratio bounds")
    assert "open to this failure" in tab.answer.text()


def test_the_models_tab_ranks_and_draws_the_best(driver, project):
    tab = driver.open(project("competing"), "Models")
    assert "fits clearly better than the best single family" in tab.answer.text()
    assert "Two competing modes" in layers(tab.pages["Compare"].plots[0])


def test_the_sampler_follows_a_misfit_to_a_run(driver, project):
    tab = driver.open(project("limited", 600), "Sampler")
    driver.click("Try a limited failing population")
    driver.wait(lambda: tab.runner.sample is not None)
    assert tab.answer.text().startswith("Under a limited failing population, about 3")
    scale = driver.view("Chains").plots[1].figure
    assert (scale.title, scale.y.scale) == ("Scale (hours): trace", "log")
    driver.choose("family", "Weibull")
    assert "misfit" in codes(tab)
