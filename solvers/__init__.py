"""Ninefold's engine: redundancy allocation with proofs. Imports neither Django nor Celery."""

from solvers import moved as moved
from solvers import vocabulary
from solvers.base.clock import Progress
from solvers.base.errors import Fault, MethodNotApplicable, ProblemError
from solvers.documents.problem import Problem, problem_schema
from solvers.documents.result import Result, result_schema
from solvers.evaluation.given_design import bare_design, evaluate
from solvers.exports.zero_one_model import ZeroOneModel, zero_one_model
from solvers.formats.loading import load_problem
from solvers.solving import method_obstacle, solve
from solvers.validation import check_draft
from solvers.vocabulary import METHODS

__all__ = [
    "METHODS",
    "Fault",
    "MethodNotApplicable",
    "Problem",
    "ProblemError",
    "Progress",
    "Result",
    "ZeroOneModel",
    "bare_design",
    "check_draft",
    "evaluate",
    "load_problem",
    "method_obstacle",
    "problem_schema",
    "result_schema",
    "solve",
    "vocabulary",
    "zero_one_model",
]
