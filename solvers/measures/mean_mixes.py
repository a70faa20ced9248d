"""Mixes of parts with doubtful data. Each part has its own draw, which all its units share.

So the parts are independent, and the mean law of how many of each work can be found apart.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.documents.problem import Subsystem
from solvers.measures.families import Families
from solvers.measures.means import precise_draws_of
from solvers.measures.measure import Measure
from solvers.reliability.doubts import doubt_of
from solvers.reliability.precise import Context, Number
from solvers.reliability.quadrature import Integrand, draws_of
from solvers.schemes.mixed_parts import mix_loss, no_units, with_unit


def drawn_hazards(
    measure: Measure, families: Families, family: int, units: int, hazard: float
) -> tuple[Floats, Floats]:
    """A unit's hazard at each draw, and the weights, for up to this many units in a mix."""
    if not (families.doubtful[family] and hazard):
        return np.array([hazard]), np.ones(1)
    count, scale = np.array([float(units)]), measure.scale_of(np.array([hazard]))
    sigma, shape = families.doubts[:, [family]]
    draw, weight = draws_of(Integrand(sigma, shape, count, scale, count * scale))
    return measure.drawn(np.array([hazard]), draw), weight


def mean_mix_losses(
    measure: Measure,
    families: Families,
    subsystem: int,
    counts: Ints,
    hazards: Floats | None = None,
) -> Floats:
    """The loss of each mix. `counts` has a row per part of the subsystem, and a column per mix.

    `hazards`, one for each part, replace the stated ones.
    """
    required = families.problem.subsystems[subsystem].required
    first, working = int(families.first_family[subsystem]), no_units(required, counts.shape[1])
    for part in np.flatnonzero(counts.any(axis=1)).tolist():
        most = int(counts[part].max())
        stated = families.worst_hazard[first + part] if hazards is None else hazards[part]
        hazard, weight = drawn_hazards(measure, families, first + part, most, float(stated))
        own = no_units(required, len(hazard))
        by_count = [own @ weight]
        for _ in range(most):
            own = with_unit(own, hazard)
            by_count.append(own @ weight)
        working = _together(working, np.array(by_count).T[:, counts[part]])
    return mix_loss(working)


def _together(one: Floats, other: Floats) -> Floats:
    """The chances that 0, 1, …, enough units work, from those of two independent sets."""
    enough, at_least = len(one) - 1, other[::-1].cumsum(axis=0)
    both = np.zeros_like(one)
    for j in range(enough):
        both[j:enough] += one[j] * other[: enough - j]
    both[enough] = (one * at_least).sum(axis=0)
    return both


def precise_mean_mix_loss(
    ctx: Context,
    subsystem: Subsystem,
    parts: Iterable[tuple[int, int, Number]],
    works: Callable[[Number], Number],
) -> Number:
    """Each part gives its position, count and hazard or load, which `works` makes a chance."""
    required = subsystem.required
    working = np.array([ctx.one] + [ctx.zero] * required)
    for position, count, scale in parts:
        part, draws = subsystem.parts[position], [(ctx.one, ctx.one)]
        if scale and any(doubt_of(part)):
            member = subsystem, subsystem.schemes[0], part
            draws = precise_draws_of(ctx, member, count + required - 1, scale)
        own = np.array([ctx.zero] * (required + 1))
        for draw, weight in draws:
            r = works(scale * draw)
            for j in range(count + 1):
                chance = math.comb(count, j) * r**j * (1 - r) ** (count - j)
                own[min(j, required)] += weight * chance
        working = _together(working, own)
    return -ctx.log(working[-1])
