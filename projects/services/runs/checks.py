"""Refusing, before it is queued, a run that could only fail."""

import math
from typing import Any

from django.conf import settings

import solvers
from projects.models import Run
from projects.services.common import evaluating
from projects.services.common.errors import Refused
from projects.services.documents.drafts import Document
from solvers.analysis import ANALYSES, check_params
from solvers.evaluation.locks import with_locks

OVERRIDES = {"limits": dict, "goal": dict, "locks": list}


def run_kinds() -> dict[str, str]:
    """Every kind of run, with its plain name."""
    return {Run.SOLVE: "Solve", Run.EVALUATE: "Evaluate a design", **ANALYSES}


def check_run(run: Run) -> None:
    """Raises Refused or ProblemError. Tidies `run.params`."""
    _check_settings(run)
    plain_solve = run.kind == Run.SOLVE and run.method == "auto" and not run.overrides
    if plain_solve and not run.revision.fault_count:
        run.params = {}
        return  # The revision was checked when it was saved.
    problem = solvers.load_problem(run.problem_document)
    if run.locks and run.kind == Run.EVALUATE:
        raise Refused("A design that is given takes no locks.", "overrides")
    locked = with_locks(problem, run.locks)
    if run.method != "auto" and (obstacle := solvers.method_obstacle(locked, run.method)):
        raise Refused(obstacle, "method")
    run.params = _checked_params(run.kind, problem, run.params)


def _check_settings(run: Run) -> None:
    if run.kind not in run_kinds():
        raise Refused(f"Choose one of {', '.join(run_kinds())}.", "kind")
    if run.method not in solvers.METHODS:
        raise Refused(f"Choose one of {', '.join(solvers.METHODS)}.", "method")
    most = settings.NINEFOLD_MAX_TIME_LIMIT
    if (
        run.time_limit is None
        or not math.isfinite(run.time_limit)
        or not 0 < run.time_limit <= most
    ):
        raise Refused(f"Give a time above 0 and up to {most:,} seconds.", "time_limit")
    if not isinstance(run.overrides, dict) or not all(
        key in OVERRIDES and isinstance(value, OVERRIDES[key])
        for key, value in run.overrides.items()
    ):
        message = 'A run can override only the objects "limits" and "goal", and the list "locks".'
        raise Refused(message, "overrides")


def _checked_params(kind: str, problem: solvers.Problem, params: Document) -> Document:
    if kind == Run.SOLVE:
        return {}
    if kind == Run.EVALUATE:
        design: Any = params.get("design")
        if not isinstance(design, list):
            raise Refused("Give the design as a list with a row for each subsystem.", "design")
        # A heavy design is left for its run to evaluate.
        if not evaluating.is_heavy(problem, design):
            solvers.evaluate(problem, design)
        return {"design": design}
    return check_params(kind, problem, params)
