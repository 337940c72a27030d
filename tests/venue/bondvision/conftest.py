import pytest

from tests.venue.bondvision.dealing import Dealing


@pytest.fixture
def bv():
    return Dealing()
