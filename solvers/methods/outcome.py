"""What a method hands back."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from solvers.base.arrays import Ints
from solvers.base.clock import Clock
from solvers.base.tolerances import LOSS_ERROR
from solvers.evaluation.evaluator import Evaluation
from solvers.evaluation.requirements import Requirements
from solvers.reliability.curves import UNAFFORDABLE

_INFINITE = 0.999 * UNAFFORDABLE


@dataclass
class Outcome:
    best: Evaluation | None = None  # Checked exactly against the aim
    picks: Ints | None = None  # Its option for each copy, where it came straight from a list
    # No design is better than this. Infinite when `best` is the optimum, or when there is none.
    bound: float = 0.0
    # What one more unit of each limited resource, or of loss, takes off the objective.
    prices: dict[str, float] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    # Subsystems where the optimum may need more units than were listed.
    wants_more: list[int] = field(default_factory=list)
    # The objective is proved, but the search among its equals was cut short.
    ties_open: bool = False

    @property
    def infeasible(self) -> bool:
        return self.best is None and self.bound == math.inf

    def gap(self, aim: Requirements) -> float:
        if self.best is None:
            return 0.0 if self.infeasible else math.inf
        value = self.best.value(aim)
        return max(1 - self.bound / value, 0.0) if value else 0.0

    def offer(self, evaluation: Evaluation, aim: Requirements) -> bool:
        """Keep this design if it meets the aim and is no worse than the best so far."""
        if self.best is not None and evaluation.value(aim) > self.best.value(aim) * (
            1 + LOSS_ERROR
        ):
            return False
        if max(evaluation.totals.values(), default=0) >= _INFINITE or not evaluation.meets(aim):
            return False
        self.best = evaluation
        return True

    def merged(self, earlier: Outcome, aim: Requirements) -> Outcome:
        """Takes on the bound and the design of an earlier search, where they are better."""
        self.bound = max(self.bound, earlier.bound)
        if earlier.best is not None:
            self.offer(earlier.best, aim)
        return self

    def report(self, clock: Clock, aim: Requirements, phase: str) -> None:
        if self.best is None:
            clock.report(phase)
        else:
            best = self.best.value(aim) if aim.minimize else self.best.failure_probability
            clock.report(phase, best, self.gap(aim))
