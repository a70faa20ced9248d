"""Reading a raw document for the rules. A value of the wrong type is passed over."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from solvers.base.errors import Path

Node = dict[str, Any]


class Breach(NamedTuple):
    path: Path
    message: str
    missing: bool = False


def entries(node: object, key: str) -> list[Any]:
    value = node.get(key) if isinstance(node, dict) else None
    return value if isinstance(value, list) else []


def objects(node: Node, key: str) -> list[tuple[int, Node]]:
    if not isinstance(listed := node.get(key), list):
        return []
    return [(i, entry) for i, entry in enumerate(listed) if isinstance(entry, dict)]


def members(node: Node, key: str) -> Node:
    value = node.get(key)
    return value if isinstance(value, dict) else {}


def number(node: Node, key: str) -> float | None:
    value = node.get(key)
    sound = isinstance(value, int | float) and not isinstance(value, bool) and 0 < value <= 1e18
    return value if sound else None


def given(node: Node, *keys: str) -> list[str]:
    if node.keys().isdisjoint(keys):
        return []
    return [key for key in keys if node.get(key) is not None]


def under(prefix: Path, breaches: Iterator[Breach]) -> Iterator[Breach]:
    for breach in breaches:
        yield breach._replace(path=(*prefix, *breach.path))
