"""Schemes in which every spare ages, at a share α of the running rate. Active has α = 1.

The stage rates k + jα are α times those of an active k/α-out-of-n subsystem. So the failure
probability is that one's binomial tail: the incomplete beta function I(n - k + 1, k/α) at
1 - exp(-αx).
"""

from __future__ import annotations

import numpy as np
import scipy

from solvers.base.arrays import Floats, Ints
from solvers.base.tolerances import FLOAT_STEP
from solvers.reliability.precise import Context, Number
from solvers.schemes.formulas import Formula, Schemes, zero_floor

_FEW_FAILURES, _RARE = 16, 0.5


def _loss(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
    required, dormancy = schemes.required[which], schemes.dormancy[which]
    a, b, x = units - required + 1, required / dormancy, dormancy * x
    # The usual case needs no special function, whose import would double a command's start.
    short = (a <= _FEW_FAILURES) & (a % 1 == 0) & (np.maximum(b, 1) * x <= _RARE)
    loss = np.empty(len(x))
    loss[short] = _short_tail(a[short], b[short], x[short])
    if not short.all():
        loss[~short] = _beta_tail(a[~short], b[~short], x[~short])
    return loss


def _short_tail(a: Floats, b: Floats, x: Floats) -> Floats:
    """The negative binomial terms from the a-th on. Each is at most `_RARE` of the one before."""
    p, term, failure = -np.expm1(-x), np.exp(-b * x), np.zeros(len(x))
    failures, first = 0, a.max(initial=0)
    while failures <= first or (term > FLOAT_STEP * failure).any():
        failure += term * (failures >= a)
        term *= (b + failures) * p / (failures + 1)
        failures += 1
    return -np.log1p(-failure)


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
