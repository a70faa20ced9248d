"""The table of Velampudi et al.: real counts, those counts rounded, and the refined design."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.base import size_limits
from solvers.base.arrays import Floats
from solvers.base.clock import Clock
from solvers.base.decimals import plain_number
from solvers.base.tolerances import DESCENT_ERROR, RELAXED_OVERSHOOT
from solvers.documents.problem import Problem
from solvers.evaluation.evaluator import Evaluation, evaluate_design
from solvers.evaluation.requirements import Requirements
from solvers.methods.continuous import GridDescent, coordinate_of
from solvers.reliability.lives import hazard_of_reliability
from solvers.schemes.active import ACTIVE


def has_three_steps(problem: Problem) -> bool:
    return problem.measure_key == "reliability" and all(
        [scheme.type for scheme in subsystem.schemes] == [ACTIVE.key]
        and len(subsystem.parts) == 1
        and not subsystem.parts[0].states_doubt
        and not any(subsystem.schemes[0].uses.values())
        and not (subsystem.parts[0].upgrade and subsystem.parts[0].upgrade.max_steps)
        for subsystem in problem.subsystems
    )


def three_steps(
    refined: Evaluation, aim: Requirements, clock: Clock
) -> tuple[list[dict[str, Any]], dict[str, float]]:
    """The three rows, and the multipliers of the first."""
    catalog = refined.catalog
    descent = _relax(refined, aim, clock)
    units, hazard = descent.point[0], descent.hazards(descent.family, descent.point[1])
    arguments = descent.family, units, descent.steps, hazard
    loss = float(catalog.losses(*arguments) @ catalog.copies)
    totals = dict(
        zip(catalog.resources, (catalog.uses(*arguments) @ catalog.copies).tolist(), strict=True)
    )
    stages = [
        {"subsystem": s.name, "repeat": s.repeat, "units": n, "reliability": math.exp(-x)}
        for s, n, x in zip(
            catalog.problem.subsystems, units.round(9).tolist(), hazard.tolist(), strict=True
        )
    ]
    whole = np.floor(units + 0.5).astype(int).tolist()
    rounded = [
        catalog.allocation(i, whole[i], 0, hazard[i])._replace(repeat=int(copies))
        for i, copies in enumerate(catalog.copies)
    ]
    rows = [
        {"step": "relaxed", "stages": stages, "totals": totals, "broken": []} | _odds(aim, loss),
        _whole_row("rounded", evaluate_design(catalog, rounded), aim),
        _whole_row("refined", refined, aim),
    ]
    for row, row_loss in zip(rows, [row.pop("loss") for row in rows], strict=True):
        row["reliability_change_percent"] = 100 * math.expm1(min(loss - row_loss, 700))
        row["change_percent"] = {
            name: 100 * (row["totals"][name] / total - 1) if total else None
            for name, total in totals.items()
        }
    return rows, descent.prices


def _odds(aim: Requirements, loss: float) -> dict[str, Any]:
    return {"loss": loss, **aim.measure.figures(loss)}


def _whole_row(step: str, evaluation: Evaluation, aim: Requirements) -> dict[str, Any]:
    figures = evaluation.figures()
    stages = [
        {key: row[key] for key in ("subsystem", "repeat", "units")}
        | {"reliability": row["parts"][0]["reliability"]}
        for row in figures["design"]
    ]
    totals = {name: plain_number(total) for name, total in evaluation.totals.items()}
    # Real reliabilities sit on their limits, and may pass them in the last digits.
    broken = [
        v.name
        for v in evaluation.violations(aim)
        if not evaluation.catalog.has_ranges or v.actual > v.allowed * (1 + RELAXED_OVERSHOOT)
    ]
    return {"step": step, "stages": stages, "totals": totals, "broken": broken} | _odds(
        aim, evaluation.loss
    )


def _relax(refined: Evaluation, aim: Requirements, clock: Clock) -> GridDescent:
    catalog = refined.catalog
    subsystems = catalog.problem.subsystems
    start = np.zeros((2, len(subsystems)))
    for allocation in refined.design:
        i, chosen = allocation.subsystem, allocation.reliability
        hazard = catalog.worst_hazard[i] if chosen is None else hazard_of_reliability(chosen)
        share = allocation.repeat / subsystems[i].repeat
        start[:, i] += share * np.array([allocation.units, coordinate_of(np.array(hazard))])
    roomy = np.minimum(3 * start[0] + 8, size_limits.MAX_UNITS)
    most = [s.most_units or room for s, room in zip(subsystems, roomy, strict=True)]
    low = np.array([[s.fewest_units for s in subsystems], coordinate_of(catalog.best_hazard)])
    high = np.array([most, coordinate_of(catalog.worst_hazard)])
    family, nothing = np.arange(len(subsystems)), np.zeros(len(catalog.resources) + 1)

    def descend(point: Floats, low: Floats, high: Floats) -> GridDescent:
        descent = GridDescent(
            catalog, aim, family, 0 * family, catalog.copies, low, high, point, nothing, {}
        )
        descent.converge(clock)
        return descent

    start = start.clip(low, high)
    descent = descend(start, low, high)
    # The problem need not be convex. A real optimum is never worse than the whole-number one.
    if descent.value > refined.value(aim) * (1 + DESCENT_ERROR):
        descent = descend(start, np.maximum(low, start - 0.5), np.minimum(high, start + 0.5))
    return descent
