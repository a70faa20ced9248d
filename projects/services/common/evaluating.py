"""Evaluating a design within a request, where its cost is the user's to choose."""

from typing import Any

import solvers
from projects.services.documents.drafts import Document
from solvers.documents.allocation import Allocation
from solvers.evaluation.given_design import read_design
from solvers.schemes import KINDS

from .capped import capped

# A subsystem of a few units is quick even at the high precision that a close call needs.
FEW_UNITS = 10
MOST_LIGHT_UNITS = 1000
FEW_STATES, MOST_LIGHT_STATES = 30, 1000
AS_A_RUN = (
    "Use fewer units, or have a worker evaluate the design as a run, by the API's "
    "systems/{id}/alternatives/."
)


def evaluate(problem: solvers.Problem, design: Any) -> Document:
    """The result document. Raises ProblemError or TooMuchWork."""
    heavy = is_heavy(problem, design)
    return capped(solvers.evaluate, problem, design, heavy=heavy, otherwise=AS_A_RUN).to_dict()


def is_heavy(problem: solvers.Problem, design: Any) -> bool:
    """Whether it has many units, long repair chains, or ageing spares with lives to convolve."""
    units = states = 0
    for built in read_design(problem, design):
        subsystem = problem.subsystems[built.subsystem]
        renewed = KINDS[subsystem.schemes[built.scheme].type].lives == "renewed"
        ages = any(part.weibull or part.erlang for part in subsystem.parts)
        if renewed and ages and built.units > 1:
            return True
        units += built.units if built.units > FEW_UNITS else 0
        states += _chain_states(problem, built)
    return units > MOST_LIGHT_UNITS or states > MOST_LIGHT_STATES


def _chain_states(problem: solvers.Problem, built: Allocation) -> int:
    """Of a repair chain that has no closed form. One of a few states costs next to nothing."""
    parts, units = problem.subsystems[built.subsystem].parts, built.units
    part, states = parts[built.parts[0][0]], 0
    if problem.measure_key == "availability" and part.lead_time_hours:
        # A stock stands at its own number among the variants.
        states = (units + 1) * (2 * built.variant + 2 + units) // 2
    elif problem.measure_key == "reliability_with_repair" and part.mttr_hours:
        states = units**2  # Its whole matrix is squared, many times.
    return states if states > FEW_STATES else 0
