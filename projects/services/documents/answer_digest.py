"""A fingerprint of the inputs that can change a system's answer."""

import hashlib
import json
from typing import Any

from .block_tree import stated_tree, written
from .drafts import KEY_DEFAULTS, Document
from .measures import with_plain_goal

_LISTS_OF_ITEMS = ("subsystems", "parts", "schemes", "components")
# Results name subsystems and parts, so names count; their order does not.
_UNORDERED = ("subsystems", "parts")
_NOTES = ("description", "library")


def answer_digest(document: Document) -> str:
    """The same for documents that differ only in labels, descriptions, order or spelling."""
    inputs = _inputs(with_plain_goal(document))
    for label in ("name", "resource_units"):
        inputs.pop(label, None)
    if tree := stated_tree(document):
        for _, node in tree.walk():
            node.name = "" if node.is_group else node.name
        inputs["structure"] = written(tree)
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()


def _inputs(item: Document) -> Document:
    kept: Document = {}
    for key, value in item.items():
        if key in _LISTS_OF_ITEMS and value:
            value = [_inputs(member) for member in value]
            if key in _UNORDERED:
                value.sort(key=_name)
        elif key in ("upgrade", "goal") and value:
            value = _inputs(value)
        if value is not None and key not in _NOTES and value != KEY_DEFAULTS.get(key):
            kept[key] = value
    return kept


def _name(item: Any) -> str:
    return item.get("name") or ""
