"""Importing an engine command quickly. Imports are most of the time that a small problem takes."""

from __future__ import annotations

import os
import sys
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec
from types import ModuleType

from config.heap import lasting

# The engine has no use for a pool of BLAS threads, or for a search of all packages for plugins.
_VARIABLES = {"OPENBLAS_NUM_THREADS": "1", "PYDANTIC_DISABLE_PLUGINS": "__all__"}
# Importing scipy.special touches every name in NumPy, and these two are slow to load.
_UNUSED_IN_NUMPY = ("f2py", "testing")


def import_command(name: str) -> ModuleType:
    for variable, value in _VARIABLES.items():
        os.environ.setdefault(variable, value)
    with lasting():
        for unused in _UNUSED_IN_NUMPY:
            _load_on_first_use(import_module("numpy"), unused)
        return import_module(f"config.terminal.{name}")


def _load_on_first_use(package: ModuleType, name: str) -> None:
    path = f"{package.__name__}.{name}"
    if path in sys.modules or not (spec := find_spec(path)) or not spec.loader:
        return
    spec.loader = LazyLoader(spec.loader)
    sys.modules[path] = module = module_from_spec(spec)
    spec.loader.exec_module(module)
    setattr(package, name, module)
