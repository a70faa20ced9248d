"""What a measure must give. The searches see only its losses, which add up along a series."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.clock import checkpoint
from solvers.base.decimals import EXACT
from solvers.base.tolerances import UNDERFLOWING_LOSS
from solvers.documents.allocation import Allocation, Design
from solvers.documents.parts import Part
from solvers.documents.problem import Problem
from solvers.documents.variants import Variant
from solvers.measures.families import Families
from solvers.reliability import precise
from solvers.reliability.lives import hazard_range, upgraded
from solvers.reliability.precise import Context, Number, number

# Two losses that are compared to some decimals differ visibly if they do in this many fewer.
_VISIBLE_DIGITS = 3

Figures = dict[str, Any]


class Measure(ABC):
    """Unless a measure overrides the conversions, its loss is -ln P(works)."""

    key: str
    figure: str  # What P(works) is called
    loss_name: str

    @abstractmethod
    def losses(
        self, families: Families, family: Ints, units: Floats, steps: Ints, hazard: Floats
    ) -> Floats:
        """The loss of one copy. The hazard is the unit's, before its upgrade steps."""

    def redo_underflows(
        self,
        loss: Floats,
        families: Families,
        family: Ints,
        units: Floats,
        steps: Ints,
        hazard: Floats,
        among: Flags | bool = True,
    ) -> None:
        """Where P(works) has left a float's range, replace the loss by the precise one."""
        for i in (among & (loss > UNDERFLOWING_LOSS) & (units % 1 == 0)).nonzero()[0]:
            checkpoint()
            built = families.allocation(int(family[i]), int(units[i]), int(steps[i]), hazard[i])
            loss[i] = float(self.precise_loss(precise.context(40), families.problem, built))

    def loss_floors(
        self, families: Families, family: Ints, units: Floats, steps: Ints, hazard: Floats
    ) -> Floats:
        """A loss that this many units, or any more, cannot get under."""
        return np.zeros(len(family))

    @abstractmethod
    def precise_loss(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        """The loss of one copy, to the context's digits after the decimal point."""

    def precise_floor(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        """What no number of spares removes from that loss, or None where it is not known."""
        return None

    @abstractmethod
    def assumptions(self, problem: Problem) -> Iterator[str]:
        """What the figures rest on, for the report."""

    def data_assumptions(self, problem: Problem) -> Iterator[str]:
        parts = [part for subsystem in problem.subsystems for part in subsystem.parts]
        if not problem.states_doubt:
            yield "The parts' figures are taken as stated. No uncertainty in them is modelled."
            return
        if any(part.error_factor for part in parts):
            yield (
                "A part with an error factor has a lognormal hazard. Its stated figure is the "
                "mean, and the factor is the 95th percentile over the median."
            )
        if any(part.field_data for part in parts):
            yield (
                "A part with field data has a constant rate with a gamma law (the Jeffreys "
                "posterior), whose mean is the failures plus a half, over the unit-hours."
            )
        yield (
            "The figures of the system and its subsystems are means over that doubt, and those of "
            "one unit are at its mean hazard. Any other part is taken as stated."
        )
        yield (
            "All units of a part in one subsystem share one true rate. Other subsystems and copies "
            "have their own, which flatters a design that has one part on parallel paths."
        )

    def life_cycle_assumptions(self, problem: Problem) -> Iterator[str]:
        if life_cycle := problem.life_cycle:
            yield (
                f"Equipment is paid for at the start. Other costs fall at the end of each of "
                f"{life_cycle.years} years, discounted at {100 * life_cycle.discount_rate:g}%."
            )

    def hazards(self, problem: Problem, part: Part, variant: Variant) -> tuple[float, float]:
        """The least and the greatest loss of a lone unit before upgrades. Equal without a range."""
        return hazard_range(part, problem.mission_hours)

    def upgraded(self, hazard: Floats, steps: Ints) -> Floats:
        return upgraded(hazard, steps)

    def doubled(self, hazard: Floats) -> Floats:
        """At twice the failure rate."""
        return self.drawn(hazard, 2.0)

    def drawn(self, hazard: Floats, draw: Floats | float) -> Floats:
        """At this multiple of the failure rate."""
        return draw * hazard

    def scale_of(self, hazard: Floats) -> Floats:
        """What is in proportion to the failure rate."""
        return hazard

    def repaired(self, families: Families) -> Flags:
        """Per family, whether its loss comes from `repaired_losses`."""
        return np.zeros(len(families.members), dtype=bool)

    def repaired_losses(
        self, families: Families, family: Ints, units: Floats, hazard: Floats, span: Floats
    ) -> Floats:
        """At these hazards, upgrades included, over `span` times the mission."""
        raise NotImplementedError

    def derived_uses(
        self, families: Families, family: Ints, units: Floats, hazard: Floats
    ) -> Floats:
        """A row for each resource that the measure works out. The hazard includes upgrades."""
        return np.empty((0, len(family)))

    def design_figures(
        self, families: Families, design: Design, loss: float, birnbaum: Callable[[], Floats]
    ) -> Figures:
        """The keys of a result that take more than the loss."""
        return {}

    def failure_of(self, loss: float) -> float:
        return -math.expm1(-loss) + 0.0

    def failures_of(self, losses: Floats) -> Floats:
        return -np.expm1(-losses) + 0.0

    def works_of(self, loss: float) -> float:
        return math.exp(-loss)

    def works_of_each(self, losses: Floats) -> Floats:
        return np.exp(-losses)

    def figures(self, loss: float) -> Figures:
        """P(works) and its complement, under the keys that every result has."""
        return {"reliability": self.works_of(loss), "failure_probability": self.failure_of(loss)}

    def allowed_loss(self, failure_probability: Decimal) -> float:
        if failure_probability < 0.5:
            return -math.log1p(-float(failure_probability)) + 0.0
        return -math.log(float(EXACT.subtract(1, failure_probability)))

    def precise_allowed_loss(self, ctx: Context, failure_probability: Decimal) -> Number:
        return -ctx.log1p(-number(ctx, failure_probability))

    def above_floor(
        self, ctx: Context, problem: Problem, allocation: Allocation, digits: int
    ) -> Number:
        """Just over the floor, or None where that is not known.

        Spares come closer to the floor than any digits can show, yet never meet a target set at it.
        """
        floor = self.precise_floor(ctx, problem, allocation)
        return None if floor is None else self.just_over(ctx, floor, digits)

    def just_over(self, ctx: Context, floor: Number, digits: int) -> Number:
        return floor + ctx.mpf(10) ** (_VISIBLE_DIGITS - digits)

    def comparable_loss(
        self, ctx: Context, problem: Problem, allocation: Allocation, digits: int
    ) -> Number:
        """The loss, kept visibly above its floor where sums are compared to `digits` decimals."""
        if not allocation.units:
            return ctx.inf
        floor = self.above_floor(ctx, problem, allocation, digits)
        return max(self.precise_loss(ctx, problem, allocation), floor or 0)
