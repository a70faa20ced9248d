"""A design in brief, for analyses that hold many."""

from __future__ import annotations

from typing import Any

from solvers.base.decimals import plain_number
from solvers.evaluation.evaluator import Evaluation


def brief_figures(evaluation: Evaluation) -> dict[str, Any]:
    return {
        **evaluation.catalog.measure.figures(evaluation.loss),
        "totals": {name: plain_number(total) for name, total in evaluation.totals.items()},
    }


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
            }
        )
    return rows
