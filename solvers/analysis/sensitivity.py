"""What a tenth more or less of each limit buys, and how a design stands worse parts."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

import numpy as np

from solvers.analysis.time_model import Lifetime
from solvers.base.clock import Clock
from solvers.base.decimals import EXACT, plain_number
from solvers.base.errors import ProblemError
from solvers.documents.locked import unlocked
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.evaluator import Evaluation, evaluate_design
from solvers.evaluation.given_design import read_design
from solvers.evaluation.requirements import Requirements, meets_target
from solvers.methods.optimiser import Optimiser

_CHANGES = {"less": Decimal("0.9"), "more": Decimal("1.1")}


def sensitivity(optimiser: Optimiser, clock: Clock, design: list[Any] | None) -> dict[str, Any]:
    aim = optimiser.aim
    left = 1 + len(_CHANGES) * len(aim.limits)
    statuses: list[str] = []

    def solved(changed: Requirements) -> tuple[dict[str, Any], Evaluation | None]:
        clock.report(f"Solving case {len(statuses) + 1} of {left}")
        outcome = optimiser.run(changed, clock.aside(clock.remaining / (left - len(statuses))))
        statuses.append(optimiser.status(outcome, changed))
        figures = outcome.best.brief_figures() if outcome.best else {}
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
        problem = unlocked(optimiser.problem)
        best = evaluate_design(Catalog(problem), read_design(problem, design))
    return {
        "finished": all(status in ("optimal", "infeasible") for status in statuses),
        "minimize": aim.minimize,
        "base": base,
        "limits": limits,
        "stress": None if best is None else _stress(best, aim),
    }


def _stress(built: Evaluation, aim: Requirements) -> dict[str, Any]:
    """Twice the failure rate, or r² for r: for all parts, and for each alone, the worst first."""
    lifetime, design = Lifetime(built), built.design
    parts = np.array([part for _, part in lifetime.entries])
    used = np.unique(parts)
    losses = lifetime.stressed(np.column_stack([parts >= 0, parts[:, None] == used]).astype(float))
    losses = np.maximum(losses, built.losses[:, None])
    changes: dict[tuple[int, int], dict[int, float]] = {}
    for row, part in (entry for entry in lifetime.entries if design[entry[0]].units):
        stressed = float(losses[row, 1 + used.searchsorted(part)])
        changes.setdefault((design[row].subsystem, part), {})[row] = stressed
    structure, subsystems = built.catalog.structure, built.catalog.problem.subsystems
    alone = structure.loss_after_each(design, built.losses, list(changes.values()))
    allowed = None if aim.target is None else float(aim.target)

    # Beside one weak subsystem the others' changes round away, so their own sizes break the tie.
    added = [
        sum(loss - built.losses[row] for row, loss in rows.items()) for rows in changes.values()
    ]
    ranked = sorted(zip(alone, added, changes, strict=True), key=lambda e: e[:2], reverse=True)

    def verdict(loss: float) -> dict[str, Any]:
        failure = aim.measure.failure_of(loss)
        meets = None if allowed is None else meets_target(failure, allowed)
        return {"failure_probability": failure, "meets_target": meets}

    return {
        "target_failure_probability": allowed,
        "as_stated": verdict(built.loss),
        "all_parts": verdict(structure.loss(design, losses[:, 0])),
        "each_part": [
            {"subsystem": subsystems[i].name, "part": subsystems[i].parts[p].name} | verdict(loss)
            for loss, _, (i, p) in ranked
        ],
    }
