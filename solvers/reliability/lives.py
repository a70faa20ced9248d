"""From the way a part fails to the hazard of one unit over the mission."""

from __future__ import annotations

import math

import numpy as np
import scipy

from solvers.base.arrays import Floats, Ints
from solvers.base.decimals import complement
from solvers.base.tolerances import TINY
from solvers.documents.parts import HOURS_PER_RATE_UNIT, Component, Part, ReliabilityRange

# What can fail never has a loss of 0, however far it underflows.
LEAST_LOSS = TINY


def hazard_of_reliability(reliability: float) -> float:
    # Near 1 the float's own rounding would swamp 1 - r, so subtract the written decimal.
    if reliability > 0.99:
        return -math.log1p(-float(complement(reliability))) + 0.0
    return -math.log(reliability)


def hazard_of_failure(probability: float) -> float:
    if probability > 0.99:
        return -math.log(float(complement(probability)))
    return -math.log1p(-probability) + 0.0


def hazard_range(part: Part, hours: float | None) -> tuple[float, float]:
    """The least and the greatest hazard of a unit before upgrades. Equal without a range."""
    if span := part.range:
        return hazard_of_reliability(span.max), hazard_of_reliability(span.min)
    return (hazard := unit_hazard(part, hours)), hazard


def unit_hazard(part: Part | Component, hours: float | None) -> float:
    """The hazard before upgrades; for a range, at its bottom."""
    if isinstance(part, Part) and part.components:
        hazards = [leaf.pieces * unit_hazard(leaf.component, hours) for leaf in part.leaves]
        # fsum raises where a sum overflows.
        return math.fsum(hazards) if max(hazards) < 1e300 else math.inf
    given = part.reliability
    if given is not None:
        return hazard_of_reliability(given.min if isinstance(given, ReliabilityRange) else given)
    if part.failure_probability is not None:
        return hazard_of_failure(part.failure_probability)
    assert hours is not None
    if isinstance(part, Part) and part.weibull:
        try:
            return math.pow(hours / part.weibull.scale_hours, part.weibull.shape)
        except OverflowError:
            return math.inf
    if isinstance(part, Part) and part.erlang:
        shape, mean = part.erlang.shape, part.erlang.rate * hours
        return float(
            loss_of(scipy.special.gammainc(shape, mean), scipy.special.gammaincc(shape, mean))
        )
    exposure = running_hours(part, hours)
    if part.mtbf_hours is not None:
        return exposure / part.mtbf_hours
    rate, per_hours = stated_rate(part)
    return rate * exposure / per_hours


def running_hours(part: Part | Component, hours: float) -> float:
    """The time at the running rate that wears a unit as much as these hours of its duty cycle."""
    duty = 1.0 if part.duty_cycle is None else part.duty_cycle
    return hours * (duty + (1 - duty) * (part.dormant_factor or 0.0))


def stated_rate(part: Part | Component) -> tuple[float, float]:
    """The number of failures that the part states, and in how many hours."""
    if isinstance(part, Part) and part.field_data:
        return part.field_data.shape, part.field_data.unit_hours
    key = next(key for key in HOURS_PER_RATE_UNIT if getattr(part, key) is not None)
    return getattr(part, key), HOURS_PER_RATE_UNIT[key]


def upgraded(hazard: Floats, steps: Ints) -> Floats:
    """The hazard after each step has halved the failure probability."""
    if not steps.any():
        return hazard
    with np.errstate(divide="ignore"):
        return np.where(steps == 0, hazard, -np.log1p(np.ldexp(np.expm1(-hazard), -steps)))


def loss_of(failure: Floats, survival: Floats) -> Floats:
    """-ln R, from whichever of the two probabilities is the smaller and so the more precise."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(failure < 0.5, -np.log1p(-failure), -np.log(survival)) + 0.0


def failure_of(loss: float) -> float:
    return -math.expm1(-loss) + 0.0


def reliability_of(hazard: float, span: ReliabilityRange) -> float:
    """The reliability of a range that has this hazard. The two ends come back as written."""
    if hazard >= hazard_of_reliability(span.min):
        return span.min
    if hazard <= hazard_of_reliability(span.max):
        return span.max
    return min(max(float(f"{math.exp(-hazard):.15g}"), span.min), span.max)
