"""How far a part's hazard is in doubt. A *draw* is the true hazard over the stated one."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solvers.base.arrays import Floats
from solvers.documents.parts import Part
from solvers.documents.problem import Problem

# The 95th percentile of the standard normal law.
_DEVIATIONS_AT_95 = 1.6448536269514722


class Doubt(NamedTuple):
    """The law of a draw, whose mean is 1. At most one field is above 0, and none without doubt."""

    sigma: float = 0.0  # Of a lognormal law
    shape: float = 0.0  # Of a gamma law

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        if self.shape:
            return rng.standard_gamma(self.shape, size) / self.shape
        return np.exp(self.sigma * (rng.standard_normal(size) - self.sigma / 2))


NO_DOUBT = Doubt()


def doubt_of(part: Part) -> Doubt:
    if part.field_data:
        return Doubt(shape=part.field_data.shape)
    if part.error_factor:
        return Doubt(sigma=math.log(part.error_factor) / _DEVIATIONS_AT_95)
    return NO_DOUBT


def at_point_figures(problem: Problem) -> Problem:
    """The same problem with every hazard known to be its mean."""
    subsystems = [
        s.model_copy(update={"parts": list(map(_certain, s.parts))}) for s in problem.subsystems
    ]
    return problem.model_copy(update={"subsystems": subsystems})


def _certain(part: Part) -> Part:
    if not part.states_doubt:
        return part
    seen = part.field_data
    rate = {"failure_rate": seen.shape / seen.unit_hours} if seen else {}
    return part.model_copy(update={"error_factor": None, "field_data": None, **rate})


def takes_error_factor(part: Part) -> bool:
    """Whether it states no doubt, and could."""
    return not (part.states_doubt or part.range or part.weibull or part.erlang)
