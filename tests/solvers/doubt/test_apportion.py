"""Apportionment against its formulas, and by building the system of the units it asks for."""

import copy
import math

import pytest

import solvers
from solvers.analysis import analyse
from solvers.examples import load_examples
from tests.solvers.checks import close, stage

LOSS = -math.log(0.99)
SERIES = {
    "mission_hours": 100,
    "subsystems": [
        stage("A", q=0.1, max_units=2),
        stage("B", q=0.02, max_units=1, repeat=3),
        stage("C", q=0.05, max_units=3, required=2),
    ],
}
FEASIBILITY = ("intricacy", "state_of_the_art", "operating_time", "environment")
RATED = {"A": (2, 3, 10, 1), "B": (1, 1, 5, 2), "C": (5, 1, 1, 2)}
RATINGS = {name: dict(zip(FEASIBILITY, four, strict=True)) for name, four in RATED.items()}
for name, (modules, importance) in {"A": (4, 1), "B": (1, 0.5), "C": (3, 1)}.items():
    RATINGS[name] |= {"modules": modules, "importance": importance}


def shares(*weights):
    return [weight / (weights[0] + 3 * weights[1] + weights[2]) for weight in weights]


@pytest.mark.parametrize(
    ("by", "expected"),
    [
        ("equal", shares(1, 1, 1)),
        ("arinc", shares(math.log(0.9), math.log(0.98), 2 * math.log(0.95))),
        ("feasibility", shares(60, 10, 10)),
        ("agree", [0.4, 0.1 / 0.5, 0.3]),
        ("design", shares(math.log(0.99), math.log(0.98), math.log(3 * 0.95**2 - 2 * 0.95**3))),
    ],
)
def test_each_method_in_a_series(by, expected):
    found = analyse("apportion", SERIES, {"by": by, "target": 0.99, "ratings": RATINGS})
    rows = found["subsystems"]
    assert [row["failure_probability"] for row in rows] == [
        close(-math.expm1(-LOSS * s)) for s in expected
    ]
    a, b, c = (row["unit_failure_probability"] for row in rows)
    assert [row["failure_probability"] for row in rows] == list(
        map(close, [a * a, b, 3 * c**2 - 2 * c**3])
    )
    assert rows[0]["unit_mtbf_hours"] == close(-100 / math.log1p(-a))
    assert (found["failure_probability_at_requirements"] > 0.0101) == (by == "agree")
    assert bool(found["notes"]) == (by == "agree")


@pytest.mark.parametrize("name", ["data-hall", "dual-feed", "spares", "voyage", "weather-buoy"])
def test_a_system_built_of_the_worst_units_is_on_its_target(name):
    document = copy.deepcopy(load_examples()[name])
    found = analyse("apportion", document, {"target": 0.9995})
    asked = {row["subsystem"]: row["unit_mtbf_hours"] for row in found["subsystems"]}
    for subsystem in document["subsystems"]:
        for part in subsystem.get("parts", []) if subsystem["name"] in asked else ():
            mtbf = asked[subsystem["name"]]
            for key in (
                "reliability",
                "failure_probability",
                "failure_rate",
                "fit",
                "fpmh",
                "components",
            ):
                part.pop(key, None)
            if seen := part.get("field_data"):
                seen["unit_hours"] = mtbf * (seen["failures"] + 0.5)
            else:
                part["mtbf_hours"] = mtbf
    design = [
        row | {"parts": [p | {"upgrade_steps": 0} for p in row["parts"]]} for row in found["design"]
    ]
    assert solvers.evaluate(document, design).failure_probability == close(0.0005)


def test_a_target_beyond_the_parts_is_split_over_the_best_design():
    goal = {"minimize": "cost", "failure_probability": 1e-30}
    found = analyse("apportion", SERIES | {"goal": goal})
    assert [(row["units"], row["met"]) for row in found["subsystems"]] == [
        (2, False),
        (1, False),
        (3, False),
    ]
    assert found["failure_probability_at_requirements"] == close(1e-30)


def test_a_perfect_part_a_part_that_wears_out_and_one_left_out():
    ageing = {"weibull": {"shape": 2, "scale_hours": 900}}
    subsystems = [
        stage("A", q=0, max_units=1),
        stage("B", part=ageing, max_units=2, schemes=[{"type": "cold_standby"}]),
        stage("C", 99, max_units=1, optional=True),
    ]
    document = SERIES | {"subsystems": subsystems, "structure": {"parallel": ["B", "C"]}}
    a, b = analyse("apportion", document | {"limits": {"cost": 5}}, {"target": 0.9999})[
        "subsystems"
    ]
    assert (a["unit_failure_probability"], a["unit_mtbf_hours"], b["unit_mtbf_hours"]) == (
        0,
        None,
        None,
    )
    # Two lives of shape 2 end early with about a sixth of the square of one's chance.
    assert b["unit_failure_probability"] == close(math.sqrt(6e-4), 0.02)


@pytest.mark.parametrize(
    ("changes", "params", "said"),
    [
        ({}, {"target": None}, "target: is needed"),
        ({}, {"target": 1}, "must be less than 1"),
        ({}, {"by": "agree"}, "A > modules: is needed"),
        ({}, {"ratings": {"A": {"intricacy": 11}}}, "must be at most 10"),
        ({}, {"ratings": {"A": {"module": 1}}}, 'did you mean "modules"'),
        ({}, {"ratings": {"Z": {}}}, "is no subsystem"),
        ({"structure": {"parallel": ["A", "B"]}}, {"by": "equal"}, "needs a series"),
        ({"subsystems": [stage(q=0, max_units=1)]}, {}, "never fails"),
    ],
)
def test_refusals(changes, params, said):
    with pytest.raises(solvers.ProblemError, match=said):
        analyse("apportion", SERIES | changes, {"target": 0.99} | params)


@pytest.mark.parametrize("kind", ["apportion", "confidence"])
def test_a_safety_function_is_refused(kind):
    with pytest.raises(solvers.ProblemError, match=r"safety function|not under pfd"):
        analyse(kind, load_examples()["trip-loop"])
