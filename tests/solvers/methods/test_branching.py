"""The branch and bound, given the whole search, against enumeration and against the DP alone."""

import math
import random

import pytest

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


def test_more_mixes_are_listed_a_few_units_at_a_time():
    parts = [
        {"name": f"P{j}", "failure_probability": 0.3 + j / 100, "uses": {"cost": 10 + j}}
        for j in range(10)
    ]
    subsystems = [{"name": name, "mixing": True, "parts": parts} for name in "AB"]
    found = solvers.solve({"limits": {"cost": 170}, "subsystems": subsystems})
    assert (found.status, sorted(row.units for row in found.design)) == ("optimal", [8, 9])
