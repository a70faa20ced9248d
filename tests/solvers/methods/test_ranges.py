import itertools
import random

import numpy as np
import pytest
from scipy import optimize, special

import solvers
from solvers.methods import ranges
from tests.solvers.checks import case, close, stage

LOW, HIGH = 0.6, 0.995
CURVES = [
    ({"curve": "sinh", "exponent": 0.85}, lambda r: np.sinh(r**0.85)),
    ({"curve": "power", "exponent": 4}, lambda r: r**4),
    ({"curve": "mttf", "exponent": 0.7}, lambda r: (-1 / np.log(r)) ** 0.7),
    (
        {"curve": "mettas", "feasibility": 0.8},
        lambda r: np.exp(np.minimum(0.2 * (r - LOW) / (HIGH - r + 1e-12), 99)),
    ),
]


def ranged(name, cost, low=LOW, high=HIGH, **keys):
    return stage(name, cost, part={"reliability": {"min": low, "max": high}}, **keys)


@pytest.fixture(params=["lmm-dp", "milp", "cuts"])
def each_way(request, monkeypatch):
    """Cuts are otherwise kept for larger systems."""
    if request.param == "cuts":
        monkeypatch.setattr(ranges, "_FEW_SUBSYSTEMS", 0)
    return "milp" if request.param == "milp" else "lmm-dp"


@pytest.mark.parametrize("seed", range(8))
def test_two_ranged_stages_and_a_fixed_one_against_a_fine_grid(each_way, seed):
    rng = random.Random(seed)
    (first, first_use), (second, second_use) = CURVES[seed % 4], rng.choice(CURVES)
    k, budget = rng.randint(1, 2), round(rng.uniform(8, 15), 2)
    subsystems = [
        ranged("A", first | {"factor": 2}, required=k, max_units=4),
        ranged("B", second | {"factor": 1}, max_units=4),
        stage("C", 1, q=0.1, max_units=3),
    ]
    r, best = np.linspace(LOW, HIGH, 100_001), 0
    for a, b, c in itertools.product(range(k, 5), range(1, 5), range(1, 4)):
        left = (budget - c - 2 * a * first_use(r[::20])) / b
        top = second_use(r).searchsorted(left, "right") - 1
        works = special.betainc(k, a - k + 1, r[::20]) * (1 - (1 - r[top]) ** b) * (1 - 0.1**c)
        best = max(best, works[top >= 0].max(initial=0))
    result = solvers.solve(
        {"mission_hours": 1, "limits": {"cost": budget}, "subsystems": subsystems}, each_way
    )
    assert result.status == "optimal"
    assert result.totals["cost"] <= budget
    assert result.details["objective"]["bound"] <= -np.log(best)
    assert result.failure_probability <= (1 - best) * (1 + 1e-4)
    assert result.failure_probability == close(1 - best, 1e-3)


@pytest.mark.parametrize("method", ["lmm-dp", "milp"])
def test_least_cost_has_a_closed_form_for_one_stage(method):
    subsystems = [ranged("S", {"curve": "mttf", "factor": 1, "exponent": 1}, 0.3, 1)]
    document = {
        "mission_hours": 1,
        "goal": {"minimize": "cost", "reliability": 0.999},
        "subsystems": subsystems,
    }
    expected = min(n / -np.log(1 - 0.001 ** (1 / n)) for n in range(1, 20))
    assert solvers.solve(document, method).totals["cost"] == close(expected, 1e-6)


def test_repeated_ranged_stages_match_the_same_stages_listed():
    curve = {"curve": "mttf", "factor": 1, "exponent": 0.7}
    document = {"mission_hours": 1, "limits": {"cost": 22}}
    repeated = solvers.solve(document | {"subsystems": [ranged("S", curve, repeat=3, max_units=4)]})
    listed = solvers.solve(
        document | {"subsystems": [ranged(n, curve, max_units=4) for n in "ABC"]}
    )
    assert repeated.failure_probability == close(listed.failure_probability, 1e-4)


