"""What a search is after. Analyses vary this and leave the subsystems alone."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from decimal import Decimal

from solvers.base.decimals import EXACT, as_written, complement
from solvers.documents.problem import Problem


@dataclass(frozen=True)
class Requirements:
    limits: dict[str, Decimal]
    # Without a resource to minimise, reliability is maximised and `tie` breaks the ties.
    minimize: str | None = None
    tie: str | None = None
    # The greatest failure probability allowed.
    target: Decimal | None = None
    # False where only the least amount is wanted, and any design that has it will do.
    breaks_ties: bool = True

    @classmethod
    def of(cls, problem: Problem, resources: list[str] | None = None) -> Requirements:
        goal = problem.goal
        limits = {name: as_written(limit) for name, limit in problem.limits.items()}
        has_cost = "cost" in (problem.resources if resources is None else resources)
        tie = "cost" if has_cost else min(limits, key=lambda n: (n.casefold(), n), default=None)
        target = None
        if goal.reliability is not None:
            target = complement(goal.reliability)
        elif goal.failure_probability is not None:
            target = as_written(goal.failure_probability)
        return cls(limits, goal.minimize, tie, target)

    @property
    def target_loss(self) -> float:
        if self.target is None:
            return math.inf
        if self.target < 0.5:
            return -math.log1p(-float(self.target)) + 0.0
        return -math.log(float(EXACT.subtract(1, self.target)))

    def most_reliable(self) -> Requirements:
        return replace(self, minimize=None, target=None)

    def limited(self, name: str, limit: Decimal) -> Requirements:
        return replace(self, limits=self.limits | {name: limit})

    def without(self, *names: str) -> Requirements:
        return replace(self, limits={n: v for n, v in self.limits.items() if n not in names})
