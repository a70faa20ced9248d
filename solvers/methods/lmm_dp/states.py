"""Dynamic programming over one half of the core, with bounds and dominance."""

from __future__ import annotations

from bisect import bisect_right

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints, spread
from solvers.base.tolerances import TIE_WINDOW
from solvers.methods.core import COST, FIRST_ROW, OBJECTIVE, TIE, Core
from solvers.methods.incumbent import OverBudget, Search
from solvers.methods.lmm_dp.integer_bound import Grid, Lattice

# Shorter lists cost less to carry than to thin.
_THIN_FROM = 400


class States:
    """Every combination of moves, in every other stage, that may be part of the best design."""

    def __init__(
        self, core: Core, half: int, lattice: Lattice | None, search: Search, budget: int
    ) -> None:
        self._core, self._search, self._budget = core, search, budget
        self.sums: Floats = np.zeros((len(core.moves), 1))
        # Each state is a node of a tree, whose path from the root lists its moves.
        self._nodes = np.zeros(1, dtype=np.int64)
        self._branches: list[tuple[Ints, Ints | int]] = []
        self._offsets: list[int] = []
        # Nodes that displaced a state which floats cannot tell from them.
        self._doubtful: set[int] = set()
        self.created = 1
        self._not_added = np.ones(len(core.stages), dtype=bool)
        self._thin_at, self._growth = _THIN_FROM, 2
        own, other = (range(first, len(core.stages), 2) for first in (half, 1 - half))
        grids = lattice.grids(own, other) if lattice else {}
        for position in own:
            self._add(position, lattice, grids.pop(position, None))

    def __len__(self) -> int:
        return len(self._nodes)

    def _add(self, position: int, lattice: Lattice | None, grid: Grid | None) -> None:
        core = self._core
        self._extend(*core.spans[position])
        self._not_added[position] = False
        if lattice is not None and grid is not None:
            within = lattice.within_reach(self.sums, grid)
            if not within.all():
                self._keep(within.nonzero()[0])
        if (size := len(self)) > self._thin_at:
            self._search.clock.check()
            self._keep(core.promising(self.sums, core.stages[self._not_added]).nonzero()[0])
            self._drop_dominated()
            self._growth = 2 if len(self) < 0.7 * size else 2 * self._growth
            self._thin_at = max(_THIN_FROM, self._growth * len(self))

    def _extend(self, first: int, end: int) -> None:
        moves, reach = self._core.moves, self._core.reach
        move: Ints | int = first
        if end - first == 1:
            state = (self.sums[COST] <= reach - moves[COST, first]).nonzero()[0]
            change = moves[:, first:end]
        else:
            open_ = (self.sums[COST] <= reach - moves[COST, first]).nonzero()[0]
            counts = moves[COST, first:end].searchsorted(reach - self.sums[COST, open_], "right")
            if self.created + counts.sum() > self._budget:
                raise OverBudget
            source, move = spread(first, counts)
            state, change = open_[source], moves.take(move, axis=1)
        if self.created + len(state) > self._budget:
            raise OverBudget
        self._branches.append((self._nodes[state], move))
        self._offsets.append(self.created)
        self.sums = np.concatenate((self.sums, self.sums.take(state, axis=1) + change), axis=1)
        self._nodes = np.concatenate(
            (self._nodes, np.arange(self.created, self.created + len(state)))
        )
        self.created += len(state)

    def _keep(self, which: Ints) -> None:
        self.sums, self._nodes = self.sums.take(which, axis=1), self._nodes[which]

    def _drop_dominated(self) -> None:
        """Among states equal in all rows but one, keep those that no smaller one beats."""
        sums, search, size = self.sums, self._search, len(self._nodes)
        if size < 2:
            return
        rows = list(range(FIRST_ROW, len(sums)))
        swept = [rows.pop(self._core.finest_row)] if rows else []
        by_merit = np.lexsort((sums[TIE], sums[OBJECTIVE]))
        rank = np.lexsort(sums[swept + rows].take(by_merit, axis=1)) if swept else np.arange(size)
        order = by_merit[rank]
        begins = np.zeros(size, dtype=bool)
        for row in rows:
            values = sums[row, order]
            begins[1:] |= values[1:] != values[:-1]
        # Each later block lies wholly below the earlier ones, so one running minimum serves all.
        offset = begins.cumsum() * size
        leader = by_merit[np.minimum.accumulate(rank - offset) + offset]
        dual = self._core.dual
        level = sums[OBJECTIVE, order] - sums[OBJECTIVE, leader] <= search.window(
            abs(dual.bound + self._core.reach)
        )
        kept = leader == order
        rivals = (level & ~kept).nonzero()[0]
        if len(rivals):
            tie, leading_tie = sums[TIE, order[rivals]], sums[TIE, leader[rivals]]
            kept[rivals] = (tie < leading_tie) & _new_lows(tie, leader[rivals])
            tie_scale = float(self._core.table.tie[dual.base] @ self._core.table.copies)
            alike = np.abs(tie - leading_tie) <= TIE_WINDOW * (tie_scale + np.abs(tie))
            doubtful = rivals[alike] if search.table.whole[0] else rivals
            self._doubtful.update(self._nodes[leader[doubtful]].tolist())
        self._keep(order[kept])

    def moves(self, state: int) -> tuple[list[int], bool]:
        """The moves of a state, and whether it displaced a near tie on its way."""
        path, made = [int(self._nodes[state])], []
        while node := path[-1]:
            stage = bisect_right(self._offsets, node) - 1
            parents, move = self._branches[stage]
            at = node - self._offsets[stage]
            made.append(move if isinstance(move, int) else int(move[at]))
            path.append(int(parents[at]))
        return made, not self._doubtful.isdisjoint(path)


def _new_lows(values: Floats, run: Ints) -> Flags:
    """Which values are below all before them in their run."""
    begins = np.append(True, run[1:] != run[:-1])
    rank = np.unique(values, return_inverse=True)[1] - begins.cumsum() * len(values)
    return np.append(True, rank[1:] < np.minimum.accumulate(rank)[:-1])
