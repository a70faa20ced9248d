"""A structure in words, and what differs between two."""

from collections import Counter
from collections.abc import Iterator

from .block_tree import Node, names_of, stated_tree, top_blocks, written
from .drafts import Document
from .references import renames_between

LONGEST = 600
# What it is about, what it was and what it is. One of the last two may be empty.
Difference = tuple[str, str, str]


def heading(node: Node) -> str:
    """How a group or a link is joined, without its members."""
    count = len(node.members)
    match node.kind:
        case "subsystem":
            return node.name
        case "series":
            return "In series"
        case "at_least":
            return f"At least {node.needed:,} of {count:,}"
        case "network":
            return f"Network from {node.source} to {_listed(node.targets)}"
        case "link" if node.one_way:
            return f"One-way link from {node.source} to {node.targets[0]}"
        case "link":
            return f"Link between {node.source} and {node.targets[0]}"
    return "In parallel"


def in_words(node: Node) -> str:
    """`(Pump A and Valve A in series) and Bypass in parallel`."""
    if node.kind == "subsystem":
        return node.name
    joint = heading(node)[0].lower() + heading(node)[1:]
    if node.kind == "network":
        words = f"{joint}: {'; '.join(map(in_words, node.members))}"
    elif node.kind == "link":
        words = joint + "".join(f" through {_nested(member)}" for member in node.members)
    else:
        members = _listed([*map(_nested, node.members)])
        words = f"{joint}: {members}" if node.kind == "at_least" else f"{members} {joint}"
    return f"“{node.name}”: {words}" if node.name else words


def _nested(node: Node) -> str:
    return f"({in_words(node)})" if node.is_group else in_words(node)


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def structure_differences(old: Document, new: Document) -> Iterator[Difference]:
    """Only the groups and links that differ. A renamed subsystem is no change of structure."""
    if old.get("structure") == new.get("structure"):
        return
    before, after = (Node("series", members=top_blocks(stated_tree(d))) for d in (old, new))
    renamed = renames_between(old, new)
    for _, node in before.walk():
        if node.kind == "subsystem":
            node.name = renamed.get(node.name, node.name)
    # What only one side names was in series on the other, if it was there at all.
    named = dict.fromkeys(before.subsystems() + after.subsystems())
    for tree, names in (
        (before, [renamed.get(n, n) for n in names_of(old)]),
        (after, names_of(new)),
    ):
        loose = set(names) - set(tree.subsystems())
        tree.members += [Node("subsystem", name) for name in named if name in loose]
    for about, *sides in _differences(before, after, "Structure"):
        was, now = (text if len(text) <= LONGEST else text[:LONGEST] + "…" for text in sides)
        yield about, was, now


def _differences(old: Node, new: Node, about: str) -> Iterator[Difference]:
    if written(old) == written(new):
        return
    if old.kind != new.kind or old.kind == "subsystem" or _ends(old) != _ends(new):
        yield about, in_words(old), in_words(new)
        return
    if old.name != new.name:
        yield "Group name", old.name, new.name
    about = f"Group “{new.name}”" if new.name else about
    gone, come = _only_in(old, new), _only_in(new, old)
    if old.needed != new.needed:
        yield about, in_words(old), in_words(new)
    elif len(gone) == len(come) == 1:
        yield from _differences(gone[0], come[0], about)
    elif new.kind == "network":
        yield from ((about, in_words(one), "") for one in gone)
        yield from ((about, "", in_words(one)) for one in come)
    elif gone and come and new.kind == "series":
        yield about, _as_series(gone), _as_series(come)
    elif new.kind == "series" and (gone or come):
        words = f"{_listed([*map(_nested, gone or come)])} in series"
        yield about, words * bool(gone), words * bool(come)
    elif gone or come or (old.kind != "series" and old.name == new.name):
        yield about, in_words(old), in_words(new)


def _as_series(nodes: list[Node]) -> str:
    return in_words(nodes[0] if len(nodes) == 1 else Node("series", members=nodes))


def _ends(node: Node) -> tuple[str, list[str], bool]:
    return node.source, node.targets, node.one_way


def _only_in(group: Node, other: Node) -> list[Node]:
    left = Counter(repr(written(member)) for member in other.members)
    found = []
    for member in group.members:
        left[text := repr(written(member))] -= 1
        found += [member] * (left[text] < 0)
    return found
