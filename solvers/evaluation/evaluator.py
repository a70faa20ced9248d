"""The one evaluator. It derives every figure of a result from the design alone."""

from __future__ import annotations

import decimal
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.collector import collector_paused
from solvers.base.decimals import EXACT, as_written, plain_number
from solvers.base.tolerances import FAILED_LOSS, LEAST_COMPLEMENT, LOSS_ERROR, UNDERFLOWING_LOSS
from solvers.documents.allocation import Allocation, Design
from solvers.documents.goals import LIFE_CYCLE_COST
from solvers.documents.parts import Part
from solvers.documents.result import Violation
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.life_cycle import cost_of_never_working, cost_to_own, present_values
from solvers.evaluation.requirements import Requirements
from solvers.evaluation.resources import exact_uses
from solvers.reliability import precise
from solvers.reliability.assemblies import risk_carriers
from solvers.reliability.lives import LEAST_LOSS, hazard_of_reliability
from solvers.schemes.mixed_parts import mix_loss, no_units, with_unit
from solvers.vocabulary import MEASURES, format_amount, format_probability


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
        if aim.minimize and aim.minimize not in self.totals:
            return self.life_cycle_figures()[aim.minimize]
        return float(self.totals[aim.minimize]) if aim.minimize else self.loss

    def life_cycle_figures(self) -> dict[str, float]:
        if (life_cycle := self.catalog.problem.life_cycle) is None:
            return {}
        downtime = cost_of_never_working(life_cycle) * self.failure_probability
        owning = cost_to_own(present_values(life_cycle), self.totals)
        return {LIFE_CYCLE_COST: owning + downtime, "downtime_cost": downtime}

    def brief_figures(self) -> dict[str, Any]:
        return {
            **self.catalog.measure.figures(self.loss),
            **self.life_cycle_figures(),
            "totals": {name: plain_number(total) for name, total in self.totals.items()},
        }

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
                f"The {MEASURES[aim.measure.key].fails_in_text} of {format_probability(actual)} "
                "misses the target of "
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

    @collector_paused()
    def figures(self) -> dict[str, Any]:
        """The keys of a result that describe the design."""
        catalog, units = self.catalog, self.catalog.problem.resource_units
        return {
            **({"resource_units": dict(units)} if units else {}),
            "measure": catalog.measure.key,
            **self.brief_figures(),
            **self.point_figures(),
            **catalog.measure.design_figures(catalog, self.design, self.loss, self._birnbaum),
            "design": list(self._rows()),
        }

    def point_figures(self) -> dict[str, float]:
        if not self.catalog.problem.states_doubt:
            return {}
        losses = design_losses(self.catalog.at_point_figures, self.design)
        loss = self.catalog.structure.loss(self.design, losses)
        return {"point_failure_probability": self.catalog.measure.failure_of(loss)}

    def _birnbaum(self) -> Floats:
        importance = self.catalog.structure.importance(self.design, self.losses)
        return self.catalog.measure.works_of_each(np.array([i.birnbaum_loss for i in importance]))

    def variant_keys(self, allocation: Allocation) -> dict[str, Any]:
        catalog = self.catalog
        if not catalog.derived:
            return {}
        subsystem = catalog.problem.subsystems[allocation.subsystem]
        return catalog.variants[catalog.family_of(allocation)].keys(subsystem, allocation.units)

    def _rows(self) -> Iterator[dict[str, Any]]:
        catalog = self.catalog
        hazards = _unit_hazards(catalog, self.design)
        works = catalog.measure.works_of_each(hazards)
        # Fifteen digits give a stated 0.8 back as 0.8.
        works = np.where((works > 0.1) & (works < 1 - LEAST_COMPLEMENT), works.round(15), works)
        units = zip(works.tolist(), catalog.measure.failures_of(hazards).tolist(), strict=True)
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
                    | _components(subsystem.parts[part], catalog.problem.mission_hours or 1)
                    for (part, count), (r, q) in zip(allocation.parts, units, strict=False)
                    if count
                ],
                "failure_probability": failure,
                "uses": {name: float(uses.get(name, 0)) for name in catalog.resources},
                **self.variant_keys(allocation),
            }


def _components(part: Part, hours: float | None) -> dict[str, Any]:
    return {"components": risk_carriers(part, hours)} if part.components else {}


def digits_to_tell(losses: Iterable[float], scale: float) -> int:
    """Decimals at which two sums of such losses, near `scale`, differ unless they are equal."""
    smallest = min((loss for loss in losses if 0 < loss < FAILED_LOSS), default=1.0)
    return 50 + round(abs(math.log10(smallest)) + abs(math.log10(scale or 1.0)))


