"""The search of block diagrams against enumeration, by every route that it can take."""

import json
import random

import numpy as np
import pytest

import solvers
from solvers.analysis import analyse
from solvers.methods.block_search import floats, reducing
from tests.solvers import block_oracle, oracle
from tests.solvers.checks import CASES, assert_is_optimum, close, stage


@pytest.fixture(params=["listed", "branched", "priced"])
def route(request, monkeypatch):
    if request.param != "listed":
        monkeypatch.setattr(reducing, "MOST_LISTED", 0)
        monkeypatch.setattr(reducing, "MOST_PAIRS", 0)
    if request.param == "priced":
        monkeypatch.setattr(floats, "_MOST_BESIDE", -1)


def check(seed):
    for document, designs in block_oracle.random_problems(seed):
        best = block_oracle.optimum(document, designs)
        assert_is_optimum(solvers.solve(document), block_oracle.led(document), best)


@pytest.mark.parametrize("seed", range(14))
def test_random_diagrams(route, seed):
    check(seed)


EXPECTED = json.loads((CASES / "structures/expected.json").read_text("utf-8"))


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda expected: expected["file"])
def test_known_optima(expected):
    result = solvers.solve(CASES / "structures" / expected["file"])
    assert result.status == expected["status"]
    if result.design:
        assert result.failure_probability == close(
            expected["failure_probability"], expected.get("tolerance", 1e-9)
        )
        assert expected.get("totals", {}).items() <= result.totals.items()


@pytest.mark.parametrize("seed", range(100, 112))
def test_absent_max_units_is_no_cap(seed):
    rng = random.Random(seed)
    subsystems = [
        stage(f"S{i}", rng.randint(3, 6), q=rng.choice([0.3, 0.5, 0.7]), optional=i == 0)
        for i in range(3)
    ]
    structure = block_oracle.random_block(rng, [s["name"] for s in subsystems])
    document = {"structure": structure, "subsystems": subsystems, "limits": {"cost": 45}}
    capped = document | {"subsystems": [s | {"max_units": 15} for s in subsystems]}
    designs = block_oracle.all_designs(capped)
    best = block_oracle.optimum(capped, designs)
    assert_is_optimum(solvers.solve(document), document, best)
    goal = {"limits": {}, "goal": {"minimize": "cost", "failure_probability": best.failure * 1.01}}
    assert_is_optimum(
        solvers.solve(document | goal),
        document | goal,
        block_oracle.optimum(capped | goal, designs),
    )


@pytest.mark.parametrize("seed", range(200, 208))
def test_next_best_and_the_curve(seed):
    document, designs = block_oracle.random_problems(seed, goals=1, most_designs=120)[0]
    document = {key: value for key, value in document.items() if key != "goal"}
    fitting = oracle.feasible(document, designs)
    ranked = analyse("next_best", document, {"count": 4})["designs"]
    failures = [entry["result"]["failure_probability"] for entry in ranked]
    assert failures == close(sorted(design.failure for design in fitting)[:5])

    resource = min(designs[0].totals)
    curve = analyse("frontier", document, {"resource": resource, "within_limits": True})
    efficient = []
    for design in sorted(fitting, key=lambda d: (d.totals[resource], d.loss)):
        if not efficient or design.loss < efficient[-1].loss - oracle.SAME:
            efficient.append(design)
    assert [p["failure_probability"] for p in curve["points"]] == close(
        [d.failure for d in efficient]
    )


def test_stress_follows_the_structure():
    document = {
        "structure": {"parallel": ["A", "B"]},
        "subsystems": [stage("A", q=0.1, max_units=1), stage("B", q=0.2, max_units=1)],
    }
    stress = analyse("sensitivity", document)["stress"]
    assert stress["all_parts"]["failure_probability"] == close(0.19 * 0.36)
    assert [part["failure_probability"] for part in stress["each_part"]] == close([0.038, 0.036])


@pytest.mark.parametrize("goal", [{}, {"goal": {"minimize": "cost", "failure_probability": 0.002}}])
def test_ranges_are_never_beaten_by_a_fine_grid(goal):
    def ranged(name, factor):
        curve = {"curve": "mettas", "factor": factor, "feasibility": 0.6}
        part = {"name": "P", "reliability": {"min": 0.6, "max": 0.99}, "uses": {"cost": curve}}
        return {"name": name, "max_units": 3, "optional": name == "C", "parts": [part]}

    subsystems = [ranged("A", 2), ranged("B", 1), ranged("C", 3), {"name": "D", "same_as": "B"}]
    structure = {"series": ["A", {"parallel": [{"series": ["B", "D"]}, "C"]}]}
    document = {"subsystems": subsystems, "structure": structure, "limits": {"cost": 70}} | goal
    r = np.linspace(0.6, 0.98, 50)
    q = np.concatenate([(1 - r) ** n for n in (1, 2, 3)])
    cost = np.concatenate([n * np.exp(0.4 * (r - 0.6) / (0.99 - r)) for n in (1, 2, 3)])
    a, b, c = np.ix_(q, q, np.append(q, 1))
    failure = 1 - (1 - a) * (1 - (1 - (1 - b) ** 2) * c)
    spend = sum(np.ix_(2 * cost, 2 * cost, np.append(3 * cost, 0)))
    result = solvers.solve(document)
    found = result.totals["cost"] if goal else result.failure_probability
    on_grid = spend[failure <= 0.002].min() if goal else failure[spend <= 70].min()
    assert (result.status, solvers.evaluate(document, result).status) == ("optimal", "feasible")
    assert 0.9 * on_grid < found <= on_grid * (1 + 1e-4)


def test_with_no_time_there_is_a_design_and_a_true_gap():
    (expected,) = (entry for entry in EXPECTED if entry["file"] == "large-grid.json")
    result = solvers.solve(CASES / "structures/large-grid.json", time_limit=0)
    assert result.status == "feasible"
    assert result.details["objective"]["bound"] <= expected["failure_probability"]
    assert expected["failure_probability"] <= result.failure_probability
