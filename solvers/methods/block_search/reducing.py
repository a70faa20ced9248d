"""Turns as much of the structure as is cheap into lists, and leaves the rest open."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from solvers.base.arrays import Floats
from solvers.base.clock import Clock
from solvers.methods.block_search.choices import Choices, combined, undominated
from solvers.methods.block_search.variables import Variables
from solvers.structures.compiling import linked_groups
from solvers.structures.modules import (
    Module,
    Node,
    grouped,
    joined_loss,
    leaves_of,
    loss_of_node,
    members,
)

# Two lists are merged up to this many pairs. A whole module is listed up to that many designs.
MOST_PAIRS = 400_000
MOST_LISTED = 40_000


class NothingFits(Exception):
    """Some module has no way to be built within the limits."""


class Reduction:
    """A leaf is a position in `lists`. Twins are leaves that have the very same list."""

    def __init__(self, variables: Variables, clock: Clock, *, keep_near_ties: bool = False) -> None:
        self._variables, self._clock, self._keep_near_ties = variables, clock, keep_near_ties
        self.lists: list[Choices] = []
        diagram = variables.diagram
        self._mentions: Counter[Choices] = Counter()
        self._own: dict[int, Choices] = {}
        root = [self._with_variables(child) for child in diagram.root.children]
        idle = [v for v in range(len(variables)) if v not in self._own]
        root += [self._leaf(self._thinned(variables.choices(v, matters=False))) for v in idle]
        parts = [self._reduced(member) for child in root for member in members("series", child)]
        # The parts of the series at the top, each independent of the others.
        self.parts = [
            self._listed(grouped("series", linked))
            for linked in linked_groups(parts, self.lists_of)
        ]

    def lists_of(self, node: Node) -> list[Choices]:
        return [self.lists[leaf] for leaf in leaves_of(node)]

    def whole(self) -> Node:
        return self._merged("series", self.parts)

    def _leaf(self, choices: Choices) -> int:
        if not len(choices):
            raise NothingFits
        self.lists.append(choices)
        self._mentions[choices] += 1
        return len(self.lists) - 1

    def _thinned(self, choices: Choices) -> Choices:
        # A cell of a range is optimistic, so it beats nothing.
        if self._variables.options.catalog.has_ranges:
            return choices
        return undominated(choices, keep_near_ties=self._keep_near_ties)

    def _with_variables(self, node: Node) -> Node:
        if not isinstance(node, int):
            return Module(node.joint, tuple(map(self._with_variables, node.children)))
        copies = self._variables.of_subsystem[self._variables.leader[node]]
        if not copies:
            raise NothingFits
        for variable in copies:
            if variable not in self._own:
                self._own[variable] = self._thinned(self._variables.choices(variable, matters=True))
        return grouped("series", [self._leaf(self._own[variable]) for variable in copies])

    def _may_combine(self, lists: Sequence[Choices], most: int) -> bool:
        if self._variables.options.catalog.has_ranges or self._clock.remaining <= 0:
            return False
        # Near ties multiply, and each is looked at on its own.
        return math.prod(map(len, lists)) <= (2000 if self._keep_near_ties else most)

    def _reduced(self, node: Node) -> Node:
        if isinstance(node, int):
            return node
        children = list(map(self._reduced, node.children))
        if isinstance(node.joint, str):
            return self._listed(self._merged(node.joint, children))
        return self._listed(Module(node.joint, tuple(children)))

    def _merged(self, joint: str, children: Sequence[Node]) -> Node:
        """The longest list takes in the shortest, one by one, for as long as that is cheap."""
        alone = {c for c in children if isinstance(c, int) and self._mentions[self.lists[c]] == 1}
        done = [child for child in children if child not in alone]
        waiting = deque(sorted(alone, key=lambda leaf: (len(self.lists[leaf]), leaf)))
        while waiting:
            merged = self.lists[leaf := waiting.pop()]
            while waiting and self._may_combine(
                pair := [merged, self.lists[waiting[0]]], MOST_PAIRS
            ):
                merged = self._all_of(pair, partial(joined_loss, joint))
                waiting.popleft()
            done.append(leaf if merged is self.lists[leaf] else self._leaf(merged))
        return grouped("series" if joint == "series" else "parallel", done)

    def _listed(self, node: Node) -> Node:
        """As one list, if it is small and holds all the twins of its members."""
        if isinstance(node, int):
            return node
        inside = Counter(self.lists_of(node))
        lists = sorted(inside, key=len, reverse=True)
        closed = all(self._mentions[one] == count for one, count in inside.items())
        if not closed or len(lists) > 30 or not self._may_combine(lists, MOST_LISTED):
            return node

        def loss_of(losses: Floats) -> Floats:
            rows = dict(zip(lists, losses, strict=True))
            return loss_of_node(node, {leaf: rows[self.lists[leaf]] for leaf in node.leaves})

        return self._leaf(self._all_of(lists, loss_of))

    def _all_of(self, lists: Sequence[Choices], loss_of: Callable[[Floats], Floats]) -> Choices:
        entries = np.indices(list(map(len, lists))).reshape(len(lists), -1)
        return self._thinned(combined(lists, entries, loss_of, self._variables.room))
