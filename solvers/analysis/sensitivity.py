"""What a tenth more or less of each limit buys, and how a design stands worse parts."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

import numpy as np

from solvers.analysis.summaries import brief_figures
from solvers.analysis.time_model import Lifetime
from solvers.base.clock import Clock
from solvers.base.decimals import EXACT, plain_number
from solvers.base.errors import ProblemError
from solvers.evaluation.evaluator import LOSS_ERROR, Evaluation, evaluate_design
from solvers.evaluation.given_design import read_design
from solvers.evaluation.requirements import Requirements
from solvers.methods.optimiser import Optimiser
from solvers.reliability.lives import failure_of

_CHANGES = {"less": Decimal("0.9"), "more": Decimal("1.1")}


def sensitivity(optimiser: Optimiser, clock: Clock, design: list[Any] | None) -> dict[str, Any]:
    aim = optimiser.aim
    left = 1 + len(_CHANGES) * len(aim.limits)
    statuses: list[str] = []

    def solved(changed: Requirements) -> tuple[dict[str, Any], Evaluation | None]:
        clock.report(f"Solving case {len(statuses) + 1} of {left}")
        outcome = optimiser.run(changed, clock.aside(clock.remaining / (left - len(statuses))))
        statuses.append(optimiser.status(outcome, changed))
        figures = brief_figures(outcome.best) if outcome.best else {}
        return {"status": statuses[-1], **figures}, outcome.best

    base, best = solved(aim)
    limits = []
    for name, limit in aim.limits.items():
        row: dict[str, Any] = {"resource": name, "limit": plain_number(limit)}
        for side, factor in _CHANGES.items():
            changed = EXACT.multiply(limit, factor)
            try:
                row[side] = solved(aim.limited(name, changed))[0]
            except ProblemError as error:
                row[side] = {"status": "unknown", "error": str(error)}
            row[side]["limit"] = plain_number(changed)
        limits.append(row)
    if design is not None:
        best = evaluate_design(optimiser.catalog, read_design(optimiser.problem, design))
    return {
        "finished": all(status in ("optimal", "infeasible") for status in statuses),
        "minimize": aim.minimize,
        "base": base,
        "limits": limits,
        "stress": None if best is None else _stress(best, aim),
    }


def _stress(built: Evaluation, aim: Requirements) -> dict[str, Any]:
    """r² in place of r: for all parts at once, and for each alone, the worst first."""
    lifetime, design = Lifetime(built), built.design
    parts = np.array([part for _, part in lifetime.entries])
    used = np.unique(parts)
    losses = lifetime.stressed(np.column_stack([parts >= 0, parts[:, None] == used]).astype(float))
    repeats = np.array([float(allocation.repeat) for allocation in design])
    added: dict[tuple[int, int], float] = {}
    for row, part in lifetime.entries:
        more = repeats[row] * (losses[row, 1 + used.searchsorted(part)] - built.losses[row])
        key = design[row].subsystem, part
        added[key] = added.get(key, 0.0) + max(float(more), 0.0)

    def verdict(loss: float) -> dict[str, Any]:
        meets = None if aim.target is None else loss <= aim.target_loss * (1 + LOSS_ERROR)
        return {"failure_probability": failure_of(loss), "meets_target": meets}

    subsystems = built.catalog.problem.subsystems
    return {
        "target_failure_probability": None if aim.target is None else float(aim.target),
        "as_stated": verdict(built.loss),
        "all_parts": verdict(float(repeats @ losses[:, 0])),
        "each_part": [
            {"subsystem": subsystems[i].name, "part": subsystems[i].parts[p].name}
            | verdict(built.loss + more)
            for (i, p), more in sorted(added.items(), key=lambda item: -item[1])
        ],
    }
