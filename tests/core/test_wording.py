from core.wording import listed, quoted_list


def test_lists():
    assert [listed("abc"[:n]) for n in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert listed("abc", 2, total=1002) == "a, b and 1,000 more"
    assert quoted_list("ab", last="or") == "“a” or “b”"
