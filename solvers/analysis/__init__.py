"""What a design review asks for beyond one optimum. Every answer is a JSON document."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from solvers.analysis.apportion import apportion
from solvers.analysis.confidence import confidence
from solvers.analysis.frontier import frontier
from solvers.analysis.life import life
from solvers.analysis.next_best import next_best
from solvers.analysis.parameters import check_params
from solvers.analysis.review import review
from solvers.analysis.sensitivity import sensitivity
from solvers.analysis.studies import all_methods, levers
from solvers.base.clock import Clock, Progress
from solvers.documents.locked import locked_names
from solvers.evaluation.locks import with_locks
from solvers.formats.loading import Source, load_problem
from solvers.methods.optimiser import Optimiser
from solvers.solving import check_settings

__all__ = ["ANALYSES", "analyse", "check_params", "review"]

ANALYSES = {
    "frontier": "Trade-off curve",
    "next_best": "Next-best designs",
    "sensitivity": "Sensitivity",
    "levers": "Three-lever study",
    "methods": "All methods",
    "life": "Reliability over time",
    "confidence": "Confidence",
    "apportion": "Targets for suppliers",
}
_WORK: dict[str, Callable[..., dict[str, Any]]] = {
    "frontier": frontier,
    "next_best": next_best,
    "sensitivity": sensitivity,
    "levers": levers,
    "methods": all_methods,
    "life": life,
    "confidence": confidence,
    "apportion": apportion,
}


def analyse(
    kind: str,
    problem: Source,
    params: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    *,
    locks: Any = None,
) -> dict[str, Any]:
    """Answer a question about a problem that takes more than one solve.

    Args:
        kind: A key of `ANALYSES`.
        problem: As for `solve`.
        params: The analysis's own, as docs/decisions.md and docs/uncertainty.md list them.
        time_limit: Seconds after which it gives what it has, with `finished` false.
        progress: As for `solve`.
        locks: As for `solve`. Every design that the analysis searches for keeps them.

    Returns:
        A JSON document with `kind`, `finished`, `seconds` and the analysis's findings.

    Raises:
        ProblemError: For a bad problem or parameter.

    Example:
        >>> import solvers
        >>> fan = {"name": "F-1", "reliability": 0.9, "uses": {"cost": 10}}
        >>> problem = {"limits": {"cost": 35}, "subsystems": [{"name": "Fan", "parts": [fan]}]}
        >>> curve = analyse("frontier", problem, {"within_limits": True})
        >>> [point["totals"]["cost"] for point in curve["points"]]
        [10, 20, 30]
    """
    check_settings("auto", time_limit)
    problem = load_problem(problem)
    checked, clock = check_params(kind, problem, params), Clock(time_limit, progress)
    locked = with_locks(problem, locks)
    # Of a design that is given, only the sensitivity takes a search.
    is_given = kind != "sensitivity" and checked.get("design") is not None
    searched = problem if is_given else locked
    found = _WORK[kind](Optimiser(searched), clock, **checked)
    if names := locked_names(locked):
        found["locks"] = names
    return {"kind": kind, **found, "seconds": clock.elapsed}
