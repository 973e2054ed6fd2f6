"""Programs written against release 1.0. Add to this file; never change what is in it."""

import math
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import core
from tests.reference import REFERENCE, reference_file

MANUAL = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")


def test_every_offered_name_exists_and_is_documented():
    for name in core.__all__:
        assert getattr(core, name) is not None
        assert re.search(rf"`(core\.)?{name}\b", MANUAL), name


def test_the_example_in_the_manual_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(reference_file("examples/barrel_inspections.csv"), ".")
    names = {}
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], names)
    answer = REFERENCE["weibull"]["examples/barrel_inspections.csv, without tubes 102 and 189"]
    assert names["fit"].shape_bounds(level=0.95) == pytest.approx(answer["shape_lr_95"], rel=1e-4)
    assert core.life_data(core.open_project(path="barrels.wearout")).units == 103


def test_tables():
    options = core.ReadOptions(
        sheet=None,
        table=None,
        encoding="utf-8",
        separator="comma",
        header_line=1,
        decimal="point",
        date_order="ymd",
    )
    table = core.read_table(path=reference_file("examples/barrel_inspections.csv"), options=options)
    assert (table.names[0], table.numbers(name="efc")[0]) == ("tube", 1007)
    assert table.texts(name="site")[0] == "Site A"
    assert table.dates(name="date")[0] == np.datetime64("2014-06-15")
    assert all(isinstance(note, str) for note in table.notes)
    with pytest.raises(core.InputError, match="no column"):
        table.numbers("nothing")


def test_life_and_its_posterior():
    data = core.LifeData.of(
        lower=[5, 9], upper=[5, math.inf], entry=0, count=[2, 1], usage_unit="h"
    )
    fit = core.fit_life(data=data, family="exponential")
    assert (data.units, data.failures, fit.no_maximum) == (3, 2, None)
    assert (fit.scale, fit.mean_life) == pytest.approx((9.5, 9.5))
    assert fit.loglik == pytest.approx(-2 * math.log(9.5) - 2)

    table = core.read_table(reference_file("examples/barrel_2020.csv"))
    data = core.life_data(project=core.with_life_table(core.Project(), table, failures="found"))
    constants = {"shape_alpha": 2, "shape_rate": 1.678, "scale_alpha": 2, "scale_rate": 0.00024}
    prior = core.prior_for(data=data, settings=core.PriorSettings(rated_life=7500, **constants))
    settings = core.SamplerSettings(
        method="nuts", chains=4, draws=100_000, warm_up=500, seed=3, threads=1
    )
    grid = core.grid_posterior(data=data, prior=prior)
    sample = core.sample_life(data=data, prior=prior, settings=settings)
    answer = REFERENCE["posterior"]["examples/barrel_2020.csv, found"]
    for summary in (grid.summary, sample.summary):
        for key in answer.keys() - {"shape_prior", "scale_prior"}:
            assert getattr(summary, key) == pytest.approx(answer[key], rel=0.02)
        assert summary.mean_life_mode < summary.mean_life_median
    assert np.median(grid.draws(n=999, seed=1)[0]) == pytest.approx(
        answer["shape_median"], rel=0.01
    )
    assert (sample.verdict.passed, sample.verdict.rhat < 1.01 < sample.verdict.ess) == (True, True)
    assert "1.678" in prior.description
    assert all(isinstance(p, core.Problem) for p in (*grid.problems, *sample.problems))


def test_fleet():
    table = core.Table.of(columns={"t": [10, 20, 30, 40, 25], "s": ["F", "F", "F", "F", "S"]})
    roles = {"age": "t", "status": "s"}
    project = core.with_life_table(core.Project(), table, roles=roles, usage_unit="h").changing(
        core.FleetSettings,
        horizon=100.0,
        lead_time=0.01,
        common_rate=10.0,
        usage_factor=1.0,
        spares_confidence=0.9,
        seed=1,
    )
    study = core.fleet_study(project=project)
    register, spares = core.risk_register(study=study), core.spares_needed(study=study)
    assert register.failures.expected == pytest.approx(1, abs=0.01)
    assert (register.failures.interval(level=0.9), spares.needed) == ((1, 1), 0)
    assert register.table.headings[0].title in register.table.as_text()
    assert (len(register.table.columns[0]), bool(register.table.title)) == (1, True)
    assert all(map(len, (register.sentence, spares.sentence)))
    assert all(p.message and p.severity for p in (*study.problems, *spares.problems))


def test_regression():
    table = core.read_table(reference_file("examples/insulating_fluid.csv"))
    times, volts = table.numbers("time"), table.numbers("voltage")
    data = core.LifeData.of(times, times)
    law = core.Covariate.stress(
        name="v", values=volts, law="power", unit="kV", temperature_unit="C"
    )
    fit = core.fit_regression(data=data, covariates=[law], family="weibull")
    answer = REFERENCE["regression"]["examples/insulating_fluid.csv"]
    for key in ("coefficients", "sigma", "loglik"):
        assert getattr(fit, key) == pytest.approx(answer[key], rel=1e-4)
    assert len(fit.standard_errors) == 2
    levels = core.Covariate.category(name="v", labels=volts)
    assert fit.loglik < core.fit_regression(data, [levels]).loglik < answer["full_loglik"]
