"""The figures of one design that need no search: efficiency, slack, importance, life."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from solvers.analysis.breakdowns import downtime_causes, money
from solvers.analysis.life import NO_LIFE, life_figures
from solvers.base.clock import Clock
from solvers.base.decimals import EXACT, plain_number
from solvers.base.tolerances import FAILED_LOSS, HUGE
from solvers.documents.allocation import Allocation
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.evaluator import Evaluation, evaluate_design
from solvers.evaluation.given_design import bare_design, read_design
from solvers.evaluation.requirements import Requirements, target_margin
from solvers.formats.loading import Source, load_problem
from solvers.measures import AVAILABILITY
from solvers.structures.structure import CutSets, Importance

MOST_CUT_SETS = 50


def review(problem: Source, design: Any, *, life: bool = True) -> dict[str, Any]:
    """Say where a design's risk and spend sit, and how much room it leaves.

    Args:
        problem: As for `solve`.
        design: As for `evaluate`.
        life: Whether to integrate reliability over time, which is slow for large designs.

    Returns:
        A JSON document with `bare`, `efficiency`, `target`, `slack`, `rows`, `cut_sets`,
        `single_points`, `over_time`, `mttf_hours`, `measure`, `downtime_causes` and `money`.
        A ratio that would divide by 0 is None.

    Example:
        >>> import solvers
        >>> fan = {"name": "F-1", "reliability": 0.9, "uses": {"cost": 10}}
        >>> problem = {"limits": {"cost": 35}, "subsystems": [{"name": "Fan", "parts": [fan]}]}
        >>> found = review(problem, solvers.solve(problem))
        >>> round(found["efficiency"]), found["slack"][0]["slack"]
        (100, 5)
    """
    problem = load_problem(problem)
    catalog, aim = Catalog(problem), Requirements.of(problem)
    built = evaluate_design(catalog, read_design(problem, design))
    bare = evaluate_design(catalog, read_design(problem, bare_design(problem)))
    failure = built.failure_probability
    importance = catalog.structure.importance(built.design, built.losses)
    target: dict[str, Any] | None = None
    if aim.target is not None:
        met = built.meets(replace(aim, limits={}))
        target = {"failure_probability": float(aim.target), "met": met}
        target["margin"] = min(target_margin(failure, float(aim.target)), HUGE) if failure else None
    return {
        "measure": catalog.measure.key,
        "downtime_causes": downtime_causes(built, importance),
        "money": money(built),
        "bare": bare.brief_figures(),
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
        "rows": list(_rows(built, importance)),
        **_cut_sets(built),
        "single_points": list(_single_points(built, importance)),
    } | (life_figures(built, Clock()) if life else NO_LIFE)


def _ratio(above: float, below: float) -> float | None:
    return min(above / below, HUGE) if below else None


def _required(built: Evaluation, allocation: Allocation) -> int:
    return int(built.catalog.schemes.required[built.catalog.family_of(allocation)])


def _rows(built: Evaluation, importance: list[Importance]) -> Iterator[dict[str, Any]]:
    subsystems, measure = built.catalog.problem.subsystems, built.catalog.measure
    rows = zip(built.design, built.losses.tolist(), built.uses, importance, strict=True)
    for allocation, loss, uses, weight in rows:
        birnbaum = measure.works_of(weight.birnbaum_loss)
        yield {
            "subsystem": subsystems[allocation.subsystem].name,
            "repeat": allocation.repeat,
            "required": _required(built, allocation),
            "failure_probability": measure.failure_of(loss),
            "birnbaum": birnbaum,
            "birnbaum_complement": measure.failure_of(weight.birnbaum_loss),
            "improvement_potential": birnbaum * measure.failure_of(loss),
            "risk_share": weight.risk_share,
            "spend_share": {
                name: _ratio(allocation.repeat * float(uses.get(name, 0)), float(total)) or 0.0
                for name, total in built.totals.items()
            },
        }


def _cut_sets(built: Evaluation) -> dict[str, Any]:
    """A set's share is its chance over the system's. Sets overlap, so shares may add up past 1."""
    catalog = built.catalog
    found = CutSets([], complete=True)
    if built.loss < FAILED_LOSS:
        found = catalog.structure.cut_sets(
            built.design, built.losses, MOST_CUT_SETS, catalog.measure.failure_of
        )
    return {
        "cut_sets": [
            {
                "subsystems": [catalog.problem.subsystems[i].name for i in members],
                "failure_probability": chance,
                "risk_share": min(_ratio(chance, built.failure_probability) or 0.0, 1.0),
            }
            for members, chance in found.sets
        ],
        "cut_sets_complete": found.complete,
    }


def _single_points(built: Evaluation, importance: list[Importance]) -> Iterator[dict[str, Any]]:
    """Where one event fails the system."""
    for row, (allocation, loss) in enumerate(zip(built.design, built.losses, strict=True)):
        subsystem = built.catalog.problem.subsystems[allocation.subsystem]
        scheme = subsystem.schemes[allocation.scheme]
        spared = allocation.units > _required(built, allocation)
        stocked = built.catalog.measure is AVAILABILITY and allocation.variant
        voter = scheme.voter_factor or (allocation.units == 5 and scheme.voter_factor_5)
        causes = {
            "no_spare": (
                not spared,
                "It has no installed spare." if stocked else "It has no spare.",
            ),
            "voter": (spared and voter, "Its voter can fail."),
            "common_cause": (
                spared and subsystem.common_cause,
                "One cause can fail all its units.",
            ),
            "switch": (spared and scheme.switch_reliability == 0, "Its switch never works."),
            "failover": (
                spared and built.catalog.measure is AVAILABILITY and scheme.failover_seconds,
                "Each switchover is an outage.",
            ),
        }
        for cause, (applies, reason) in causes.items():
            if applies and loss > 0 and built.loss < FAILED_LOSS and importance[row].critical:
                yield {"subsystem": subsystem.name, "row": row, "cause": cause, "reason": reason}
