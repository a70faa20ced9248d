"""Print every public name under the promised packages, with the parameters that it takes."""

import inspect
import json
import pkgutil
from importlib import import_module

PACKAGES = ("solvers", "projects.services")


def parameters(thing):
    """Each parameter's name, kind and whether it has a default. None if it is not called."""
    if not inspect.isroutine(thing) and not inspect.isclass(thing):
        return None
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, p.default is not p.empty] for p in found if p.name != "self"]


def names_in(module):
    source = inspect.getsource(module) if module.__loader__.get_source(module.__name__) else ""
    for name, thing in vars(module).items():
        assigned = f"\n{name} =" in source or f"\n{name}:" in source
        defined = getattr(thing, "__module__", None) == module.__name__
        exported = name in vars(module).get("__all__", ())
        if name.startswith("_") or not (assigned or defined or exported):
            continue
        yield name, parameters(thing) if defined else None
        if defined and inspect.isclass(thing):
            for member in vars(thing):
                if not member.startswith("_") and hasattr(thing, member):
                    yield f"{name}.{member}", parameters(getattr(thing, member))


def main():
    import django

    django.setup()
    modules = list(PACKAGES)
    for package in PACKAGES:
        found = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
        modules += [module.name for module in found]
    print(json.dumps({name: dict(names_in(import_module(name))) for name in modules}))


if __name__ == "__main__":
    main()
