"""Optima against every design tried, and targets that are met exactly."""

import itertools
import random

import pytest

import solvers
from solvers.analysis import analyse, review
from tests.solvers.repair import reference
from tests.solvers.repair.plants import loop, pumps, random_subsystem


def close(value):
    return pytest.approx(float(value), rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("parallel", [False, True])
def test_every_availability_goal_reaches_the_best_of_all_designs(seed, parallel):
    rng = random.Random(seed)
    subsystems = [random_subsystem(rng, name=name) for name in "ABC"]
    designs = sorted(reference.available_designs(subsystems, parallel))
    down, cost, running = designs[len(designs) // 4]
    down, running, price = down * 1.0001, running * 1.0001, rng.choice([0.01, 0.05, 0.4])
    base = {"subsystems": subsystems, "life_cycle": {"years": 3, "downtime_cost_per_hour": price}}
    if parallel:
        base["structure"] = {"series": [{"parallel": ["A", "B"]}, "C"]}

    def solved(**keys):
        result = solvers.solve(base | keys, "auto" if parallel or seed % 2 else "milp")
        assert result.status == "optimal"
        return result

    limits = {"cost": cost, "running_cost_per_year": running}
    within = [d for d in designs if d[1] <= cost and d[2] <= running]
    assert solved(limits=limits).unavailability == close(within[0][0])
    meeting = [d for d in designs if d[0] <= down]
    for at, name in enumerate(limits, 1):
        found = solved(goal={"minimize": name, "unavailability": down})
        assert found.totals[name] == close(min(d[at] for d in meeting))

    def to_own(some):
        return sorted(c + 3 * (r + 8760 * price * u) for u, c, r in some)

    goal = {"minimize": "life_cycle_cost"}
    assert solved(goal=goal, limits=limits).life_cycle_cost == close(to_own(within)[0])
    assert solved(goal=goal | {"unavailability": down}).life_cycle_cost == close(to_own(meeting)[0])
    best = solved(goal=goal)
    money = [row["present_value"] for row in review(base | {"goal": goal}, best)["money"]]
    assert best.life_cycle_cost == close(to_own(designs)[0]) == sum(money)
    ranked = analyse("next_best", base | {"goal": goal}, {"count": 2})["designs"]
    assert [d["result"]["life_cycle_cost"] for d in ranked] == list(map(close, to_own(designs)[:3]))


@pytest.mark.parametrize("seed", range(4))
def test_the_cheapest_safety_loop_is_the_best_of_all(seed):
    rng, votes, intervals = (
        random.Random(seed),
        ["1oo1", "1oo2", "2oo2", "2oo3", "1oo3"],
        [2190, 8760],
    )
    subsystems = [
        {"name": name, "voting": votes, "test_intervals_hours": intervals, "common_cause": 0.05}
        | {"parts": [{"name": "P", "fit_du": rng.randint(50, 2500), "fit_dd": rng.randint(0, 900)}]}
        for name in "ABC"
    ]
    for subsystem in subsystems:
        prices = {"test_cost": rng.randint(1, 30), "uses": {"cost": rng.randint(50, 400)}}
        subsystem["parts"][0] |= {"mttr_hours": 8, **prices}

    def options(subsystem):
        part = subsystem["parts"][0]
        for voting, hours in itertools.product(votes, intervals):
            each = part["uses"]["cost"] + 5 * part["test_cost"] * 8760 / hours
            yield reference.pfd(subsystem, part, voting, hours), int(voting[-1]) * each

    designs = [map(sum, zip(*d, strict=True)) for d in itertools.product(*map(options, subsystems))]
    cost, pfd = min((cost, pfd) for pfd, cost in designs if pfd * 1000 < 1)
    goal = {"minimize": "life_cycle_cost", "sil": 3}
    found = solvers.solve({"goal": goal, "life_cycle": {"years": 5}, "subsystems": subsystems})
    assert (found.status, found.sil) == ("optimal", 3)
    assert (found.life_cycle_cost, found.pfd) == (close(cost), close(pfd))


def test_two_units_can_beat_any_more():
    scheme = {"type": "active", "switch_reliability": 0.9, "recovery_hours": 1}
    document = pumps({"mttr_hours": 2}, {"max_units": 5, "schemes": [scheme]})
    part = document["subsystems"][0]["parts"][0]
    best = min(range(1, 6), key=lambda n: reference.long_run({}, scheme, part, n, 0, 0))
    assert solvers.solve(document).design[0].units == best == 2


@pytest.mark.parametrize(
    ("target", "units"),
    [
        ({"availability": 0.99}, 2),
        ({"unavailability": 0.009999999999999}, 3),
        ({"downtime_minutes_per_year": 5256}, 2),
        ({"downtime_minutes_per_year": 5255.9999999999}, 3),
    ],
)
def test_an_availability_may_equal_its_target(target, units):
    assert solvers.solve(pumps(goal={"minimize": "cost", **target})).design[0].units == units


def test_a_target_at_the_common_cause_floor_is_never_met():
    goal = {"minimize": "cost", "unavailability": 0.2}
    document = pumps({"mtbf_hours": 100}, {"max_units": 400, "common_cause": 0.25}, goal=goal)
    assert solvers.evaluate(document, [{"subsystem": "Pumps", "units": 400}]).status == "infeasible"


@pytest.mark.parametrize(
    ("target", "voting", "sil"), [({"pfd": 1e-3}, "1oo1", 2), ({"sil": 3}, "1oo2", 4)]
)
def test_a_sil_needs_a_pfd_strictly_under_its_bound(target, voting, sil):
    part, tested = {"fit_du": 200, "mttr_hours": 0}, {"test_intervals_hours": [10000]}
    found = solvers.solve(loop(part, tested, goal={"minimize": "cost", **target}))
    assert (found.design[0].voting, found.sil) == (voting, sil)


def test_a_running_cost_exactly_on_its_limit_fits():
    tested = {"test_intervals_hours": [13140], "repeat": 3}
    found = solvers.solve(loop({"test_cost": 1}, tested, limits={"running_cost_per_year": 2}))
    assert (found.status, found.totals["running_cost_per_year"]) == ("optimal", close(2))


def test_a_lock_keeps_the_stock_and_the_voting():
    stocked = pumps({"lead_time_hours": 500})
    row = solvers.solve(
        stocked, locks=[{"subsystem": "Pumps", "units": 2, "shelf_spares": 3}]
    ).design[0]
    assert (row.units, row.shelf_spares) == (2, 3)
    voted = loop(subsystem={"voting": ["1oo2", "2oo2"]})
    assert (
        solvers.solve(voted, locks=[{"subsystem": "Sensors", "voting": "2oo2"}]).design[0].voting
        == "2oo2"
    )


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (pumps({"lead_time_hours": 5000}, {"max_shelf_spares": 1}), "at its max_shelf_spares"),
        (pumps({"test_cost": 5, "fit_safe": 1}), "does not read fit_safe and test_cost"),
        (loop({"fit_du": 20000}), "lose their validity"),
        (loop({"fit_du": 20}, goal={"minimize": "cost", "sil": 3}), "fault tolerance of 1"),
    ],
)
def test_a_result_warns(document, words):
    assert sum(words in warning for warning in solvers.solve(document).warnings) == 1


def test_a_target_under_the_crews_floor_is_explained():
    goal = {"minimize": "cost", "availability": 0.96}
    found = solvers.solve(pumps({"mtbf_hours": 300}, {"repair_crews": 1}, goal=goal))
    assert found.status == "infeasible"
    assert "The best availability" in found.explanation
    assert "set a floor" in found.explanation
