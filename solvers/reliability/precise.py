"""Reliabilities from the decimals as written, to any number of digits.

This decides what floats cannot: a target met exactly or missed by a hair, and exact ties.
"""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any

import mpmath

from solvers.base.decimals import as_written, complement
from solvers.documents.problem import VOTING_SCHEMES, Curve, Part, Problem, Scheme, Subsystem
from solvers.reliability.curves import UNAFFORDABLE
from solvers.reliability.lives import stated_rate
from solvers.schemes.ageing_standby import ages, standby_loss

if TYPE_CHECKING:
    from solvers.documents.allocation import Allocation

# An mpmath context, and one of its numbers. `unit_survival` also takes an interval context.
Context = Any
Number = Any

_VISIBLE_DIGITS = 3


def context(digits: int) -> Context:
    """A context that nobody else changes, with at least this many digits."""
    return _context(-(-digits // 40) * 40)


@lru_cache(maxsize=64)
def _context(digits: int) -> Context:
    made = mpmath.MPContext()
    made.dps = digits
    return made


def number(ctx: Context, value: float | Decimal | None, default: int = 0) -> Number:
    if value is None:
        return ctx.mpf(default)
    return ctx.mpf(str(value if isinstance(value, Decimal) else as_written(value)))


def unit_survival(ctx: Context, part: Part, hours: float | None) -> Number:
    """The reliability of one unit before upgrades; for a range, at its bottom."""
    if part.range:
        return number(ctx, part.range.min)
    if isinstance(part.reliability, int | float):
        return number(ctx, part.reliability)
    if part.failure_probability is not None:
        return number(ctx, complement(part.failure_probability))
    time = number(ctx, hours)
    if part.weibull:
        age = time / number(ctx, part.weibull.scale_hours)
        return ctx.exp(-ctx.exp(ctx.log(age) * number(ctx, part.weibull.shape)))
    if part.erlang:
        return sum(islice(_poisson(ctx, number(ctx, part.erlang.rate) * time), part.erlang.shape))
    duty = number(ctx, part.duty_cycle, 1)
    exposure = time * (duty + (1 - duty) * number(ctx, part.dormant_factor))
    if part.mtbf_hours is not None:
        return ctx.exp(-exposure / number(ctx, part.mtbf_hours))
    rate, per_hours = stated_rate(part)
    return ctx.exp(-exposure * number(ctx, rate) / per_hours)


def allocation_loss(ctx: Context, problem: Problem, allocation: Allocation) -> Number:
    """-ln R of one copy, to the context's digits after the decimal point."""
    subsystem, hours = problem.subsystems[allocation.subsystem], problem.mission_hours
    if len(allocation.parts) > 1:
        return -ctx.log(_mixed(ctx, subsystem, hours, allocation.parts))
    scheme, part = subsystem.schemes[allocation.scheme], subsystem.parts[allocation.parts[0][0]]
    units = allocation.units
    # Behind a dead switch only the first unit counts, whatever its law of life.
    if (
        scheme.type == "cold_standby"
        and units > 1
        and ages(part)
        and scheme.switch_reliability != 0
    ):
        return _aged_standby(ctx, part, scheme, hours or 0.0, units)
    common, own = _hazards(ctx, problem, allocation)
    if units == subsystem.required:
        return common + units * own
    spared = -ctx.log(_spared(ctx, scheme, subsystem.required, units, own))
    return common + spared + own * _voter_share(ctx, scheme, units)


def comparable_loss(ctx: Context, problem: Problem, allocation: Allocation, digits: int) -> Number:
    """The loss, kept visibly above its floor where sums are compared to `digits` decimals."""
    floor = above_floor(ctx, problem, allocation, digits)
    return max(allocation_loss(ctx, problem, allocation), floor or 0)


def above_floor(ctx: Context, problem: Problem, allocation: Allocation, digits: int) -> Number:
    """Just over what no number of spares removes, or None where that is not known.

    Spares come closer to the floor than any digits can show, yet never meet a target set at it.
    """
    subsystem = problem.subsystems[allocation.subsystem]
    scheme, part = subsystem.schemes[allocation.scheme], subsystem.parts[allocation.parts[0][0]]
    aged = scheme.type == "cold_standby" and ages(part)
    if len(allocation.parts) > 1 or allocation.units == subsystem.required or aged:
        return None
    common, own = _hazards(ctx, problem, allocation)
    switch, running = number(ctx, scheme.switch_reliability, 1), subsystem.required * own
    if not own or not switch:
        return None
    switching = (1 - switch) * running
    if scheme.switch_mode == "shared":
        switching = -ctx.log(switch + (1 - switch) * ctx.exp(-running))
    voting = own * _voter_share(ctx, scheme, allocation.units)
    return common + switching + voting + ctx.mpf(10) ** (_VISIBLE_DIGITS - digits)


def _hazards(ctx: Context, problem: Problem, allocation: Allocation) -> tuple[Number, Number]:
    """The share of a unit's hazard that strikes all units, and the rest."""
    subsystem, chosen = problem.subsystems[allocation.subsystem], allocation.reliability
    part, hours = subsystem.parts[allocation.parts[0][0]], problem.mission_hours
    survival = unit_survival(ctx, part, hours) if chosen is None else number(ctx, chosen)
    if allocation.steps:
        survival = 1 - ctx.ldexp(1 - survival, -allocation.steps)
    hazard = -ctx.log(survival)
    common = hazard * number(ctx, subsystem.common_cause)
    return common, hazard - common


def _voter_share(ctx: Context, scheme: Scheme, units: int) -> Number:
    five = scheme.type == "majority" and units == 5
    if five and scheme.voter_factor_5:
        return 1 / number(ctx, scheme.voter_factor_5)
    return (2 if five else 1) / number(ctx, scheme.voter_factor) if scheme.voter_factor else 0


def _poisson(ctx: Context, mean: Number) -> Iterable[Number]:
    term, count = ctx.exp(-mean), 0
    while True:
        yield term
        count += 1
        term = term * mean / count


def _spared(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
    kind, dormancy = scheme.type, number(ctx, scheme.dormancy, 1)
    if kind == "active" and required == 1:
        return -ctx.expm1(units * ctx.log1p(-ctx.exp(-x))) if x else ctx.one
    if kind in ("active", "warm_standby", "majority"):
        required = (units + 1) // 2 if kind == "majority" else required
        aged = -ctx.expm1(-dormancy * x)
        total = term = ctx.exp(-required * x)
        for j in range(units - required):
            term *= (required / dormancy + j) * aged / (j + 1)
            total += term
        return total
    if kind == "cold_standby":
        return _switched(ctx, scheme, islice(_poisson(ctx, required * x), units - required + 1))
    stages, rate, extra = units - required, required + dormancy, dormancy
    if kind in VOTING_SCHEMES:
        stages, rate, extra = units - 2, 3, 1 if kind == "tmr_spares" else 2
    *earlier, last = islice(_poisson(ctx, rate * x), stages + 1)
    return sum(earlier) + last * ctx.hyp1f1(1, stages + 1, extra * x)


def _switched(ctx: Context, scheme: Scheme, chances: Iterable[Number]) -> Number:
    switch, shared = number(ctx, scheme.switch_reliability, 1), scheme.switch_mode == "shared"
    return sum(p * switch ** (min(j, 1) if shared else j) for j, p in enumerate(chances))


def _aged_standby(ctx: Context, part: Part, scheme: Scheme, hours: float, units: int) -> Number:
    if not part.erlang:
        # The convolution has no closed form, so its float is the best that is known.
        return ctx.mpf(standby_loss(part, scheme, hours, units))
    stages = iter(_poisson(ctx, number(ctx, part.erlang.rate) * number(ctx, hours)))
    chances = [sum(islice(stages, part.erlang.shape)) for _ in range(units)]
    return -ctx.log(_switched(ctx, scheme, chances))


def _mixed(
    ctx: Context, subsystem: Subsystem, hours: float | None, parts: Iterable[tuple[int, int]]
) -> Number:
    short, enough = [ctx.one] + [ctx.zero] * (subsystem.required - 1), ctx.zero
    for index, count in parts:
        r = unit_survival(ctx, subsystem.parts[index], hours)
        for _ in range(count):
            enough += short[-1] * r
            short = [p * (1 - r) + fewer * r for p, fewer in zip(short, [0, *short], strict=False)]
    return enough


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
    use = min(number(ctx, curve.factor) * min(shape, 1e300), UNAFFORDABLE)
    return Decimal(ctx.nstr(ctx.mpf(use), 30))
