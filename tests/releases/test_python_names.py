"""A program written against any release still finds every name, and may call it as it did."""

import gzip
import json
import pickle
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path
from unittest import mock

import pytest

from solvers.base import size_limits
from solvers.documents.problem import Problem
from tests.releases.python_names import parameters

RELEASED = [
    pytest.param(module, names, id=f"{path.parent.name}-{module}")
    for path in sorted(Path(__file__).parent.glob("*/python_names.json.gz"))
    for module, names in json.loads(gzip.decompress(path.read_bytes())).items()
]


def takes(now, then):
    """Positions are kept, no default is lost, and whatever is new is optional."""
    positional = [name for name, kind, _ in then if kind.startswith("POSITIONAL")]
    optional = {name for name, kind, default in now if default or kind.startswith("VAR")}
    needed_then = {name for name, _, default in then if not default}
    return (
        [name for name, _, _ in now[: len(positional)]] == positional
        and {name for name, _, _ in then} <= {name for name, _, _ in now}
        and all(name in optional or name in needed_then for name, _, _ in now)
    )


@pytest.mark.parametrize(("module", "names"), RELEASED)
def test_every_released_name_takes_its_released_parameters(module, names):
    for name, then in names.items():
        thing = reduce(getattr, name.split("."), import_module(module))
        assert then is None or takes(parameters(thing), then), name


def test_old_paths_work_in_every_form_of_import():
    program = (
        "import solvers; solvers.problem.Problem, solvers.methods.dp.States\n"
        "import solvers.reliability.renewal as old; old.ages\n"
        "from solvers.design import *; Allocation, exact_uses\n"
        "from solvers.options import *; list_options\n"
        "from solvers import sizes; sizes.MAX_UNITS"
    )
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)


def test_a_patch_at_an_old_path_reaches_the_code_and_is_undone():
    with mock.patch("solvers.sizes.MAX_UNITS", 7):
        assert size_limits.MAX_UNITS == 7
    assert size_limits.MAX_UNITS == 1000
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("solvers.sizes.MAX_UNITS", 8)
        assert size_limits.MAX_UNITS == 8
    assert size_limits.MAX_UNITS == 1000


def test_a_pickle_that_names_an_old_path_loads():
    assert pickle.loads(b"csolvers.problem\nProblem\n.") is Problem


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from solvers.design import Nothing  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import_module("solvers.nothing")
