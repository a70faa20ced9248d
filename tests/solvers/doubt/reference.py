"""Means over doubtful data worked out apart from the engine, by adaptive quadrature."""

import itertools
import json
import math
from functools import cache

import numpy as np
from scipy import integrate, linalg, stats

from tests.solvers import oracle


def sigma_of(factor):
    return math.log(factor) / stats.norm.ppf(0.95)


def rate_law(part):
    """Of the failure rate per hour."""
    if seen := part.get("field_data"):
        return stats.gamma(seen["failures"] + 0.5, scale=1 / seen["unit_hours"])
    sigma = sigma_of(part["error_factor"])
    return stats.lognorm(sigma, scale=part["failure_rate"] * math.exp(-(sigma**2) / 2))


def mean_over(part, function):
    """The mean of function(rate), which may be an array."""
    if not {"field_data", "error_factor"} & part.keys():
        return function(part["failure_rate"])
    law = rate_law(part)
    if seen := part.get("field_data"):
        a, b = seen["failures"] + 0.5, seen["unit_hours"]

        def density(u):
            return math.exp(a * (u + math.log(b)) - b * math.exp(u) - math.lgamma(a))
    else:
        sigma, centre = sigma_of(part["error_factor"]), math.log(law.median())

        def density(u):
            return math.exp(-(((u - centre) / sigma) ** 2) / 2) / (sigma * math.sqrt(math.tau))

    low, middle, high = map(math.log, (law.ppf(1e-14), law.median(), law.isf(1e-18)))
    return integrate.quad_vec(
        lambda u: density(u) * function(math.exp(u)), low, high, epsrel=1e-9, points=[middle]
    )[0]


def mission_failure(subsystem, scheme, hazard, units, steps=0):
    """At one known hazard, from the matrix exponential of the scheme's stages."""
    required, beta = subsystem.get("required", 1), subsystem.get("common_cause", 0)
    hazard = -math.log1p(math.expm1(-hazard) / 2**steps) if steps else hazard
    own, rates = hazard * (1 - beta), np.array(oracle.stage_rates(scheme, units, required), float)
    stages = linalg.expm((np.diag(rates[:-1], 1) - np.diag(rates)) * min(own, 1e4))[0]
    switched = np.arange(len(rates)).clip(max=1 if scheme.get("switch_mode") == "shared" else None)
    voter = (units > required) / scheme.get("voter_factor", math.inf)
    voter *= 2 if scheme["type"] == "majority" and units == 5 else 1
    works = stages @ scheme.get("switch_reliability", 1) ** switched
    return 1 - works * math.exp(-beta * hazard - voter * own)


def mean_failure(subsystem, scheme, part, units, steps=0, hours=1):
    return mean_over(
        part, lambda rate: mission_failure(subsystem, scheme, rate * hours, units, steps)
    )


def mixed_failure(required, counted, works):
    """`counted` has pairs of a part and its units, and `works` a unit's chance at a rate."""

    def working(part, units):
        up = np.arange(units + 1)
        ways = np.array([math.comb(units, j) for j in up])
        return mean_over(part, lambda x: ways * works(x) ** up * (1 - works(x)) ** (units - up))

    chances = np.ones(1)
    for part, units in counted:
        chances = np.convolve(chances, working(part, units))
    return chances[:required].sum()


def options_of(subsystem):
    """Pairs of a failure probability and a cost, over a mission of one hour."""
    return _options(json.dumps(subsystem))


@cache
def _options(text):
    subsystem, found = json.loads(text), []
    required, parts = subsystem.get("required", 1), subsystem["parts"]
    for units in range(required, subsystem["max_units"] + 1):
        if subsystem.get("mixing"):
            for first in range(units + 1):
                counted = list(zip(parts, (first, units - first), strict=True))
                cost = sum(part["uses"]["cost"] * count for part, count in counted)
                found.append((mixed_failure(required, counted, lambda x: math.exp(-x)), cost))
            continue
        schemes = subsystem.get("schemes", [{"type": "active"}])
        for scheme, part in itertools.product(schemes, parts):
            failure = mean_failure(subsystem, scheme, part, units)
            found.append((failure, units * part["uses"]["cost"]))
    return found


def alone(part, units=1, head=(), **keys):
    """A problem of one subsystem with exactly this many units, over one hour."""
    subsystem = {"name": "S", "min_units": units, "max_units": units, **keys}
    return {
        "mission_hours": 1,
        "subsystems": [subsystem | {"parts": [{"name": "P", **part}]}],
    } | dict(head)
