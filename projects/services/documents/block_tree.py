"""A document's `structure` as a tree that can be walked, changed and written back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import TypeAdapter, ValidationError

from solvers.documents.blocks import Block

from .drafts import Document, items_of

Kind = Literal["subsystem", "series", "parallel", "paths", "at_least", "network", "link"]
_BLOCK: TypeAdapter[Block] = TypeAdapter(Block)


@dataclass(eq=False)
class Node:
    """A network's members are links. A link's one member, if any, is what it runs through."""

    kind: Kind
    name: str = ""
    members: list["Node"] = field(default_factory=list)
    needed: int = 0  # The k of k out of n
    source: str = ""  # Of a network or a link, as are the targets
    targets: list[str] = field(default_factory=list)
    one_way: bool = False

    @property
    def is_group(self) -> bool:
        return self.kind not in ("subsystem", "link")

    @property
    def is_plain_series(self) -> bool:
        return self.kind == "series" and not self.name

    def walk(self, key: str = "b") -> Iterator[tuple[str, "Node"]]:
        """Itself and all within it, each with a key that says where it is."""
        yield key, self
        for at, member in enumerate(self.members):
            yield from member.walk(f"{key}-{at}")

    def subsystems(self) -> list[str]:
        """Each as often as it is named."""
        if self.kind == "subsystem":
            return [self.name]
        return [name for member in self.members for name in member.subsystems()]

    def junctions(self) -> list[str]:
        """The nodes of a network."""
        ends = (end for link in self.members for end in (link.source, *link.targets))
        return list(dict.fromkeys([self.source, *ends, *self.targets]))


def link(source: str, target: str, through: Node | None, one_way: bool = False) -> Node:
    members = [through] if through else []
    return Node("link", members=members, source=source, targets=[target], one_way=one_way)


def in_series(members: list[Node]) -> Node:
    return members[0] if len(members) == 1 else Node("series", members=members)


def stated_tree(document: Document) -> Node | None:
    """None if there is no structure, or one so unfinished that it cannot be read."""
    try:
        return _read(_BLOCK.validate_python(document.get("structure")))
    except ValidationError:
        return None


def top_blocks(tree: Node | None) -> list[Node]:
    return [] if tree is None else tree.members if tree.is_plain_series else [tree]


def whole_tree(document: Document) -> Node:
    """The whole system as a series: its structure, then the subsystems that it does not name."""
    root = Node("series", members=top_blocks(stated_tree(document)))
    named = set(root.subsystems())
    root.members += [Node("subsystem", name) for name in names_of(document) if name not in named]
    return root


def names_of(document: Document) -> list[str]:
    items = (item for item in items_of(document, "subsystems") if isinstance(item, dict))
    return [item["name"] for item in items if isinstance(item.get("name"), str)]


def _read(block: Block) -> Node:
    if isinstance(block, str):
        return Node("subsystem", block)
    name = block.name or ""
    if net := block.network:
        links = [
            link(one.source, one.to, _read(one.through) if one.through else None, one.one_way)
            for one in net.links
        ]
        return Node("network", name, links, source=net.source, targets=list(net.targets))
    if block.paths:
        return Node("paths", name, [in_series([*map(_read, path)]) for path in block.paths])
    kind: Kind = "at_least" if block.at_least else "parallel" if block.parallel else "series"
    return Node(kind, name, [*map(_read, block.blocks)], block.at_least or 0)


def written(node: Node) -> Any:
    """As a document has it."""
    if node.kind == "subsystem":
        return node.name
    name = {"name": node.name} if node.name else {}
    if node.kind == "paths":
        return name | {"paths": [[*map(written, top_blocks(path))] for path in node.members]}
    members = [written(member) for member in node.members]
    target = node.targets[0] if len(node.targets) == 1 else node.targets
    match node.kind:
        case "link":
            through = {"through": members[0]} if members else {}
            one_way = {"one_way": True} if node.one_way else {}
            return {"from": node.source, "to": target} | through | one_way
        case "network":
            return name | {"network": {"from": node.source, "to": target, "links": members}}
        case "at_least":
            return name | {"at_least": node.needed, "of": members}
    return name | {node.kind: members}


def pruned(node: Node, gone: Callable[[Node], bool]) -> Node | None:
    """Changes the tree to do without some blocks, and without the groups that this empties."""
    if gone(node):
        return None
    if node.kind == "subsystem":
        return node
    if node.kind == "network":
        return _pruned_network(node, gone)
    before = len(node.members)
    node.members = [kept for member in node.members if (kept := pruned(member, gone))]
    node.needed = min(node.needed, len(node.members))
    if len(node.members) == 1 < before:
        return Node("series", node.name, node.members) if node.name else node.members[0]
    return node if node.members else None


def _pruned_network(network: Node, gone: Callable[[Node], bool]) -> Node | None:
    """A link that loses its block goes, unless it was in series: then its ends are joined."""
    network.members = [one for one in network.members if not gone(one)]
    emptied = []
    for one in network.members:
        if one.members:
            one.members = list(filter(None, [pruned(one.members[0], gone)]))
            emptied += [one] * (not one.members)
    if not network.subsystems():
        return None
    for one in emptied:
        others = [other for other in network.members if other is not one]
        ends = [end for other in others for end in (other.source, *other.targets)]
        inner = {one.source, *one.targets} - {network.source, *network.targets}
        if all(ends.count(end) != 1 for end in inner) and _connects(network, others):
            network.members = others
    return network


def _connects(network: Node, links: list[Node]) -> bool:
    onward: dict[str, list[str]] = {}
    for one in links:
        onward.setdefault(one.source, []).extend(one.targets)
        if not one.one_way:
            onward.setdefault(one.targets[0], []).append(one.source)
    reached, edge = {network.source}, {network.source}
    while edge:
        edge = {end for start in edge for end in onward.get(start, ())} - reached
        reached |= edge
    return reached.issuperset(network.targets)
