"""A problem in which some subsystems must stay as they are built. No file can state one."""

from __future__ import annotations

from solvers.documents.allocation import Allocation
from solvers.documents.problem import Problem, Subsystem


class LockedSubsystem(Subsystem):
    """It keeps all its candidates, so that positions in its lists mean what they did."""

    build: Allocation


class LockedProblem(Problem):
    """Copies of one subsystem that are locked in different ways stand as subsystems apart."""

    original: Problem


def lock_of(subsystem: Subsystem) -> Allocation | None:
    return subsystem.build if type(subsystem) is LockedSubsystem else None


def locked_names(problem: Problem) -> list[str]:
    return list(dict.fromkeys(s.name for s in problem.subsystems if lock_of(s)))


def unlocked(problem: Problem) -> Problem:
    return problem.original if isinstance(problem, LockedProblem) else problem
