import pytest

from core.wording import first_sentence, listed, quoted_list


def test_lists():
    assert [listed("abc"[:n]) for n in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert listed("abc", 2, total=1002) == "a, b and 1,000 more"
    assert quoted_list("ab", last="or") == "“a” or “b”"


@pytest.mark.parametrize(
    ("first", "rest"),
    [
        ("Hold 4.5 spares (95 % sure).", " 2 units are idle."),
        ("Watch St. Mary and “No 3. Hold”.", " Then rest."),
        ("Suppose a shape of 2. Half fail by 90 h.", " So it goes."),
        ("Working…", ""),
    ],
)
def test_the_first_sentence(first, rest):
    assert first_sentence(first + rest) == first
