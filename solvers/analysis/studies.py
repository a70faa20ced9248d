"""One problem solved several ways: by each lever, and by each method."""

from __future__ import annotations

from typing import Any

from solvers.base.clock import Clock
from solvers.base.errors import ProblemError
from solvers.documents.locked import lock_of
from solvers.documents.parts import Part, ReliabilityRange
from solvers.documents.problem import Problem, Subsystem
from solvers.methods.optimiser import Optimiser
from solvers.schemes.kind import next_count
from solvers.solving import solve
from solvers.vocabulary import METHODS


def levers(optimiser: Optimiser, clock: Clock) -> dict[str, Any]:
    """A reliability range counts as an upgrade: redundancy alone stays at its bottom."""
    problem = optimiser.problem

    def changed(subsystems: list[Subsystem]) -> Problem:
        pairs = zip(problem.subsystems, subsystems, strict=True)
        kept = [old if lock_of(old) else new for old, new in pairs]
        return problem.model_copy(update={"subsystems": kept})

    plain = [
        s.model_copy(update={"parts": list(map(_as_bought, s.parts))}) for s in problem.subsystems
    ]
    single = [s.model_copy(update={"max_units": _fewest_offered(s)}) for s in problem.subsystems]
    cases = [
        ("redundancy", "Redundancy only", changed(plain), "auto"),
        ("upgrades", "Upgrades only", changed(single), "auto"),
        ("both", "Redundancy and upgrades", problem, "auto"),
    ]
    return _solve_each(cases, clock)


def all_methods(optimiser: Optimiser, clock: Clock) -> dict[str, Any]:
    cases = [
        (key, name, optimiser.problem, key) for key, (name, _) in METHODS.items() if key != "auto"
    ]
    return _solve_each(cases, clock)


def _as_bought(part: Part) -> Part:
    changes: dict[str, Any] = {"upgrade": None}
    if part.range:
        changes["reliability"] = ReliabilityRange(min=part.range.min, max=part.range.min)
    return part.model_copy(update=changes)


def _fewest_offered(subsystem: Subsystem) -> int:
    fewest, types = subsystem.fewest_units, [scheme.type for scheme in subsystem.schemes]
    return next_count(types, fewest) or fewest


def _solve_each(cases: list[tuple[str, str, Problem, str]], clock: Clock) -> dict[str, Any]:
    solved: list[dict[str, Any]] = []
    for key, name, problem, method in cases:
        clock.report(f"Solving: {name}")
        case: dict[str, Any] = {"key": key, "name": name, "result": None, "obstacle": None}
        try:
            result = solve(problem, method, max(clock.remaining, 0) / (len(cases) - len(solved)))
            # A lever that is held back on purpose needs no warning.
            case["result"] = result.to_dict() | ({"warnings": []} if key == "upgrades" else {})
        except ProblemError as error:
            case["obstacle"] = str(error)
        solved.append(case)
    stopped = any(c["result"] and c["result"]["status"] in ("feasible", "unknown") for c in solved)
    return {"finished": not stopped, "cases": solved}
