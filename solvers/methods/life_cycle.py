"""The least life-cycle cost, C + K·U, as a sequence of ordinary problems.

C adds up over subsystems. U is the system's unavailability, which does not.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from solvers.base.clock import Clock
from solvers.base.tolerances import LOSS_ERROR, OPTIMAL_GAP
from solvers.documents.goals import LIFE_CYCLE_COST
from solvers.evaluation.evaluator import evaluate_design
from solvers.evaluation.life_cycle import cost_of_never_working, cost_to_own, present_values
from solvers.evaluation.requirements import Requirements
from solvers.methods.outcome import Outcome
from solvers.options.listing import Options
from solvers.reliability.curves import UNAFFORDABLE

Solve = Callable[[Options, Requirements], Outcome]
_BETTER = 1 - 10 * LOSS_ERROR


class _Point(NamedTuple):
    """The design with the least C + price·loss."""

    price: float
    cost: float
    loss: float


class _Stopped(Exception):
    pass


def solve_life_cycle(options: Options, aim: Requirements, solve: Solve, clock: Clock) -> Outcome:
    search = _Search(options, aim, solve, clock)
    try:
        search.run()
        search.outcome.bound = math.inf
    except _Stopped:
        pass
    return search.outcome


class _Search:
    def __init__(self, options: Options, aim: Requirements, solve: Solve, clock: Clock) -> None:
        life_cycle = options.catalog.problem.life_cycle
        assert life_cycle is not None
        self._options, self._aim, self._solve, self._clock = options, aim, solve, clock
        self._prices, self._downtime = present_values(life_cycle), cost_of_never_working(life_cycle)
        self.outcome = Outcome()

    def run(self) -> None:
        cheapest = self._best(0.0, self._aim)
        if cheapest is None or not self._downtime:
            return
        self.outcome.bound = cheapest.cost
        if self._options.catalog.is_additive:
            self._along_the_hull(cheapest)
        else:
            self._down_the_curve(cheapest.cost)

    def _along_the_hull(self, cheapest: _Point) -> None:
        """U is concave in the loss, so some optimum has the least C + θ·loss for a θ up to K."""
        dearest = self._best(self._downtime, self._aim)
        assert dearest is not None
        gaps = [(self._floor(cheapest, dearest), cheapest, dearest)]
        while gaps and gaps[0][0] < self._value * _BETTER:
            self.outcome.bound, left, right = heapq.heappop(gaps)
            price = (right.cost - left.cost) / (left.loss - right.loss)
            middle = self._best(min(max(price, left.price), right.price), self._aim)
            assert middle is not None
            price = middle.price
            ends = min(end.cost + price * end.loss for end in (left, right))
            if middle.cost + price * middle.loss < ends * _BETTER:
                heapq.heappush(gaps, (self._floor(left, middle), left, middle))
                heapq.heappush(gaps, (self._floor(middle, right), middle, right))

    def _floor(self, left: _Point, right: _Point) -> float:
        """No design between the two costs less than where their supporting lines cross."""
        if left.loss <= right.loss or left.price >= right.price:
            return math.inf
        above = right.cost - left.cost - left.price * (left.loss - right.loss)
        loss = min(right.loss + max(above, 0) / (right.price - left.price), left.loss)
        cost = left.cost + left.price * (left.loss - loss)
        return cost + self._downtime * self._aim.measure.failure_of(loss)

    def _down_the_curve(self, least_cost: float) -> None:
        """A better design must save, on C, all the downtime of the most available one left."""
        aim, downtime = replace(self._aim.most_reliable(), tie=LIFE_CYCLE_COST), 0.0
        while (budget := self._value * _BETTER - downtime) >= least_cost:
            found = self._best(0.0, aim.limited(LIFE_CYCLE_COST, Decimal(budget)))
            if found is None or found.loss > self._aim.target_loss * (1 + LOSS_ERROR):
                return
            downtime = self._downtime * self._aim.measure.failure_of(found.loss)
            self.outcome.bound = least_cost + downtime

    @property
    def _value(self) -> float:
        return self.outcome.best.value(self._aim) if self.outcome.best else math.inf

    def _best(self, price: float, aim: Requirements) -> _Point | None:
        """Solve with C + price·loss as a resource, and keep the design if it is the best so far."""
        kept, first = self.outcome, not self.outcome.details
        if not first and self._clock.remaining <= 0:
            raise _Stopped
        found = self._solve(self._priced(price), aim)
        if first:
            kept.details, kept.bound = found.details, found.bound
            kept.details.pop("dual_bound", None)
        if found.best is not None:
            built = evaluate_design(self._options.catalog, found.best.design)
            worse_tie = kept.best and built.loss > kept.best.loss
            if not (worse_tie and built.value(self._aim) >= self._value * _BETTER) and kept.offer(
                built, self._aim
            ):
                kept.picks, kept.ties_open = found.picks, found.ties_open
                kept.prices = found.prices if aim.minimize else {}
            if first:
                kept.bound = min(found.bound, found.best.value(aim))
        if found.gap(aim) > OPTIMAL_GAP:
            raise _Stopped
        if found.best is None:
            return None
        return _Point(price, cost_to_own(self._prices, found.best.totals), found.best.loss)

    def _priced(self, price: float) -> Options:
        options = self._options
        weights = np.array([self._prices.get(name, 0.0) for name in options.catalog.resources])
        priced = np.minimum(weights @ options.uses + price * options.loss, UNAFFORDABLE)
        uses = np.vstack([options.uses, priced])
        return replace(options, catalog=options.catalog.pricing_loss(price), uses=uses)
