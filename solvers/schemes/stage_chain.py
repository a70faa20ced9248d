"""Schemes that fail at one rate while spares last, and at a lower one in the last stage.

Let events come at the higher rate throughout, so that their number is Poisson. Each of the first
`stages` events uses up a spare. After them, an event fails the subsystem unless it is *spared*,
which has the chance extra_rate / (last_rate + extra_rate).
"""

from __future__ import annotations

from functools import cache
from itertools import islice

import numpy as np
import scipy

from solvers.base import size_limits
from solvers.base.arrays import Floats, Ints
from solvers.base.tolerances import FLOAT_STEP, TINY
from solvers.reliability.lives import loss_of
from solvers.reliability.precise import Context, Number, poisson_terms
from solvers.schemes.formulas import Formula, Schemes

STANDBY_ASSUMPTIONS = (
    "A cold spare does not age, and a spare takes over at once. A part with no life law is taken "
    "to fail at a constant rate.",
    "Switching to a spare never fails, unless a switch reliability is stated.",
)


@cache
def _log_factorials() -> Floats:
    logs: Floats = scipy.special.gammaln(np.arange(1.0, size_limits.MAX_UNITS + 5))
    return logs


def _loss(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
    extra = schemes.extra_rate[which]
    rate = schemes.last_rate[which] + extra
    # A switch that may fail at each switchover splits the failures into two Poisson streams.
    unswitched = schemes.switch_failure[which] * rate * x
    stages, mean, spared = units - schemes.base_units[which], rate * x - unswitched, extra / rate
    if mean.max() <= 1:
        loss = _short_chain(stages, mean, spared)
    else:
        loss = _long_chain(stages, mean, spared)
    return loss + unswitched + schemes.voter_share[which] * x


def _short_chain(stages: Floats, mean: Floats, spared: Floats) -> Floats:
    """The sum over j > stages of Poisson(j) (1 - spared^(j - stages)), for a mean up to 1."""
    failures = stages + 1
    term = np.exp(failures * np.log(mean) - mean - _log_factorials()[failures.astype(np.int64)])
    survives = spared.copy()
    failure = term * (1 - survives)
    largest, count, size = float(mean.max()), 2, 3.0
    # `size` bounds the next term against the first, so the sum stops at a float's last digit.
    while size > FLOAT_STEP * count / max(largest, TINY):
        count += 1
        size *= largest / count
        failures += 1
        term *= mean
        term /= failures
        survives *= spared
        failure += term * (1 - survives)
    return -np.log1p(-failure)


def _long_chain(stages: Floats, mean: Floats, spared: Floats) -> Floats:
    """The same sum in closed form. As spared is at most 2/3, its difference cannot cancel."""
    failures, slowed = stages + 1, spared * mean
    # Of the histories with too many events, those whose extra events were all spared are still
    # in the last stage. The series is precise below its mode, and the gamma function above.
    first = np.exp(failures * np.log(mean) - mean - _log_factorials()[failures.astype(np.int64)])
    by_series = first * spared * scipy.special.hyp1f1(1, failures + 1, np.minimum(slowed, failures))
    by_gamma = np.exp(slowed - mean - stages * np.log(spared)) * scipy.special.gammainc(
        failures, slowed
    )
    in_last_stage = np.where(slowed < failures, by_series, by_gamma)
    failure = scipy.special.gammainc(failures, mean) - in_last_stage
    return loss_of(failure, scipy.special.gammaincc(failures, mean) + in_last_stage)


def _floor(schemes: Schemes, which: Ints, x: Floats) -> Floats:
    running = schemes.required[which] * x
    return schemes.switch_failure[which] * running + schemes.voter_share[which] * x


CHAIN = Formula(_loss, _floor)


def precise_chain_loss(ctx: Context, stages: int, rate: Number, extra: Number, x: Number) -> Number:
    """The last term sums Poisson(j) (extra / rate)^(j - stages) over all j from `stages`."""
    *earlier, last = islice(poisson_terms(ctx, rate * x), stages + 1)
    return -ctx.log(sum(earlier) + last * ctx.hyp1f1(1, stages + 1, extra * x))
