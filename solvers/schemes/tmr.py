"""Triple modular redundancy: three units run behind a voter, and cold spares replace them."""

from __future__ import annotations

from solvers.documents.problem import Scheme
from solvers.reliability.precise import Context, Number, number
from solvers.schemes.formulas import StageChain, Terms
from solvers.schemes.kind import Counts, Roles, SchemeKind, register
from solvers.schemes.stage_chain import CHAIN, STANDBY_ASSUMPTIONS, precise_chain_loss

VOTER_ASSUMPTION = "A voter never fails, unless a voter factor is stated."


def _voter_loss(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
    return x / number(ctx, scheme.voter_factor) if scheme.voter_factor else ctx.zero


def _register(key: str, position: int, label: str, description: str, chain: StageChain) -> None:
    def terms(scheme: Scheme, required: int) -> Terms:
        voter = 1 / scheme.voter_factor if scheme.voter_factor else 0.0
        return Terms(CHAIN, chain=chain, voter_share=voter, voter_share_5=voter)

    def precise_loss(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
        spared = precise_chain_loss(ctx, units - chain.base_units, 3, chain.extra_rate, x)
        return spared + _voter_loss(ctx, scheme, required, units, x)

    register(
        SchemeKind(
            key=key,
            position=position,
            label=label,
            description=description,
            spellings=(),
            parameters=("voter_factor",),
            needed_parameters=(),
            counts=Counts(skipped=(2,), most=None, rule="voting takes 1 unit, or 3 or more"),
            lives="constant_rate",
            joint="voter",
            recovers=chain.last_rate == 2,
            roles=lambda k, n: Roles(needed=2, running=1, cold=n - 3),
            stage_rates=lambda scheme, k, n: chain.rates(n),
            terms=terms,
            precise_loss=precise_loss,
            precise_floor=_voter_loss,
            assumptions=(*STANDBY_ASSUMPTIONS, VOTER_ASSUMPTION),
        )
    )


_register(
    "tmr_spares",
    60,
    "TMR with spares",
    "Two of three units must agree; cold spares replace them.",
    # Three units run until two are left: n - 2 stages at rate 3. Then both must last.
    StageChain(base_units=2, last_rate=2, extra_rate=1),
)
_register(
    "tmr_simplex",
    70,
    "TMR/simplex",
    "As TMR with spares, but drops to one unit when two are left.",
    # The same n - 2 stages. Then one runs alone.
    StageChain(base_units=2, last_rate=1, extra_rate=2),
)
