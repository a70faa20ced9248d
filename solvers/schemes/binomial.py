"""Schemes in which every spare ages, at a share α of the running rate. Active has α = 1.

The stage rates k + jα are α times those of an active k/α-out-of-n subsystem. So the failure
probability is that one's binomial tail: the incomplete beta function I(n - k + 1, k/α) at
1 - exp(-αx).
"""

from __future__ import annotations

import numpy as np
import scipy

from solvers.base.arrays import Floats, Ints
from solvers.reliability.precise import Context, Number
from solvers.schemes.formulas import Formula, Schemes, zero_floor


def _loss(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
    required, dormancy = schemes.required[which], schemes.dormancy[which]
    return _beta_tail(units - required + 1, required / dormancy, dormancy * x)


def _beta_tail(a: Floats, b: Floats, x: Floats) -> Floats:
    p = -np.expm1(-x)
    failure = scipy.special.betainc(a, b, p)
    loss = -np.log1p(-failure)
    if (likely := failure >= 0.5).any():
        a, b, p, x = a[likely], b[likely], p[likely], x[likely]
        survival = np.where(
            p < 0.5, scipy.special.betaincc(a, b, p), scipy.special.betainc(b, a, np.exp(-x))
        )
        loss[likely] = -np.log(survival)
    return loss


BINOMIAL = Formula(_loss, zero_floor)


def precise_binomial_loss(
    ctx: Context, required: int, units: int, dormancy: Number, x: Number
) -> Number:
    """R is a negative binomial sum over the failures that the spares cover."""
    aged = -ctx.expm1(-dormancy * x)
    total = term = ctx.exp(-required * x)
    for j in range(units - required):
        term *= (required / dormancy + j) * aged / (j + 1)
        total += term
    return -ctx.log(total)
