"""Locks: rows of a design that a search must keep as they are."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

from solvers.base import size_limits
from solvers.base.errors import Fault, ProblemError, printable
from solvers.base.tolerances import LOSS_ERROR
from solvers.documents.allocation import Allocation, Design
from solvers.documents.locked import LockedProblem, LockedSubsystem, lock_of, unlocked
from solvers.documents.problem import Problem, Subsystem
from solvers.documents.twins import leaders
from solvers.evaluation.design_rows import read_rows
from solvers.evaluation.given_design import count_violations, twin_violations
from solvers.structures import is_plain_series


def with_locks(problem: Problem, locks: Any) -> Problem:
    """The problem with these rows fixed. Raises `ProblemError` for a row that it does not offer."""
    if locks is None or (isinstance(locks, list | tuple) and not locks):
        return problem
    problem = unlocked(problem)
    rows = read_rows(problem, locks, "locks", guess_scheme=False)
    builds: dict[int, Design] = defaultdict(list)
    for allocation in rows:
        builds[allocation.subsystem].append(allocation)
    # A lock on one twin holds them all.
    leader = leaders(problem)
    shared = {leader[i]: own for i, own in reversed(builds.items())}
    for i in range(len(leader)):
        if i not in builds and leader[i] in shared:
            builds[i] = [allocation._replace(subsystem=i) for allocation in shared[leader[i]]]
    rows = [allocation for own in builds.values() for allocation in own]
    broken = (*count_violations(problem, rows), *twin_violations(problem, rows))
    faults = [violation.message for violation in broken]
    faults += filter(None, (_obstacle(problem, i, own) for i, own in builds.items()))
    if faults:
        shown = faults[: size_limits.MAX_FAULTS]
        raise ProblemError([Fault(("locks",), "locks", message) for message in shown])
    subsystems: list[Subsystem] = []
    for i, subsystem in enumerate(problem.subsystems):
        subsystems += [_locked(subsystem, build) for build in builds.get(i, [])] or [subsystem]
    fields: dict[str, Any] = vars(problem) | {"subsystems": subsystems, "original": problem}
    return LockedProblem.model_construct(problem.model_fields_set, **fields)


def _obstacle(problem: Problem, index: int, builds: Design) -> str | None:
    subsystem, copies = problem.subsystems[index], sum(build.repeat for build in builds)
    name = printable(subsystem.name)
    if copies != subsystem.repeat:
        return f'the rows of "{name}" come to {copies:,} copies, not {subsystem.repeat:,}'
    if len(builds) > 1 and (problem.structure or not is_plain_series(problem)):
        return f'in a block diagram, the copies of "{name}" can be locked only if they are alike'
    return None


def _locked(subsystem: Subsystem, build: Allocation) -> LockedSubsystem:
    units = build.units or subsystem.required
    fixed = {"min_units": units, "max_units": units, "repeat": build.repeat}
    fields: dict[str, Any] = vars(subsystem) | fixed | {"build": build}
    return LockedSubsystem.model_construct(subsystem.model_fields_set, **fields)


def keeps_locks(problem: Problem, design: Design) -> bool:
    return all(
        _built_alike(allocation, build)
        for allocation in design
        if (build := lock_of(problem.subsystems[allocation.subsystem]))
    )


def _built_alike(one: Allocation, other: Allocation) -> bool:
    # A value from a range goes through its hazard, and comes back with fifteen digits.
    same_value = math.isclose(one.reliability or 0, other.reliability or 0, rel_tol=LOSS_ERROR)
    return same_value and one.choices == other.choices
