"""A series of independent parts goes to `lmm-dp`, with each part's list as a subsystem.

A part that is too large to list offers the designs that are cheapest at the prices of the limits.
Once the prices are settled, it lists every design within a reach of its cheapest. The reach is
widened until it covers the gap between the best design and the bound that the prices prove.
"""

from __future__ import annotations

import copy
import math
from contextlib import suppress

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.clock import Clock, OutOfTime
from solvers.base.tolerances import FAILED_LOSS, LOSS_ERROR, TINY
from solvers.methods import lmm_dp, milp
from solvers.methods.block_search.block import Block
from solvers.methods.block_search.branching import BranchAndBound
from solvers.methods.block_search.choices import Choices, undominated
from solvers.methods.block_search.found import Found
from solvers.methods.block_search.goals import CAN_WORK, Priced
from solvers.methods.block_search.greedy import descend
from solvers.methods.block_search.variables import SPEND, Variables
from solvers.methods.incumbent import OverBudget
from solvers.methods.lagrange import maximise_dual
from solvers.methods.table_search import search_table
from solvers.options.table import LOSS, Table

_MOST_PRICINGS = 40
# The prices are settled once their bound is within this share of the best that they could give.
_SETTLED = 1e-3
_MOST_LISTED = 300_000
# Where the target does not bind, the loss still gets this share of the spend as its price.
_LEAST_LOSS_WEIGHT = 1e-6


