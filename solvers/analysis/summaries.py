"""A design in brief, for analyses that hold many or pass one on."""

from __future__ import annotations

from typing import Any

from solvers.base.clock import Clock
from solvers.evaluation.evaluator import Evaluation
from solvers.evaluation.requirements import Requirements
from solvers.methods.optimiser import Optimiser

_SHARE_FOR_SOLVING = 0.7


def brief_design(evaluation: Evaluation) -> list[dict[str, Any]]:
    """Rows with only the choices made. `solvers.evaluate` takes them."""
    rows = []
    for allocation in evaluation.design:
        subsystem = evaluation.catalog.problem.subsystems[allocation.subsystem]
        tuning: dict[str, float] = {"upgrade_steps": allocation.steps}
        if allocation.reliability is not None:
            tuning["chosen_reliability"] = allocation.reliability
        parts = [
            {"part": subsystem.parts[p].name, "units": n, **tuning}
            for p, n in allocation.parts
            if n
        ]
        rows.append(
            {
                "subsystem": subsystem.name,
                "repeat": allocation.repeat,
                "scheme": subsystem.schemes[allocation.scheme].type,
                "units": allocation.units,
                "parts": parts,
                **evaluation.variant_keys(allocation),
            }
        )
    return rows


def design_keys(status: str, design: list[Any] | None) -> dict[str, Any]:
    """How the answer of an analysis of one design begins. The status is "given" or a solve's."""
    finished = status in ("given", "optimal", "infeasible")
    return {"finished": finished, "design_status": status, "design": design}


def solved_design(
    optimiser: Optimiser, aim: Requirements, clock: Clock
) -> tuple[str, list[dict[str, Any]] | None]:
    """The status of a solve and its design. It leaves some time for the analysis that follows."""
    clock.report("Solving")
    outcome = optimiser.run(aim, clock.aside(_SHARE_FOR_SOLVING * clock.remaining))
    return optimiser.status(outcome, aim), brief_design(outcome.best) if outcome.best else None
