from core.recent import remembered


def test_the_result_least_recently_asked_for_is_forgotten():
    computed = []
    double = remembered(2)(lambda x: computed.append(x) or 2 * x)
    assert [double(x) for x in (1, 2, 1, 3, 1, 2)] == [2, 4, 2, 6, 2, 4]
    assert computed == [1, 2, 3, 2]
