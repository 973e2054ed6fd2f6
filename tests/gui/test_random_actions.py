import pytest

from tests.random_actions import RandomUser


@pytest.mark.parametrize("seed", [1, 2])
def test_random_actions_meet_no_fault(qapp, tmp_path, seed):
    user = RandomUser(seed, tmp_path)
    assert user.run(150) == []
    assert user.done["compared with a new tab"] > 5


def test_the_random_user_notices_a_stale_answer(qapp, tmp_path):
    user = RandomUser(1, tmp_path)
    tab = user.driver.example("barrels-2020")
    assert user.stale_answer() is None
    tab.refresh = lambda project: None
    user.driver.type("rated_life", "3000")
    assert "Stale on Likelihood" in user.stale_answer()
    user.driver.close()
