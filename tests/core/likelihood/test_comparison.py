import numpy as np
import pytest
from scipy import stats

from core.errors import InputError
from core.life import measures
from core.life.bounds.methods import Confidence, FisherBounds
from core.life.competing import combined_b_life, combined_reliability
from core.life.data import LifeData
from core.life.differences import difference_tests
from core.life.distributions.families import EXPONENTIAL, WEIBULL
from core.life.fit import fit_life
from core.life.likelihood import Likelihood
from core.life.maximum import maximise
from core.likelihood.comparison import compare_parts
from core.likelihood.splitting import mode_data, mode_problems, split_groups, split_modes
from tests.core.life.plain_life import KINDS, loglik, peer, sample


def joined(*samples):
    columns = zip(*((d.lower, d.upper, d.entry, d.count) for d in samples), strict=True)
    labels = np.repeat(list("ABCD")[: len(samples)], [len(d) for d in samples]).astype(object)
    return LifeData.of(*map(np.concatenate, columns)), labels


@pytest.mark.parametrize("kind", KINDS)
def test_the_tests_match_a_regression_on_the_group(kind):
    first, second = sample(kind, 60, 1), sample(kind, 60, 2, scale=250)
    data, labels = joined(first, second)
    found = compare_parts(split_groups(data, labels), WEIBULL)
    pooled, apart = fit_life(data).loglik, fit_life(first).loglik + fit_life(second).loglik
    shared = maximise(Likelihood(data, WEIBULL, (labels == "B").astype(float))).loglik
    expected = 2 * np.array([apart - pooled, shared - pooled, apart - shared])
    assert [test.statistic for test in found.tests] == pytest.approx(expected, abs=1e-7)
    assert [test.p_value for test in found.tests] == pytest.approx(
        stats.chi2([2, 1, 1]).sf(expected)
    )
    assert "Life differs" in found.sentence
    scales, shapes = found.parts[0].outline
    edge = [loglik(first, "weibull", *at) for at in zip(shapes[::9], scales[::9], strict=True)]
    assert np.array(edge) == pytest.approx(fit_life(first).loglik + np.log(0.05), abs=1e-5)


def test_like_groups_are_told_apart_about_one_time_in_twenty():
    fits = [fit_life(sample("exact", 40, seed)) for seed in range(400)]
    found = [difference_tests(fits[at : at + 2])[0].p_value for at in range(0, 400, 2)]
    assert 0.02 <= np.mean(np.array(found) < 0.05) <= 0.1


def test_a_group_with_no_failures_is_explained_and_still_counts():
    failing, sound = sample("exact", 30, 1), LifeData.of([150] * 20, [np.inf] * 20)
    data, labels = joined(failing, sound, LifeData.of([0], [np.inf]))
    found = compare_parts(split_groups(data, labels), WEIBULL)
    (test,) = found.tests
    assert test.statistic == pytest.approx(2 * (fit_life(failing).loglik - fit_life(data).loglik))
    assert test.degrees == 1
    assert found.parts[0].shape[0] == pytest.approx(fit_life(failing).shape)
    text = " ".join(problem.message for problem in found.problems)
    assert "No fit for B. The likelihood has no finite maximum: no unit has failed" in text
    assert "No fit for C. No unit has any usage" in text


def test_too_few_failures_give_no_verdict():
    data, labels = joined(*(sample("exact", 5, seed) for seed in range(4)))
    assert "cannot tell" in compare_parts(split_groups(data, labels), WEIBULL).sentence


def test_exponential_modes_combine_into_the_fit_that_ignores_them():
    data = sample("late", 60, 3)
    labels = np.array(["seal", "gear", ""], dtype=object)[np.arange(len(data)) % 3]
    fits = [fit_life(part, EXPONENTIAL) for part in split_modes(data, labels).values()]
    whole, ages = FisherBounds(fit_life(data, EXPONENTIAL), Confidence()), np.array([10.0, 90])
    ours = combined_reliability(fits, ages, Confidence())
    theirs = whole.on(measures.reliability(EXPONENTIAL, ages))
    assert np.array([*vars(ours).values()]) == pytest.approx(np.array([*vars(theirs).values()]))
    life = whole.on(measures.b_life(EXPONENTIAL, 0.1)).single
    assert combined_b_life(fits, 0.1, Confidence()) == pytest.approx(life)
    assert "No mode is given" in mode_problems(data, labels, "until-found")[0].message


def test_found_failed_units_recover_their_modes():
    rng, n = np.random.default_rng(4), 40_000
    crack, leak, age = 100 * rng.weibull(3, n), 150 * rng.weibull(1, n), rng.uniform(1, 60, n)
    failed = np.minimum(crack, leak) < age
    data = LifeData.of(np.where(failed, 0, age), np.where(failed, age, np.inf))
    labels = np.where(crack < leak, "crack", "leak").astype(object)
    found, sound = (
        fit_life(mode_data(data, labels, "CRACK", until))
        for until in ("until-found", "until-last-sound")
    )
    risks = [peer("weibull", fit.shape, fit.scale).cdf(50) for fit in (found, sound)]
    assert risks[0] < peer("weibull", 3, 100).cdf(50) < risks[1]
    assert "until that inspection" in mode_problems(data, labels, "until-found")[0].message


def test_unsuitable_columns_are_refused():
    data = sample("exact", 100, 1)
    with pytest.raises(InputError, match="more than 40 groups"):
        split_groups(data, np.arange(100).astype(str).astype(object))
    with pytest.raises(InputError, match="only one group"):
        compare_parts(split_groups(data, np.full(100, "A", dtype=object)), WEIBULL)
    with pytest.raises(InputError, match="The modes are: A"):
        mode_data(data, np.full(100, "A", dtype=object), "B")
