"""Active redundancy: all n units run, and k of them must work."""

from __future__ import annotations

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.documents.problem import Scheme
from solvers.reliability.lives import loss_of
from solvers.reliability.precise import Context, Number
from solvers.schemes.binomial import BINOMIAL, precise_binomial_loss
from solvers.schemes.formulas import Formula, Schemes, Terms, zero_floor
from solvers.schemes.kind import ANY_COUNT, Roles, SchemeKind, no_floor, register


def _parallel_loss(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
    """Q = qⁿ, in logarithms. Each form of ln q is the precise one on its side of q = 1/2."""
    log_failure = units * np.where(x < 0.7, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))
    return loss_of(np.exp(log_failure), -np.expm1(log_failure))


_ONE_REQUIRED = Terms(Formula(_parallel_loss, zero_floor))
_SEVERAL_REQUIRED = Terms(BINOMIAL)


def _precise_loss(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
    if required > 1:
        return precise_binomial_loss(ctx, required, units, ctx.one, x)
    # One power, since identical components may have more units than any sum could run over.
    return -ctx.log(-ctx.expm1(units * ctx.log1p(-ctx.exp(-x)))) if x else ctx.zero


ACTIVE = register(
    SchemeKind(
        key="active",
        position=10,
        label="Active",
        description="All units run side by side.",
        spellings=("parallel", "active parallel", "active redundancy"),
        parameters=(),
        needed_parameters=(),
        counts=ANY_COUNT,
        lives="any",
        joint="none",
        recovers=True,
        roles=lambda k, n: Roles(needed=k, running=n - k),
        stage_rates=lambda scheme, k, n: list(range(n, k - 1, -1)),
        terms=lambda scheme, k: _ONE_REQUIRED if k == 1 else _SEVERAL_REQUIRED,
        precise_loss=_precise_loss,
        precise_floor=no_floor,
        assumptions=(),
    )
)
