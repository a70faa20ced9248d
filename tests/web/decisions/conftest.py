import pytest

from projects.services.runs import actions
from tests.support.cast import signed_in


@pytest.fixture
def client(cast):
    return signed_in(cast.editor)


@pytest.fixture
def run(cast):
    """Two pumps and two valves: it fails with 0.0496, at cost 30."""
    return actions.start_run(cast.system, cast.editor)
