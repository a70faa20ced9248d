"""What a search is after. Analyses vary this and leave the subsystems alone."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context, Decimal
from typing import Any

import numpy as np

from solvers.base.arrays import Floats
from solvers.base.decimals import as_written, complement
from solvers.base.tolerances import LOSS_ERROR, UNDERFLOW_ROOM
from solvers.documents.goals import MINUTES_PER_YEAR
from solvers.documents.problem import Problem
from solvers.measures import MISSION, Measure, measure_of

# What stands for the loss among the resources, none of which has an empty name.
LOSS = ""
# A target that no decimal holds is rounded up, so that a design exactly on it meets it.
_ROUNDED_UP = Context(prec=1000, rounding=ROUND_CEILING)
# A SIL needs a PFD strictly under its bound.
_JUST_UNDER = Decimal("0." + "9" * 40)


def target_of(goal: Mapping[str, Any]) -> Decimal | None:
    """The greatest failure probability that a goal allows, if it has a target."""
    for key in ("reliability", "availability"):
        if goal.get(key) is not None:
            return complement(goal[key])
    for key in ("failure_probability", "unavailability", "pfd"):
        if goal.get(key) is not None:
            return as_written(goal[key])
    if (minutes := goal.get("downtime_minutes_per_year")) is not None:
        return _ROUNDED_UP.divide(as_written(minutes), MINUTES_PER_YEAR)
    return None if goal.get("sil") is None else _ROUNDED_UP.scaleb(_JUST_UNDER, -int(goal["sil"]))


def target_margin(failure_probability: float, allowed: float) -> float:
    """The allowed failure probability over a design's. Exactly 1 if only rounding parts them."""
    if math.isclose(failure_probability, allowed, rel_tol=LOSS_ERROR):
        return 1.0
    return allowed / failure_probability if failure_probability else math.inf


def meets_target(failure_probability: float, allowed: float) -> bool:
    """For a figure that was stored or derived. With the design at hand, `Evaluation` is exact."""
    return target_margin(failure_probability, allowed) >= 1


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
    measure: Measure = MISSION

    @classmethod
    def of(cls, problem: Problem, resources: list[str] | None = None) -> Requirements:
        goal = problem.goal
        limits = {name: as_written(limit) for name, limit in problem.limits.items()}
        has_cost = "cost" in (problem.resources if resources is None else resources)
        tie = "cost" if has_cost else min(limits, key=lambda n: (n.casefold(), n), default=None)
        target = target_of(vars(goal))
        return cls(limits, goal.minimize, tie, target, measure=measure_of(problem))

    @property
    def target_loss(self) -> float:
        return math.inf if self.target is None else self.measure.allowed_loss(self.target)

    def weights(self, prices: Mapping[str, float], resources: list[str]) -> tuple[Floats, float]:
        """The objective plus these prices, on the loss and each resource; and the limits' worth."""
        caps = {name: float(limit) for name, limit in self.limits.items()}
        caps |= {} if self.target is None else {LOSS: self.target_loss + UNDERFLOW_ROOM}
        priced = {name: prices.get(name, 0.0) for name in caps}
        objective = self.minimize or LOSS
        weights = [priced.get(name, 0.0) + (name == objective) for name in (LOSS, *resources)]
        return np.array(weights), sum(priced[name] * caps[name] for name in caps) * (1 + LOSS_ERROR)

    def most_reliable(self) -> Requirements:
        return replace(self, minimize=None, target=None)

    def limited(self, name: str, limit: Decimal) -> Requirements:
        return replace(self, limits=self.limits | {name: limit})

    def without(self, *names: str) -> Requirements:
        return replace(self, limits={n: v for n, v in self.limits.items() if n not in names})
