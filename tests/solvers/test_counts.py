"""Subsystems with no max_units."""

import random

import pytest

import solvers
from tests.solvers import oracle
from tests.solvers.checks import assert_is_optimum, stage
from tests.solvers.generators import SCHEMES, random_scheme


@pytest.mark.parametrize("method", ["lmm-dp", "milp"])
@pytest.mark.parametrize("seed", range(12))
def test_as_many_as_the_limit_or_the_target_calls_for(method, seed):
    rng = random.Random(seed)
    subsystems = [
        stage(
            name,
            rng.randint(1, 2),
            q=rng.choice([0.5, 0.8]),
            schemes=[random_scheme(rng, rng.choice(SCHEMES), dict)],
        )
        for name in "AB"
    ]
    if seed % 4 == 0:
        other = {"name": "Q", "failure_probability": 0.7, "uses": {"cost": 3}}
        subsystems[0] = stage("A", 4, q=0.6, mixing=True)
        subsystems[0]["parts"].append(other)
    bounded = [s | {"max_units": 7 if s.get("mixing") else 24} for s in subsystems]
    document = {"limits": {"cost": 24}, "subsystems": bounded}
    designs = oracle.all_designs(document)
    best = oracle.optimum(document, designs)
    assert_is_optimum(solvers.solve(document | {"subsystems": subsystems}, method), document, best)
    document = {
        "goal": {"minimize": "cost", "failure_probability": float(f"{best.failure * 1.001:.6g}")},
        "subsystems": bounded,
    }
    assert_is_optimum(
        solvers.solve(document | {"subsystems": subsystems}, method),
        document,
        oracle.optimum(document, designs),
    )


@pytest.mark.parametrize(
    "document",
    [
        {"subsystems": [stage("Pump")]},
        {"limits": {"cost": 5}, "subsystems": [stage("Valve", q=0.2), stage("Pump", 0)]},
        {
            "limits": {"cost": 5000},
            "subsystems": [stage("Valve", max_units=2), stage("Pump", q=0.99)],
        },
        {
            "goal": {"minimize": "cost", "reliability": 0.9},
            "subsystems": [stage("Valve", q=0.01), stage("Pump", q=0.999)],
        },
    ],
)
def test_there_is_never_a_silent_cap(document):
    with pytest.raises(solvers.ProblemError, match=r'"Pump".*1,000 units.*max_units'):
        solvers.solve(document)


def test_a_count_of_nearly_a_thousand_is_found():
    document = {
        "limits": {"cost": 1001},
        "subsystems": [stage("Valve", max_units=1), stage("Pump", q=0.99)],
    }
    assert solvers.solve(document).design[1].units == 1000


def test_a_free_perfect_part_needs_no_bound():
    document = {"limits": {"cost": 3}, "subsystems": [stage("Pump"), stage("Frame", 0, q=0)]}
    assert solvers.solve(document).failure_probability == pytest.approx(0.001)
