"""From a problem to its result document."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from solvers.advice.infeasibility import explain_conflict
from solvers.advice.proof_summary import describe_working, price_sentences, tie_warnings
from solvers.advice.relaxation_table import has_three_steps, three_steps
from solvers.advice.remedy_outcomes import remedy_outcomes
from solvers.advice.structure_warnings import structure_warnings
from solvers.advice.unit_caps import ceiling_warnings, shelf_warnings
from solvers.base.clock import Clock, OutOfTime, Progress
from solvers.base.collector import collector_paused
from solvers.base.errors import MethodNotApplicable, ProblemError, printable, suggestion
from solvers.documents.locked import locked_names
from solvers.documents.result import Result
from solvers.evaluation.locks import keeps_locks, with_locks
from solvers.evaluation.measure_warnings import measure_warnings, unread_key_warnings
from solvers.formats.loading import Source, load_problem
from solvers.methods.highs import SolverFault
from solvers.methods.identical import solve_identical
from solvers.methods.optimiser import Optimiser, zero_one_obstacle
from solvers.methods.outcome import Outcome
from solvers.methods.table_search import marginal_prices
from solvers.validation.search_size import extent_faults
from solvers.vocabulary import METHODS, join_words


def solve(
    problem: Source,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    progress: Callable[[Progress], object] | None = None,
    locks: Any = None,
) -> Result:
    """Find the best design, and prove that it is.

    The best is the one least likely to fail within the limits; or, where the goal minimises a
    resource, the one that uses least of it and meets the target.

    Args:
        problem: A problem document, a path to a file that holds one, or a `Problem`.
        method: A key of `METHODS`. "auto" takes the fastest exact method that applies.
        time_limit: Seconds after which the search stops, with its best design and a proved gap.
        progress: Called with a `Progress` at each phase, and up to ten times a second.
        locks: Rows like a result's, for the subsystems that must stay as they are. The answer is
            then optimal given those locks, and `details["locks"]` names them.

    Returns:
        The result document. Read `status` first: an infeasible problem is no error.

    Raises:
        ProblemError: For bad input, with every fault and its place.
        MethodNotApplicable: If the method cannot take this problem, with the condition that fails.

    Example:
        >>> import solvers
        >>> fan = {"name": "F-1", "reliability": 0.9, "uses": {"cost": 10}}
        >>> problem = {"limits": {"cost": 35}, "subsystems": [{"name": "Fan", "parts": [fan]}]}
        >>> result = solvers.solve(problem)
        >>> result.status, result.design[0].units, round(result.reliability, 6)
        ('optimal', 3, 0.999)
    """
    check_settings(method, time_limit)
    problem = with_locks(load_problem(problem), locks)
    clock = Clock(time_limit, progress)
    optimiser = Optimiser(problem)
    aim = optimiser.aim
    outcome = optimiser.run(aim, clock, method)
    options = optimiser.options
    if (
        options
        and outcome.best
        and outcome.details.get("options_that_fit", math.inf) < len(options)
    ):
        outcome.prices = marginal_prices(options, aim) or outcome.prices
    fields = result_fields(optimiser, outcome, method)
    details = fields["details"]
    if outcome.infeasible:
        clock.report("Finding the conflict")
        fields["explanation"], details["conflict"] = explain_conflict(optimiser, clock)
        details["remedy_outcomes"] = remedy_outcomes(optimiser, details["conflict"], clock)
        if "locks" in details:
            fields["explanation"] += f" This is given {_locks_on(details['locks'])}."
    elif outcome.best is not None:
        if (
            fields["method"] == "lmm-dp"
            and optimiser.catalog.is_additive
            and has_three_steps(problem)
        ):
            with suppress(OutOfTime):
                details["three_steps"], prices = three_steps(outcome.best, aim, clock)
                details["relaxed_multipliers"] = price_sentences(prices, outcome.best, aim)
        if fields["method"] != "identical" and fields["status"] == "optimal":
            fields["warnings"] = ceiling_warnings(optimiser, outcome, clock)
            fields["warnings"] += shelf_warnings(optimiser, outcome.best, clock)
            fields["warnings"] += tie_warnings(outcome, aim)
    cautions = measure_warnings(outcome.best) if outcome.best else unread_key_warnings(problem)
    fields["warnings"] = [*structure_warnings(problem), *cautions, *fields.get("warnings", ())]
    with collector_paused():
        result = Result(**fields)
    result.seconds = clock.elapsed
    return result


def result_fields(optimiser: Optimiser, outcome: Outcome, asked: str = "auto") -> dict[str, Any]:
    aim = optimiser.aim
    status = optimiser.status(outcome, aim)
    fields = {"status": status, "method": outcome.details["method"], "measure": aim.measure.key}
    if outcome.best is not None:
        fields |= outcome.best.figures() | {"gap": outcome.gap(aim)}
    details = describe_working(outcome, aim, status, asked)
    if names := locked_names(optimiser.problem):
        if outcome.best and not keeps_locks(optimiser.problem, outcome.best.design):
            raise SolverFault("The design breaks a lock.")
        details["locks"] = names
        details["proof"] = f"{details['proof'].removesuffix('.')}, given {_locks_on(names)}."
    return fields | {"details": details}


def _locks_on(names: list[str]) -> str:
    return f"the lock{'s' * (len(names) > 1)} on {join_words(names)}"


def check_settings(method: str, time_limit: float | None) -> None:
    if not isinstance(method, str) or method not in METHODS:
        hint = suggestion(method, METHODS) or f"; the methods are {join_words(list(METHODS))}"
        raise ProblemError(f'method: "{printable(method)}" is unknown{hint}')
    number = isinstance(time_limit, int | float) and not isinstance(time_limit, bool)
    if time_limit is not None and not (number and 0 <= time_limit <= math.inf):
        raise ProblemError(f"time_limit: must be a number of seconds, not {printable(time_limit)}")


def method_obstacle(problem: Source, method: str) -> str | None:
    """Why this method cannot take the problem, or None if it can."""
    check_settings(method, None)
    problem = load_problem(problem)
    if method == "milp" and (reason := zero_one_obstacle(problem)):
        return reason
    if method in ("lmm-dp", "milp"):
        return next((f"{fault}." for fault in extent_faults(problem)), None)
    if method == "identical":
        optimiser = Optimiser(problem)
        try:
            solve_identical(optimiser.catalog, optimiser.aim, Clock(0.2))
        except MethodNotApplicable as obstacle:
            return str(obstacle)
    return None
