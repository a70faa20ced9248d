"""Redundancy schemes. Each module here registers its own, and everything else reads `KINDS`."""

import pkgutil
from importlib import import_module

from solvers.schemes.kind import KINDS, SchemeKind

__all__ = ["KINDS", "SchemeKind"]

for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
