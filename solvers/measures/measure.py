"""What a measure must give. The searches see only its losses, which add up along a series."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.decimals import EXACT
from solvers.documents.allocation import Allocation
from solvers.documents.problem import Problem
from solvers.measures.families import Families
from solvers.reliability.precise import Context, Number, number

# Two losses that are compared to some decimals differ visibly if they do in this many fewer.
_VISIBLE_DIGITS = 3


class Measure(ABC):
    """Unless a measure overrides the conversions, its loss is -ln P(works)."""

    key: str
    figure: str  # What P(works) is called
    loss_name: str

    @abstractmethod
    def losses(
        self, families: Families, family: Ints, units: Floats, steps: Ints, hazard: Floats
    ) -> Floats:
        """The loss of one copy. The hazard is the unit's, before its upgrade steps."""

    @abstractmethod
    def loss_floors(
        self, families: Families, family: Ints, units: Floats, steps: Ints, hazard: Floats
    ) -> Floats:
        """A loss that this many units, or any more, cannot get under."""

    @abstractmethod
    def precise_loss(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        """The loss of one copy, to the context's digits after the decimal point."""

    @abstractmethod
    def precise_floor(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        """What no number of spares removes from that loss, or None where it is not known."""

    @abstractmethod
    def assumptions(self, problem: Problem) -> Iterator[str]:
        """What the figures rest on, for the report."""

    def failure_of(self, loss: float) -> float:
        return -math.expm1(-loss) + 0.0

    def failures_of(self, losses: Floats) -> Floats:
        return -np.expm1(-losses) + 0.0

    def works_of(self, loss: float) -> float:
        return math.exp(-loss)

    def figures(self, loss: float) -> dict[str, float]:
        """P(works) and its complement, under the keys that every result has."""
        return {"reliability": self.works_of(loss), "failure_probability": self.failure_of(loss)}

    def allowed_loss(self, failure_probability: Decimal) -> float:
        if failure_probability < 0.5:
            return -math.log1p(-float(failure_probability)) + 0.0
        return -math.log(float(EXACT.subtract(1, failure_probability)))

    def precise_allowed_loss(self, ctx: Context, failure_probability: Decimal) -> Number:
        return -ctx.log1p(-number(ctx, failure_probability))

    def above_floor(
        self, ctx: Context, problem: Problem, allocation: Allocation, digits: int
    ) -> Number:
        """Just over the floor, or None where that is not known.

        Spares come closer to the floor than any digits can show, yet never meet a target set at it.
        """
        floor = self.precise_floor(ctx, problem, allocation)
        return None if floor is None else floor + ctx.mpf(10) ** (_VISIBLE_DIGITS - digits)

    def comparable_loss(
        self, ctx: Context, problem: Problem, allocation: Allocation, digits: int
    ) -> Number:
        """The loss, kept visibly above its floor where sums are compared to `digits` decimals."""
        if not allocation.units:
            return ctx.inf
        floor = self.above_floor(ctx, problem, allocation, digits)
        return max(self.precise_loss(ctx, problem, allocation), floor or 0)
