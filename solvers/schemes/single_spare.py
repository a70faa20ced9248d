"""Hot spare and warm spare: k units run, one spare ages, and the others are cold."""

from __future__ import annotations

from dataclasses import replace

from solvers.documents.problem import Scheme
from solvers.reliability.precise import Context, Number, number
from solvers.schemes.formulas import StageChain, Terms
from solvers.schemes.kind import ANY_COUNT, Roles, SchemeKind, no_floor, register
from solvers.schemes.stage_chain import CHAIN, STANDBY_ASSUMPTIONS, precise_chain_loss


def _chain(scheme: Scheme, required: int) -> StageChain:
    # The one spare that ages adds to the rate until the last spare is in use. A hot spare has no
    # `dormancy`, and ages like a running unit.
    return StageChain(base_units=required, last_rate=required, extra_rate=scheme.dormancy or 1.0)


def _precise_loss(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
    dormancy = number(ctx, scheme.dormancy, 1)
    return precise_chain_loss(ctx, units - required, required + dormancy, dormancy, x)


_HOT_SPARE = register(
    SchemeKind(
        key="hot_spare",
        position=40,
        label="Hot spare",
        description="One spare runs; the others are cold.",
        spellings=(),
        parameters=(),
        needed_parameters=(),
        counts=ANY_COUNT,
        lives="constant_rate",
        joint="switch",
        recovers=True,
        roles=lambda k, n: Roles(needed=k, running=1, cold=n - k - 1),
        stage_rates=lambda scheme, k, n: _chain(scheme, k).rates(n),
        terms=lambda scheme, k: Terms(CHAIN, chain=_chain(scheme, k)),
        precise_loss=_precise_loss,
        precise_floor=no_floor,
        assumptions=STANDBY_ASSUMPTIONS,
    )
)
register(
    replace(
        _HOT_SPARE,
        key="warm_spare",
        position=50,
        label="Warm spare",
        description="One spare ages at a fraction of the rate; the others are cold.",
        parameters=("dormancy",),
        needed_parameters=("dormancy",),
        roles=lambda k, n: Roles(needed=k, warm=1, cold=n - k - 1),
    )
)
