import pytest

from tests.random_actions import RandomUser


@pytest.mark.parametrize("seed", [1, 2])
def test_random_actions_meet_no_fault(qapp, tmp_path, seed):
    user = RandomUser(seed, tmp_path)
    assert user.run(150) == []
    assert user.done["compared with a new tab"] > 5
