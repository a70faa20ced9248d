"""Reading problem documents that may be unfinished."""

from collections.abc import Iterator
from typing import Any

from solvers.documents.components import components_in
from solvers.documents.problem import DEFAULT_SCHEME

Document = dict[str, Any]

# What a key means when it is left out.
KEY_DEFAULTS: Document = {
    "format": 1,
    "description": "",
    "goal": {"maximize": "reliability"},
    "limits": {},
    "resource_units": {},
    "required": 1,
    "repeat": 1,
    "mixing": False,
    "optional": False,
    "common_cause": 0,
    "unit_factors": {},
    "schemes": [{"type": DEFAULT_SCHEME}],
    "switch_reliability": 1,
    "switch_mode": "per_switchover",
    "uses": {},
    "growth": "linear",
}
# A form can tell these from a key that was left out, since their inputs can be blank.
_NUMBER_INPUTS = ("required", "repeat", "common_cause", "switch_reliability")
UNSPOKEN = {key: value for key, value in KEY_DEFAULTS.items() if key not in _NUMBER_INPUTS}


def without(document: Document, *keys: str) -> Document:
    return {key: value for key, value in document.items() if key not in keys}


def items_of(document: Document, key: str) -> list[Document]:
    return document.get(key) or []


def resources_of(document: Document) -> list[str]:
    """Every resource that the document names, in the order first met."""
    names: dict[str, Any] = {}
    if minimized := (document.get("goal") or {}).get("minimize"):
        names[minimized] = None
    names.update(document.get("limits") or {})
    for subsystem in items_of(document, "subsystems"):
        for user in users_in(subsystem):
            names.update(user.get("uses") or {})
            names.update(user.get("spare_uses") or {})
        names.update(subsystem.get("unit_factors") or {})
    return list(names | dict.fromkeys(document.get("resource_units") or {}))


def users_in(subsystem: Document) -> Iterator[Document]:
    """All that may use a resource: parts, their components, and schemes."""
    for part in items_of(subsystem, "parts"):
        yield part
        yield from (component for _, component in components_in(part))
    yield from items_of(subsystem, "schemes")


def pair_by_name(old: list[Document], new: list[Document]) -> dict[int, int]:
    """For each item of `new` that continues one of `old`, the index of that one.

    Names decide. Of the rest, an item that follows the same neighbour as before was renamed.
    """
    unclaimed = {item.get("name"): index for index, item in enumerate(old)}
    pairs = {
        index: unclaimed.pop(item.get("name"))
        for index, item in enumerate(new)
        if item.get("name") in unclaimed
    }
    left = set(range(len(old))) - set(pairs.values())
    for index in range(len(new)):
        if index not in pairs and (index == 0 or index - 1 in pairs):
            candidate = pairs.get(index - 1, -1) + 1
            if candidate in left:
                left.remove(candidate)
                pairs[index] = candidate
    return pairs


def name_of(item: Document) -> str:
    return item.get("name") or "Unnamed"


def spelled_like(old: Document, new: Document) -> Document:
    """`new`, with defaults written out or left out as in `old`.

    Then a value that is changed and changed back gives the same document, and the same digest.
    """
    spelled = {key: value for key, value in old.items() if value is None or _is_default(key, value)}
    for key, value in new.items():
        if key == "upgrade" and old.get(key):
            value = spelled_like(old[key], value)
        elif key == "schemes":
            earlier = {scheme.get("type"): scheme for scheme in items_of(old, key)}
            value = [spelled_like(earlier.get(scheme["type"], {}), scheme) for scheme in value]
        if key in old or not _is_default(key, value):
            spelled[key] = value
    return {key: spelled[key] for key in old | spelled if key in spelled}


def _is_default(key: str, value: Any) -> bool:
    return key in UNSPOKEN and value == UNSPOKEN[key]
