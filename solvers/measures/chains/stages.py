"""What a scheme's registry entry says about its states, for the chains."""

from __future__ import annotations

from typing import NamedTuple

from solvers.documents.problem import Scheme
from solvers.reliability.precise import Context, Number
from solvers.schemes import KINDS


class Stages(NamedTuple):
    """An entry per up state, after 0, 1, … failures."""

    rates: list[float]  # Of the next failure, in running units
    serving: list[int]  # The units whose failure takes a switchover. None once no spare is left


def stages_of(scheme: Scheme, required: int, units: int) -> Stages:
    if units == required:
        return Stages([required], [0])
    kind = KINDS[scheme.type]
    # Fifteen digits give 2 + 3 * 0.1 back as 2.3.
    rates = [float(f"{rate:.15g}") for rate in kind.stage_rates(scheme, required, units)]
    spared = range(units, units - len(rates) + 1, -1)
    serving = [{"none": w, "switch": required, "voter": 0}[kind.joint] for w in spared]
    return Stages(rates, [*serving, 0])


def precise_voter_share(ctx: Context, scheme: Scheme, required: int, units: int) -> Number:
    """The voter's rate over a unit's."""
    kind = KINDS[scheme.type]
    if kind.joint != "voter" or units == required:
        return ctx.zero
    return kind.precise_floor(ctx, scheme, required, units, ctx.one)
