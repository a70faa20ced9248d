"""The one evaluator. It derives every figure of a result from the design alone."""

from __future__ import annotations

import decimal
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from solvers.base.arrays import Floats
from solvers.base.decimals import EXACT, plain_number
from solvers.base.tolerances import FAILED_LOSS, LEAST_COMPLEMENT, LOSS_ERROR, UNDERFLOWING_LOSS
from solvers.documents.allocation import Allocation, Design
from solvers.documents.problem import Part
from solvers.documents.result import Violation
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.requirements import Requirements
from solvers.evaluation.resources import exact_uses
from solvers.reliability import precise
from solvers.reliability.assemblies import risk_carriers
from solvers.reliability.lives import LEAST_LOSS, hazard_of_reliability, upgraded
from solvers.schemes.mixed_parts import mix_loss, no_units, with_unit
from solvers.vocabulary import format_amount, format_probability


@dataclass(frozen=True)
class Evaluation:
    catalog: Catalog
    design: Design
    losses: Floats  # Of one copy
    uses: list[dict[str, Decimal]]  # Of one copy
    loss: float
    totals: dict[str, Decimal]

    @property
    def failure_probability(self) -> float:
        return self.catalog.measure.failure_of(self.loss)

    def value(self, aim: Requirements) -> float:
        return float(self.totals[aim.minimize]) if aim.minimize else self.loss

    def meets(self, aim: Requirements) -> bool:
        return next(self.violations(aim), None) is None

    def violations(self, aim: Requirements) -> Iterator[Violation]:
        for name, limit in aim.limits.items():
            if (total := self.totals[name]) > limit:
                excess = format_amount(EXACT.subtract(total, limit))
                message = (
                    f"The design is {excess} over the limit of {format_amount(limit)} on {name}."
                )
                allowed, actual = float(limit), float(total)
                yield Violation(
                    kind="limit", name=name, allowed=allowed, actual=actual, message=message
                )
        if self.loss >= FAILED_LOSS:
            message = "The design can never work: it leaves out what the system needs."
            yield Violation(kind="target", name="reliability", allowed=0, actual=1, message=message)
        elif aim.target is not None and not self.meets_target(aim):
            allowed, actual = float(aim.target), self.failure_probability
            message = (
                f"The failure probability of {format_probability(actual)} misses the target of "
                f"{format_probability(allowed)}."
            )
            yield Violation(
                kind="target", name="reliability", allowed=allowed, actual=actual, message=message
            )

    def meets_target(self, aim: Requirements) -> bool:
        target, allowed = aim.target, aim.target_loss
        if target is None:
            return self.loss < FAILED_LOSS
        # So small a target is near the losses that underflow, where floats say nothing.
        floored = 0 < allowed < 1e40 * LEAST_LOSS
        if not floored and abs(self.loss - allowed) >= LOSS_ERROR * allowed:
            return self.loss <= allowed
        catalog, measure = self.catalog, self.catalog.measure
        hidden = catalog.structure.hidden_digits(self.design, self.losses)
        digits = digits_to_tell(self.losses, allowed) + hidden
        ctx = precise.context(digits + hidden + 40)
        losses = [measure.comparable_loss(ctx, catalog.problem, a, digits) for a in self.design]
        loss = catalog.structure.precise_loss(ctx, self.design, losses)
        excess = loss - measure.precise_allowed_loss(ctx, target)
        return bool(excess <= ctx.mpf(10) ** -(digits + hidden))

    def figures(self) -> dict[str, Any]:
        """The keys of a result that describe the design."""
        units = self.catalog.problem.resource_units
        return {
            **({"resource_units": dict(units)} if units else {}),
            **self.catalog.measure.figures(self.loss),
            "totals": {name: plain_number(total) for name, total in self.totals.items()},
            "design": list(self._rows()),
        }

    def _rows(self) -> Iterator[dict[str, Any]]:
        catalog = self.catalog
        hazards = _unit_hazards(catalog, self.design)
        works = np.exp(-hazards)
        # Fifteen digits give a stated 0.8 back as 0.8.
        works = np.where((works > 0.1) & (works < 1 - LEAST_COMPLEMENT), works.round(15), works)
        units = zip(works.tolist(), (-np.expm1(-hazards) + 0.0).tolist(), strict=True)
        failures = catalog.measure.failures_of(self.losses).tolist()
        for allocation, failure, uses in zip(self.design, failures, self.uses, strict=True):
            subsystem = catalog.problem.subsystems[allocation.subsystem]
            yield {
                "subsystem": subsystem.name,
                "repeat": allocation.repeat,
                "scheme": subsystem.schemes[allocation.scheme].type,
                "units": allocation.units,
                "parts": [
                    {
                        "part": subsystem.parts[part].name,
                        "units": count,
                        "upgrade_steps": allocation.steps,
                        "reliability": r,
                        "failure_probability": q,
                        "chosen_reliability": allocation.reliability,
                    }
                    | _components(subsystem.parts[part], catalog.problem.mission_hours)
                    for (part, count), (r, q) in zip(allocation.parts, units, strict=False)
                    if count
                ],
                "failure_probability": failure,
                "uses": {name: float(uses.get(name, 0)) for name in catalog.resources},
            }


