import weakref

from core.recent import Attached, remembered


def test_the_result_least_recently_asked_for_is_forgotten():
    computed = []
    double = remembered(2)(lambda x: computed.append(x) or 2 * x)
    assert [double(x) for x in (1, 2, 1, 3, 1, 2)] == [2, 4, 2, 6, 2, 4]
    assert computed == [1, 2, 3, 2]


def test_an_attached_result_goes_with_its_owner():
    class Thing:
        pass

    attached, owner = Attached(), Thing()
    result = weakref.ref(attached.get(owner, Thing))
    assert attached.get(owner, Thing) is result()
    del owner
    assert result() is None
