"""Reliabilities from the decimals as written, to any number of digits.

This decides what floats cannot: a target met exactly or missed by a hair, and exact ties.
"""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import Any

from solvers.base.decimals import as_written, complement
from solvers.base.tolerances import HUGE
from solvers.documents.parts import Component, Curve, Part
from solvers.reliability.curves import UNAFFORDABLE
from solvers.reliability.lives import stated_rate

# An mpmath context, and one of its numbers. `unit_survival` also takes an interval context.
Context = Any
Number = Any


def context(digits: int) -> Context:
    """A context that nobody else changes, with at least this many digits."""
    return _context(-(-digits // 40) * 40)


@lru_cache(maxsize=64)
def _context(digits: int) -> Context:
    import mpmath  # Slow to import, and most solves never need it

    made = mpmath.MPContext()
    made.dps = digits
    return made


def number(ctx: Context, value: float | Decimal | None, default: int = 0) -> Number:
    if value is None:
        return ctx.mpf(default)
    return ctx.mpf(str(value if isinstance(value, Decimal) else as_written(value)))


def unit_survival(ctx: Context, part: Part | Component, hours: float | None) -> Number:
    """The reliability of one unit before upgrades; for a range, at its bottom."""
    if isinstance(part, Part) and part.components:
        survival = ctx.mpf(1)
        for leaf in part.leaves:
            survival *= unit_survival(ctx, leaf.component, hours) ** leaf.pieces
        return survival
    if isinstance(part, Part) and part.range:
        return number(ctx, part.range.min)
    if isinstance(part.reliability, int | float):
        return number(ctx, part.reliability)
    if part.failure_probability is not None:
        return number(ctx, complement(part.failure_probability))
    time = number(ctx, hours)
    if isinstance(part, Part) and part.weibull:
        age = time / number(ctx, part.weibull.scale_hours)
        return ctx.exp(-ctx.exp(ctx.log(age) * number(ctx, part.weibull.shape)))
    if isinstance(part, Part) and part.erlang:
        stages = poisson_terms(ctx, number(ctx, part.erlang.rate) * time)
        return sum(islice(stages, part.erlang.shape))
    duty = number(ctx, part.duty_cycle, 1)
    exposure = time * (duty + (1 - duty) * number(ctx, part.dormant_factor))
    if part.mtbf_hours is not None:
        return ctx.exp(-exposure / number(ctx, part.mtbf_hours))
    rate, per_hours = stated_rate(part)
    return ctx.exp(-exposure * number(ctx, rate) / number(ctx, per_hours))


def poisson_terms(ctx: Context, mean: Number) -> Iterator[Number]:
    """The chances of exactly 0, 1, 2, … events."""
    term, count = ctx.exp(-mean), 0
    while True:
        yield term
        count += 1
        term = term * mean / count


def curve_amount(curve: Curve, part: Part, hours: float | None, reliability: float) -> Decimal:
    """One unit's use to 30 digits, so that a round value comes out round."""
    assert part.range
    ctx = context(80)
    r, exponent = number(ctx, reliability), number(ctx, curve.exponent)
    if curve.curve == "power":
        shape = r**exponent
    elif curve.curve == "sinh":
        shape = ctx.sinh(r**exponent)
    elif curve.curve == "mttf":
        shape = (-number(ctx, hours) / ctx.log(r) if r < 1 else ctx.inf) ** exponent
    else:
        above, below = r - number(ctx, part.range.min), number(ctx, part.range.max) - r
        rise = (1 - number(ctx, curve.feasibility)) * above
        shape = ctx.exp(min(rise / below if below else ctx.inf, 1000)) if rise else ctx.one
    use = min(number(ctx, curve.factor) * min(shape, HUGE), UNAFFORDABLE)
    return Decimal(ctx.nstr(ctx.mpf(use), 30))
