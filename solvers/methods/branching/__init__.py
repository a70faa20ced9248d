"""Branch and bound that prices each node again.

The DP keeps one set of prices, which rules out little when a few large choices decide the rest.
This search takes turns with it. Like the DP, it offers every design that ties with the best.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from solvers.base.arrays import Floats, Ints, run_starts
from solvers.base.tolerances import COUNT_NOISE, HUGE, TINY
from solvers.methods.branching.node import Node, Priced
from solvers.methods.greedy import offer_rounded
from solvers.methods.incumbent import Search
from solvers.methods.lagrange import Dual

# Overrunning a whole cap costs this many times the cutoff. Any price gives a true bound.
_OVERRUN_PRICE = 1e7
# The columns of all waiting nodes, past which the newest node is taken and none pile up.
_MOST_HELD = 4_000_000
# A pivot costs as much as this many columns do, however few it has.
_PIVOT_OVERHEAD = 2000
_FIRST_GROWTH = 2.0


class Branching:
    def __init__(self, search: Search, dual: Dual) -> None:
        self.search, self._dual = search, dual
        self.finished, self.nodes, self._work = False, 0, 0
        self.bound = dual.bound  # What this search alone has proved
        self._steps = self._run()

    def advance(self, work: float) -> bool:
        """Go on until this many columns have been priced in all. Whether the proof is complete."""
        with np.errstate(all="ignore"):
            while self._work < work and next(self._steps, False):
                self.search.clock.check()
        return self.finished

    def _prove(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.search.raise_bound(bound)

    def _cutoff(self) -> float:
        """What the best design and its ties come to, or else the end of this round."""
        value = min(self.search.value, self._scale)
        return (value + 2 * self.search.window(value)) / self._scale

    def _run(self) -> Iterator[bool]:
        """A poor design rules out nothing, so a round looks only a few times past the bound."""
        search, growth = self.search, _FIRST_GROWTH
        offer_rounded(search, self._dual)
        while True:
            worst = max(min(search.value, search.table.ceiling), TINY)
            self._scale = min(worst, growth * search.bound or worst)
            try:
                yield from self._round()
            except np.linalg.LinAlgError:
                return
            if self._scale >= min(search.value, search.table.ceiling):
                break
            self._prove(self._scale)
            growth **= 1.5
        search.raise_bound(math.inf)
        search.details.update(path="branching", nodes=self.nodes)
        self.finished = True

    def _round(self) -> Iterator[bool]:
        serial = itertools.count()
        waiting: list[tuple[float, int, Node]] = []
        diving = [(self._dual.bound / self._scale, self._root())]
        while diving or waiting:
            if not diving:
                bound, _, node = heapq.heappop(waiting)
                diving.append((bound, node))
                self._prove(min(bound, 1) * self._scale)
            bound, node = diving.pop()
            if bound > self._cutoff():
                continue
            children = self._expand(node, bound)
            self.nodes += 1
            self._work += max(node.pivots, 1) * (len(node.group) + _PIVOT_OVERHEAD)
            if len(children) > 1 and len(waiting) * len(node.group) < _MOST_HELD:
                bound, later = children.pop(0)
                heapq.heappush(waiting, (bound, -next(serial), later))
            diving += children
            yield True

    def _root(self) -> Node:
        dual, table = self._dual, self.search.table
        reach = self._cutoff() * self._scale - dual.bound + dual.error
        options = (dual.reduced_costs <= max(reach, 0)).nonzero()[0]
        rows, group = len(table.caps), table.group[options] + 1
        scales = np.append(self._scale, np.maximum(table.caps, TINY))
        own = np.minimum(table.columns[:, options] / scales[:, None], HUGE)
        slack = np.vstack([np.zeros(rows), np.eye(rows)])
        overrun = np.vstack([np.full(rows, _OVERRUN_PRICE), -np.eye(rows)])
        extra = np.hstack([np.zeros((rows + 1, 1)), slack, overrun])
        spare = np.zeros(extra.shape[1], dtype=np.int64)
        copies = np.append(0.0, table.copies)
        # With every price at 0, each group's least objective is a start that needs no repair.
        by_merit = np.lexsort((own[0], group))
        # A design that fits leaves at most a whole cap slack.
        high = np.concatenate([np.ones(len(spare)), copies[group]])
        return Node(
            columns=np.hstack([extra, own]),
            group=np.append(spare, group),
            origin=np.append(spare - 1, options),
            copies=copies,
            low=np.zeros(len(high)),
            high=high,
            at_high=np.zeros(len(high), dtype=bool),
            key=np.append(0, len(spare) + by_merit[run_starts(group)]),
            basis=np.arange(1, rows + 1),
        )

    def _expand(self, node: Node, bound: float) -> list[tuple[float, Node]]:
        """Its children, the more promising one last."""
        if (priced := node.price(self._cutoff())) is None:
            return []
        whole = np.rint(priced.counts)
        fraction = np.abs(priced.counts - whole) * (node.group > 0)
        if fraction.max() <= COUNT_NOISE:
            self._offer(node, whole)
        if (reach := self._cutoff() - priced.bound) < 0:
            return []
        node.tighten(priced, reach)
        open_ = (node.high > node.low) & (node.group > 0)
        open_[node.key] = False
        if not open_.any():
            counts = node.low.copy()
            counts[node.key] = 0
            counts[node.key] = node.copies - np.bincount(node.group, counts)
            self._offer(node, counts)
            return []
        bound = max(bound, priced.bound)
        children = _split(node, priced, fraction * open_, open_.nonzero()[0])
        return [(bound, child.without_dead_columns()) for child in children]

    def _offer(self, node: Node, counts: Floats) -> None:
        counts = np.where(node.group > 0, counts, 0)
        if counts.min() >= 0 and (np.bincount(node.group, counts) == node.copies).all():
            self.search.offer(node.origin.repeat(counts.astype(np.int64)))


def _split(node: Node, priced: Priced, fraction: Floats, open_: Ints) -> list[Node]:
    """On the swap that moves the most priced resource. A whole solution is split for its ties."""
    split = (fraction > COUNT_NOISE).nonzero()[0]
    split = split if len(split) else open_[:1]
    swaps = node.columns[:, split] - node.columns[:, node.key[node.group[split]]]
    # A row without a price gets one as soon as a swap that moves much of it is forced.
    prices = priced.prices + priced.prices.sum() / max(len(priced.prices), 1)
    moved = np.abs(swaps) * np.append(0, prices)[:, None]
    at = int((moved.sum(axis=0) * fraction[split] ** 0.5).argmax())
    column, row = split[at], int(moved[:, at].argmax())
    own, count = node.group[column], priced.counts[column]
    fewer, more = node.child(), node.child()
    if node.copies[own] == 1 and swaps[row, at] and node.high[node.key[own]]:
        # Half of the group goes with each side, so that no near twin takes the option's place.
        amounts = node.columns[row]
        middle = (amounts[column] + amounts[node.key[own]]) / 2
        with_it = (amounts > middle) == (amounts[column] > middle)
        if not with_it[node.key[own]]:
            fewer.high[(node.group == own) & with_it] = 0
            more.high[(node.group == own) & ~with_it] = 0
            return [fewer, more] if count > 0.5 else [more, fewer]
    edge = min(max(math.floor(count + COUNT_NOISE), node.low[column]), node.high[column] - 1)
    fewer.high[column], more.low[column] = edge, edge + 1
    return [fewer, more] if count - edge > 0.5 else [more, fewer]
