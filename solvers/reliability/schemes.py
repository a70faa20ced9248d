"""The loss of each scheme for units with a constant rate, many subsystems at a time.

Every failure probability is a sum of positive terms or an incomplete beta or gamma function,
never 1 - R, so it keeps its relative precision however small it is.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from solvers.base import size_limits
from solvers.base.arrays import Floats, Ints
from solvers.base.decimals import complement
from solvers.documents.problem import Scheme, Subsystem
from solvers.reliability.lives import loss_of

_PARALLEL, _BINOMIAL, _MAJORITY, _CHAIN, _SHARED_SWITCH = range(5)
# Below this, warm spares cannot be told from cold ones in a float.
_LEAST_DORMANCY = 1e-19
_LOG_FACTORIAL = special.gammaln(np.arange(1.0, size_limits.MAX_UNITS + 5))


class Schemes(NamedTuple):
    """Each field has an entry per scheme."""

    formula: Floats
    required: Floats
    dormancy: Floats
    # A chain has n - base_units stages at last_rate + extra_rate, then one at last_rate.
    base_units: Floats
    last_rate: Floats
    extra_rate: Floats
    switch_failure: Floats
    voter_share: Floats
    voter_share_5: Floats
    common_cause: Floats


def scheme_fields(subsystem: Subsystem, scheme: Scheme) -> tuple[float, ...]:
    """One scheme's entries in `Schemes`."""
    k, kind, dormancy = subsystem.required, scheme.type, scheme.dormancy or 1.0
    formula, chain, switch_failure = _CHAIN, (k, k, 0.0), 0.0
    voter = voter_5 = 1 / scheme.voter_factor if scheme.voter_factor else 0.0
    if kind == "active":
        formula = _PARALLEL if k == 1 else _BINOMIAL
    elif kind == "cold_standby" and scheme.switch_reliability is not None:
        switch_failure = float(complement(scheme.switch_reliability))
        formula = _SHARED_SWITCH if scheme.switch_mode == "shared" else _CHAIN
    elif kind == "warm_standby" and dormancy > _LEAST_DORMANCY:
        formula = _BINOMIAL
    elif kind in ("hot_spare", "warm_spare"):
        chain = (k, k, dormancy)
    elif kind == "tmr_spares":
        chain = (2, 2, 1.0)
    elif kind == "tmr_simplex":
        chain = (2, 1, 2.0)
    elif kind == "majority":
        formula = _MAJORITY
        voter_5 = 1 / scheme.voter_factor_5 if scheme.voter_factor_5 else 2 * voter
    return formula, k, dormancy, *chain, switch_failure, voter, voter_5, subsystem.common_cause


def scheme_loss(schemes: Schemes, which: Ints, units: Floats, hazard: Floats) -> Floats:
    """-ln R of scheme which[i] with units[i] units of hazard[i]. Active takes real counts."""
    required, common = schemes.required[which], schemes.common_cause[which] * hazard
    own = hazard - common
    loss = required * own
    formula = np.where((units > required) & (own > 0), schemes.formula[which], -1)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        for code, compute in _FORMULAS.items():
            at = (formula == code).nonzero()[0]
            if at.size:
                loss[at] = compute(schemes, which[at], units[at], own[at])
    return loss + common


def endless_loss(schemes: Schemes, which: Ints, hazard: Floats) -> Floats:
    """What no number of spares removes: common cause, the voter and the switch."""
    common = schemes.common_cause[which] * hazard
    own = hazard - common
    running, switch = schemes.required[which] * own, schemes.switch_failure[which]
    shared = loss_of(-switch * np.expm1(-running), 1 - switch + switch * np.exp(-running))
    switching = np.where(schemes.formula[which] == _SHARED_SWITCH, shared, switch * running)
    return common + np.minimum(switching, running) + schemes.voter_share[which] * own


def _parallel(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
    log_failure = units * np.where(x < 0.7, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))
    return loss_of(np.exp(log_failure), -np.expm1(log_failure))


def _binomial(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
    required, dormancy = schemes.required[which], schemes.dormancy[which]
    return _beta_tail(units - required + 1, required / dormancy, dormancy * x)


def _beta_tail(a: Floats, b: Floats, x: Floats) -> Floats:
    p = -np.expm1(-x)
    failure = special.betainc(a, b, p)
    loss = -np.log1p(-failure)
    if (likely := failure >= 0.5).any():
        a, b, p, x = a[likely], b[likely], p[likely], x[likely]
        survival = np.where(p < 0.5, special.betaincc(a, b, p), special.betainc(b, a, np.exp(-x)))
        loss[likely] = -np.log(survival)
    return loss


def _majority(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
    five = units == 5

    def outvoted(p: Floats, other: Floats) -> Floats:
        return p * p * np.where(five, p * (p * p + 5 * p * other + 10 * other**2), p + 3 * other)

    q, r = -np.expm1(-x), np.exp(-x)
    voter = np.where(five, schemes.voter_share_5[which], schemes.voter_share[which])
    return loss_of(outvoted(q, r), outvoted(r, q)) + voter * x


def _chain(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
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
    term = np.exp(failures * np.log(mean) - mean - _LOG_FACTORIAL[failures.astype(np.int64)])
    survives = spared.copy()
    failure = term * (1 - survives)
    largest, count, size = float(mean.max()), 2, 3.0
    while size > 1e-16 * count / max(largest, 1e-300):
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
    first = np.exp(failures * np.log(mean) - mean - _LOG_FACTORIAL[failures.astype(np.int64)])
    by_series = first * spared * special.hyp1f1(1, failures + 1, np.minimum(slowed, failures))
    by_gamma = np.exp(slowed - mean - stages * np.log(spared)) * special.gammainc(failures, slowed)
    in_last_stage = np.where(slowed < failures, by_series, by_gamma)
    failure = special.gammainc(failures, mean) - in_last_stage
    return loss_of(failure, special.gammaincc(failures, mean) + in_last_stage)


def _shared_switch(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
    required, broken = schemes.required[which], schemes.switch_failure[which]
    mean, failures = required * x, units - required + 1
    failure = -broken * np.expm1(-mean) + (1 - broken) * special.gammainc(failures, mean)
    survival = broken * np.exp(-mean) + (1 - broken) * special.gammaincc(failures, mean)
    return loss_of(failure, survival)


_FORMULAS = {
    _PARALLEL: _parallel,
    _BINOMIAL: _binomial,
    _MAJORITY: _majority,
    _CHAIN: _chain,
    _SHARED_SWITCH: _shared_switch,
}
