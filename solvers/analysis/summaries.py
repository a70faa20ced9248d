"""A design in brief, for analyses that hold many."""

from __future__ import annotations

from typing import Any

from solvers.evaluation.evaluator import Evaluation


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
