"""Different parts side by side: k-out-of-n with unlike units."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from solvers.base.arrays import Floats
from solvers.reliability.lives import loss_of
from solvers.reliability.precise import Context, Number


def no_units(required: int, mixes: int) -> Floats:
    """Per mix, a column with the chances that 0, 1, …, at least `required` units work."""
    working = np.zeros((required + 1, mixes))
    working[0] = 1
    return working


def with_unit(working: Floats, hazard: Floats | float) -> Floats:
    grown = working * -np.expm1(-hazard)
    grown[-1] = working[-1]
    grown[1:] += working[:-1] * np.exp(-hazard)
    return grown


def mix_loss(working: Floats) -> Floats:
    return loss_of(working[:-1].sum(axis=0), working[-1])


def precise_mix_loss(ctx: Context, required: int, units: Iterable[tuple[Number, int]]) -> Number:
    """`units` gives each part's reliability and count. The same recursion as `with_unit`."""
    short, enough = [ctx.one] + [ctx.zero] * (required - 1), ctx.zero
    for r, count in units:
        for _ in range(count):
            enough += short[-1] * r
            short = [p * (1 - r) + fewer * r for p, fewer in zip(short, [0, *short], strict=False)]
    return -ctx.log(enough)
