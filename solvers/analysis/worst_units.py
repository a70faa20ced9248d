"""From what a subsystem may lose to the worst unit that will do in its scheme."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.analysis.time_model import Lifetime
from solvers.base import size_limits
from solvers.base.arrays import Floats
from solvers.base.clock import Clock
from solvers.base.tolerances import HUGE, TINY
from solvers.documents.parts import Part
from solvers.evaluation.evaluator import Evaluation
from solvers.measures import AVAILABILITY
from solvers.reliability.lives import running_hours

# In the logarithm, and so relative.
_CLOSE_ENOUGH = 1e-13


def worst_units(built: Evaluation, allowed: Floats, clock: Clock) -> list[dict[str, Any]]:
    """Per row of the design. All units of a mix get one requirement."""
    catalog, measure = built.catalog, built.catalog.measure
    delivered = [allocation._replace(steps=0) for allocation in built.design]
    lifetime = Lifetime(replace(built, design=delivered), clock)
    row_of = [row for row, _ in lifetime.entries]

    def losses(hazard: Floats) -> Floats:
        clock.check()
        return lifetime.losses_with(hazard[row_of, None])[:, 0]

    repaired = measure is AVAILABILITY
    most = math.log1p(size_limits.MAX_DOUBTFUL_LOAD) if repaired else size_limits.MAX_HAZARD
    stated = catalog.worst_hazard[[catalog.family_of(allocation) for allocation in delivered]]
    hazards = rising_to(losses, allowed, np.where(stated > 0, stated, 1).clip(max=most), most)
    found = []
    for allocation, hazard in zip(delivered, hazards.tolist(), strict=True):
        parts = [
            catalog.problem.subsystems[allocation.subsystem].parts[p] for p, _ in allocation.parts
        ]
        mtbf = [_mtbf(part, hazard, catalog.problem.mission_hours, repaired) for part in parts]
        found.append(
            {
                "unit_failure_probability": measure.failure_of(hazard),
                "unit_mtbf_hours": max(filter(None, mtbf)) if all(mtbf) else None,
            }
            | ({"mttr_hours": max(part.mttr_hours or 0 for part in parts)} if repaired else {})
        )
    return found


def _mtbf(part: Part, hazard: float, mission_hours: float | None, repaired: bool) -> float | None:
    """As `mtbf_hours` would state it."""
    hours, failures = (part.mttr_hours, math.expm1(hazard)) if repaired else (mission_hours, hazard)
    if not (hours and failures) or (not repaired and (part.weibull or part.erlang)):
        return None
    return min(running_hours(part, hours) / failures, HUGE) or None


def rising_to(
    rising: Callable[[Floats], Floats], wanted: Floats, start: Floats, most: float
) -> Floats:
    """Per entry, the greatest x up to `most` whose value is within `wanted`. 0 if there is none.

    The ends move out from `start` in ever longer strides, and then close in by halving.
    """
    floor, ceiling = math.log(TINY), math.log(most)
    within = rising(start) <= wanted
    # An end that is not yet known is infinite.
    low, high = np.where(within, np.log(start), -np.inf), np.where(within, np.inf, np.log(start))
    for stride in 2.0 ** np.arange(80):
        close = high - low <= _CLOSE_ENOUGH * np.abs(np.where(within, low, high)).clip(1)
        if (settled := close | (low >= ceiling) | (high <= floor) | (wanted <= 0)).all():
            break
        tried = np.where(high == np.inf, low + stride, np.maximum((low + high) / 2, high - stride))
        tried = np.where(settled, np.log(start), tried.clip(floor, ceiling))
        fits = rising(np.exp(tried)) <= wanted
        low, high = np.where(fits & ~settled, tried, low), np.where(fits | settled, high, tried)
    return np.where(wanted > 0, np.exp(low), 0.0)
