"""Reliability ranges in a block diagram. Cells give the bound, and are cut finer in each node."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints, spread
from solvers.base.clock import Clock
from solvers.base.size_limits import MAX_OPTIONS
from solvers.base.tolerances import RANGE_GAP
from solvers.methods.block_search.block import Block, logs_of
from solvers.methods.block_search.branching import Bound, BranchAndBound
from solvers.methods.block_search.goals import Goal, LeastSpend
from solvers.methods.block_search.nodes import Nodes
from solvers.methods.block_search.reducing import Reduction
from solvers.methods.block_search.tuning import tuned_cells
from solvers.methods.block_search.variables import Variables
from solvers.methods.ranges.cells import configuration, cut, optimism, splittable
from solvers.options.listing import Options

_PIECES = 4
_MOST_CELLS_IN_A_NODE = 20_000
# A node whose cells hide more than this share of its gap is refined, and not yet split.
_HIDDEN_SHARE = 0.3


class Cells(Block):
    """A pool that grows. Each list is one variable's, as nothing with a range is merged."""

    def __init__(self, variables: Variables, clock: Clock) -> None:
        reduction = Reduction(variables, clock)
        super().__init__(reduction.whole(), reduction.lists)
        self.variables = variables
        self.own = np.array([one.sources[0] for one in self.lists])
        self.option = np.concatenate([one.entries[0] for one in self.lists])
        self._matters = np.maximum.reduceat(self.loss, self.starts) > 0
        self.most_uses = np.full(len(self.uses), np.inf)
        listed = variables.options.take(self.option)
        self.built_loss = self.loss + optimism(listed) * self._matters[self.variable]
        self.splittable = splittable(listed) & self._matters[self.variable]
        self._pieces = np.array([np.arange(len(self.loss)), np.ones(len(self.loss), dtype=int)])

    def cells(self, options: Ints) -> Options:
        return self.variables.options.take(self.option[options])

    def add(self, cells: Options, variable: Ints) -> Ints:
        variables, new = self.variables, np.arange(len(cells))
        at, loss = len(self.loss) + new, cells.loss * self._matters[variable]
        self.option = np.append(self.option, len(variables.options) + new)
        variables.options = variables.options.followed_by(cells)
        self.variable, self.loss = np.append(self.variable, variable), np.append(self.loss, loss)
        self.uses = np.hstack([self.uses, variables.uses_of(cells, self.own[variable])])
        self.logs = np.hstack([self.logs, logs_of(loss)])
        self.built_loss = np.append(self.built_loss, loss + optimism(cells) * (loss > 0))
        self.splittable = np.append(self.splittable, splittable(cells))
        self._pieces = np.hstack([self._pieces, [at, np.ones_like(at)]])
        return at

    def pieces(self, options: Ints, which: Flags) -> tuple[Ints, Ints]:
        """The options, with these cut up: each piece's place in `options`, and in the pool."""
        uncut = np.unique(options[which & (self._pieces[0, options] == options)])
        if len(uncut):
            parent, cells = cut(self.cells(uncut), _PIECES)
            counts = np.bincount(parent, minlength=len(uncut))
            first = len(self.loss) + counts.cumsum() - counts
            self.add(cells, self.variable[uncut[parent]])
            self._pieces[:, uncut] = first, counts
        first, counts = self._pieces[:, options]
        return spread(np.where(which, first, options), np.where(which, counts, 1))

    def unfold(self, design: Ints, picks: Ints) -> bool:
        picks[self.own] = self.option[design]
        return False


class RangedSearch(BranchAndBound):
    block: Cells

    def __init__(self, block: Cells, goal: Goal, clock: Clock) -> None:
        super().__init__(block, goal, clock)
        # Uses rise without end towards the top of some ranges, so the bottom gives their size.
        typical = 10 * (block.variables.least + 1)
        self._sizes = np.minimum(self._sizes, typical[:, None])
        goal.wants_exchanges = False
        self._tuned: set[bytes] = set()

    def built_losses(self, options: Ints) -> Floats:
        return self.block.built_loss[options]

    def children(self, nodes: Nodes, bound: Bound) -> Nodes:
        block, options = self.block, nodes.options
        for design in (self.goal.best, bound.designs[:, bound.gap.argmax()]):
            if design is not None:
                self._tune(design)
        hidden = logs_of(block.built_loss[options])[0] - block.logs[0, options]
        hidden *= nodes.spread(bound.failed_share) * block.splittable[options]
        counts, gap = np.bincount(nodes.node), bound.gap.clip(RANGE_GAP / 100, 1)
        decided = counts == len(block)
        coarse = hidden > (_HIDDEN_SHARE / len(block) * gap)[nodes.node]
        coarse |= decided[nodes.node] & block.splittable[options]
        coarse &= (counts < _MOST_CELLS_IN_A_NODE)[nodes.node] & (len(block.loss) < MAX_OPTIONS)
        picked = coarse & (options == nodes.spread(bound.designs))
        refined = np.bincount(nodes.node, hidden * picked) > _HIDDEN_SHARE * gap
        refined |= decided & (np.bincount(nodes.node, coarse) > 0)
        self._leave(nodes, decided & ~refined)
        source, pieces = block.pieces(options, coarse)
        finer = replace(nodes, options=pieces, slot=nodes.slot[source])
        if refined.all():
            return finer
        others = Bound._make(field[..., ~refined] for field in bound)
        split = super().children(finer.keep(~refined[finer.node]), others)
        return Nodes.joined([finer.keep(refined[finer.node]), split])

    def _leave(self, nodes: Nodes, stuck: Flags) -> None:
        """A design of cells that cannot be cut further may flatter what can be built."""
        if not stuck.any():
            return
        block, goal = self.block, self.goal
        designs = nodes.options[nodes.by_variable(nodes.starts)[:, stuck]]
        uses, loss = self.offer(designs), block.loss_of(block.loss[designs])
        still = (loss <= goal.limit) & (uses <= goal.room[:, None]).all(axis=0)
        values = uses[0] if isinstance(goal, LeastSpend) else loss
        self._abandoned = min(self._abandoned, float(values[still].min(initial=math.inf)))

    def _tune(self, design: Ints) -> None:
        """Once for each choice of parts, schemes and counts."""
        block = self.block
        key = configuration(block.cells(design)).tobytes()
        if key not in self._tuned and self.clock.remaining > 0:
            self._tuned.add(key)
            for cells in tuned_cells(block, design, self.goal):
                self.offer(block.add(cells, np.arange(len(block)))[:, None])
