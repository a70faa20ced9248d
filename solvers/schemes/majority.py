"""Majority voting: two of three, or three of five, running units must agree."""

from __future__ import annotations

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.documents.problem import Scheme
from solvers.reliability.lives import loss_of
from solvers.reliability.precise import Context, Number, number
from solvers.schemes.binomial import precise_binomial_loss
from solvers.schemes.formulas import Formula, Schemes, Terms
from solvers.schemes.kind import Counts, Roles, SchemeKind, register
from solvers.schemes.tmr import VOTER_ASSUMPTION


def _loss(schemes: Schemes, which: Ints, units: Floats, x: Floats) -> Floats:
    five = units == 5

    def most_of(p: Floats, other: Floats) -> Floats:
        """The chance that a majority of the units does what each does with the chance p."""
        return p * p * np.where(five, p * (p * p + 5 * p * other + 10 * other**2), p + 3 * other)

    q, r = -np.expm1(-x), np.exp(-x)
    return loss_of(most_of(q, r), most_of(r, q)) + schemes.voter_share_at(which, units) * x


def _floor(schemes: Schemes, which: Ints, x: Floats) -> Floats:
    return np.minimum(schemes.voter_share[which], schemes.voter_share_5[which]) * x


_MAJORITY = Formula(_loss, _floor)


def _terms(scheme: Scheme, required: int) -> Terms:
    voter = 1 / scheme.voter_factor if scheme.voter_factor else 0.0
    # Unless it is stated, a voter for five fails twice as often as one for three.
    voter_5 = 1 / scheme.voter_factor_5 if scheme.voter_factor_5 else 2 * voter
    return Terms(_MAJORITY, voter_share=voter, voter_share_5=voter_5)


def _voter_loss(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
    if units == 5 and scheme.voter_factor_5:
        return x / number(ctx, scheme.voter_factor_5)
    if scheme.voter_factor:
        return (2 if units == 5 else 1) * x / number(ctx, scheme.voter_factor)
    return ctx.zero


def _precise_loss(ctx: Context, scheme: Scheme, required: int, units: int, x: Number) -> Number:
    outvoted = precise_binomial_loss(ctx, units // 2 + 1, units, ctx.one, x)
    return outvoted + _voter_loss(ctx, scheme, required, units, x)


register(
    SchemeKind(
        key="majority",
        position=80,
        label="Majority voting",
        description="Two of three, or three of five, units must agree.",
        spellings=("majority vote",),
        parameters=("voter_factor", "voter_factor_5"),
        needed_parameters=(),
        counts=Counts(skipped=(2, 4), most=5, rule="majority voting takes 1, 3 or 5 units"),
        lives="any",
        joint="voter",
        recovers=True,
        roles=lambda k, n: Roles(needed=n // 2 + 1, running=n // 2),
        stage_rates=lambda scheme, k, n: list(range(n, n // 2, -1)),
        terms=_terms,
        precise_loss=_precise_loss,
        precise_floor=_voter_loss,
        assumptions=(VOTER_ASSUMPTION,),
    )
)
