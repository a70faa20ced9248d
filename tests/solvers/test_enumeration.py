"""Both general methods against high-precision enumeration, on every discrete feature."""

import pytest

import solvers
from tests.solvers import oracle
from tests.solvers.checks import assert_is_optimum, stage
from tests.solvers.generators import random_problems

GENERAL = ["lmm-dp", "milp"]


@pytest.mark.parametrize("seed", range(80))
def test_random_problems_on_the_edge_of_their_limits(seed):
    for document, designs in random_problems(seed):
        best = oracle.optimum(document, designs)
        for method in GENERAL:
            assert_is_optimum(solvers.solve(document, method), document, best)


@pytest.mark.parametrize("method", GENERAL)
@pytest.mark.parametrize(
    ("target", "cost"), [(0.9801, 4), (0.980100000000001, 5), (0.980099999999999, 4)]
)
def test_a_target_met_exactly_or_missed_by_a_hair(method, target, cost):
    document = {
        "goal": {"minimize": "cost", "reliability": target},
        "subsystems": [stage(repeat=2, max_units=4)],
    }
    assert solvers.solve(document, method).totals == {"cost": cost}


@pytest.mark.parametrize("method", GENERAL)
def test_a_far_better_part_still_counts_against_a_target_met_exactly(method):
    subsystems = [stage("A", repeat=2, max_units=4), stage("B", q=1e-40, max_units=1)]
    document = {"goal": {"minimize": "cost", "reliability": 0.9801}, "subsystems": subsystems}
    assert solvers.solve(document, method).totals == {"cost": 6}


@pytest.mark.parametrize("method", GENERAL)
def test_spare_budget_goes_to_gains_that_a_float_cannot_show(method):
    subsystems = [stage("Ordinary", max_units=1), stage("Space", q=1e-20, max_units=4)]
    result = solvers.solve({"limits": {"cost": 4}, "subsystems": subsystems}, method)
    assert [row.units for row in result.design] == [1, 3]


@pytest.mark.parametrize("method", GENERAL)
@pytest.mark.parametrize(("dear", "chosen"), [(1.9, "Good"), (2.1, "Plain")])
def test_an_exact_tie_goes_to_the_cheaper_design(method, dear, chosen):
    parts = [
        {"name": "Plain", "failure_probability": 0.1, "uses": {"cost": 1, "weight": 1}},
        {"name": "Good", "failure_probability": 0.01, "uses": {"cost": dear, "weight": 2}},
    ]
    document = {"limits": {"weight": 2}, "subsystems": [{"name": "S", "parts": parts}]}
    assert solvers.solve(document, method).design[0].parts[0].part == chosen


@pytest.mark.parametrize("method", GENERAL)
def test_a_large_system_does_not_pay_for_spares_of_perfect_parts(method):
    subsystems = [stage(f"S{i}", q=0 if i % 2 else 0.1, max_units=3) for i in range(400)]
    subsystems[0]["schemes"] = [{"type": "cold_standby"}]
    result = solvers.solve({"limits": {"cost": 1100}, "subsystems": subsystems}, method)
    assert result.totals == {"cost": 200 * 3 + 200}


def test_a_hard_tie_does_not_hold_up_a_proved_optimum(monkeypatch):
    monkeypatch.setattr("solvers.methods.milp.TIE_SECONDS", 0)
    amounts = [10**6 + 977 * i**5 % 999_983 for i in range(40)]
    subsystems = [
        {
            "name": f"S{i}",
            "max_units": 1,
            "parts": [{"name": n, "reliability": 0.9, "uses": {n: a}} for n in ("cost", "weight")],
        }
        for i, a in enumerate(amounts)
    ]
    document = {"subsystems": subsystems, "limits": {"weight": sum(amounts) // 2}}
    result = solvers.solve(document, "milp")
    assert (result.status, result.reliability) == ("optimal", pytest.approx(0.9**40))
    assert "just as reliable may use less cost" in result.warnings[-1]
