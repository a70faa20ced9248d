"""A design that the user gives, checked against its problem and evaluated."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from solvers.base import size_limits
from solvers.base.clock import Clock
from solvers.base.errors import Fault, ProblemError, printable
from solvers.documents.allocation import Allocation, Design
from solvers.documents.problem import Problem, Subsystem, vote_of
from solvers.documents.result import Result, Violation
from solvers.documents.twins import leaders, with_twins
from solvers.documents.variants import Variant, variants_of
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.design_rows import read_rows
from solvers.evaluation.evaluator import evaluate_design
from solvers.evaluation.measure_warnings import measure_warnings
from solvers.evaluation.requirements import Requirements
from solvers.formats.loading import Source, load_problem


def evaluate(problem: Source, design: Any) -> Result:
    """Work out the figures of a given design, and check it exactly against the requirements.

    Args:
        problem: As for `solve`.
        design: A whole result, or a list of rows like a result's. Only the choices in a row are
            read, and what has one candidate may be left out.

    Returns:
        The result document: "feasible", or "infeasible" with the `violations`.

    Raises:
        ProblemError: For bad input, or a design that the problem does not offer.

    Example:
        >>> import solvers
        >>> fan = {"name": "F-1", "reliability": 0.9, "uses": {"cost": 10}}
        >>> problem = {"limits": {"cost": 35}, "subsystems": [{"name": "Fan", "parts": [fan]}]}
        >>> result = solvers.evaluate(problem, [{"subsystem": "Fan", "units": 4}])
        >>> result.status, result.violations[0].name, result.totals
        ('infeasible', 'cost', {'cost': 40})
    """
    problem, clock = load_problem(problem), Clock()
    evaluation = evaluate_design(Catalog(problem), read_design(problem, design))
    broken = [
        *evaluation.violations(Requirements.of(problem)),
        *count_violations(problem, evaluation.design),
        *twin_violations(problem, evaluation.design),
    ]
    return Result(
        status="infeasible" if broken else "feasible",
        method="evaluate",
        violations=broken,
        warnings=measure_warnings(evaluation),
        explanation=" ".join(violation.message for violation in broken[:20]) or None,
        details={"proof": "This design was given. Nothing is proved about any other."},
        seconds=clock.elapsed,
        **evaluation.figures(),
    )


def bare_design(problem: Source) -> list[dict[str, Any]]:
    """`required` units of each first part, with no upgrade, at the bottom of any range.

    It has no shelf spares, or else the voting with the fewest units and the longest test interval.
    """
    problem = load_problem(problem)
    measure = problem.measure_key
    return [_bare_row(subsystem, measure) for subsystem in problem.subsystems]


def _bare_row(subsystem: Subsystem, measure: str) -> dict[str, Any]:
    voting = min(subsystem.voting or [], key=lambda text: vote_of(text)[::-1], default=None)
    units, part = vote_of(voting)[1] if voting else subsystem.required, subsystem.parts[0]
    variant = variants_of(subsystem, measure)[0]
    if measure == "pfd":
        variant = Variant(None, voting, max(subsystem.test_intervals_hours or ()))
    return {
        "subsystem": subsystem.name,
        "repeat": subsystem.repeat,
        "scheme": subsystem.schemes[0].type,
        "units": units,
        "parts": [
            {"part": part.name, "units": units, "upgrade_steps": 0}
            | ({"chosen_reliability": part.range.min} if part.range else {})
        ],
        **variant.keys(subsystem, units),
    }


@dataclass(frozen=True)
class ReadDesign:
    """Rows that were read against their problem. It may be given wherever rows are."""

    allocations: Design


def read_design(problem: Problem, given: Any) -> Design:
    if isinstance(given, ReadDesign):
        return given.allocations
    design = with_twins(problem, read_rows(problem, given))
    if faults := list(_coverage_faults(problem, design))[: size_limits.MAX_FAULTS]:
        raise ProblemError(faults)
    return design


def _coverage_faults(problem: Problem, design: Design) -> Iterator[Fault]:
    copies: Counter[int] = Counter()
    for allocation in design:
        copies[allocation.subsystem] += allocation.repeat
    for i, subsystem in enumerate(problem.subsystems):
        name = printable(subsystem.name)
        if not copies[i]:
            yield Fault(("design",), "design", f'has no row for "{name}"')
        elif copies[i] != subsystem.repeat:
            message = f'the rows of "{name}" come to {copies[i]:,} copies, not {subsystem.repeat:,}'
            yield Fault(("design",), "design", message)


def count_violations(problem: Problem, design: Design) -> Iterator[Violation]:
    for allocation in design:
        subsystem, units = problem.subsystems[allocation.subsystem], allocation.units
        allowed = min(max(units, subsystem.fewest_units), subsystem.max_units or 10**301)
        if units and units != allowed:
            key = "min_units" if units < allowed else "max_units"
            message = f"{subsystem.name} has a count of {units:,}, but its {key} is {allowed:,}."
            yield Violation(
                kind="units", name=subsystem.name, allowed=allowed, actual=units, message=message
            )


def twin_violations(problem: Problem, design: Design) -> Iterator[Violation]:
    builds: dict[int, Counter[Allocation]] = defaultdict(Counter)
    for allocation in design:
        builds[allocation.subsystem][allocation._replace(subsystem=0, repeat=1)] += (
            allocation.repeat
        )
    for i, leader in enumerate(leaders(problem)):
        if i in builds and leader in builds and builds[i] != builds[leader]:
            name, other = problem.subsystems[i].name, problem.subsystems[leader].name
            allowed, actual = (sum(a.units * n for a, n in builds[j].items()) for j in (leader, i))
            message = f"{name} must be built exactly like {other}."
            yield Violation(
                kind="units", name=name, allowed=allowed, actual=actual, message=message
            )
