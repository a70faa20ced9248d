"""What each remedy of an infeasible problem would achieve, found by solving with it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from solvers.advice.unit_caps import with_max_units
from solvers.base.clock import Clock, OutOfTime
from solvers.base.decimals import as_written
from solvers.base.errors import ProblemError
from solvers.evaluation.requirements import Requirements
from solvers.methods.optimiser import Optimiser

_SECONDS = 3.0


def remedy_outcomes(
    optimiser: Optimiser, conflict: dict[str, Any], clock: Clock
) -> list[dict[str, Any] | None]:
    """For each of the conflict's remedies, and then for its lower target. None if not proved."""
    aim, problem, aside = optimiser.aim, optimiser.problem, clock.aside(_SECONDS)
    units = conflict.get("max_units", {})
    most = {i: units[s.name] for i, s in enumerate(problem.subsystems) if s.name in units}
    roomier = Optimiser(with_max_units(problem, most)) if most else optimiser
    cases = [
        (roomier, replace(aim, limits=aim.limits | {n: as_written(v) for n, v in limits.items()}))
        for limits in conflict.get("remedies", [])
    ]
    if (failure := conflict.get("best_failure_probability")) is not None:
        cases.append((optimiser, replace(aim, target=as_written(failure))))
    return [_figures(solver, changed, aside) for solver, changed in cases]


def _figures(optimiser: Optimiser, aim: Requirements, clock: Clock) -> dict[str, Any] | None:
    try:
        clock.check()
        outcome = optimiser.run(aim, clock)
    except (OutOfTime, ProblemError):
        return None
    if outcome.best is None or optimiser.status(outcome, aim) != "optimal":
        return None
    return outcome.best.brief_figures()
