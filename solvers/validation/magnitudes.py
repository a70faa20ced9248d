"""Values that are sound one by one, but together leave the range of our arithmetic."""

from __future__ import annotations

import math
from collections.abc import Iterator

from solvers.base import size_limits
from solvers.base.errors import Fault, fault_at
from solvers.documents.goals import is_mission
from solvers.documents.parts import Curve, Part
from solvers.documents.problem import Problem
from solvers.reliability.curves import use_at
from solvers.reliability.lives import hazard_range
from solvers.reliability.loads import unit_load


def magnitude_faults(problem: Problem, document: object) -> Iterator[Fault]:
    if (
        problem.mission_hours
        and not 1 / size_limits.MAX_USE <= problem.mission_hours <= size_limits.MAX_USE
    ):
        message = f"must be from {1 / size_limits.MAX_USE:g} to {size_limits.MAX_USE:g}"
        yield fault_at(document, ("mission_hours",), message)
        return
    measure = problem.measure_key
    for i, subsystem in enumerate(problem.subsystems):
        for j, part in enumerate(() if subsystem.same_as else subsystem.parts):
            for message in _part(part, problem.mission_hours, measure):
                yield fault_at(document, ("subsystems", i, "parts", j), message)


def _part(part: Part, mission_hours: float | None, measure: str) -> Iterator[str]:
    most = size_limits.MAX_DOUBTFUL_LOAD if part.states_doubt else size_limits.MAX_LOAD
    if measure == "availability" and not unit_load(part) <= most:
        yield (f"fails over {most:g} times in one repair time; check its figures and their units")
    worst = hazard_range(part, mission_hours)[1] if is_mission(measure) else 0.0
    if worst > size_limits.MAX_HAZARD:
        yield "has a reliability under 1e-300 over the mission; check its figures and their units"
        return
    bare = {
        name: use_at(use, part, mission_hours, worst) if isinstance(use, Curve) else use
        for name, use in part.unit_uses.items()
    }
    for name, use in bare.items():
        if not use <= size_limits.MAX_USE:
            yield f"uses more {name} than the limit of {size_limits.MAX_USE:g}, even at its min"
    if (upgrade := part.upgrade) and upgrade.growth == "compound":
        growth = upgrade.max_steps * math.log1p(upgrade.cost_factor)
        if growth > math.log(size_limits.MAX_USE):
            yield f"grows in cost past the limit of {size_limits.MAX_USE:g} times; lower max_steps"
