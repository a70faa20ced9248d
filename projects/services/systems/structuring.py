"""Edits of a system's structure, made on the blocks that a user has picked."""

from collections import Counter
from collections.abc import Collection, Iterator
from copy import deepcopy
from functools import partial
from itertools import chain, count
from string import ascii_uppercase

from projects.models import Revision, System, User
from projects.services.common.errors import Refused
from projects.services.common.text import storable
from projects.services.documents.block_tree import (
    Kind,
    Node,
    in_series,
    link,
    names_of,
    pruned,
    top_blocks,
    whole_tree,
    written,
)
from projects.services.documents.block_words import heading
from projects.services.documents.drafts import Document, items_of, without
from projects.services.documents.measures import first_settings
from solvers.base.size_limits import MAX_NAME_LENGTH
from solvers.documents.goals import measure_key
from solvers.vocabulary import join_words

from .saving import save_system

START, END = "Start", "End"  # The outer nodes of a network that is made here


class Plan:
    """A document's tree under change. Each edit says what it did, or raises Refused."""

    def __init__(self, document: Document, picked: Collection[str] = ()) -> None:
        self.base, self.root = document, whole_tree(document)
        self.added: list[Document] = []
        self._names = set(names_of(document))
        nodes = dict(self.root.walk())
        self._parents = {member: node for node in nodes.values() for member in node.members}
        ticked = {nodes[key] for key in picked if key in nodes} - {self.root}
        # A block within a picked group goes where that group goes.
        self.picked = [n for n in nodes.values() if n in ticked and not ticked & self._above(n)]

    def _above(self, node: Node) -> set[Node]:
        parent = self._parents.get(node)
        return {parent} | self._above(parent) if parent else set()

    @property
    def document(self) -> Document:
        document = without(self.base, "structure")
        if self.added:
            document["subsystems"] = items_of(document, "subsystems") + self.added
        if all(member.kind == "subsystem" for member in self.root.members):
            return document
        return document | {"structure": written(in_series(self.root.members))}

    def save(self, system: System, actor: User, base: int, note: str) -> Revision:
        """Raises StaleEdit or ProblemError."""
        note = storable(note)[:500]
        return save_system(system, actor, self.document, base=base, unfinished=True, note=note)

    def group(self, kind: Kind, needed: int = 0) -> str:
        """Of several blocks; or one group is joined in another way."""
        parent, blocks = self._neighbours()
        if len(blocks) > 1 and blocks == parent.members and parent is not self.root:
            blocks = [parent]
        if len(blocks) > 1:
            group = self._replace(parent, blocks, Node(kind, members=blocks))
        elif (group := blocks[0]).kind in ("subsystem", "network"):
            raise Refused("Tick two or more blocks, or one group to join its blocks another way.")
        group.kind, group.needed = kind, needed
        joint = f"in a vote, {needed:,} of {len(group.members):,}" if needed else f"in {kind}"
        return f"Put {_named(group.members)} {joint}"

    def ungroup(self) -> str:
        group = self._one_group()
        parent, note = self._parents[group], f"Ungrouped {_named([group])}"
        blocks = group.members
        if group.kind == "network":
            blocks = [block for one in blocks for block in one.members]
        if parent.kind == "link" and group.is_plain_series:
            raise Refused("A link runs through one block or group, so these stay together.")
        if parent.kind == "link" or (group.kind == "network" and parent.kind != "series"):
            blocks = [in_series(blocks)]
        at = parent.members.index(group)
        parent.members[at : at + 1] = blocks
        return note

    def name(self, name: str) -> str:
        """Several blocks become a group of that name, joined as they were."""
        parent, blocks = self._neighbours()
        if len(blocks) == 1 and blocks[0].is_group:
            blocks[0].name = name
            return f"Named a group “{name}”" if name else "Cleared the name of a group"
        if not name:
            raise Refused("Type a name for the group.", "name")
        if len(blocks) > 1 and parent.kind == "at_least":
            raise Refused("That would change the vote. Tick the whole group to name it.")
        kind: Kind = "parallel" if parent.kind in ("parallel", "paths") else "series"
        self._replace(parent, blocks, Node(kind, name, blocks))
        return f"Named a group “{name}”"

    def share(self, name: str, kind: Kind) -> str:
        """The same hardware, once more beside each picked block."""
        if not self.picked:
            raise Refused("Tick the blocks that the subsystem also serves.")
        for block in self.picked:
            again = Node("subsystem", name)
            if block.kind == "link":
                block.members = [Node(kind, members=[again, *block.members])]
            elif block.kind == kind:
                block.members.insert(0, again)
            elif (parent := self._parents[block]).kind == kind and parent is not self.root:
                parent.members.insert(parent.members.index(block), again)
            else:
                self._replace(parent, [block], Node(kind, members=[again, block]))
        return f"Used {name} again, as shared hardware"

    def mirror(self) -> str:
        """The copy is made of twins. Hardware that is shared with the rest stays shared."""
        parent, blocks = self._neighbours()
        if len(blocks) > 1 and parent.kind != "series":
            raise Refused("Tick one block or group, or several that are in series.")
        steps = [step for block in blocks for step in top_blocks(block)]
        path, note = in_series(steps), f"Mirrored {_named(blocks)}"
        outside = Counter(self.root.subsystems()) - Counter(path.subsystems())
        own = [name for name in dict.fromkeys(path.subsystems()) if name not in outside]
        if not own:
            raise Refused("All of this is shared hardware, so a copy would add nothing.")
        twins, copy = {name: self.add_twin(name) for name in own}, deepcopy(path)
        groups = {node.name for _, node in self.root.walk() if node.is_group}
        for _, node in copy.walk():
            if node.kind == "subsystem":
                node.name = twins.get(node.name, node.name)
            elif node.name:
                node.name = next(name for name in _lettered(node.name) if name not in groups)
        if parent.kind in ("parallel", "paths", "at_least"):
            parent.members.append(copy)
        else:
            self._replace(parent, blocks, Node("parallel", members=[path, copy]))
        return note

    def take_out(self) -> str:
        """A subsystem that is then nowhere returns to the system's series."""
        if not self.picked:
            raise Refused("Tick the blocks or links to take out.")
        note = f"Took out {_named(self.picked)}"
        self._drop(self.picked)
        placed = set(self.root.subsystems())
        loose = [name for name in names_of(self.base) if name not in placed]
        self.root.members += [Node("subsystem", name) for name in loose]
        return f"{note}. In series with the rest: {join_words(loose)}" if loose else note

    def make_network(self) -> str:
        """Each path becomes a lane, with a node between its blocks for links to start from."""
        group = self._one_group()
        if group.kind not in ("parallel", "paths", "series"):
            raise Refused("Tick a group that is in parallel or in series.")
        lanes = [group] if group.kind == "series" else group.members
        links: list[Node] = []
        for at, lane in enumerate(lanes):
            blocks = lane.members if lane is group else top_blocks(lane)
            letter = ascii_uppercase[at] if at < len(ascii_uppercase) else f"{at + 1}."
            ends = [START, *(f"{letter}{n}" for n in range(1, len(blocks))), END]
            # One way, so that no later tie lets the flow run backwards along a lane.
            links += map(partial(link, one_way=True), ends, ends[1:], blocks)
        note = f"Made a network of {_named([group])}"
        group.kind, group.members, group.source, group.targets = "network", links, START, [END]
        return note

    def add_link(self, source: str, target: str, through: str, one_way: bool) -> str:
        network = self._network()
        nodes = network.junctions()
        if source == target:
            raise Refused("A link joins two different nodes.", "target")
        if source not in nodes and target not in nodes:
            raise Refused(f"One end must be a node of the network: {join_words(nodes)}.", "source")
        network.members.append(link(source, target, self.lift(through), one_way))
        return f"Added a link from {source} to {target}" + f" through {through}" * bool(through)

    def back_to_series(self) -> str:
        self.root = whole_tree(without(self.base, "structure"))
        return "Put every subsystem in series"

    def lift(self, name: str) -> Node | None:
        """A block for a subsystem, which leaves the system's series if it stands there."""
        members = self.root.members
        members[:] = [m for m in members if (m.kind, m.name) != ("subsystem", name)]
        return Node("subsystem", name) if name else None

    def add_twin(self, leader: str) -> str:
        return self._add(_lettered(leader), same_as=leader)

    def add_subsystem(self, name: str) -> str:
        return self._add(chain([name], (f"{name} ({n})" for n in count(2))))

    def _add(self, names: Iterator[str], **keys: str) -> str:
        name = next(name for name in names if name not in self._names)
        self._names.add(name)
        item = {"name": name, **keys}
        self.added.append(item | first_settings(item, measure_key(self.base)))
        return name

    def _drop(self, nodes: list[Node]) -> None:
        gone = set(nodes)
        kept = (pruned(member, gone.__contains__) for member in self.root.members)
        self.root.members = list(filter(None, kept))

    def _neighbours(self) -> tuple[Node, list[Node]]:
        if not self.picked:
            raise Refused("Tick some blocks first.")
        if any(node.kind == "link" for node in self.picked):
            raise Refused("A link is no block. Tick what it runs through.")
        if len(parents := {self._parents[node] for node in self.picked}) > 1:
            raise Refused("Tick blocks that stand side by side, in the same group.")
        return parents.pop(), list(self.picked)

    def _one_group(self) -> Node:
        if len(self.picked) != 1 or not self.picked[0].is_group:
            raise Refused("Tick one group.")
        return self.picked[0]

    def _network(self) -> Node:
        near = {node for block in self.picked for node in (block, *self._above(block))}
        networks = [node for _, node in self.root.walk() if node.kind == "network"]
        if not networks:
            raise Refused("There is no network yet. Make one of a group, or start from a bridge.")
        if len(networks) == 1:
            return networks[0]
        if not (meant := [node for node in networks if node in near]):
            raise Refused("Tick the network that the link belongs to.")
        return meant[-1]

    @staticmethod
    def _replace(parent: Node, blocks: list[Node], by: Node) -> Node:
        at = parent.members.index(blocks[0])
        parent.members = [member for member in parent.members if member not in blocks]
        parent.members.insert(at, by)
        return by


def _named(blocks: list[Node]) -> str:
    def words(block: Node) -> str:
        if block.kind == "link":
            return f"the {heading(block)[0].lower()}{heading(block)[1:]}"
        return block.name or f"({join_words(list(dict.fromkeys(block.subsystems())), 3)})"

    return join_words([*map(words, blocks)], 5)


def _lettered(name: str) -> Iterator[str]:
    """`Pump A` and `Pump` both go on with `Pump B`."""
    stem, _, last = name.rpartition(" ")
    stem = stem if stem and len(last) == 1 and last in ascii_uppercase else name
    endings = chain(ascii_uppercase[1:], count(27))
    return (f"{stem[: MAX_NAME_LENGTH - 8]} {ending}" for ending in endings)