def _components(part: Part, hours: float | None) -> dict[str, Any]:
    return {"components": risk_carriers(part, hours)} if part.components else {}


def digits_to_tell(losses: Iterable[float], scale: float) -> int:
    """Decimals at which two sums of such losses, near `scale`, differ unless they are equal."""
    smallest = min((loss for loss in losses if 0 < loss < FAILED_LOSS), default=1.0)
    return 50 + round(abs(math.log10(smallest)) + abs(math.log10(scale or 1.0)))


def evaluate_design(catalog: Catalog, design: Design) -> Evaluation:
    losses, uses = design_losses(catalog, design), exact_uses(catalog.problem, design)
    totals = dict.fromkeys(catalog.resources, Decimal(0))
    with decimal.localcontext(EXACT):
        for allocation, used in zip(design, uses, strict=True):
            repeat = allocation.repeat
            for name, amount in used.items():
                totals[name] += amount if repeat == 1 else amount * repeat
    loss = catalog.structure.loss(design, losses)
    return Evaluation(catalog, design, losses, uses, loss, totals)


def design_losses(catalog: Catalog, design: Design) -> Floats:
    family = np.array([catalog.family_of(allocation) for allocation in design])
    units = np.array([float(allocation.units) for allocation in design])
    steps = np.array([allocation.steps for allocation in design])
    hazard = catalog.worst_hazard[family]
    for i, allocation in enumerate(design):
        if allocation.reliability is not None:
            hazard[i] = hazard_of_reliability(allocation.reliability)
    losses = catalog.losses(family, units, steps, hazard)
    for i, allocation in enumerate(design):
        if len(allocation.parts) > 1:
            losses[i] = _mixed_loss(catalog, allocation)
    return losses


def _mixed_loss(catalog: Catalog, allocation: Allocation) -> float:
    required = catalog.problem.subsystems[allocation.subsystem].required
    first = catalog.first_family[allocation.subsystem]
    hazards = [catalog.worst_hazard[first + p] for p, n in allocation.parts for _ in range(n)]
    if hazards.count(0) >= required:
        return 0.0
    working = no_units(required, 1)
    for hazard in hazards:
        working = with_unit(working, hazard)
    loss = float(mix_loss(working)[0])
    if loss > UNDERFLOWING_LOSS:
        return float(catalog.measure.precise_loss(precise.context(40), catalog.problem, allocation))
    return max(loss, LEAST_LOSS)


def _unit_hazards(catalog: Catalog, design: Design) -> Floats:
    """After upgrades, for each part of each allocation in turn."""
    stated, first = catalog.worst_hazard.tolist(), catalog.first_family.tolist()
    hazards, steps = [], []
    for allocation in design:
        chosen = allocation.reliability
        for part, _ in allocation.parts:
            given = stated[first[allocation.subsystem] + part]
            hazards.append(given if chosen is None else hazard_of_reliability(chosen))
            steps.append(allocation.steps)
    return upgraded(np.array(hazards), np.array(steps))
