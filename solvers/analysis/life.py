"""Reliability over time and the mean life: an analysis of their own where they are slow."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from solvers.analysis.time_model import Lifetime
from solvers.base.clock import Clock, OutOfTime
from solvers.base.errors import ProblemError
from solvers.documents.goals import is_mission
from solvers.documents.problem import Problem
from solvers.evaluation.evaluator import Evaluation, evaluate_design
from solvers.evaluation.given_design import read_design
from solvers.methods.optimiser import Optimiser
from solvers.schemes import KINDS

NO_LIFE: dict[str, Any] = {"over_time": None, "mttf_hours": None}
# The curve over time runs to twice the mission, and has a point at its end.
_TIME_SHARES = np.arange(1, 41) / 20
_NO_MEAN_LIFE = (
    "No mean life is given for doubtful data. Its mean is ruled by the rare case that the parts "
    "hardly fail at all, and may be infinite."
)
_MOST_QUICK_UNITS = 1000
_MOST_QUICK_STATES = 100
_MOST_QUICK_MIXES = 20


def life(optimiser: Optimiser, clock: Clock, design: list[Any] | None) -> dict[str, Any]:
    if not is_mission(measure := optimiser.problem.measure_key):
        raise ProblemError(
            f"Reliability over time is for a mission, and not offered under {measure}."
        )
    if design is None or optimiser.problem.mission_hours is None:
        raise ProblemError("Reliability over time needs a design and a mission time.")
    clock.report("Integrating reliability over time")
    built = evaluate_design(optimiser.catalog, read_design(optimiser.problem, design))
    found = life_figures(built, clock)
    return found | {"finished": found["mttf_hours"] is not None or clock.remaining > 0}


def life_figures(built: Evaluation, clock: Clock) -> dict[str, Any]:
    """What is not reached in time, or cannot be integrated, stays None."""
    found, mission_hours = dict(NO_LIFE), built.catalog.problem.mission_hours
    if mission_hours is None or not is_mission(built.catalog.measure.key):
        return found
    lifetime, hours = Lifetime(built, clock), mission_hours * _TIME_SHARES
    with suppress(ProblemError, OutOfTime):
        found["over_time"] = [
            {"hours": t, **built.catalog.measure.figures(loss)}
            for t, loss in zip(hours.tolist(), lifetime.loss_at(hours).tolist(), strict=True)
        ]
    if lifetime.is_doubtful:
        found["mttf_note"] = _NO_MEAN_LIFE
    with suppress(OutOfTime):
        found["mttf_hours"] = lifetime.mean_time_to_failure()
    return found


def life_is_quick(problem: Problem, design: Sequence[Mapping[str, Any]]) -> bool:
    """False for a large design, and for one that needs a convolution at every instant."""
    states = sum(row["units"] ** 2 for row in design)
    if problem.measure_key == "reliability_with_repair" and states > _MOST_QUICK_STATES:
        return False
    if problem.states_doubt and sum(len(row["parts"]) > 1 for row in design) > _MOST_QUICK_MIXES:
        return False
    ageing = {
        (subsystem.name, part.name)
        for subsystem in problem.subsystems
        for part in subsystem.parts
        if part.weibull or part.erlang
    }
    convolved = any(
        (row["subsystem"], row["parts"][0]["part"]) in ageing
        for row in design
        if KINDS[row["scheme"]].lives == "renewed" and row["units"] > 1
    )
    return not convolved and sum(row["units"] for row in design) <= _MOST_QUICK_UNITS
