"""Warm standby: k units run, and every spare ages at a share of their rate."""

from __future__ import annotations

from solvers.base.tolerances import LEAST_DORMANCY
from solvers.documents.problem import Scheme
from solvers.reliability.precise import Context, Number, number
from solvers.schemes.binomial import BINOMIAL, precise_binomial_loss
from solvers.schemes.formulas import StageChain, Terms
from solvers.schemes.kind import ANY_COUNT, Roles, SchemeKind, no_floor, register
from solvers.schemes.stage_chain import CHAIN, STANDBY_ASSUMPTIONS


def _terms(scheme: Scheme, required: int) -> Terms:
    assert scheme.dormancy is not None
    if scheme.dormancy > LEAST_DORMANCY:
        return Terms(BINOMIAL, dormancy=scheme.dormancy)
    return Terms(CHAIN, chain=StageChain(base_units=required, last_rate=required, extra_rate=0))


def _stage_rates(scheme: Scheme, required: int, units: int) -> list[float]:
    assert scheme.dormancy is not None
    return [required + spares * scheme.dormancy for spares in range(units - required, -1, -1)]


def _precise_loss(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
    return precise_binomial_loss(ctx, required, units, number(ctx, scheme.dormancy), x)


register(
    SchemeKind(
        key="warm_standby",
        position=30,
        label="Warm standby",
        description="Every spare ages, at a fraction of the running rate.",
        spellings=(),
        parameters=("dormancy",),
        needed_parameters=("dormancy",),
        counts=ANY_COUNT,
        lives="constant_rate",
        joint="switch",
        recovers=True,
        roles=lambda k, n: Roles(needed=k, warm=n - k),
        stage_rates=_stage_rates,
        terms=_terms,
        precise_loss=_precise_loss,
        precise_floor=no_floor,
        assumptions=STANDBY_ASSUMPTIONS,
    )
)
