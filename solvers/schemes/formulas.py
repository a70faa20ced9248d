"""The losses of many subsystems at once, in floats, each by the formula that its scheme names.

Every formula gives a failure probability as a sum of positive terms or an incomplete beta or gamma
function, never as 1 - R, so that it keeps its relative precision however small it is.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.base.arrays import Floats, Ints


class Schemes(NamedTuple):
    """The fields of `Terms` and of the subsystem, each with an entry per scheme."""

    formula: Floats
    required: Floats
    dormancy: Floats
    base_units: Floats
    last_rate: Floats
    extra_rate: Floats
    switch_failure: Floats
    voter_share: Floats
    voter_share_5: Floats
    common_cause: Floats

    def voter_share_at(self, which: Ints, units: Floats) -> Floats:
        return np.where(units == 5, self.voter_share_5[which], self.voter_share[which])


Loss = Callable[[Schemes, Ints, Floats, Floats], Floats]  # (schemes, which, units, x)
Floor = Callable[[Schemes, Ints, Floats], Floats]  # (schemes, which, x)


class Formula:
    """Schemes that share a formula are worked out together. x is a unit's own hazard."""

    def __init__(self, loss: Loss, floor: Floor) -> None:
        self.loss, self.floor, self.code = loss, floor, len(_FORMULAS)
        _FORMULAS.append(self)


_FORMULAS: list[Formula] = []


class StageChain(NamedTuple):
    """n - base_units stages at last_rate + extra_rate, then one at last_rate."""

    base_units: int
    last_rate: float
    extra_rate: float

    def rates(self, units: int) -> list[float]:
        return [self.last_rate + self.extra_rate] * (units - self.base_units) + [self.last_rate]


class Terms(NamedTuple):
    """A formula, and the numbers that it reads."""

    formula: Formula
    dormancy: float = 1.0
    chain: StageChain = StageChain(0, 0, 0)
    switch_failure: float = 0.0
    # The voter's hazard over a unit's, and the same with five units.
    voter_share: float = 0.0
    voter_share_5: float = 0.0

    def fields(self, required: int, common_cause: float) -> tuple[float, ...]:
        """One scheme's entries in `Schemes`."""
        return self.formula.code, required, self.dormancy, *self.chain, *self[3:], common_cause


def scheme_loss(schemes: Schemes, which: Ints, units: Floats, hazard: Floats) -> Floats:
    """-ln R of scheme which[i] with units[i] units of hazard[i]. Active takes real counts."""
    required, common = schemes.required[which], schemes.common_cause[which] * hazard
    own = hazard - common
    # With no spare, every scheme is a series of its required units.
    loss = required * own
    codes = np.where((units > required) & (own > 0), schemes.formula[which], -1)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        for formula in _FORMULAS:
            at = (codes == formula.code).nonzero()[0]
            if at.size:
                loss[at] = formula.loss(schemes, which[at], units[at], own[at])
    return loss + common


def loss_floor(schemes: Schemes, which: Ints, hazard: Floats) -> Floats:
    """What no number of spares removes: common cause, and the scheme's voter or switch."""
    common, codes = schemes.common_cause[which] * hazard, schemes.formula[which]
    own, floor = hazard - common, np.zeros(len(hazard))
    for formula in _FORMULAS:
        at = (codes == formula.code).nonzero()[0]
        if at.size:
            floor[at] = formula.floor(schemes, which[at], own[at])
    return common + floor


def zero_floor(schemes: Schemes, which: Ints, x: Floats) -> Floats:
    return np.zeros(len(x))
