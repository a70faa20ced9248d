"""Mixes generated as the bound needs them, against enumeration and against the whole list."""

import random

import pytest

import solvers
from solvers.options import unit_counts
from tests.solvers import oracle
from tests.solvers.checks import assert_is_optimum, close, stage
from tests.solvers.generators import with_random_goal


def mixed(rng, name, parts, **keys):
    listed = [
        {
            "name": f"P{j}",
            "failure_probability": rng.choice([0, 0.1, 0.2, 0.4, *[round(rng.random(), 2)] * 9])
            * 0.9,
            "uses": {"cost": rng.randint(1, 9), "weight": rng.randint(0, 9)},
        }
        for j in range(parts)
    ]
    return {"name": name, "mixing": True, "required": rng.randint(1, 3), "parts": listed, **keys}


@pytest.mark.parametrize("seed", range(12))
def test_the_sieve_keeps_the_optimum_and_its_ties(monkeypatch, seed):
    monkeypatch.setattr(unit_counts, "_MANY_MIXES", 0)
    rng = random.Random(seed)
    subsystems = [mixed(rng, "A", 3, max_units=5), mixed(rng, "B", 3, max_units=3)]
    system = {"subsystems": subsystems}
    designs = oracle.all_designs(system)
    for _ in range(4):
        document = with_random_goal(rng, system, designs)
        assert_is_optimum(solvers.solve(document), document, oracle.optimum(document, designs))


@pytest.mark.parametrize("seed", range(8))
def test_without_max_units_it_agrees_with_the_whole_list(monkeypatch, seed):
    rng = random.Random(seed)
    subsystems = [mixed(rng, "A", 4), mixed(rng, "B", 4, repeat=2), stage("C", 3)]
    safest = {"limits": {"cost": 90, "weight": 100}, "subsystems": subsystems}
    monkeypatch.setattr(unit_counts, "_MANY_MIXES", 10**9)
    known = solvers.solve(safest)
    goal = {"minimize": "cost", "failure_probability": known.failure_probability**0.8}
    for document in (safest, safest | {"goal": goal}):
        monkeypatch.setattr(unit_counts, "_MANY_MIXES", 10**9)
        known = solvers.solve(document)
        monkeypatch.setattr(unit_counts, "_MANY_MIXES", 0)
        found = solvers.solve(document)
        assert (found.status, found.totals["cost"]) == ("optimal", known.totals["cost"])
        assert found.failure_probability == close(known.failure_probability)


def ten_parts(**keys):
    parts = [
        {"name": f"P{j}", "failure_probability": 0.3 + j / 100, "uses": {"cost": 10 + j}}
        for j in range(10)
    ]
    return [{"name": name, "mixing": True, "parts": parts, **keys} for name in "AB"]


def test_ten_parts_at_twenty_units_are_not_listed():
    found = solvers.solve({"limits": {"cost": 410}, "subsystems": ten_parts()})
    assert (found.status, sorted(row.units for row in found.design)) == ("optimal", [20, 21])
    assert found.details["options"] < 10_000


def test_a_refusal_for_size_says_that_max_units_can_be_left_out():
    with pytest.raises(solvers.ProblemError, match="lower max_units, leave it out so that"):
        solvers.solve({"limits": {"cost": 410}, "subsystems": ten_parts(max_units=21)})


def test_a_weak_subsystem_does_not_make_every_mix_worth_listing():
    subsystems = [*ten_parts(), stage("Weak", q=1e-3, max_units=1)]
    found = solvers.solve({"limits": {"cost": 801}, "subsystems": subsystems})
    assert (found.status, found.failure_probability) == ("optimal", close(1e-3))


def test_the_zero_one_model_still_has_every_mix():
    document = {"limits": {"cost": 170}, "subsystems": ten_parts(max_units=8)}
    assert len(solvers.zero_one_model(document).options) == 2 * 43_757
