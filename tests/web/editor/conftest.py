import pytest

from tests.support.editor import Editor


@pytest.fixture
def editor(cast):
    return Editor(cast.editor, cast.system)
