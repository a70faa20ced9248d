"""From the blocks of a document to modules. Only what shares hardware needs a decision diagram."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import TypeVar

from solvers.base.size_limits import MAX_DIAGRAM_NODES, MAX_DIAGRAM_STEPS
from solvers.documents.blocks import Block, Group, Link, Network, names_in
from solvers.structures.decision_diagram import FAILS, WORKS, Builder, TooLarge
from solvers.structures.factoring import factored
from solvers.structures.modules import PERFECT, Node, flat_size, grouped

Item = TypeVar("Item")


def compile_blocks(block: Block, index: Mapping[str, int]) -> Node:
    """The leaves are the subsystems' positions. Raises `TooLarge`."""
    root = _Compiler(block, index).module(block)
    if flat_size(root) > MAX_DIAGRAM_NODES:
        raise TooLarge
    return root


def linked_groups(
    items: Sequence[Item], keys_of: Callable[[Item], Iterable[Hashable]]
) -> list[list[Item]]:
    """The items, with those together that share a key, or share one with a common third."""
    leader = list(range(len(items)))

    def find(at: int) -> int:
        while leader[at] != at:
            leader[at] = at = leader[leader[at]]
        return at

    first: dict[Hashable, int] = {}
    for at, item in enumerate(items):
        for key in keys_of(item):
            leader[find(at)] = find(first.setdefault(key, at))
    groups = defaultdict(list)
    for at, item in enumerate(items):
        groups[find(at)].append(item)
    return list(groups.values())


def flow_order(network: Network) -> tuple[list[Link], set[str]]:
    """The links as a flow from the source meets them, and the nodes that it reaches."""
    leaving = defaultdict(list)
    for at, link in enumerate(network.links):
        for start, end in link.directions:
            leaving[start].append((at, end))
    met: dict[int, None] = {}
    reached, waiting = {network.source}, deque([network.source])
    while waiting:
        for at, end in leaving[waiting.popleft()]:
            met[at] = None
            if end not in reached:
                reached.add(end)
                waiting.append(end)
    return [network.links[at] for at in met], reached


class _Compiler:
    def __init__(self, root: Block, index: Mapping[str, int]) -> None:
        self._index, self._mentions = index, Counter(names_in(root))
        self._steps_left: float = MAX_DIAGRAM_STEPS

    def module(self, block: Block) -> Node:
        """Of a block whose subsystems appear nowhere else."""
        if isinstance(block, str):
            return self._index[block]
        if not (joint := block.joint):
            return self._by_diagram(block)
        return grouped(
            joint,
            (
                self.module(one[0])
                if len(one) == 1
                else self._by_diagram(Group().model_copy(update={joint: one}))
                for one in linked_groups(list(_members(block)), names_in)
            ),
        )

    def _by_diagram(self, root: Group) -> Node:
        builder, inputs = Builder(self._steps_left), list[Node]()
        place: dict[Node, int] = {}

        def build(block: Block) -> int:
            if not isinstance(block, str) and not self._stands_alone(block):
                return _joined(builder, block, build)
            self._steps_left = builder.steps_left
            node = self.module(block)
            builder.steps_left = self._steps_left
            if node is PERFECT:
                return WORKS
            if place.setdefault(node, len(inputs)) == len(inputs):
                inputs.append(node)
            return builder.node(place[node], FAILS, WORKS)

        top = _joined(builder, root, build)
        self._steps_left = builder.steps_left
        return factored(builder, top, inputs)

    def _stands_alone(self, block: Group) -> bool:
        return all(self._mentions[name] == n for name, n in Counter(names_in(block)).items())


def _members(group: Group) -> Iterator[Block]:
    for block in group.blocks:
        if not isinstance(block, str) and block.joint == group.joint:
            yield from _members(block)
        else:
            yield block


def _joined(builder: Builder, group: Group, build: Callable[[Block], int]) -> int:
    if group.network:
        return _connected(builder, group.network, build)
    nodes = list(map(build, group.blocks))
    if group.joint:
        return reduce(builder.both if group.joint == "series" else builder.either, nodes)
    # at_least[j]: at least j of the blocks so far work.
    needed = group.at_least or 0
    at_least = [WORKS] + [FAILS] * needed
    for done, node in enumerate(nodes, 1):
        for j in range(min(done, needed), max(needed - len(nodes) + done, 1) - 1, -1):
            at_least[j] = builder.either(at_least[j], builder.both(node, at_least[j - 1]))
    return at_least[-1]


def _connected(builder: Builder, network: Network, build: Callable[[Block], int]) -> int:
    """Grows "this node is reached" along the links until nothing changes."""
    leaving = defaultdict(list)
    for link in flow_order(network)[0]:
        through = WORKS if link.through is None else build(link.through)
        for start, end in link.directions:
            leaving[start].append((through, end))
    reached = defaultdict(lambda: FAILS, {network.source: WORKS})
    # Nodes near the source settle first, or every change there would ripple all the way down.
    rank = {node: at for at, node in enumerate(dict.fromkeys([network.source, *leaving]))}
    waiting = {network.source}
    while waiting:
        waiting.remove(start := min(waiting, key=lambda node: rank.get(node, 0)))
        if network.targets == [start]:
            continue
        for through, end in leaving[start]:
            more = builder.either(reached[end], builder.both(reached[start], through))
            if more != reached[end]:
                reached[end] = more
                waiting.add(end)
    return reduce(builder.both, (reached[target] for target in network.targets))
