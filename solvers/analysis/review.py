"""The figures of one design that need no search: efficiency, slack, importance, life."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from solvers.analysis.life import NO_LIFE, life_figures
from solvers.analysis.summaries import brief_figures
from solvers.base.clock import Clock
from solvers.base.decimals import EXACT, plain_number
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.evaluator import Evaluation, evaluate_design
from solvers.evaluation.given_design import bare_design, read_design
from solvers.evaluation.requirements import Requirements
from solvers.formats.loading import Source, load_problem
from solvers.reliability.lives import failure_of


def review(problem: Source, design: Any, *, life: bool = True) -> dict[str, Any]:
    """`design` is as for `solvers.evaluate`. The ratios are None where they would divide by 0."""
    problem = load_problem(problem)
    catalog, aim = Catalog(problem), Requirements.of(problem)
    built = evaluate_design(catalog, read_design(problem, design))
    bare = evaluate_design(catalog, read_design(problem, bare_design(problem)))
    failure = built.failure_probability
    target: dict[str, Any] | None = None
    if aim.target is not None:
        met = built.meets(Requirements({}, target=aim.target))
        target = {"failure_probability": float(aim.target), "met": met}
        target["margin"] = _ratio(float(aim.target), failure)
    return {
        "bare": brief_figures(bare),
        "efficiency": _ratio(bare.failure_probability, failure),
        "target": target,
        "slack": [
            {
                "resource": name,
                "limit": plain_number(limit),
                "used": plain_number(built.totals[name]),
                "slack": plain_number(EXACT.subtract(limit, built.totals[name])),
            }
            for name, limit in aim.limits.items()
        ],
        "rows": list(_importance(built)),
        "single_points": list(_single_points(built)),
    } | (life_figures(built, Clock()) if life else NO_LIFE)


def _ratio(above: float, below: float) -> float | None:
    return min(above / below, 1e300) if below else None


def _importance(built: Evaluation) -> Iterator[dict[str, Any]]:
    """Birnbaum: R with this copy working, less R with it failed. That is R of all the rest."""
    subsystems = built.catalog.problem.subsystems
    for allocation, loss, uses in zip(built.design, built.losses.tolist(), built.uses, strict=True):
        birnbaum = math.exp(-max(built.loss - loss, 0))
        yield {
            "subsystem": subsystems[allocation.subsystem].name,
            "repeat": allocation.repeat,
            "required": subsystems[allocation.subsystem].required,
            "failure_probability": failure_of(loss),
            "birnbaum": birnbaum,
            "improvement_potential": birnbaum * failure_of(loss),
            "risk_share": _ratio(allocation.repeat * loss, built.loss) or 0.0,
            "spend_share": {
                name: _ratio(allocation.repeat * float(uses.get(name, 0)), float(total)) or 0.0
                for name, total in built.totals.items()
            },
        }


def _single_points(built: Evaluation) -> Iterator[dict[str, Any]]:
    """Where one event fails the system."""
    for row, (allocation, loss) in enumerate(zip(built.design, built.losses, strict=True)):
        subsystem = built.catalog.problem.subsystems[allocation.subsystem]
        scheme, spared = subsystem.schemes[allocation.scheme], allocation.units > subsystem.required
        voter = scheme.voter_factor or (allocation.units == 5 and scheme.voter_factor_5)
        causes = {
            "no_spare": (not spared, "It has no spare."),
            "voter": (spared and voter, "Its voter can fail."),
            "common_cause": (
                spared and subsystem.common_cause,
                "One cause can fail all its units.",
            ),
            "switch": (spared and scheme.switch_reliability == 0, "Its switch never works."),
        }
        for cause, (applies, reason) in causes.items():
            if applies and loss > 0:
                yield {"subsystem": subsystem.name, "row": row, "cause": cause, "reason": reason}
