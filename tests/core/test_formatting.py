import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.formatting import (
    estimate,
    estimate_and_range,
    exact,
    in_words,
    number,
    percent,
    typed_number,
)


@pytest.mark.parametrize(
    ("value", "text"),
    [(7500, "7,500"), (26296.8, "26,297"), (0.012345678, "0.01235"), (1.5e-9, "1.5e-9"), (0, "0")],
)
def test_numbers(value, text):
    assert number(value) == text


@given(st.floats(min_value=5e-324, max_value=1, exclude_max=True))
def test_a_probability_is_never_rounded_to_certainty(probability):
    assert percent(probability).replace("\u00a0", " ") not in ("0 %", "100 %")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_exact_text_reads_back(value):
    assert typed_number(exact(value)) == value


@pytest.mark.parametrize(
    ("text", "value"),
    [("1,5", 1.5), ("0,125", 0.125), ("7 500", 7500), ("5,000,000", 5e6), ("1,419.5", 1419.5)],
)
def test_typed_numbers(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize("text", ["1,419", "nan", "inf", "1e999", "1_000", "1 2", "1.2.3", "", "٣"])
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(InputError):
        typed_number(text)


def test_blanks():
    assert (exact(math.nan), number(math.nan), percent(math.nan)) == ("", "–", "–")


def test_an_estimate_has_the_digits_that_its_range_leaves_it():
    assert estimate_and_range(2914.2, 2201, 3969, "h") == ("2,900\u00a0h", "2,200 to 4,000")
    assert estimate_and_range(2914.2, 2851, 2979) == ("2,910", "2,850 to 2,980")
    assert estimate_and_range(2914.2, 2909.6, 2918.1) == ("2,914", "2,909 to 2,919")
    assert [estimate(v) for v in (1.84e19, math.inf, math.nan)] == ["over a trillion", "∞", "–"]
    said = [in_words(v).replace("\u00a0", " ") for v in (5849, 999_600, 5.3e11, 9.99e11)]
    assert said == ["5,800", "1 million", "530 billion", "over a trillion"]


@given(st.lists(st.floats(1e-3, 1e11), min_size=3, max_size=3).map(sorted))
def test_a_rounded_range_holds_the_true_one_and_its_estimate(values):
    low, value, high = values
    about, ends = estimate_and_range(value, low, high)
    least, shown, most = (
        typed_number(t.replace(",", "")) for t in ends.replace("to", about).split()
    )
    assert least <= shown <= most
    assert least <= low * (1 + 1e-11)
    assert most >= high * (1 - 1e-11)
