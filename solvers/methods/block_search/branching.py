"""Branch and bound over the options of a block.

Take any trial point, and let aᵢ and bᵢ be the shares of Q whose paths pass through "i has failed"
and "i works" there. By Jensen's inequality over the diagram's failing paths, every design has

    ln Q ≥ H + Σ (aᵢ ln qᵢ + bᵢ ln pᵢ),

with equality at the trial point. This is a sum over the variables, so with prices on the limits
each picks its cheapest option alone, as in a series. The bound holds for any point and any prices:
how they are tuned changes only the speed.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.clock import Clock
from solvers.base.tolerances import LOSS_ERROR, SHORT_SUM_ERROR, TINY, UNDERFLOW_ROOM
from solvers.methods.block_search.block import Block, logs_of
from solvers.methods.block_search.goals import Goal
from solvers.methods.block_search.greedy import climb, exchanges
from solvers.methods.block_search.nodes import Nodes
from solvers.methods.incumbent import OverBudget

_OPTIONS_AT_ONCE = 30_000
_DIAGRAM_CELLS_AT_ONCE = 2_000_000
_ROOT_ROUNDS, _ROUNDS = 25, 5
# How far the trial point moves towards the design that the bound picks.
_TRIAL_STEP = 0.3
# In ln Q. A price step aims no further than this, however poor the best design is.
_MOST_GAP = 1.0
_PRICE_STEP, _MOST_PRICE_CHANGE = 0.5, 0.15
# Blocks with more variables than this are not searched by exchanges.
_MOST_EXCHANGED = 300
# A design that lies this close to its limits would otherwise throw the prices far.
_LEAST_OVER = 0.01


class Bound(NamedTuple):
    """Of the nodes that the last round left. Each has a column per node."""

    failed_share: Floats  # a
    works_share: Floats  # b
    gap: Floats
    designs: Ints


class BranchAndBound:
    def __init__(self, block: Block, goal: Goal, clock: Clock) -> None:
        self.block, self.goal, self.clock = block, goal, clock
        self.visited = 0
        self.progress: Callable[[BranchAndBound], None] = lambda search: None
        self._improved: Ints | None = None
        self._open: list[Nodes] = []
        # The least bound of the nodes that were left unfinished.
        self._abandoned = math.inf
        most = block.most_uses
        # A limit may be as good as absent, and would then swamp the steps of the prices.
        goal.room = np.minimum(goal.room, most * (1 + LOSS_ERROR))
        self._sizes = np.where(goal.room > 0, goal.room, 1)[:, None]

    @property
    def lower(self) -> float:
        """No design that is worth finding has a smaller objective."""
        return min([self._abandoned, *(float(nodes.lower.min()) for nodes in self._open)])

    def run(self, most_batches: float = math.inf) -> None:
        """Raises `OutOfTime` or `OverBudget`, but not before the root has given a bound."""
        start, prices = climb(self.block, self.goal, self.clock, self._sizes[:, 0], self.offer)
        block = self.block
        trial, everything = block.logs[2, start][:, None], np.arange(len(block.variable))
        root = Nodes(
            everything,
            block.variable,
            trial,
            prices[:, None],
            block.uses[:, start].sum(axis=1)[:, None],
            np.zeros(1),
        )
        self._open = self._visit(root, _ROOT_ROUNDS)
        while self._open:
            self.progress(self)
            self.clock.check()
            if (most_batches := most_batches - 1) < 0:
                raise OverBudget
            batch = [self._open.pop()]
            while self._open and self._load(*batch, self._open[-1]) <= 1:
                batch.append(self._open.pop())
            self._open += self._visit(Nodes.joined(batch), _ROUNDS)

    def _load(self, *parts: Nodes) -> float:
        options = sum(len(part.options) for part in parts) / _OPTIONS_AT_ONCE
        return max(options, sum(map(len, parts)) * len(self.block.diagram) / _DIAGRAM_CELLS_AT_ONCE)

    def _visit(self, nodes: Nodes, rounds: int) -> list[Nodes]:
        """Gives their children, the most promising last."""
        self.visited += len(nodes)
        self._improve()
        nodes, least_uses = self._that_fit(nodes)
        if len(nodes):
            nodes = self._that_can_win(nodes, self.goal.limits(least_uses))
        for _ in range(rounds):
            if not len(nodes):
                return []
            nodes, bound = self._bounded(nodes)
        children = self.children(nodes, bound) if len(nodes) else nodes
        pieces = min(math.ceil(self._load(children)), len(children))
        if pieces <= 1:
            return [children] * pieces
        piece = children.lower.argsort().argsort() * pieces // len(children)
        return [children.keep(piece[children.node] == at) for at in reversed(range(pieces))]

    def _improve(self) -> None:
        """A better design prunes more, so each new one is taken to a local optimum."""
        goal = self.goal
        while goal.best is not self._improved and goal.best is not None and goal.wants_exchanges:
            self._improved = goal.best
            if len(self.block) <= _MOST_EXCHANGED and self.clock.remaining > 0:
                self.offer(exchanges(self.block, goal.best, goal.room))

    def _least_uses(self, nodes: Nodes) -> tuple[Floats, Floats]:
        """Each option's uses above the least of its slot, and each node's least."""
        uses = self.block.uses.take(nodes.options, axis=1)
        least = np.minimum.reduceat(uses, nodes.starts, axis=1)
        return uses - least.take(nodes.slot, axis=1), least.reshape(len(uses), len(nodes), -1).sum(
            2
        )

    def _that_fit(self, nodes: Nodes) -> tuple[Nodes, Floats]:
        excess, least = self._least_uses(nodes)
        spare = self.goal.room[:, None] - least
        nodes = nodes.keep(np.logical_and.reduce(excess <= spare.take(nodes.node, axis=1)))
        return nodes, self._least_uses(nodes)[1] if len(nodes) else least

    def _that_can_win(self, nodes: Nodes, limits: Floats) -> Nodes:
        """Without the options that lose even with every other variable at its best."""
        block, loss = self.block, self.block.loss[nodes.options]
        best = nodes.options[nodes.cheapest(loss)[0]]
        self.offer(best)
        hopeful = block.loss_of(block.loss[best]) <= limits
        q, p = -np.expm1(-block.loss[best]), np.exp(-block.loss[best])
        failure, if_failed, if_works = block.failing_paths(q, p)
        # Q is linear in one input. Of twins, the mean slope is no more than the steepest one's.
        slope = (if_failed * (1 - SHORT_SUM_ERROR) - if_works) / block.inputs_per_variable
        allowed = -np.expm1(-limits.clip(0)) * (1 + SHORT_SUM_ERROR) + UNDERFLOW_ROOM - failure
        rise = nodes.spread(slope) * (-np.expm1(-loss) - nodes.spread(q))
        nodes = nodes.keep(hopeful[nodes.node] & (rise <= allowed[nodes.node]))
        if len(nodes):
            nodes.trial = nodes.trial.clip(*nodes.extremes(block.logs[2, nodes.options]))
        return nodes

    def _bounded(self, nodes: Nodes) -> tuple[Nodes, Bound]:
        """One round: take the bound, drop what it rules out, and tune the point and the prices."""
        block, goal, options = self.block, self.goal, nodes.options
        log_q, log_p, _ = logs_of(np.exp(nodes.trial))
        q, p = np.exp(log_q), np.exp(log_p)
        failure, if_failed, if_works = block.failing_paths(q, p)
        # Where Q underflows the shares mean nothing, and all of them are taken as 0.
        scale = np.where(failure > UNDERFLOW_ROOM, 1 / failure.clip(TINY), 0)
        a, b = q * if_failed * scale, p * if_works * scale
        log_failure = np.log(failure.clip(TINY))

        uses = block.uses.take(options, axis=1)
        least_uses = np.minimum.reduceat(uses, nodes.starts, axis=1)
        limits = goal.limits(least_uses.reshape(len(uses), len(nodes), -1).sum(axis=2))
        prices, room, ceiling = goal.relaxation(nodes.prices, limits, log_failure)
        values = nodes.spread(a) * block.logs[0, options] + nodes.spread(b) * block.logs[1, options]
        for price, use in zip(prices, uses, strict=True):
            values += price[nodes.node] * use
        picked, excess = nodes.cheapest(values)
        designs, at_trial = options[picked], (a * log_q + b * log_p).sum(axis=0)
        paid = (prices * room).sum(axis=0)
        bound = log_failure - at_trial + values[picked].sum(axis=0) - paid
        sizes = 1 - log_failure - at_trial + np.abs(values[picked]).sum(axis=0) + 2 * np.abs(paid)
        bound -= SHORT_SUM_ERROR * sizes
        gap = np.where(limits < 0, -1, ceiling - bound)

        nodes.lower = np.maximum(nodes.lower, goal.lower_bounds(bound, gap, prices))
        nodes.trial = nodes.trial + _TRIAL_STEP * (block.logs[2, designs] - nodes.trial)
        nodes.used = nodes.used + _TRIAL_STEP * (self.offer(designs) - nodes.used)
        nodes.prices = self._stepped(prices, nodes.used - room, gap)
        alive = gap >= 0
        left = nodes.keep(excess <= gap[nodes.node])
        return left, Bound(a[:, alive], b[:, alive], gap[alive], designs[:, alive])

    def _stepped(self, prices: Floats, over: Floats, gap: Floats) -> Floats:
        """A Polyak step along the trial point's excess over the limits.

        That excess is a running mean, and the step is kept small beside the prices. Without both,
        prices and point chase each other in circles, and the search takes several times as long.
        """
        prices, over = prices * self._sizes, over / self._sizes
        over *= (over > 0) | (prices > 0)
        step = (
            over * _PRICE_STEP * gap.clip(0, _MOST_GAP) / (over**2).sum(axis=0).clip(_LEAST_OVER**2)
        )
        most = _MOST_PRICE_CHANGE * (prices.sum(axis=0) + _LEAST_OVER)
        return (prices + step * most / np.maximum(np.abs(step).sum(axis=0), most)).clip(
            0
        ) / self._sizes

    def offer(self, designs: Ints, *, last_time: bool = False) -> Floats:
        """Offer those that fit. Gives the uses of all."""
        uses = self.block.uses.take(designs, axis=1).sum(axis=1)
        fits = (uses <= self.goal.room[:, None]).all(axis=0)
        if fits.any() and (last_time or not self.goal.lists_designs):
            fitting = designs[:, fits]
            self.goal.offer(fitting, self.block.loss_of(self.built_losses(fitting)), uses[:, fits])
        return uses

    def built_losses(self, options: Ints) -> Floats:
        return self.block.loss[options]

    def children(self, nodes: Nodes, bound: Bound) -> Nodes:
        """Split the variable that the bound is least sure of, at the middle of its log odds."""
        counts = nodes.by_variable(np.diff(nodes.starts, append=len(nodes.options)))
        decided: Flags = (counts == 1).all(axis=0)
        if decided.any():
            self.offer(nodes.options[nodes.by_variable(nodes.starts)[:, decided]], last_time=True)
        log_q, log_p = self.block.logs[:2, nodes.options]
        (low_q, high_q), (low_p, high_p) = nodes.extremes(log_q), nodes.extremes(log_p)
        doubt = bound.failed_share * (high_q - low_q) + bound.works_share * (high_p - low_p)
        doubt += TINY * (high_q - low_q)
        split = np.where(counts > 1, doubt, -1).argmax(axis=0) == np.arange(len(counts))[:, None]
        lowest, highest = low_q - high_p, high_q - low_p
        upper = log_q - log_p > nodes.spread((lowest + highest) / 2)
        # Options that are alike in their odds are split by position.
        ones = nodes.by_variable(np.add.reduceat(upper, nodes.starts, dtype=np.int64))
        later = np.arange(len(upper)) - nodes.starts[nodes.slot] >= nodes.spread(counts // 2)
        upper = np.where(nodes.spread((ones == 0) | (ones == counts)), later, upper)
        other, open_ = ~nodes.spread(split), ~decided[nodes.node]
        return Nodes.joined([nodes.keep(open_ & (other | side)) for side in (upper, ~upper)])
