"""Reliability over time as an analysis of its own, for designs on which it is slow."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from solvers.analysis.review import review
from solvers.clock import Clock
from solvers.errors import ProblemError
from solvers.optimiser import Optimiser
from solvers.problem import Problem

_MOST_QUICK_UNITS = 1000


def life(optimiser: Optimiser, clock: Clock, design: list[Any] | None) -> dict[str, Any]:
    if design is None or optimiser.problem.mission_hours is None:
        raise ProblemError("Reliability over time needs a design and a mission time.")
    clock.report("Integrating reliability over time")
    found = review(optimiser.problem, design)
    return {"finished": True, "over_time": found["over_time"], "mttf_hours": found["mttf_hours"]}


def life_is_quick(problem: Problem, design: Sequence[Mapping[str, Any]]) -> bool:
    """False for a large design, and for one that needs a convolution at every instant."""
    ageing = {
        (subsystem.name, part.name)
        for subsystem in problem.subsystems
        for part in subsystem.parts
        if part.weibull or part.erlang
    }
    convolved = any(
        (row["subsystem"], row["parts"][0]["part"]) in ageing
        for row in design
        if row["scheme"] == "cold_standby" and row["units"] > 1
    )
    return not convolved and sum(row["units"] for row in design) <= _MOST_QUICK_UNITS