class InSeries:
    """With a `limit` on the loss the spend is made least, and without one the loss."""

    def __init__(
        self, variables: Variables, lists: list[Choices], room: Floats, limit: float | None
    ) -> None:
        self._variables, self._lists, self._room, self._limit = variables, lists, room, limit
        self._caps = room if limit is None else np.append(room, limit)
        self._found = Found()

    def _columns(self, choices: Choices) -> Floats:
        if self._limit is None:
            return np.vstack([choices.loss, choices.uses])
        return np.vstack([choices.uses[SPEND], choices.uses, choices.loss])

    def _table(self, lists: list[Choices]) -> Table:
        columns = np.hstack(list(map(self._columns, lists)))
        whole, by_loss = self._variables.whole, self._limit is None
        table = Table(
            columns=columns,
            caps=self._caps,
            tie=columns[1 + SPEND if by_loss else -1],
            group=np.arange(len(lists)).repeat(list(map(len, lists))),
            copies=np.ones(len(lists), dtype=np.int64),
            origin=np.arange(columns.shape[1]),
            names=(LOSS if by_loss else "spend", *map(str, range(len(self._caps)))),
            scales=np.ones(len(columns)),
            whole=np.append(False, whole) if by_loss else np.r_[whole[SPEND], whole, False],
        )
        return table.take((columns[0 if by_loss else -1] < FAILED_LOSS).nonzero()[0])

    def solve_lists(self, more: list[Choices], clock: Clock) -> Found:
        lists = [*self._lists, *more]
        listed = self._table(lists)
        if (table := listed.reduced()) is None:
            return Found(bound=math.inf, finished=True)
        table = table.levelled()
        search, dual = search_table(table, lmm_dp.prove, clock.aside())
        found = Found(bound=table.objective(search.bound), finished=search.proved)
        if search.picks is None:
            return found
        if search.ties_open and search.proved and dual and self._limit is None:
            found.ties_open = clock.remaining <= 0 or not milp.solve_converse(search, dual)
        found.picks = np.empty(len(self._variables), dtype=np.int64)
        found.close_call = search.close_call or search.ties_open
        starts = np.cumsum([0, *map(len, lists)])
        for one, entry in zip(
            lists, (table.origin[search.picks] - starts[:-1]).tolist(), strict=True
        ):
            one.unfold(entry, found.picks)
            found.close_call |= bool(one.doubtful[entry])
            found.spend += float(one.uses[SPEND, entry])
        found.value = table.objective(search.value)
        return found

    def solve(self, blocks: list[Block], clock: Clock) -> Found | None:
        """None where no prices were found, so that the whole must be branched on."""
        if not blocks:
            return self.solve_lists([], clock)
        if (self._limit or 0) >= CAN_WORK or self._limit == 0:
            return None
        self._known = [self._seeds(block) for block in blocks]
        self._blocks, self._clock = blocks, clock
        bound = 0.0
        with suppress(OutOfTime, OverBudget):
            self._solve_known()
            if not (priced := self._settle_prices()):
                return None
            bound = self._widen(*priced)
        if not self._found.finished:
            self._solve_known()
            self._found.bound = max(self._found.bound, bound)
        return self._found

    def _seeds(self, block: Block) -> Ints:
        """The most reliable design, and the leanest in each limit and in all."""
        weights = [*block.uses, (1 / self._room.clip(TINY)) @ block.uses]
        absent = block.loss >= FAILED_LOSS
        orders = [(block.loss, block.variable)] + [(w, absent, block.variable) for w in weights]
        return np.array([np.lexsort(keys)[block.starts] for keys in orders]).T

    def _known_lists(self) -> list[Choices]:
        pairs = zip(self._blocks, self._known, strict=True)
        lists = (block.as_choices(np.unique(known, axis=1), self._room) for block, known in pairs)
        return list(map(undominated, lists))

    def _solve_known(self) -> None:
        found = self.solve_lists(self._known_lists(), self._clock)
        self._solved_in_full = found.finished
        if found.value <= self._found.value * (1 + LOSS_ERROR):
            found.bound, found.finished = self._found.bound, False
            self._found = found

    def _in_terms_of_loss(self, weights: Floats) -> tuple[float, Floats]:
        """The weight of the loss, and the prices of the uses over it."""
        if self._limit is None:
            return 1.0, weights[1:]
        prices = weights[1:-1] + (np.arange(len(self._room)) == SPEND)
        return weights[-1], prices / weights[-1]

    def _search(self, block: Block, prices: Floats, goal: Priced) -> None:
        priced = copy.copy(block)
        priced.uses, priced.most_uses = (prices @ block.uses)[None], np.array([np.inf])
        BranchAndBound(priced, goal, self._clock).run()

    def _bound(self, weights: Floats, least: list[float]) -> float:
        """What these weights prove, if `least` is each block's least loss + price."""
        listed = sum(float((weights @ self._columns(one)).min()) for one in self._lists)
        total = listed + self._in_terms_of_loss(weights)[0] * sum(least)
        return float(total * (1 - 3 * LOSS_ERROR) - weights[1:] @ self._caps)

    def _price(self, weights: Floats, *, prove: bool) -> list[float]:
        """Each block's least loss + price: by a local search, or proved."""
        prices, least = self._in_terms_of_loss(weights)[1], []
        for at, block in enumerate(self._blocks):
            self._clock.check()
            price, known = prices @ block.uses, self._known[at]
            values = block.loss_of(block.loss[known]) + price[known].sum(axis=0)
            starts = known[:, [values.argmin(), 0]].T
            known = np.column_stack([known, *(descend(block, price, start) for start in starts)])
            value = float((block.loss_of(block.loss[known]) + price[known].sum(axis=0)).min())
            goal = Priced(min(value, CAN_WORK))
            if prove:
                self._search(block, prices, goal)
            self._known[at] = known if goal.best is None else np.column_stack([known, goal.best])
            least.append(min(goal.value, value))
        return least

    def _settle_prices(self) -> tuple[float, Floats, list[float]] | None:
        """Local searches move the prices, and a proof is tried once they find nothing more."""
        best, guesses = None, iter(10.0 ** np.array([0, 1, -1, 2, -2, 0.5, -0.5]))
        for left in reversed(range(_MOST_PRICINGS)):
            self._clock.report("Pricing the limits")
            table = self._table([*self._lists, *self._known_lists()])
            if len(table.starts) < len(table.copies):
                return None
            if (dual := maximise_dual(table)) is None and (guess := next(guesses, None)) is None:
                return None
            weights = dual.weights.copy() if dual else np.append(1, guess / self._caps.clip(TINY))
            if self._limit is not None:
                least_weight = _LEAST_LOSS_WEIGHT * (table.ceiling + 1) / self._limit
                weights[-1] = max(weights[-1], least_weight) if dual else 1 / self._limit
            settled = dual.bound * (1 - _SETTLED) if dual else math.inf
            if left and self._bound(weights, self._price(weights, prove=False)) < settled:
                continue
            self._solve_known()
            least = self._price(weights, prove=True)
            if best is None or self._bound(weights, least) > best[0]:
                best = self._bound(weights, least), weights, least
                self._found.bound = max(best[0], 0)
            if best[0] >= settled:
                break
        self._solve_known()
        return best if self._found.picks is not None else None

    def _widen(self, bound: float, weights: Floats, least: list[float]) -> float:
        weight, prices = self._in_terms_of_loss(weights)
        reach = (self._found.value - bound) / 16
        while True:
            self._clock.report("Listing the designs of each block")
            reach = min(reach, needed := self._found.value * (1 + 2 * LOSS_ERROR) - bound)
            for at, block in enumerate(self._blocks):
                self._clock.check()
                goal = Priced(least[at] + reach / weight, _MOST_LISTED)
                self._search(block, prices, goal)
                self._known[at] = np.column_stack([self._known[at], *goal.found])
            self._solve_known()
            if not self._solved_in_full:
                return bound
            needed = min(needed, self._found.value * (1 + 2 * LOSS_ERROR) - bound)
            self._found.bound = min(bound + reach, self._found.value)
            if reach >= needed:
                self._found.finished = True
                return bound
            reach *= 2
