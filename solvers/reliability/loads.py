"""A repaired unit's load: its failure rate times its mean time to repair."""

from __future__ import annotations

import math

from solvers.base.decimals import complement
from solvers.documents.parts import Part
from solvers.reliability.lives import unit_hazard
from solvers.reliability.precise import Context, Number, number, unit_survival


def unit_load(part: Part) -> float:
    assert part.mttr_hours
    if part.availability is not None:
        return float(complement(part.availability)) / part.availability
    if part.weibull:
        mean_life = part.weibull.scale_hours * math.gamma(1 + 1 / part.weibull.shape)
        return part.mttr_hours / mean_life
    if part.erlang:
        return part.mttr_hours * part.erlang.rate / part.erlang.shape
    return unit_hazard(part, part.mttr_hours)


def precise_load(ctx: Context, part: Part) -> Number:
    repair = number(ctx, part.mttr_hours)
    if part.availability is not None:
        return number(ctx, complement(part.availability)) / number(ctx, part.availability)
    if part.weibull:
        shape, scale = number(ctx, part.weibull.shape), number(ctx, part.weibull.scale_hours)
        return repair / (scale * ctx.gamma(1 + 1 / shape))
    if part.erlang:
        return repair * number(ctx, part.erlang.rate) / part.erlang.shape
    return -ctx.log(unit_survival(ctx, part, part.mttr_hours))
