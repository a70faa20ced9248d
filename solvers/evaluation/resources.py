"""The exact amounts that a design uses."""

from __future__ import annotations

import decimal
from decimal import Decimal

from solvers.base.decimals import EXACT, as_written
from solvers.documents.allocation import Allocation, Design
from solvers.documents.problem import Curve, Problem, Upgrade
from solvers.reliability.precise import curve_amount

UPGRADED_RESOURCE = "cost"


def exact_uses(problem: Problem, design: Design) -> list[dict[str, Decimal]]:
    """What one copy of each allocation uses, with no rounding."""
    with decimal.localcontext(EXACT):
        return [_uses(problem, allocation) for allocation in design]


def _uses(problem: Problem, allocation: Allocation) -> dict[str, Decimal]:
    subsystem = problem.subsystems[allocation.subsystem]
    factors = subsystem.unit_factors
    used: dict[str, Decimal] = {}
    for index, units in allocation.parts if allocation.units else ():
        part = subsystem.parts[index]
        for name, use in part.unit_uses.items():
            if type(use) is float or not isinstance(use, Curve):
                amount = as_written(use)
            else:
                assert allocation.reliability is not None
                amount = curve_amount(use, part, problem.mission_hours, allocation.reliability)
            if name == UPGRADED_RESOURCE and allocation.steps and part.upgrade:
                amount *= _upgrade_factor(part.upgrade, allocation.steps)
            amount *= as_written(factors[name][units - 1]) if name in factors else units
            used[name] = used[name] + amount if name in used else amount
    overhead = subsystem.schemes[allocation.scheme].uses
    if overhead and allocation.units > subsystem.required:
        for name, use in overhead.items():
            used[name] = used.get(name, 0) + as_written(use)
    return used


def _upgrade_factor(upgrade: Upgrade, steps: int) -> Decimal:
    factor = as_written(upgrade.cost_factor)
    return (1 + factor) ** steps if upgrade.growth == "compound" else 1 + steps * factor
