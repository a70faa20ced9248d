"""The exact amounts that a design uses."""

from __future__ import annotations

import decimal
from decimal import Decimal

from solvers.base.decimals import EXACT, as_written
from solvers.documents.allocation import Allocation, Design
from solvers.documents.parts import Curve, Part, Upgrade
from solvers.documents.problem import Problem
from solvers.documents.variants import variants_of
from solvers.reliability.precise import curve_amount

UPGRADED_RESOURCE = "cost"


def exact_uses(problem: Problem, design: Design) -> list[dict[str, Decimal]]:
    """What one copy of each allocation uses, with no rounding. Without the derived resources."""
    measure = problem.measure_key
    with decimal.localcontext(EXACT):
        return [_uses(problem, allocation, measure) for allocation in design]


def shelf_uses(part: Part, stock: int, steps: int) -> dict[str, Decimal]:
    used = {name: as_written(use) * stock for name, use in part.shelf_uses.items()}
    if steps and part.upgrade and UPGRADED_RESOURCE in used:
        used[UPGRADED_RESOURCE] *= _upgrade_factor(part.upgrade, steps)
    return used


def _uses(problem: Problem, allocation: Allocation, measure: str) -> dict[str, Decimal]:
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
    variant = variants_of(subsystem, measure)[allocation.variant]
    if variant.shelf_spares:
        part = subsystem.parts[allocation.parts[0][0]]
        for name, amount in shelf_uses(part, variant.shelf_spares, allocation.steps).items():
            used[name] = used.get(name, 0) + amount
    if overhead and allocation.units > variant.required(subsystem):
        for name, use in overhead.items():
            used[name] = used.get(name, 0) + as_written(use)
    return used


def _upgrade_factor(upgrade: Upgrade, steps: int) -> Decimal:
    factor = as_written(upgrade.cost_factor)
    return (1 + factor) ** steps if upgrade.growth == "compound" else 1 + steps * factor
