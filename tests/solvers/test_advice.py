import pytest

import solvers
from benchmarks.solvers import instances
from tests.solvers import oracle
from tests.solvers.checks import case, stage
from tests.solvers.generators import random_problems


def test_an_unreachable_target():
    assert solvers.solve(case("edge-unreachable")).explanation == (
        "The best reliability within these limits is 0.95904. "
        "The target of 0.999 needs cost 23, and more than 3 units of S1 and S2."
    )


def test_a_limit_under_the_bare_system():
    result = solvers.solve(
        {"limits": {"cost": 2.5}, "subsystems": [stage("A", 1.5), stage("B", 1.25)]}
    )
    assert result.explanation == "No design fits cost 2.5: the least possible is cost 2.75."


def test_limits_that_conflict_only_together():
    parts = [
        {"name": "Light", "reliability": 0.9, "uses": {"cost": 9, "weight": 1, "volume": 1}},
        {"name": "Cheap", "reliability": 0.9, "uses": {"cost": 1, "weight": 7, "volume": 1}},
    ]
    limits = {"cost": 5, "volume": 9, "weight": 5}
    assert solvers.solve(
        {"limits": limits, "subsystems": [{"name": "S", "parts": parts}]}
    ).explanation == (
        "The limits of cost 5 and weight 5 cannot all be met at once. "
        "A design exists with cost 9, or with weight 7."
    )


@pytest.mark.parametrize(("keys", "target"), [({"common_cause": 0.5}, 0.99), ({}, 1)])
def test_a_target_that_no_count_reaches(keys, target):
    document = {
        "goal": {"minimize": "cost", "reliability": target},
        "subsystems": [stage(max_units=3, **keys)],
    }
    assert "out of reach with any number of units" in solvers.solve(document).explanation


def test_the_values_offered_do_work():
    tried = 0
    for seed in range(200, 260):
        for document, designs in random_problems(seed, most_designs=300):
            if oracle.optimum(document, designs):
                continue
            conflict = solvers.solve(document).details["conflict"]
            for remedy in [] if "max_units" in conflict else conflict.get("remedies", []):
                mended = document | {"limits": document["limits"] | remedy}
                assert oracle.optimum(mended, designs)
                tried += 1
            if "best_failure_probability" in conflict:
                goal = document["goal"] | {
                    "failure_probability": conflict["best_failure_probability"]
                }
                assert oracle.optimum(document | {"goal": goal}, designs)
    assert tried > 10


def test_a_warning_only_where_more_units_would_help():
    subsystems = [stage("Pump", max_units=2), stage("Frame", q=0, max_units=1)]
    assert solvers.solve({"limits": {"cost": 9}, "subsystems": subsystems}).warnings == [
        "Pump is at its max_units of 2. Allowing more would lower the failure probability to 0.001."
    ]
    assert solvers.solve({"limits": {"cost": 3}, "subsystems": subsystems}).warnings == []


def test_a_large_system_is_warned_by_its_multipliers():
    document = instances.hybrid(60, 1, 0)
    assert (
        solvers.solve(
            document
            | {"subsystems": [*document["subsystems"], stage("Dear", 900, q=1e-6, max_units=1)]}
        ).warnings
        == solvers.solve(document | {"limits": {"cost": document["limits"]["cost"] - 900}}).warnings
    )
    document["subsystems"] = [stage("Weak", q=0.3, max_units=2), *document["subsystems"]]
    assert solvers.solve(document).warnings[0].startswith("Weak")


def test_a_subsystem_that_is_free_in_one_resource_does_not_spoil_the_explanation():
    spare = {"name": "B", "parts": [{"name": "P", "reliability": 0.9, "uses": {"weight": 1}}]}
    document = {"limits": {"cost": 5, "weight": 9}, "subsystems": [stage("A", 7), spare]}
    assert solvers.solve(document).explanation == (
        "No design fits cost 5: the least possible is cost 7."
    )


def test_unit_factors_are_named_when_they_end_the_counts():
    document = {
        "goal": {"minimize": "cost", "reliability": 0.999},
        "subsystems": [stage("Pump", unit_factors={"cost": [1, 1.8]})],
    }
    assert "that the unit_factors of Pump list" in solvers.solve(document).explanation


def test_more_units_are_asked_only_where_the_target_needs_them():
    subsystems = [stage("Weak", max_units=2), stage("Free", 0, q=1e-4, max_units=2)]
    document = {"goal": {"minimize": "cost", "reliability": 0.998}, "subsystems": subsystems}
    assert solvers.solve(document).details["conflict"]["max_units"] == {"Weak": 3}


def test_a_warning_where_only_several_more_units_would_help():
    parts = [
        {"name": "Good", "reliability": 0.9, "uses": {"cost": 5}},
        {"name": "Poor", "reliability": 0.5, "uses": {"cost": 1}},
    ]
    document = {
        "limits": {"cost": 5},
        "subsystems": [{"name": "S", "max_units": 1, "parts": parts}],
    }
    assert solvers.solve(document).warnings == [
        "S is at its max_units of 1. Allowing more would lower the failure probability to 0.03125."
    ]
