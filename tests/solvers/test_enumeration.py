"""Both general methods against high-precision enumeration, on every discrete feature."""

import math

import pytest

import solvers
from solvers.methods import highs
from tests.solvers import oracle
from tests.solvers.checks import assert_is_optimum, case, stage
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


def test_a_problem_on_which_highs_misses_the_optimum():
    document, designs = list(random_problems(1037, 6))[3]
    assert_is_optimum(solvers.solve(document, "milp"), document, oracle.optimum(document, designs))


@pytest.mark.parametrize("method", GENERAL)
@pytest.mark.parametrize("most", [{}, {"max_units": 60}])
@pytest.mark.parametrize(
    ("keys", "floor"),
    [
        ({"q": 0.19, "common_cause": 0.5}, 0.9),
        (
            {
                "schemes": [
                    {"type": "cold_standby", "switch_reliability": 0.99, "switch_mode": "shared"}
                ]
            },
            0.999,
        ),
        ({"q": 0.19, "schemes": [{"type": "cold_standby", "switch_reliability": 0.5}]}, 0.9),
        ({"q": 0.19, "schemes": [{"type": "tmr_spares", "voter_factor": 2}]}, 0.9),
    ],
)
def test_a_target_set_at_the_floor_is_never_met(method, most, keys, floor):
    def status(target):
        goal = {"minimize": "cost", "reliability": target}
        return solvers.solve({"goal": goal, "subsystems": [stage(**keys, **most)]}, method).status

    assert status(floor) == "infeasible"
    assert status(round(floor - 1e-14, 15)) == "optimal"


@pytest.mark.parametrize("method", GENERAL)
def test_small_gains_count_beside_a_weak_subsystem(method):
    subsystems = [stage("A", 2, q=1e-3, max_units=10, repeat=30), stage("B", q=0.2, max_units=2)]
    result = solvers.solve({"limits": {"cost": 500}, "subsystems": subsystems}, method)
    # The 249 units that are left for A are best spread evenly.
    assert sorted((row.units, row.repeat) for row in result.design) == [(2, 1), (8, 21), (9, 9)]


def test_milp_survives_a_wrong_answer_from_highs(monkeypatch):
    def nothing_fits(table, size, seconds):
        return highs.Answer(None, math.inf, True)

    monkeypatch.setattr("solvers.methods.milp.call_highs", nothing_fits)
    result = solvers.solve(case("hybrid-50"), "milp")
    assert (result.status, result.totals["cost"]) == ("optimal", 4959.939)
    assert "HiGHS alone missed the optimum" in result.details["proof"]


@pytest.mark.parametrize("method", GENERAL)
@pytest.mark.parametrize("scale", [1900, 2600, 4100])
def test_no_spare_is_bought_behind_a_dead_switch(method, scale):
    dead = {"type": "cold_standby", "switch_reliability": 0}
    life = {"weibull": {"shape": 1.7, "scale_hours": scale}}
    document = {
        "mission_hours": 1000,
        "subsystems": [stage(part=life, schemes=[dead], max_units=3)],
    }
    assert solvers.solve(document, method).totals == {"cost": 1}
