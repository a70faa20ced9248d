"""Exact answers to "do these unit counts meet the target?", at a cost that grows with log n."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from solvers.base.decimals import EXACT
from solvers.documents.problem import Part
from solvers.reliability import precise
from solvers.reliability.lives import unit_hazard
from solvers.validation.identical_parts import failure_law

# (units, how many subsystems have them)
Counts = Sequence[tuple[int, int]]


def least(holds: Callable[[int], bool], guess: int = 1, most: int | None = None) -> int:
    """The least whole number from 1 that `holds`, by doubling from a guess and bisection."""
    high, step = max(guess, 1) if most is None else min(max(guess, 1), most), 1
    low = high - 1
    while not holds(high):
        low, high, step = high, high + step if most is None else min(high + step, most), 2 * step
    while low > 0 and holds(low):
        low, high, step = max(low - step, 0), low, 2 * step
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


@lru_cache(maxsize=16)
def _interval_context(bits: int) -> precise.Context:
    from mpmath.ctx_iv import MPIntervalContext

    context = MPIntervalContext()
    context.prec = bits
    return context


class Target:
    """Losses are held as whole numbers over 2^bits that enclose the true value.

    While two enclosures overlap, the bits are doubled. That ends unless the values are equal, and
    they can be equal only for rational numbers small enough to multiply out.
    """

    def __init__(self, part: Part, hours: float | None, allowed: Decimal) -> None:
        self._part, self._hours, self._least_works = part, hours, EXACT.subtract(1, allowed)
        self._law = failure_law(part)
        self._reliability = Fraction(self._least_works)
        self._headroom = 128 + 2 * round(unit_hazard(part, hours) / math.log(2))
        self._use(160 + 4 * max(-allowed.adjusted(), 0))

    def _use(self, bits: int) -> None:
        self._bits, self._losses = bits, dict[int, tuple[int, int]]()
        self._context = context = _interval_context(-(-(bits + self._headroom) // 64) * 64)
        self._unit_failure = 1 - precise.unit_survival(context, self._part, self._hours)
        self._limit = self._enclosed(precise.number(context, self._least_works))

    def _enclosed(self, reliability: precise.Number) -> tuple[int, int]:
        loss = self._context.log(reliability) * -(1 << self._bits)
        return int(loss.a) - 1, int(loss.b) + 1

    def _loss(self, units: int) -> tuple[int, int]:
        if units not in self._losses:
            self._losses[units] = self._enclosed(1 - self._unit_failure**units)
        return self._losses[units]

    def margin(self, counts: Counts) -> int:
        """The sign of the system's reliability less the target."""
        counts = [(units, copies) for units, copies in counts if copies]
        if any(units < 1 for units, _ in counts):
            return -1
        while True:
            if sum(self._loss(units)[1] * copies for units, copies in counts) < self._limit[0]:
                return 1
            if sum(self._loss(units)[0] * copies for units, copies in counts) > self._limit[1]:
                return -1
            if self._is_met_exactly(counts):
                return 0
            self._use(2 * self._bits)

    def _is_met_exactly(self, counts: Counts) -> bool:
        """In lowest terms, the product's denominator is that of ρ to the power of all units."""
        failure, target = self._law, self._reliability
        if not isinstance(failure, Fraction):
            return False
        if sum(units * copies for units, copies in counts) > target.denominator.bit_length():
            return False
        return math.prod((1 - failure**units) ** copies for units, copies in counts) == target

    def loss(self, counts: Counts) -> Fraction:
        """Close enough to rank designs by."""
        total = sum(self._loss(units)[0] * copies for units, copies in counts if copies)
        return Fraction(total, 1 << self._bits)

    def even_count(self, subsystems: int) -> int:
        """Within one of the count that serves everywhere. Counts can have hundreds of digits."""
        context = self._context
        if self._unit_failure.a <= 0:
            return 1
        each = context.exp(context.log(precise.number(context, self._least_works)) / subsystems)
        count = (context.log(1 - each) / context.log(self._unit_failure)).a
        return int(count) + 1 if count > 0 else 1

    def fewest(self, subsystems: int, beside: Counts = (), guess: int = 0) -> tuple[int, int]:
        """The least u that serves everywhere, and the least r that need it; the rest take u - 1."""
        guess = guess or self.even_count(subsystems)
        u = least(lambda units: self.margin([*beside, (units, subsystems)]) >= 0, guess)
        if u == 1:
            return 1, subsystems
        excess = self.loss([*beside, (u - 1, subsystems)]) - Fraction(
            self._limit[0], 1 << self._bits
        )
        gain = self.loss([(u - 1, 1), (u, -1)])

        def enough(r: int) -> bool:
            return self.margin([*beside, (u, r), (u - 1, subsystems - r)]) >= 0

        return u, least(enough, math.ceil(excess / gain) if gain > 0 else 1, subsystems)
