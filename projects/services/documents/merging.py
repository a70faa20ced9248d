"""Two people's edits of one document, joined."""

from typing import Any

from solvers.documents.parts import FAILURE_KEYS, MEASURE_FAILURE_KEYS

from .drafts import Document, items_of, pair_by_name, without
from .references import has_references, kept_sound, renames_between

_NAMED_LISTS = ("subsystems", "parts")
_WAYS = (*FAILURE_KEYS, *MEASURE_FAILURE_KEYS)


def merged(base: Document, mine: Document, theirs: Document) -> Document:
    """Both sets of changes from `base`. Where both changed a value, mine stands."""
    joined, sides = _joined(base, mine, theirs), (base, mine, theirs)
    if not any(map(has_references, sides)):
        return joined
    # Renaming rewrites a structure without changing it, so all three first take the final names.
    renames = [renames_between(side, joined) for side in sides]
    structures = [
        kept_sound(side, joined | {"structure": side.get("structure")}, renamed).get("structure")
        for side, renamed in zip(sides, renames, strict=True)
    ]
    structure = structures[2 if structures[1] == structures[0] else 1]
    earlier = {"subsystems": [item for side in sides for item in items_of(side, "subsystems")]}
    joined = kept_sound(earlier, without(joined, "structure"), renames[0] | renames[2] | renames[1])
    return joined if structure is None else joined | {"structure": structure}


def _joined(base: Document, mine: Document, theirs: Document) -> Document:
    joined: Document = {}
    for key in theirs | mine:
        value = _value(key, base.get(key), mine.get(key), theirs.get(key))
        if value is not None:
            joined[key] = value
    if "parts" not in joined and sum(key in joined for key in _WAYS) > 1:
        return without(joined, *(key for key in _WAYS if key not in mine))
    return joined


def _value(key: str, base: Any, mine: Any, theirs: Any) -> Any:
    if mine == base:
        return theirs
    if theirs == base:
        return mine
    if isinstance(mine, dict) and isinstance(theirs, dict):
        return _joined(base if isinstance(base, dict) else {}, mine, theirs)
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
            joined.append(_joined({}, added.pop(item.get("name"), {}), item))
        elif (own := continued.pop(their_origins[at], None)) is not None:
            joined.append(_joined(base[their_origins[at]], own, item))
    revived = [item for origin, item in continued.items() if item != base[origin]]
    return [*joined, *revived, *added.values()]
