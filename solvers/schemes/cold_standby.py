"""Cold standby: k units run, and a spare does not age until it is switched in.

Failures are a Poisson stream with mean kx. `ageing_standby` has the parts that wear out.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

import numpy as np
import scipy

from solvers.base.arrays import Floats, Ints
from solvers.documents.problem import Scheme
from solvers.reliability.lives import loss_of
from solvers.reliability.precise import Context, Number, number, poisson_terms
from solvers.schemes.formulas import Formula, Schemes, StageChain, Terms
from solvers.schemes.kind import ANY_COUNT, Roles, SchemeKind, register
from solvers.schemes.stage_chain import CHAIN, STANDBY_ASSUMPTIONS


def _shared_switch_loss(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
    """A broken switch leaves no spares, and a sound one all of them."""
    required, broken = schemes.required[which], schemes.switch_failure[which]
    mean, failures = required * x, units - required + 1
    failure = -broken * np.expm1(-mean) + (1 - broken) * scipy.special.gammainc(failures, mean)
    survival = broken * np.exp(-mean) + (1 - broken) * scipy.special.gammaincc(failures, mean)
    return loss_of(failure, survival)


def _shared_switch_floor(schemes: Schemes, which: Ints, x: Floats) -> Floats:
    running, broken = schemes.required[which] * x, schemes.switch_failure[which]
    floor = loss_of(-broken * np.expm1(-running), 1 - broken + broken * np.exp(-running))
    return np.minimum(floor, running)


_SHARED_SWITCH = Formula(_shared_switch_loss, _shared_switch_floor)


def _terms(scheme: Scheme, required: int) -> Terms:
    chain = StageChain(base_units=required, last_rate=required, extra_rate=0)
    if scheme.switch_reliability is None:
        return Terms(CHAIN, chain=chain)
    formula = _SHARED_SWITCH if scheme.switch_mode == "shared" else CHAIN
    return Terms(formula, chain=chain, switch_failure=scheme.switch_chances[1])


def switched_loss(ctx: Context, scheme: Scheme, chances: Iterable[Number]) -> Number:
    """`chances` are those of exactly 0, 1, … failures, as far as the spares go."""
    switch, shared = number(ctx, scheme.switch_reliability, 1), scheme.switch_mode == "shared"
    return -ctx.log(sum(p * switch ** (min(j, 1) if shared else j) for j, p in enumerate(chances)))


def _precise_loss(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
    chances = islice(poisson_terms(ctx, required * x), units - required + 1)
    return switched_loss(ctx, scheme, chances)


def _precise_floor(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
    switch, running = number(ctx, scheme.switch_reliability, 1), required * x
    if not switch:
        return None
    if scheme.switch_mode == "shared":
        return -ctx.log(switch + (1 - switch) * ctx.exp(-running))
    return (1 - switch) * running


register(
    SchemeKind(
        key="cold_standby",
        position=20,
        label="Cold standby",
        description="Spares do not age until they are switched in.",
        spellings=("cold", "cold spare", "cold spares"),
        parameters=("switch_reliability", "switch_mode"),
        needed_parameters=(),
        counts=ANY_COUNT,
        lives="renewed",
        joint="switch",
        recovers=True,
        roles=lambda k, n: Roles(needed=k, cold=n - k),
        stage_rates=lambda scheme, k, n: [k] * (n - k + 1),
        terms=_terms,
        precise_loss=_precise_loss,
        precise_floor=_precise_floor,
        assumptions=STANDBY_ASSUMPTIONS,
    )
)
