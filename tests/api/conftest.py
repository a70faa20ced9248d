import pytest

from tests.support.api import client_for


@pytest.fixture
def api(owner):
    return client_for(owner)
