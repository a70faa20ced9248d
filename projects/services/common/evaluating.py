"""Evaluating a design within a request, where its cost is the user's to choose."""

from typing import Any

import solvers
from projects.services.documents.drafts import Document
from solvers.evaluation.given_design import read_design
from solvers.schemes import KINDS

from .capped import capped

# A subsystem of a few units is quick even at the high precision that a close call needs.
FEW_UNITS = 10
MOST_LIGHT_UNITS = 1000
AS_A_RUN = (
    "Use fewer units, or have a worker evaluate the design as a run, by the API's "
    "systems/{id}/alternatives/."
)


def evaluate(problem: solvers.Problem, design: Any) -> Document:
    """The result document. Raises ProblemError or TooMuchWork."""
    heavy = is_heavy(problem, design)
    return capped(solvers.evaluate, problem, design, heavy=heavy, otherwise=AS_A_RUN).to_dict()


def is_heavy(problem: solvers.Problem, design: Any) -> bool:
    """Whether it has many units, or ageing spares, whose lives must be convolved."""
    units = 0
    for built in read_design(problem, design):
        subsystem = problem.subsystems[built.subsystem]
        renewed = KINDS[subsystem.schemes[built.scheme].type].lives == "renewed"
        ages = any(part.weibull or part.erlang for part in subsystem.parts)
        if renewed and ages and built.units > 1:
            return True
        units += built.units if built.units > FEW_UNITS else 0
    return units > MOST_LIGHT_UNITS
