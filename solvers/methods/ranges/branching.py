"""Branch and bound over cells, with the Lagrangian dual at each node."""

from __future__ import annotations

import heapq
import itertools
import math

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.clock import Clock
from solvers.base.tolerances import SHARE_NOISE, TINY
from solvers.evaluation.requirements import Requirements
from solvers.methods.continuous import coordinate_of
from solvers.methods.outcome import Outcome
from solvers.methods.ranges.cells import configuration, split, splittable
from solvers.methods.ranges.polish import polish
from solvers.methods.ranges.relaxation import Relaxation, cutoff
from solvers.options.listing import Options

_MOST_CELLS_HELD = 4_000_000


class Tree:
    def __init__(self, cells: Options, aim: Requirements, outcome: Outcome, clock: Clock) -> None:
        self._aim, self._outcome, self._clock = aim, outcome, clock
        self._serial = itertools.count()
        self._open = [(0.0, next(self._serial), cells)]
        # The least bound of all that has been set aside.
        self._closed = math.inf
        self._polished: dict[bytes, float] = {}

    def search(self, most_nodes: int) -> bool:
        """Whether the search ended within that many nodes, and within its memory."""
        aim, outcome = self._aim, self._outcome
        for nodes in range(most_nodes + 1):
            waiting = self._open[0][0] if self._open else math.inf
            outcome.bound = max(outcome.bound, min(waiting, self._closed))
            outcome.details["nodes"] = nodes
            if waiting >= cutoff(outcome, aim) or outcome.wants_more:
                return True
            outcome.report(self._clock, aim, "Narrowing the ranges")
            if nodes:
                self._clock.check()
            if sum(len(cells) for _, _, cells in self._open) > _MOST_CELLS_HELD:
                break
            bound, _, cells = heapq.heappop(self._open)
            self._visit(cells, bound, eager=nodes & (nodes - 1) == 0 or nodes % 64 == 0)
        return False

    def _visit(self, cells: Options, bound: float, *, eager: bool) -> None:
        """An eager visit polishes even a blend of configurations, to have a design early."""
        aim, outcome = self._aim, self._outcome
        node = Relaxation.of(cells, aim, cutoff(outcome, aim))
        if node is None:
            return
        cells, bound = node.cells, max(bound, node.bound)
        used = node.shares > SHARE_NOISE
        kinds = configuration(cells)
        divided = _spread_in_groups(node, used, kinds, kinds)
        if bound < cutoff(outcome, aim) and (eager or not divided.any() or not outcome.best):
            self._polish(node, node.rounded(repair=bool(divided.any())))
        worth = cutoff(outcome, aim)
        if bound >= worth:
            self._closed = min(self._closed, bound)
            return
        if not divided.any() and cells.tail[used].any():
            outcome.wants_more = np.unique(cells.subsystem[used & cells.tail]).tolist()
            self._closed = min(self._closed, bound)
            return
        self._closed = min(self._closed, worth)
        hopeful = node.hopeful(worth)
        # Narrower cells may close the node; where they cannot, branching must.
        missing = min(worth - bound, 0.05 * bound)
        sides = (
            None
            if node.flattery > (0.5 if divided.any() else 0.2) * missing
            else self._sides(node, used, divided)
        )
        coarse = node.flattering() & splittable(cells) & hopeful
        if sides is None and coarse.any():
            self._push(bound, split(cells.take(hopeful.nonzero()[0]), coarse[hopeful]))
        elif sides := sides or self._sides(node, used, divided):
            for side in sides:
                self._push(bound, cells.take((side & hopeful).nonzero()[0]))
        else:
            self._closed = min(self._closed, bound)

    def _push(self, bound: float, cells: Options) -> None:
        heapq.heappush(self._open, (bound, next(self._serial), cells))

    def _sides(self, node: Relaxation, used: Flags, divided: Floats) -> list[Flags] | None:
        """Two parts that each lack a cell of the relaxation's: by configuration, or by hazard."""
        cells, table = node.cells, node.dual.table
        if divided.any():
            key: np.ndarray = configuration(cells)
            largest = np.maximum.reduceat(node.shares, table.starts)
            weight = np.maximum.reduceat(table.columns[0] * used, table.starts) + TINY
            group = np.where(divided > 0, (1.001 - largest) * weight, -1).argmax()
        else:
            key = cells.worst_hazard
            apart = _spread_in_groups(
                node, used, coordinate_of(key), coordinate_of(cells.best_hazard)
            )
            if apart.max() <= 0:
                return None
            group = apart.argmax()
        inside = table.group == group
        taken = key[inside & used]
        middle = taken.min() if divided.any() else math.sqrt(taken.min() * taken.max())
        return [~inside | (key <= middle), ~inside | (key > middle)]

    def _polish(self, node: Relaxation, picks: Ints) -> None:
        """Once for each configuration, and again whenever its cells have narrowed much."""
        cells, table = node.cells, node.dual.table
        kinds = configuration(cells)
        same = kinds == kinds[picks][table.group]
        best = np.minimum.reduceat(np.where(same, cells.best_hazard, np.inf), table.starts)
        worst = np.maximum.reduceat(np.where(same, cells.worst_hazard, 0), table.starts)
        width = float((coordinate_of(worst) - coordinate_of(best)).sum())
        if width < 0.3 * self._polished.get(kinds[picks].tobytes(), math.inf):
            self._polished[kinds[picks].tobytes()] = width
            polish(cells, picks, self._aim, self._outcome, self._clock, np.array([best, worst]))


def _spread_in_groups(
    node: Relaxation, used: Flags, tops: np.ndarray, bottoms: np.ndarray
) -> Floats:
    """Per group, how far the highest bottom of its used cells lies above their lowest top."""
    starts = node.dual.table.starts
    highest = np.maximum.reduceat(np.where(used, bottoms, bottoms.min()), starts)
    lowest = np.minimum.reduceat(np.where(used, tops, tops.max()), starts)
    spread: Floats = (highest - lowest).astype(float)
    return spread