def ranged_plant(seed, size=12):
    rng, subsystems = random.Random(seed), []
    for i in range(size):
        curve = rng.choice(CURVES[2:] if seed % 2 else CURVES)[0] | {"factor": rng.randint(1, 5)}
        subsystems.append(ranged(f"S{i}", curve, max_units=4))
        subsystems[-1]["parts"][0]["uses"]["weight"] = rng.randint(1, 9)
    limits = {"cost": 20 * size, "weight": 12 * size}
    return {"mission_hours": 1, "limits": limits, "subsystems": subsystems}


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_cuts_and_branching_each_bound_the_design_of_the_other(monkeypatch, seed):
    safest = ranged_plant(seed)
    goal = {
        "minimize": "cost",
        "failure_probability": 2 * solvers.solve(safest).failure_probability,
    }
    for document in (safest, safest | {"goal": goal}):
        cut = solvers.solve(document)
        with monkeypatch.context() as patch:
            patch.setattr(ranges, "_FEW_SUBSYSTEMS", 99)
            branched = solvers.solve(document)
        assert (cut.status, branched.status) == ("optimal", "optimal")
        assert ("cuts" in cut.details, "cuts" in branched.details) == (True, False)
        objectives = cut.details["objective"], branched.details["objective"]
        assert max(o["bound"] for o in objectives) <= min(o["value"] for o in objectives)


def test_a_limit_met_exactly_at_the_bottom_of_the_range():
    subsystems = [
        ranged("S", {"curve": "power", "factor": 10, "exponent": 1}, 0.3, 0.9, max_units=2)
    ]
    result = solvers.solve({"limits": {"cost": 3}, "subsystems": subsystems})
    assert (result.status, result.totals, result.reliability) == (
        "optimal",
        {"cost": 3},
        close(0.3),
    )


def test_an_affordable_perfect_unit():
    subsystems = [ranged("S", {"curve": "power", "factor": 10, "exponent": 2}, 0.5, 1, max_units=2)]
    result = solvers.solve({"limits": {"cost": 12}, "subsystems": subsystems})
    assert (result.status, result.failure_probability) == ("optimal", 0)


def test_the_relaxed_row_solves_the_lagrangian_conditions():
    q, cost = np.array([0.2, 0.1, 0.35]), np.array([5, 7, 3])
    subsystems = [stage(f"S{i}", int(cost[i]), q=float(q[i])) for i in range(3)]
    result = solvers.solve({"limits": {"cost": 47}, "subsystems": subsystems}, "lmm-dp")

    def counts(price):
        return np.log(price * cost / (price * cost - np.log(q))) / np.log(q)

    price = optimize.brentq(lambda p: counts(p) @ cost - 47, 1e-9, 1, xtol=1e-15)
    relaxed, rounded, refined = result.details["three_steps"]
    assert [s["units"] for s in relaxed["stages"]] == close(counts(price).tolist(), 1e-3)
    assert relaxed["reliability"] == close(np.prod(1 - q ** counts(price)), 1e-7)
    assert result.details["relaxed_multipliers"][0]["value"] == close(price, 1e-2)
    assert [s["units"] for s in rounded["stages"]] == np.rint(counts(price)).tolist()
    assert rounded["broken"] == ["cost"] * bool(np.rint(counts(price)) @ cost > 47)
    assert refined["change_percent"]["cost"] == pytest.approx(
        100 * (result.totals["cost"] / 47 - 1), abs=1e-4
    )


@pytest.mark.parametrize("name", ["five-stage", "generator-assembly", "three-stage"])
def test_real_counts_do_no_worse_than_whole_ones_within_the_limits(name):
    relaxed, _, refined = solvers.solve(case(name)).details["three_steps"]
    assert relaxed["failure_probability"] <= refined["failure_probability"] * (1 + 1e-6)
    assert all(
        relaxed["totals"][n] <= limit * (1 + 1e-5) for n, limit in case(name)["limits"].items()
    )


def test_there_are_no_three_steps_with_other_schemes():
    assert "three_steps" not in solvers.solve(case("pump-station")).details


def two_ranged(top, use, target, **keys):
    part = {"name": "P", "reliability": {"min": 0.5, "max": top}, "uses": {"cost": use}}
    subsystems = [{"name": name, "max_units": 1, "parts": [part]} for name in "AB"]
    return {"goal": {"minimize": "cost", "reliability": target}, "subsystems": subsystems, **keys}


@pytest.mark.parametrize("method", ["lmm-dp", "milp"])
@pytest.mark.parametrize(
    ("top", "target", "cost"), [(0.99, 0.9801, 19.602), (1, 1, 20), (0.99, 0.81, 16.2)]
)
def test_a_single_point_that_fits_is_found(method, top, target, cost):
    square = {"curve": "power", "factor": 10, "exponent": 2}
    result = solvers.solve(two_ranged(top, square, target, limits={"cost": cost}), method)
    assert (result.status, result.totals) == ("optimal", {"cost": cost})


@pytest.mark.parametrize("method", ["lmm-dp", "milp"])
def test_the_infinite_top_of_a_curve_is_no_design(method):
    mettas = {"curve": "mettas", "factor": 1, "feasibility": 0.5}
    assert solvers.solve(two_ranged(0.99, mettas, 0.9801), method).status == "infeasible"
