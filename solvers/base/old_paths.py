"""An import hook that serves released module paths and names from where they are now.

In a table, `"old.module": "new.module"` moves a module, and a tuple lists the modules that it was
split into. `"old.module:Old": "new.module:New"` moves or renames one name. No new code needs an
alias, and type checkers see only the new names.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import ModuleType
from typing import Any

Table = dict[str, str | tuple[str, ...]]

_homes: dict[str, list[str]] = {}
_names: dict[str, dict[str, tuple[str, str]]] = {}
_released: set[str] = set()
_before_patch: dict[tuple[ModuleType, str], Any] = {}


def keep_working(package: str, table: Table) -> None:
    """Call this first thing in the import of `package`. The table's paths are relative to it."""
    for old, new in table.items():
        module, _, name = f"{package}.{old}".partition(":")
        homes = [f"{package}.{home}" for home in ([new] if isinstance(new, str) else new)]
        if name:
            _names.setdefault(module, {})[name] = homes[0].partition(":")[::2]
        else:
            _homes[module] = homes
        _released.update((module, module.rpartition(".")[0]))
    sys.modules[package].__class__ = _Remaining
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)


def _home_of(module: str, name: str) -> tuple[ModuleType, str] | None:
    if name in _names.get(module, ()):
        home, name = _names[module][name]
        return import_module(home), name
    homes = map(import_module, _homes.get(module, ()))
    return next(((home, name) for home in homes if name in vars(home)), None)


def _moved_names(module: str) -> list[str]:
    homes = map(import_module, _homes.get(module, ()))
    return [*_names.get(module, ()), *(name for home in homes for name in vars(home))]


class _Remaining(ModuleType):
    """A module that still has a file, and has lost names or submodules."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__" and self.__name__ in _homes.keys() | _names.keys():
            return [public for public in dir(self) if not public.startswith("_")]
        if not name.startswith("__"):
            # Submodules come first: looking in a home could start an import in a circle.
            if "__path__" in vars(self) and find_spec(submodule := f"{self.__name__}.{name}"):
                return import_module(submodule)
            if found := _home_of(self.__name__, name):
                return getattr(*found)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *_moved_names(self.__name__)})


class _Gone(_Remaining):
    """A module with no file. Setting a name sets it at its home, so that patches still work."""

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("__") and (found := _home_of(self.__name__, name)):
            _before_patch.setdefault(found, getattr(*found))
            setattr(*found, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        """`mock` and pytest undo a patch this way, when the name was not the module's own."""
        if (found := _home_of(self.__name__, name)) and found in _before_patch:
            setattr(*found, _before_patch.pop(found))
        else:
            super().__delattr__(name)


class _Finder(MetaPathFinder, Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname not in _released:
            return None
        spec: Any = PathFinder.find_spec(fullname, path)
        if spec is None or spec.loader is None:
            return ModuleSpec(fullname, self)
        spec.loader.create_module = lambda spec: _Remaining(spec.name)
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Gone(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


_FINDER = _Finder()
