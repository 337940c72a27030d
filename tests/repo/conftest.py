import pytest

from tests.repo.scenario import Repo


@pytest.fixture
def repo():
    return Repo()
