"""Optima on doubtful data against enumeration, close calls, warnings and refusals."""

import itertools
import math

import pytest

import solvers
from solvers.analysis import analyse
from tests.solvers.checks import case, close, stage
from tests.solvers.doubt.reference import alone, options_of

PROMISED = {"name": "Promised", "failure_rate": 0.04, "error_factor": 10, "uses": {"cost": 3}}
PROVEN = {"name": "Proven", "field_data": {"failures": 2, "unit_hours": 40}, "uses": {"cost": 3}}
EXACT = {"name": "Exact", "failure_rate": 0.15, "uses": {"cost": 2}}
STANDBY = [{"type": "active"}, {"type": "cold_standby", "switch_reliability": 0.9}]
A = {"name": "A", "max_units": 3, "parts": [PROMISED, PROVEN], "common_cause": 0.02}
B = {"name": "B", "max_units": 3, "parts": [PROMISED, EXACT], "mixing": True}
C = {"name": "C", "max_units": 3, "parts": [PROVEN], "schemes": STANDBY, "required": 2}
SYSTEMS = {
    "series": ({"subsystems": [A, B, C]}, lambda a, b, c: 1 - (1 - a) * (1 - b) * (1 - c), 1),
    "diagram": (
        {"subsystems": [A, B, C], "structure": {"parallel": ["A", {"series": ["B", "C"]}]}},
        lambda a, b, c: a * (1 - (1 - b) * (1 - c)),
        1,
    ),
    "twins": (
        {
            "subsystems": [A, B, C, {"name": "T", "same_as": "A"}],
            "structure": {"parallel": ["A", "T"]},
        },
        lambda a, b, c: 1 - (1 - a * a) * (1 - b) * (1 - c),
        2,
    ),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_optimum_is_that_of_enumeration(name):
    document, failure, copies = SYSTEMS[name]
    document = document | {"mission_hours": 1}
    designs = [
        (failure(a, b, c), copies * cost_a + cost_b + cost_c)
        for (a, cost_a), (b, cost_b), (c, cost_c) in itertools.product(*map(options_of, (A, B, C)))
    ]
    for limit in range(14, 32, 3):
        best = min(design for design in designs if design[1] <= limit)
        result = solvers.solve(document | {"limits": {"cost": limit}})
        assert (result.status, result.failure_probability) == ("optimal", close(best[0], 1e-7))
        target = best[0] * 1.001
        result = solvers.solve(
            document | {"goal": {"minimize": "cost", "failure_probability": target}}
        )
        assert result.totals["cost"] == min(cost for q, cost in designs if q <= target)


def test_doubt_changes_the_choice():
    def chosen(promised):
        subsystem = {"name": "A", "max_units": 3, "parts": [promised, PROVEN]}
        return (
            solvers.solve({"mission_hours": 1, "subsystems": [subsystem]}).design[0].parts[0].part
        )

    assert (chosen(PROMISED | {"error_factor": 1}), chosen(PROMISED)) == ("Promised", "Proven")


def test_copies_draw_on_their_own_and_the_formulas_for_identical_parts_stand_aside():
    one = solvers.solve(alone(PROMISED, 2)).reliability
    document = alone(PROMISED, 2, {"limits": {"cost": 30}}, repeat=5)
    assert solvers.solve(document).reliability == close(one**5)
    assert "has doubtful data" in solvers.method_obstacle(document, "identical")


def test_counts_without_a_bound_go_as_far_as_the_target_needs():
    # With no failure in 8 hours, one unit lasts an hour with (1 + 1/8) ** -0.5.
    def failure(units):
        return sum((-1) ** j * math.comb(units, j) * (1 + j / 8) ** -0.5 for j in range(units + 1))

    part = {"field_data": {"failures": 0, "unit_hours": 8}}
    goal = {"minimize": "cost", "failure_probability": 2e-6}
    result = solvers.solve({"mission_hours": 1, "goal": goal, "subsystems": [stage(part=part)]})
    assert result.totals["cost"] == next(n for n in range(1, 25) if failure(n) <= 2e-6) > 8
    floored = [stage(part=part, common_cause=0.01)]
    assert (
        solvers.solve({"mission_hours": 1, "goal": goal, "subsystems": floored}).status
        == "infeasible"
    )


@pytest.mark.parametrize(("target", "units"), [(0.2000000000000005, 1), (0.1999999999999995, 2)])
def test_a_target_within_a_hair_is_decided_at_high_precision(target, units):
    # One unit fails with exactly 1 - (1 + 9/16) ** -0.5 = 0.2.
    subsystem = stage(part={"field_data": {"failures": 0, "unit_hours": 16}}, max_units=3)
    goal = {"minimize": "cost", "failure_probability": target}
    result = solvers.solve({"mission_hours": 9, "goal": goal, "subsystems": [subsystem]})
    assert (result.status, result.design[0].units) == ("optimal", units)


@pytest.mark.parametrize("cheaper", [0, 1])
@pytest.mark.parametrize("measure", ["reliability", "availability"])
def test_of_two_equal_parts_the_cheaper_is_taken(measure, cheaper):
    parts = [
        {
            "name": f"P{at}",
            "error_factor": 3,
            "mttr_hours": 7,
            "uses": {"cost": 2 - (at == cheaper)},
        }
        | rate
        for at, rate in enumerate([{"fit": 40_000}, {"mtbf_hours": 25_000}])
    ]
    document = alone({}, 2, {"measure": measure, "mission_hours": 777, "limits": {"cost": 9}})
    document["subsystems"][0]["parts"] = parts
    assert solvers.solve(document).totals["cost"] == 2


def test_spares_that_do_nothing_are_not_bought():
    subsystem = stage(part={"reliability": 0.9, "error_factor": 2}, max_units=11, common_cause=1)
    assert solvers.solve({"limits": {"cost": 20}, "subsystems": [subsystem]}).totals["cost"] == 1


def test_the_curve_holds_means():
    document = case("doubt/proven-or-promised")
    listed = analyse("frontier", document, {"within_limits": True})["points"][-3:]
    for point in listed:
        expected = solvers.evaluate(document, point["design"]).failure_probability
        assert point["failure_probability"] == close(expected)
    assert listed[-1]["failure_probability"] == close(0.001594731582, 1e-8)


@pytest.mark.parametrize(
    ("structure", "warned"),
    [
        ({"parallel": ["A", "B"]}, True),
        ({"at_least": 2, "of": ["A", "B", "C"]}, True),
        ({"parallel": [{"series": ["A", "B"]}, "C"]}, False),
        ({"series": ["A", {"parallel": ["B", "C"]}]}, False),
    ],
)
def test_one_doubtful_part_on_parallel_paths_is_warned_of(structure, warned):
    parts = {"A": PROMISED, "B": PROMISED, "C": EXACT}
    subsystems = [{"name": name, "max_units": 1, "parts": [part]} for name, part in parts.items()]
    result = solvers.solve({"mission_hours": 1, "subsystems": subsystems, "structure": structure})
    said = "Promised has doubtful data and serves in A and B"
    assert any(said in warning for warning in result.warnings) == warned


SEEN = {"failures": 1, "unit_hours": 10}
REPAIRED = {"fit": 1, "mttr_hours": 1, "error_factor": 3}


@pytest.mark.parametrize(
    ("document", "said"),
    [
        (alone({"fit": 1, "error_factor": 0.5}), "error_factor: must be at least 1"),
        (alone({"fit": 1, "error_factor": 101}), "error_factor: must be at most 100"),
        (alone({"field_data": SEEN | {"unit_hours": 0}}), "unit_hours: must be more than 0"),
        (alone({"field_data": SEEN | {"failures": -1}}), "failures: must be at least 0"),
        (alone({"field_data": SEEN | {"failures": 1.5}}), "failures: must be a whole number"),
        (alone({"field_data": {"failures": 1}}), "unit_hours: is missing"),
        (alone({"field_data": SEEN}, 1, {"mission_hours": None}), "mission_hours: is needed"),
        (alone({"field_data": SEEN, "fit": 1}), "exactly one way to fail"),
        (alone({"field_data": SEEN, "error_factor": 3}), "already say how sure"),
        (alone({"erlang": {"shape": 2, "rate": 1}, "error_factor": 3}), "Weibull or Erlang"),
        (
            alone({"reliability": {"min": 0.8, "max": 0.9}, "error_factor": 3}),
            "a reliability range",
        ),
        (alone({"components": [{"name": "C", "fit": 1, "error_factor": 3}]}), "the whole part"),
        (alone(REPAIRED, 1, {"measure": "reliability_with_repair"}), "cannot be used under"),
        (
            alone({"fit_du": 1, "error_factor": 3}, 1, {"measure": "pfd"}),
            "cannot be used under pfd",
        ),
        (alone(REPAIRED, 61, {"measure": "availability"}), "the limit is 60 units"),
    ],
)
def test_what_cannot_be_done_right_is_refused_with_the_reason(document, said):
    assert said in " ".join(map(str, solvers.check_draft(document)))


def test_a_given_count_has_a_limit():
    with pytest.raises(solvers.ProblemError, match="the limit is 1,000 units"):
        solvers.evaluate(alone(PROMISED), [{"subsystem": "S", "units": 10**9}])
