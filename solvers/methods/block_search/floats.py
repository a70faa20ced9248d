"""The search of a whole structure in floats, by a table or by branching as its shape suits."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.clock import Clock, OutOfTime
from solvers.base.tolerances import TIE_WINDOW
from solvers.methods.block_search.block import Block
from solvers.methods.block_search.branching import BranchAndBound
from solvers.methods.block_search.found import Found
from solvers.methods.block_search.goals import AllWithin, Goal, LeastLoss, LeastSpend
from solvers.methods.block_search.in_series import InSeries
from solvers.methods.block_search.reducing import Reduction
from solvers.methods.block_search.variables import Variables
from solvers.structures.modules import leaves_of

# A series with open parts is branched on as a whole while at most this lies beside the largest.
_MOST_BESIDE = 10

Report = Callable[[float, float], None]  # (the best value, its bound)


class FloatSearch:
    """Raises `NothingFits`."""

    def __init__(self, variables: Variables, clock: Clock) -> None:
        self._variables, self._clock = variables, clock
        # Listing takes at most half of the time, and what it leaves stays open.
        self._reduction = Reduction(variables, clock.aside(clock.remaining / 2))
        self.nodes = 0

    @cached_property
    def _whole(self) -> Block:
        return Block(self._reduction.whole(), self._reduction.lists)

    def least_loss(self, room: Floats, report: Report | None = None) -> Found:
        return self._in_series(room, None) or self._branch(LeastLoss(room), report)

    def least_spend(self, room: Floats, limit: float, report: Report | None = None) -> Found:
        def just_under(spend: float) -> float:
            return self._variables.just_under(spend, TIE_WINDOW)

        found = self._in_series(room, limit)
        return found or self._branch(LeastSpend(room, limit, just_under), report)

    def _in_series(self, room: Floats, limit: float | None) -> Found | None:
        lists, parts = self._reduction.lists, self._reduction.parts
        sizes = [len(leaves_of(part)) for part in parts]
        if max(sizes) > 1 and sum(sizes) - max(sizes) <= _MOST_BESIDE:
            return None
        listed = [lists[part] for part in parts if isinstance(part, int)]
        blocks = [Block(part, lists) for part in parts if not isinstance(part, int)]
        return InSeries(self._variables, listed, room, limit).solve(blocks, self._clock)

    def _branch(self, goal: Goal, report: Report | None) -> Found:
        search = BranchAndBound(self._whole, goal, self._clock)
        found = run_search(search, len(self._variables), report)
        self.nodes += search.visited
        return found


def run_search(search: BranchAndBound, count: int, report: Report | None) -> Found:
    """`count` is the number of the whole problem's variables."""
    goal, found = search.goal, Found()
    if report:
        search.progress = lambda _: report(goal.value, search.lower)
    with suppress(OutOfTime):
        search.run()
    found.value, found.bound = goal.value, min(search.lower, goal.value)
    found.finished = search.lower == math.inf
    if goal.best is not None:
        found.picks = np.empty(count, dtype=np.int64)
        found.close_call = search.block.unfold(goal.best, found.picks)
        found.spend = goal.value
        if isinstance(goal, LeastLoss):
            found.spend, found.close_call = goal.spend, found.close_call or goal.close_call
    return found


def all_within(
    variables: Variables, room: Floats, limit: float, clock: Clock, most: int
) -> list[Ints]:
    """Every design that may be the best in exact arithmetic. Raises `OverBudget`."""
    reduction = Reduction(variables, clock, keep_near_ties=True)
    block, goal = Block(reduction.whole(), reduction.lists), AllWithin(room, limit, most)
    BranchAndBound(block, goal, clock).run(most_batches=most / 5)
    designs = np.empty((len(goal.found), len(variables)), dtype=np.int64)
    for design, picks in zip(goal.found, designs, strict=True):
        block.unfold(design, picks)
    return list(designs)
