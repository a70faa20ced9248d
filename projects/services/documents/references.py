"""Keeps `structure` and `same_as` sound when subsystems are renamed or deleted."""

from collections.abc import Mapping
from typing import Any

from .block_tree import names_of, pruned, stated_tree, written
from .drafts import Document, items_of, pair_by_name, without

OWN_KEYS = ("name", "description")  # All that a twin does not take from its leader


def is_twin(subsystem: Any) -> bool:
    return isinstance(subsystem, dict) and isinstance(subsystem.get("same_as"), str)


def has_references(document: Document) -> bool:
    twins = map(is_twin, items_of(document, "subsystems"))
    return document.get("structure") is not None or any(twins)


def renames_between(old: Document, new: Document) -> dict[str, str]:
    """For documents of which nothing else is known: judged by names and neighbours."""
    before, after = items_of(old, "subsystems"), items_of(new, "subsystems")
    pairs = pair_by_name(before, after).items()
    names = ((before[was].get("name"), after[now].get("name")) for now, was in pairs)
    return {was: now for was, now in names if was and now and was != now}


def kept_sound(old: Document, new: Document, renamed: Mapping[Any, Any] | None = None) -> Document:
    """`new`, whose structure and twins still use the names of `old`, with those brought up to date.

    A subsystem of `old` that is neither in `new` nor in `renamed` has been deleted.
    """
    if not has_references(new):
        return new
    names = {was: now for was, now in (renamed or {}).items() if isinstance(now, str)}
    staying = set(names_of(new)) - set(names.values())
    deleted = {
        item["name"]: item
        for item in items_of(old, "subsystems")
        if "name" in item and item["name"] not in names and item["name"] not in staying
    }
    if not deleted and all(was == now for was, now in names.items()):
        return new
    document = new | {"subsystems": _twins(items_of(new, "subsystems"), names, deleted)}
    if (tree := stated_tree(new)) is None:
        return document
    before = written(tree)
    tree = pruned(tree, lambda node: node.kind == "subsystem" and node.name in deleted)
    if tree is None or (tree.kind == "subsystem" and written(tree) != before):
        return without(document, "structure")
    for _, node in tree.walk():
        if node.kind == "subsystem":
            node.name = names.get(node.name, node.name)
    return document if written(tree) == before else document | {"structure": written(tree)}


def _twins(items: list[Document], names: dict[str, str], deleted: dict[str, Document]) -> list[Any]:
    """The first twin of a deleted subsystem takes over its parts, and leads the others."""
    heirs: dict[str, Any] = {}
    kept = []
    for item in items:
        if is_twin(item):
            leader = _past(item["same_as"], deleted)
            if leader in deleted and leader not in heirs:
                heirs[leader], item = item.get("name"), built_like(item, deleted[leader])
            else:
                item = item | {"same_as": heirs.get(leader) or names.get(leader, leader)}
        kept.append(item)
    return kept


def _past(name: str, among: Mapping[str, Document]) -> str:
    """Follows `same_as` for as long as it leads to twins among these."""
    seen = set()
    while is_twin(among.get(name)) and name not in seen:
        seen.add(name)
        name = among[name]["same_as"]
    return name


def leader_of(document: Document, name: str) -> Document:
    """The subsystem that holds the parts and settings of this one, which may be itself."""
    named = {item.get("name", ""): item for item in items_of(document, "subsystems")}
    return named.get(_past(name, named), {})


def built_like(twin: Document, leader: Document) -> Document:
    """The twin as a subsystem of its own. What has been typed for it since stands."""
    own = {key: value for key, value in twin.items() if value and key != "same_as"}
    return own | without(leader, *OWN_KEYS, *own)
