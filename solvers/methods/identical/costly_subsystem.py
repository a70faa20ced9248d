"""Least cost when the units of one subsystem cost c times those of the others."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from solvers.base import size_limits
from solvers.base.clock import Clock
from solvers.base.errors import MethodNotApplicable
from solvers.methods.identical.target import Target, least
from solvers.reliability.lives import failure_of

_CANDIDATES_SHOWN = 400


class Candidate(NamedTuple):
    x: int  # Units of the dear subsystem
    u: int  # r of the others have u units, and the rest u - 1
    r: int
    others: int  # s(x), their units together
    cost: Fraction  # In units of the cheaper price
    loss: Fraction


def search_dear(
    target: Target, n: int, ratio: Fraction, clock: Clock
) -> tuple[list[Candidate], int, int, bool]:
    """The candidates from L to U, those two bounds, and whether time allowed for all of them."""
    lowest = least(lambda x: target.margin([(x, 1)]) > 0, target.even_count(1))
    even = target.fewest(n)[0]
    highest = even - 1 if target.margin([(even - 1, 1), (even, n - 1)]) >= 0 else even
    if highest - lowest >= size_limits.MAX_DEAR_CANDIDATES:
        raise MethodNotApplicable(
            f"The identical-component method does not apply: the dear subsystem has "
            f"{highest - lowest + 1:,} candidate counts; "
            f"the limit is {size_limits.MAX_DEAR_CANDIDATES:,}."
        )
    candidates, u = [], even
    for x in range(highest, lowest - 1, -1):
        u, r = target.fewest(n - 1, [(x, 1)], u)
        others = (n - 1) * (u - 1) + r
        loss = target.loss([(x, 1), (u, r), (u - 1, n - 1 - r)])
        candidates.append(Candidate(x, u, r, others, ratio * x + others, loss))
        clock.report("Trying counts of the dear subsystem")
        if clock.remaining <= 0:
            break
    return candidates[::-1], lowest, highest, candidates[-1].x == lowest


def dear_working(
    candidates: list[Candidate], best: Candidate, price: Callable[[Fraction], float]
) -> dict[str, Any]:
    first, last = candidates[0], candidates[-1]
    slopes = [Fraction(first.others - c.others, c.x - first.x) for c in candidates[1:]]
    start = min(best.x - first.x - _CANDIDATES_SHOWN // 2, len(candidates) - _CANDIDATES_SHOWN)
    return {
        "x": best.x,
        "ties": [c.x for c in candidates if c.cost == best.cost],
        "candidates": [
            {
                "x": c.x,
                "other_units": c.others,
                "cost": price(c.cost),
                "failure_probability": failure_of(float(c.loss)),
            }
            for c in candidates[max(start, 0) :][:_CANDIDATES_SHOWN]
        ],
        "candidates_tried": len(candidates),
        "c_star": float(max(slopes, default=1)),
        "theorem_4_bound": max(first.others - last.others - 1, 0),
    }


def continuous_counts(
    n: int, ratio: float, hazard: float, allowed_loss: float
) -> tuple[float, float]:
    """The real counts of least cost, where the dear stage has c times the odds of failure."""

    def softplus(z: float) -> float:
        return max(z, 0) + math.log1p(math.exp(-abs(z)))

    low, high, shift = -2000.0, 2000.0, math.log(ratio)
    for _ in range(100):
        log_odds = (low + high) / 2
        if softplus(log_odds + shift) + (n - 1) * softplus(log_odds) > allowed_loss:
            high = log_odds
        else:
            low = log_odds
    per_unit = -math.log(-math.expm1(-hazard)) if hazard < 1 else -math.log1p(-math.exp(-hazard))
    return softplus(-low - shift) / per_unit, softplus(-low) / per_unit
