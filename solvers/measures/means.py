"""A subsystem's chances as means over the draw that all units of its part share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.documents.parts import Part
from solvers.documents.problem import Scheme, Subsystem
from solvers.measures.families import Families, scheme_fields
from solvers.reliability.doubts import doubt_of
from solvers.reliability.lives import loss_of
from solvers.reliability.precise import Context, Number
from solvers.reliability.quadrature import WIDEST_STRIP, Integrand, means, precise_draws
from solvers.schemes.formulas import Schemes

# Up to this many stages, all counts of a part are compared on one set of precise draws.
_STAGES_ALIKE = 8


def _integrand(
    doubts: Floats, schemes: Schemes, units: Floats, hazard: Floats, stock: Ints | int | None
) -> Integrand:
    """Under repair the hazard is the load, and there is a stock, if only of 0."""
    # A voted subsystem has up to two more running units than it requires.
    pull = hazard * (schemes.required + 2 + np.maximum(schemes.voter_share, schemes.voter_share_5))
    stages = units - schemes.required + 1
    if stock is None:
        return Integrand(doubts[0], doubts[1], stages, hazard, pull)
    # With one crew the weights are 1, ρ, …, ρⁿ, whose sum has a root at the angle 2π / (n + 1).
    strip = np.minimum(2 * np.pi / (units + 2), WIDEST_STRIP)
    return Integrand(doubts[0], doubts[1], stages + stock, hazard, pull, strip)


def integrand_of(
    families: Families, family: Ints, units: Floats, hazard: Floats, *, repaired: bool = False
) -> Integrand:
    schemes = Schemes(*(field[family] for field in families.schemes))
    stock = families.stock[family] if repaired else None
    return _integrand(families.doubts[:, family], schemes, units, hazard, stock)


def mean_losses(of: Integrand, losses: Callable[[Ints, Floats], Floats]) -> Floats:
    """-ln of the mean chance of working, from the losses at each draw."""

    def chances(which: Ints, draw: Floats) -> Floats:
        loss = losses(which, draw)
        return np.array([-np.expm1(-loss), np.exp(-loss)])

    return loss_of(*means(of, chances))


def precise_draws_of(
    ctx: Context,
    member: tuple[Subsystem, Scheme, Part],
    units: int,
    hazard: Number,
    stock: int | None = None,
) -> list[tuple[Number, Number]]:
    """Pairs of a draw and its weight."""
    subsystem, scheme, part = member
    fields = scheme_fields(subsystem, scheme)
    # Where spares do nothing, every count must tie exactly.
    idle = subsystem.common_cause == 1 or (stock is None and scheme.switch_reliability == 0)
    units = max(0 if idle else units, subsystem.required + _STAGES_ALIKE - 1)
    return _precise_draws(ctx, doubt_of(part), fields, units, float(hazard), stock)


@lru_cache(maxsize=64)
def _precise_draws(
    ctx: Context,
    doubt: tuple[float, float],
    fields: tuple[float, ...],
    units: int,
    hazard: float,
    stock: int | None,
) -> list[tuple[Number, Number]]:
    doubts, schemes = np.array(doubt)[:, None], Schemes(*np.array(fields)[:, None])
    of = _integrand(doubts, schemes, np.array([float(units)]), np.array([hazard]), stock)
    return precise_draws(ctx, of)


def precise_mean_loss(ctx: Context, losses: Iterable[tuple[Number, Number]]) -> Number:
    """From pairs of a loss and its weight."""
    return -ctx.log(ctx.fsum(weight * ctx.exp(-loss) for loss, weight in losses))
