"""Solving with some subsystems kept as they are, against every design that keeps them."""

import json
import random
from itertools import product

import pytest

import solvers
from config.terminal import solve as solve_command
from solvers.analysis import analyse
from tests.solvers.checks import case, close, stage

UPGRADE = {"max_steps": 2, "cost_factor": 0.5}


def system(rng):
    def part(name, **keys):
        uses = {"cost": rng.randint(2, 9), "weight": rng.randint(1, 5)}
        return {"name": name, "reliability": rng.randint(60, 97) / 100, "uses": uses, **keys}

    schemes = [{"type": "active"}, {"type": "cold_standby", "uses": {"cost": 2}}]
    return {
        "limits": {"cost": rng.randint(25, 70), "weight": rng.randint(15, 35)},
        "subsystems": [
            {"name": "A", "max_units": 2, "schemes": schemes, "parts": [part("a"), part("b")]},
            {"name": "B", "max_units": 2, "parts": [part("c", upgrade=UPGRADE)]},
            {"name": "C", "max_units": 2, "mixing": True, "parts": [part("d"), part("e")]},
        ],
    }


def row(subsystem, scheme="active", steps=0, **units):
    parts = [{"part": name, "units": n, "upgrade_steps": steps} for name, n in units.items() if n]
    return {"subsystem": subsystem, "scheme": scheme, "parts": parts}


BUILDS = [
    [row("A", s, **{p: n}) for s, p, n in product(("active", "cold_standby"), "ab", (1, 2))],
    [row("B", steps=steps, c=n) for steps, n in product(range(3), (1, 2))],
    [row("C", d=d, e=e) for d, e in product(range(3), repeat=2) if 1 <= d + e <= 2],
]


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_given_locks_is_the_best_design_that_keeps_them(seed):
    rng = random.Random(seed)
    document = system(rng)
    if seed % 3 == 0:
        document["goal"] = {"minimize": "cost", "reliability": 0.7}
    problem = solvers.load_problem(document)
    locks = {at: rng.choice(BUILDS[at]) for at in rng.sample(range(3), 1 + seed % 2)}
    choices = [[locks[at]] if at in locks else builds for at, builds in enumerate(BUILDS)]
    designs = [solvers.evaluate(problem, design) for design in product(*choices)]

    def value(result):
        return result.totals["cost"] if "goal" in document else result.failure_probability

    best = min((value(design) for design in designs if design.status == "feasible"), default=None)
    for method in ("auto", "milp"):
        result = solvers.solve(problem, method, locks=list(locks.values()))
        assert result.status == ("infeasible" if best is None else "optimal")
        assert best is None or value(result) == close(best)
        assert "given the lock" in result.details["proof"]
        assert result.details["locks"] == ["ABC"[at] for at in sorted(locks)]


def test_copies_locked_in_different_ways_and_their_analyses():
    document = {"limits": {"cost": 9}, "subsystems": [stage("A", repeat=3), stage("B", q=0.2)]}
    locks = [
        {"subsystem": "A", "repeat": 2, "units": 1},
        {"subsystem": "A", "repeat": 1, "units": 4},
    ]
    result = solvers.solve(document, locks=locks)
    assert [(r.repeat, r.units) for r in result.design] == [(2, 1), (1, 4), (1, 3)]
    assert result.reliability == close(0.9**2 * (1 - 0.1**4) * (1 - 0.2**3))
    curve = analyse("frontier", document, {"within_limits": True}, locks=locks)
    assert [point["totals"]["cost"] for point in curve["points"]] == [7, 8, 9]
    ranked = analyse("next_best", document, locks=locks)["designs"]
    assert [entry["result"]["totals"]["cost"] for entry in ranked] == [9, 8, 7]
    tested = analyse("sensitivity", document, {"design": result.to_dict()["design"]}, locks=locks)
    assert tested["base"]["reliability"] == close(result.reliability)
    cases = analyse("levers", document, locks=locks)["cases"]
    assert [entry["result"]["totals"]["cost"] for entry in cases] == [9, 7, 9]


def test_a_value_chosen_from_a_range_stays():
    curve = {"curve": "mettas", "factor": 1, "feasibility": 0.5}
    ranged = {"name": "R", "reliability": {"min": 0.7, "max": 0.99}, "uses": {"cost": curve}}
    subsystems = [{"name": "A", "max_units": 3, "parts": [ranged]}, stage("B", q=0.2)]
    document = {"limits": {"cost": 6}, "subsystems": subsystems}
    lock = {"subsystem": "A", "parts": [{"units": 2, "chosen_reliability": 0.8}]}
    result = solvers.solve(document, locks=[lock])
    # Two such units cost 2 exp(0.5 * 0.1 / 0.19) = 2.6, which leaves three of B.
    assert (result.status, result.reliability) == ("optimal", close((1 - 0.2**2) * (1 - 0.2**3)))


def test_locks_that_put_the_target_out_of_reach_are_named():
    goal = {"minimize": "cost", "reliability": 0.95}
    document = {"goal": goal, "subsystems": [stage("A"), stage("B", q=0.2)]}
    result = solvers.solve(document, locks=[{"subsystem": "A", "units": 1}])
    assert result.status == "infeasible"
    assert result.explanation.endswith("given the lock on A.")
    assert "max_units" not in result.details["conflict"]


@pytest.mark.parametrize(
    ("locks", "words"),
    [
        ([row("D", a=1)], 'there is no subsystem "D"'),
        ([row("A", a=3)], "its max_units is 2"),
        ([row("A", a=1)] * 2, "come to 2 copies, not 1"),
        ([{"subsystem": "A", "parts": [{"part": "a", "units": 2}]}], "the schemes are active and"),
        ("A", "locks: must be a list"),
    ],
)
def test_a_lock_that_the_problem_does_not_offer_is_refused(locks, words):
    with pytest.raises(solvers.ProblemError, match=words):
        solvers.solve(system(random.Random(0)), locks=locks)


def test_the_command_locks_to_an_earlier_result_or_to_a_count(tmp_path, capsys):
    problem, earlier = tmp_path / "station.json", tmp_path / "result.json"
    problem.write_text(json.dumps(case("pump-station")))
    lean = solvers.solve(case("pump-station", limits={"cost": 25_000})).to_dict()
    earlier.write_text(json.dumps(lean))
    flags = ["--lock", "Main pump", "--as-in", str(earlier), "--lock", "Level sensor=1"]
    assert solve_command.main([str(problem), *flags, "--json"]) == 0
    design = json.loads(capsys.readouterr().out)["design"]
    assert (design[1], design[4]["units"]) == (lean["design"][1], 1)
    assert solve_command.main([str(problem), "--lock", "Main pump"]) == 2
    assert "--as-in RESULT" in capsys.readouterr().err


@pytest.mark.parametrize(("most", "warned"), [(2, True), (4, False)])
def test_a_cap_is_warned_of_only_if_lifting_it_gains_one_percent(most, warned):
    """One more unit of A cuts the loss by 8% from 2 units, and by 0.09% from 4."""
    fixed = stage("B", cost=100, max_units=1)
    document = {"limits": {"cost": 150}, "subsystems": [stage("A", max_units=most), fixed]}
    assert bool(solvers.solve(document).warnings) == warned
