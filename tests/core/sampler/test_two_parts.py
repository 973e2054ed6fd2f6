"""NUTS on lives in two parts, against a brute-force integral and the forecast's own posterior."""

import json
from dataclasses import replace

import numpy as np
import pytest

from core.bayes.averaging.digest import Digest
from core.bayes.averaging.forms import FORMS
from core.bayes.averaging.posterior import form_posterior
from core.bayes.compound_target import SAMPLED, two_parts_of
from core.bayes.compound_target_kernel import WORK, two_parts_density
from core.bayes.settings import SamplerSettings
from core.errors import InputError
from core.life.data import LifeData
from core.sampler.compound_subject import compound_subject
from core.sampler.sampling import sample_subject
from tests.core.bayes import naive_average
from tests.core.life.compound_cases import TRUTHS, csv_of, drawn
from tests.reference import reference_file

EVERY_KIND = LifeData.of(
    [60, 150, 0, 300, 700, 900, 500, 1000],
    [60, 150, 250, 450, 700, 900, np.inf, np.inf],
    [0, 0, 0, 100, 0, 400, 0, 200],
    [1, 2, 1, 1, 1, 1, 8, 10],
)


def lives_of(sample, data, name):
    form, stored = SAMPLED[name], sample.draws.thinned(20_000).T
    return form.lives(stored[:, list(form.entries)], Digest.of(data).log_reference)


def voltage():
    rows = np.genfromtxt(reference_file("data/life/voltageendurance.csv"), str, delimiter=",")[1:]
    ages = rows[:, 0].astype(float)
    return LifeData.of(ages, np.where(rows[:, 1] == "Censored", np.inf, ages))


@pytest.mark.parametrize("name", SAMPLED)
def test_the_gradient_matches_differences(name):
    parts = two_parts_of(EVERY_KIND, SAMPLED[name])[0]
    size, work = len(parts.origin), np.zeros(WORK)
    at, gradient = np.linspace(-0.7, 0.9, size), np.empty(size)
    above, below = (
        np.array(
            [two_parts_density(parts, work, at + side * step, gradient) for step in np.eye(size)]
        )
        for side in (1e-5, -1e-5)
    )
    two_parts_density(parts, work, at, gradient)
    assert gradient == pytest.approx((above - below) / 2e-5, abs=1e-4)


@pytest.mark.parametrize("name", SAMPLED)
def test_the_draws_match_a_brute_force_integral(name):
    settings = SamplerSettings(regression_draws=16_000)
    sample = sample_subject(compound_subject(EVERY_KIND, name), settings)
    added = lives_of(sample, EVERY_KIND, name).added_hazard(np.array([1000.0]), np.array([500.0]))
    risks = -np.expm1(-added)
    expected = naive_average.single(name, EVERY_KIND, None, 1000.0, 500.0)[1]
    assert risks.mean() == pytest.approx(expected, abs=4 * risks.std() / sample.verdict.ess**0.5)


@pytest.mark.parametrize("name", SAMPLED)
def test_the_parts_keep_their_order_and_hold_the_truth(name):
    sample = sample_subject(compound_subject(drawn(name, 300, 1), name))
    assert sample.verdict.passed
    series = [sample.draws.series(label) for label in sample.draws.model.names]
    for values, truth in zip(series, TRUTHS[name], strict=True):
        assert 0.001 < np.mean(values < truth) < 0.999
    if name != "limited":
        assert np.all(series[1] < series[3] if name == "mixture" else series[0] < series[2])


def test_the_chains_weigh_two_peaks_as_importance_sampling_does():
    data = voltage()
    subject = compound_subject(data, "mixture")
    assert "several-peaks" in {problem.code for problem in subject.problems}
    sample = sample_subject(subject, SamplerSettings(regression_draws=12_000))
    assert sample.verdict.passed
    # At the lesser peak, the steep part is the one with more failed by the reference age.
    twins = [
        form_posterior(FORMS["mixture"], Digest.of(data), None, np.random.default_rng(seed))
        for seed in range(4)
    ]
    theirs = np.mean([t.weights @ (t.model.parameters["shape1"] > 2.5) for t in twins])
    assert np.mean(sample.draws.thinned(20_000)[0] > np.log(2.5)) == pytest.approx(theirs, abs=0.02)


@pytest.mark.parametrize(("kept", "fault"), [(2, "seldom cross"), (1, "all but missed")])
def test_chains_that_cannot_cross_are_not_trusted(kept, fault):
    subject = compound_subject(voltage(), "mixture")
    model, parts = subject.model, subject.model.target.parts
    target = model.target._replace(parts=parts._replace(leaps=np.empty((0, 0, 0))))
    model = replace(model, target=target, peaks=model.peaks[:kept])
    sample = sample_subject(replace(subject, model=model))
    assert fault in sample.verdict.sentence == sample.answer


def test_what_cannot_be_sampled_is_refused():
    with pytest.raises(InputError, match="not sampled"):
        compound_subject(EVERY_KIND, "threshold")
    with pytest.raises(InputError, match="must have failed") as refusal:
        compound_subject(LifeData.of([5, 9], [np.inf, np.inf]), "limited")
    assert refusal.value.problem.cures[0].option == ("--family", "weibull")


def test_the_command(command, tmp_path):
    (path := tmp_path / "lives.csv").write_text(csv_of("limited", 600))
    assert "--family limited" in command("sample", path, "--method", "grid")[2]
    saved = tmp_path / "draws.csv"
    found = json.loads(
        command("sample", path, "--family", "limited", "--json", "--save-draws", saved)[1]
    )
    assert (found["method"], found["draws"], found["trusted"]) == ("nuts", 4000, True)
    fit = json.loads(command("fit", path, "--family", "limited", "--json")[1])
    assert found["parameters"] == pytest.approx(fit["parameters"], 0.01)
    assert found["parameter_intervals"]["p"] == pytest.approx(fit["parameter_bounds"]["p"], 0.02)
    assert saved.read_text("utf-8-sig").startswith("Chain,Draw,Shape,Scale")
    code, _, err = command("sample", path, "--family", "limited", "--method", "grid")
    assert (code, "--method nuts" in err) == (2, True)
