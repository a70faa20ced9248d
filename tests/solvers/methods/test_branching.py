"""The branch and bound, given the whole search, against enumeration and against the DP alone."""

import math
import random

import numpy as np
import pytest
from scipy import stats

import solvers
from solvers.methods import branching, lmm_dp
from tests.solvers import oracle
from tests.solvers.checks import assert_is_optimum, close
from tests.solvers.generators import random_problems


def branch_alone(monkeypatch):
    advance = branching.Branching.advance
    monkeypatch.setattr(lmm_dp, "_BRANCHING_FROM", -1)
    monkeypatch.setattr(branching.Branching, "advance", lambda self, _: advance(self, math.inf))


def plant(seed):
    """Dear and cheap parts, and fleets beside single subsystems."""
    rng, subsystems = random.Random(seed), []
    limits = dict.fromkeys(["cost", "weight", "power", "volume"][: rng.randint(1, 4)], 0)
    for i in range(rng.randint(4, 10)):
        size, repeat = 10 ** rng.uniform(0, 1.5 * (seed % 2)), rng.choice([1, 1, 2, 7])
        parts = [
            {
                "name": name,
                "failure_probability": round(rng.uniform(0.01, 0.2), 2),
                "uses": {resource: round(size * rng.uniform(1, 5)) for resource in limits},
            }
            for name in "ABC"
        ]
        subsystems.append({"name": f"S{i}", "repeat": repeat, "max_units": 4, "parts": parts})
        limits = {name: most + round(7 * size * repeat) for name, most in limits.items()}
    return {"limits": limits, "subsystems": subsystems}


@pytest.mark.parametrize("seed", range(200, 212))
def test_it_finds_the_optimum_of_all_designs_and_breaks_ties(monkeypatch, seed):
    branch_alone(monkeypatch)
    for document, designs in random_problems(seed):
        best = oracle.optimum(document, designs)
        assert_is_optimum(solvers.solve(document, "lmm-dp"), document, best)


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_the_dp_on_both_goals(monkeypatch, seed):
    monkeypatch.setattr(branching.Branching, "advance", lambda self, work: False)
    safest = solvers.solve(document := plant(seed))
    goal = {"minimize": "cost", "failure_probability": min(1.3 * safest.failure_probability, 0.99)}
    cheapest = solvers.solve(document | {"goal": goal})
    monkeypatch.undo()
    branch_alone(monkeypatch)
    for asked, known in ((document, safest), (document | {"goal": goal}, cheapest)):
        found = solvers.solve(asked)
        assert (found.status, found.details["path"]) == ("optimal", "branching")
        assert found.failure_probability == close(known.failure_probability)
        assert found.totals["cost"] == known.totals["cost"]


def arrays(seed):
    """Dozens of units must work, so that the losses on offer span a hundred decades."""
    rng, subsystems = random.Random(seed), []
    for i in range(3):
        parts = [
            {
                "name": name,
                "failure_probability": round(rng.uniform(0.01, 0.1), 3),
                "uses": {"cost": rng.randint(5, 30), "weight": rng.randint(5, 30)},
            }
            for name in "AB"
        ]
        required = rng.randint(20, 60)
        subsystems.append({"name": f"S{i}", "required": required, "max_units": 90, "parts": parts})
    return {"limits": {"cost": 4000, "weight": 4000}, "subsystems": subsystems}


@pytest.mark.parametrize("seed", range(6))
def test_large_arrays_against_every_design(monkeypatch, seed):
    branch_alone(monkeypatch)
    document, totals = arrays(seed), np.zeros((3, 1))
    for subsystem in document["subsystems"]:
        k = subsystem["required"]
        options = [
            (
                -np.log1p(-stats.binom.sf(n - k, n, p["failure_probability"])),
                *np.multiply(n, [*p["uses"].values()]),
            )
            for p in subsystem["parts"]
            for n in range(k, 91)
        ]
        totals = (totals[:, :, None] + np.transpose(options)[:, None]).reshape(3, -1)
    least = totals[0, (totals[1:] <= 4000).all(axis=0)].min()
    found = solvers.solve(document)
    assert (found.status, found.failure_probability) == ("optimal", close(-math.expm1(-least)))
