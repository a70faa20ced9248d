"""Ninefold's engine: redundancy allocation with proofs. Imports neither Django nor Celery."""

from solvers import vocabulary
from solvers.errors import Fault, MethodNotApplicable, ProblemError
from solvers.loading import load_problem
from solvers.problem import Problem, problem_schema
from solvers.result import Result, result_schema
from solvers.validation import check_draft
from solvers.vocabulary import METHODS

__all__ = [
    "METHODS",
    "Fault",
    "MethodNotApplicable",
    "Problem",
    "ProblemError",
    "Result",
    "check_draft",
    "load_problem",
    "problem_schema",
    "result_schema",
    "vocabulary",
]
