import math

import pytest

from solvers.analysis import analyse, review
from tests.solvers.checks import close, stage

RATE = {"mtbf_hours": 500}


def reviewed(*stages, hours=100):
    document = {"mission_hours": hours, "subsystems": [subsystem for subsystem, _ in stages]}
    return review(document, [{"subsystem": s["name"], "units": units} for s, units in stages])


def test_importance_by_its_definition():
    figures = reviewed((stage("A", q=0.1), 2), (stage("B", q=0.2), 1), (stage("Perfect", q=0), 1))
    assert [row["birnbaum"] for row in figures["rows"]] == close([0.8, 0.99, 0.792])
    assert [row["improvement_potential"] for row in figures["rows"]] == close([0.008, 0.198, 0])
    assert figures["efficiency"] == close(0.28 / 0.208)
    assert [point["subsystem"] for point in figures["single_points"]] == ["B"]


def test_a_system_of_one_part():
    (row,) = reviewed((stage(q=0.1), 1))["rows"]
    assert (row["birnbaum"], row["improvement_potential"]) == (1, close(0.1))


def test_a_perfect_system_has_no_ratio_and_no_mean_life():
    figures = reviewed((stage(q=0), 1))
    assert (figures["efficiency"], figures["mttf_hours"]) == (None, None)


@pytest.mark.parametrize("hours", [1e-6, 100, 5000])
@pytest.mark.parametrize(
    ("part", "scheme", "units", "mean"),
    [
        (RATE, "active", 3, 500 * (1 + 1 / 2 + 1 / 3)),
        (RATE, "cold_standby", 40, 20_000),
        (RATE, "majority", 3, 500 * 5 / 6),
        (RATE, "tmr_simplex", 3, 500 * 4 / 3),
        ({"erlang": {"shape": 3, "rate": 0.01}}, "cold_standby", 2, 600),
        ({"weibull": {"shape": 0.5, "scale_hours": 900}}, "active", 1, 1800),
        (
            {"weibull": {"shape": 1.8, "scale_hours": 900}},
            "cold_standby",
            2,
            1800 * math.gamma(1 + 1 / 1.8),
        ),
    ],
)
def test_mean_life_against_closed_forms(part, scheme, units, mean, hours):
    figures = reviewed((stage(part=part, schemes=[{"type": scheme}]), units), hours=hours)
    assert figures["mttf_hours"] == close(mean, 1e-7)


def test_over_time_a_given_reliability_decays_at_a_constant_rate():
    aged = stage("B", part={"weibull": {"shape": 2, "scale_hours": 400}})
    at = {
        point["hours"]: point["reliability"]
        for point in reviewed((stage("A", q=0.19), 1), (aged, 1))["over_time"]
    }
    assert at[50] == close(0.9 * math.exp(-1 / 64))


@pytest.mark.parametrize(("shape", "units"), [(5, 3), (0.05, 1)])
def test_mean_life_of_very_sharp_and_very_long_tailed_lives(shape, units):
    life = {"weibull": {"shape": shape, "scale_hours": 1000}}
    subsystem = stage(part=life, schemes=[{"type": "cold_standby"}])
    found = review(
        {"mission_hours": 100, "subsystems": [subsystem]}, [{"subsystem": "S", "units": units}]
    )
    assert found["mttf_hours"] == close(units * 1000 * math.gamma(1 + 1 / shape), 1e-7)


def test_a_convolved_life_stops_at_the_time_limit():
    life = {"weibull": {"shape": 3.5, "scale_hours": 300}}
    subsystem = stage(part=life, schemes=[{"type": "cold_standby"}])
    document = {"mission_hours": 1000, "subsystems": [subsystem]}
    found = analyse("life", document, {"design": [{"subsystem": "S", "units": 8}]}, time_limit=0)
    assert (found["finished"], found["mttf_hours"]) == (False, None)
