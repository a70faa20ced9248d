"""The curve, the next-best designs and the studies, against enumeration and the papers."""

import pytest

import solvers
from solvers.analysis import analyse
from tests.solvers import oracle
from tests.solvers.checks import case, close, stage
from tests.solvers.generators import random_problems


@pytest.mark.parametrize("seed", range(300, 330))
def test_the_curve_holds_exactly_the_efficient_designs(seed):
    for document, designs in random_problems(seed, goals=2, most_designs=400):
        resource = oracle.resources_of(document)[0]
        efficient = []
        for design in sorted(
            oracle.feasible(document | {"goal": {}}, designs),
            key=lambda d: (d.totals[resource], d.loss),
        ):
            if not efficient or design.loss < efficient[-1].loss - oracle.SAME:
                efficient.append(design)
        curve = analyse("frontier", document, {"resource": resource, "within_limits": True})
        assert curve["complete"]
        assert [(p["totals"][resource], p["failure_probability"]) for p in curve["points"]] == [
            (close(float(d.totals[resource]), 1e-14), close(d.failure)) for d in efficient
        ]


def test_a_long_curve_is_a_stated_sample_of_optima():
    curve = analyse("frontier", case("hybrid-50"), {"points": 12})
    assert not curve["complete"]
    assert "sample" in curve["note"]
    assert curve["up_to"] == 2 * 4960
    assert 4959.939 in [point["totals"]["cost"] for point in curve["points"]]
    point = curve["points"][3]
    again = solvers.solve(
        case("hybrid-50", limits={"cost": point["totals"]["cost"], "volume": 682}), "milp"
    )
    assert again.failure_probability == close(point["failure_probability"])
    assert solvers.evaluate(case("hybrid-50"), point["design"]).totals == point["totals"]


@pytest.mark.parametrize("seed", range(400, 440))
def test_next_best_designs_come_in_the_true_order(seed):
    for document, designs in random_problems(seed, goals=2, most_designs=400):
        minimized = document.get("goal", {}).get("minimize")
        ranked = sorted(
            oracle.feasible(document, designs), key=lambda d: (d.totals.get(minimized, 0), d.loss)
        )[:6]
        found = [entry["result"] for entry in analyse("next_best", document)["designs"]]
        assert [r["failure_probability"] for r in found] == [close(d.failure) for d in ranked]
        assert len({str(result["design"]) for result in found}) == len(found)


def test_the_three_levers_of_the_published_study():
    study = analyse("levers", case("hybrid-50", limits={"cost": 4960}))
    published = [0.033874594057173524, 0.04043548051429473, 0.009113691397423544]
    assert [c["result"]["failure_probability"] for c in study["cases"]] == close(published)


def test_sensitivity_solves_again_and_squares_each_reliability():
    subsystems = [stage("A", 1, q=0.1, max_units=9), stage("B", 1, q=0.2, max_units=9)]
    document = {
        "goal": {"minimize": "cost", "reliability": 0.9999},
        "limits": {"cost": 11},
        "subsystems": subsystems,
    }
    found = analyse("sensitivity", document)
    assert found["base"]["totals"] == {"cost": 11}
    assert [found["limits"][0][side]["status"] for side in ("less", "more")] == [
        "infeasible",
        "optimal",
    ]
    stress = found["stress"]
    assert stress["all_parts"] == {
        "failure_probability": close(1 - (1 - 0.19**5) * (1 - 0.36**6)),
        "meets_target": False,
    }
    assert stress["each_part"][0]["subsystem"] == "B"
    assert stress["each_part"][1]["failure_probability"] == close(1 - (1 - 0.19**5) * (1 - 0.2**6))


def test_the_curve_keeps_to_a_limit_between_two_spends_that_floats_confuse():
    document, _ = next(iter(random_problems(1_000_084, goals=2, most_designs=400)))
    curve = analyse("frontier", document, {"resource": "volume", "within_limits": True})
    assert [p["totals"]["volume"] for p in curve["points"]] == [702000000.0689474]