@collector_paused()
def evaluate_design(catalog: Catalog, design: Design) -> Evaluation:
    losses, uses = design_losses(catalog, design), design_uses(catalog, design)
    totals = dict.fromkeys(catalog.resources, Decimal(0))
    with decimal.localcontext(EXACT):
        for allocation, used in zip(design, uses, strict=True):
            repeat = allocation.repeat
            for name, amount in used.items():
                totals[name] += amount if repeat == 1 else amount * repeat
    loss = catalog.structure.loss(design, losses)
    return Evaluation(catalog, design, losses, uses, loss, totals)


def _choices(catalog: Catalog, design: Design) -> tuple[Ints, Floats, Ints]:
    family = np.array([catalog.family_of(allocation) for allocation in design])
    units = np.array([float(allocation.units) for allocation in design])
    return family, units, np.array([allocation.steps for allocation in design])


def design_uses(catalog: Catalog, design: Design) -> list[dict[str, Decimal]]:
    """What one copy of each allocation uses, with what the measure derives."""
    uses = exact_uses(catalog.problem, design)
    if not catalog.derived:
        return uses
    derived = catalog.derived_uses(*_choices(catalog, design)).tolist()
    for name, amounts in zip(catalog.derived, derived, strict=True):
        each = catalog.unit_use[catalog.resources.index(name)]
        for allocation, used, amount in zip(design, uses, amounts, strict=True):
            first, used[name] = catalog.first_family[allocation.subsystem], as_written(amount)
            for part, count in allocation.parts if catalog.mixing[first] else ():
                used[name] = EXACT.fma(as_written(float(each[first + part])), count, used[name])
    if catalog.loss_price is not None and catalog.problem.life_cycle:
        prices = present_values(catalog.problem.life_cycle)
        for used, loss in zip(uses, design_losses(catalog, design).tolist(), strict=True):
            used[LIFE_CYCLE_COST] = as_written(
                cost_to_own(prices, used) + catalog.loss_price * loss
            )
    return uses


def design_losses(catalog: Catalog, design: Design) -> Floats:
    family, units, steps = _choices(catalog, design)
    hazard = catalog.worst_hazard[family]
    for i, allocation in enumerate(design):
        if allocation.reliability is not None:
            hazard[i] = hazard_of_reliability(allocation.reliability)
    losses = catalog.losses(family, units, steps, hazard)
    for i, allocation in enumerate(design):
        if len(allocation.parts) > 1:
            losses[i] = _mixed_loss(catalog, allocation)
    return losses


def part_counts(allocation: Allocation) -> Ints:
    """A column with the units of each part, up to the last that is used."""
    counts = np.zeros((max(part for part, _ in allocation.parts) + 1, 1), dtype=np.int64)
    for part, count in allocation.parts:
        counts[part] = count
    return counts


def _mixed_loss(catalog: Catalog, allocation: Allocation) -> float:
    required = catalog.problem.subsystems[allocation.subsystem].required
    first = catalog.first_family[allocation.subsystem]
    hazards = [catalog.worst_hazard[first + p] for p, n in allocation.parts for _ in range(n)]
    if hazards.count(0) >= required:
        return 0.0
    if any(catalog.doubtful[first + p] for p, _ in allocation.parts):
        loss = float(catalog.mean_mix_losses(allocation.subsystem, part_counts(allocation))[0])
    else:
        working = no_units(required, 1)
        for hazard in hazards:
            working = with_unit(working, hazard)
        loss = float(mix_loss(working)[0])
    if loss > UNDERFLOWING_LOSS:
        return float(catalog.measure.precise_loss(precise.context(40), catalog.problem, allocation))
    return max(loss, LEAST_LOSS)


def _unit_hazards(catalog: Catalog, design: Design) -> Floats:
    """After upgrades, for each part of each allocation in turn."""
    stated, firsts = catalog.worst_hazard.tolist(), catalog.first_family.tolist()
    hazards, steps = [], []
    for allocation in design:
        chosen = allocation.reliability
        first = firsts[allocation.subsystem]
        if allocation.variant:
            first = catalog.family_of(allocation) - allocation.parts[0][0]
        for part, _ in allocation.parts:
            given = stated[first + part]
            hazards.append(given if chosen is None else hazard_of_reliability(chosen))
            steps.append(allocation.steps)
    return catalog.measure.upgraded(np.array(hazards), np.array(steps))
