"""Two people's edits of one document, joined."""

from typing import Any

from solvers.documents.problem import FAILURE_KEYS

from .drafts import Document, pair_by_name, without

_NAMED_LISTS = ("subsystems", "parts")


def merged(base: Document, mine: Document, theirs: Document) -> Document:
    """Both sets of changes from `base`. Where both changed a value, mine stands."""
    joined: Document = {}
    for key in theirs | mine:
        value = _value(key, base.get(key), mine.get(key), theirs.get(key))
        if value is not None:
            joined[key] = value
    if "parts" not in joined and sum(key in joined for key in FAILURE_KEYS) > 1:
        return without(joined, *(key for key in FAILURE_KEYS if key not in mine))
    return joined


def _value(key: str, base: Any, mine: Any, theirs: Any) -> Any:
    if mine == base:
        return theirs
    if theirs == base:
        return mine
    if isinstance(mine, dict) and isinstance(theirs, dict):
        return merged(base if isinstance(base, dict) else {}, mine, theirs)
    if key in _NAMED_LISTS and isinstance(mine, list) and isinstance(theirs, list):
        return _items(base or [], mine, theirs)
    return mine


def _items(base: list[Document], mine: list[Document], theirs: list[Document]) -> list[Document]:
    """In their order. What I added comes last, and so does what I changed and they deleted."""
    my_origins, their_origins = pair_by_name(base, mine), pair_by_name(base, theirs)
    continued = {origin: mine[at] for at, origin in my_origins.items()}
    added = {item.get("name"): item for at, item in enumerate(mine) if at not in my_origins}
    joined = []
    for at, item in enumerate(theirs):
        if at not in their_origins:
            joined.append(merged({}, added.pop(item.get("name"), {}), item))
        elif (own := continued.pop(their_origins[at], None)) is not None:
            joined.append(merged(base[their_origins[at]], own, item))
    revived = [item for origin, item in continued.items() if item != base[origin]]
    return [*joined, *revived, *added.values()]
