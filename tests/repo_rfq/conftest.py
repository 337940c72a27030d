import pytest

from tests.repo_rfq.desk import GCM, ITALY, RepoDesk


@pytest.fixture
def gcm():
    return RepoDesk(GCM)


@pytest.fixture
def italy():
    return RepoDesk(ITALY)
