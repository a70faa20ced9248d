import math
import random

import pytest

import solvers
from tests.solvers import oracle
from tests.solvers.checks import assert_is_optimum, case, close, stage
from tests.solvers.oracle import mp, real


def fewest(n, q, target=0.99, **keys):
    return {
        "goal": {"minimize": "cost", "reliability": target},
        "subsystems": [stage(q=q, repeat=n, **keys)],
    }


@pytest.mark.parametrize(
    ("q", "published"),
    [
        (0.1, [3, 3, 3, 4, 4, 4, 5, 5, 5, 6]),
        (0.5, list(range(8, 18))),
        (0.9, [51, 57, 64, 70, 77, 84, 90, 97, 103, 110]),
    ],
)
def test_the_published_table_of_even_counts(q, published):
    assert [solvers.solve(fewest(2**power, q)).details["u"] for power in range(1, 11)] == published


def test_the_published_example_with_one_dear_subsystem():
    result = solvers.solve(case("identical-one-dear"))
    working = result.details
    assert (working["L"], working["U"], working["ties"]) == (44, 57, [51, 52, 53, 54])
    assert (working["c_star"], working["theorem_4_bound"]) == (41, 90)
    assert working["rounded_up"] == {"dear_units": 53, "units": 59, "cost": 283, "saving": 1}
    assert [candidate["x"] for candidate in working["candidates"]] == list(range(44, 58))
    assert working["arrangements"] == math.comb(3, working["r"])


@pytest.mark.parametrize(("c", "is_lowest"), [(40.99, False), (41.01, True)])
def test_past_c_star_the_dear_subsystem_has_its_fewest_units(c, is_lowest):
    document = case("identical-one-dear")
    document["subsystems"][0]["parts"][0]["uses"]["cost"] = c
    assert (solvers.solve(document).design[0].units == 44) is is_lowest


def test_a_single_stage_that_meets_the_target_exactly_leaves_nothing_for_the_others():
    document = fewest(2, 0.1)
    document["subsystems"].append(stage("Dear", 1000))
    assert solvers.solve(document).details["L"] == 3


@pytest.mark.parametrize("n", [10**12, 10**15])
@pytest.mark.parametrize(
    "part", [{"failure_probability": 0.9}, {"mtbf_hours": 3}, {"failure_probability": 1e-9}]
)
def test_huge_systems_meet_the_target_and_miss_it_with_one_unit_less(n, part):
    document = fewest(n, None, part=part) | {"mission_hours": 1}
    result = solvers.solve(document)
    q = 1 - oracle.unit_reliability(part, 1)

    def reliability(total):
        each, more = divmod(total, n)
        return mp.exp(more * mp.log(1 - q ** (each + 1)) + (n - more) * mp.log(1 - q**each))

    assert reliability(result.totals["cost"]) >= real(0.99) > reliability(result.totals["cost"] - 1)
    assert len(result.design) == 2
    assert result.failure_probability == close(float(1 - reliability(result.totals["cost"])))


def test_any_number_of_units():
    result = solvers.solve(fewest(1, 0.999999))
    assert result.design[0].units == int(mp.ceil(mp.log(real(0.01)) / mp.log(real(0.999999))))


@pytest.mark.parametrize("seed", range(40))
def test_all_methods_agree_with_enumeration(seed):
    rng = random.Random(seed)
    q, n, price = rng.choice([0.1, 0.2, 0.05, 0.01]), rng.randint(1, 3), rng.choice([1, 0.1, 7])
    subsystems = [
        stage("A", price, q=q, repeat=n),
        stage("B", price, part={"reliability": round(1 - q, 2)}),
    ]
    document = {"limits": {"cost": round(price * rng.randint(n, 3 * n + 3), 1)}}
    if seed % 3:
        subsystems[1]["parts"][0]["uses"]["cost"] = round(price * rng.choice([1, 1.5, 2, 30]), 2)
        document = {
            "goal": {"minimize": "cost", "reliability": rng.choice([0.9, 0.99, 0.9801, 0.998001])}
        }
    rng.shuffle(subsystems)
    best = oracle.optimum(document | {"subsystems": [s | {"max_units": 9} for s in subsystems]})
    document["subsystems"] = subsystems
    for method in ("identical", "lmm-dp", "milp"):
        assert_is_optimum(solvers.solve(document, method), document, best)


def test_extra_units_go_where_the_counts_allow():
    subsystems = [stage("Capped", max_units=2), stage("Free"), stage("Raised", min_units=3)]
    result = solvers.solve({"limits": {"cost": 8}, "subsystems": subsystems})
    assert (result.method, [row.units for row in result.design]) == ("identical", [2, 3, 3])


@pytest.mark.parametrize(
    ("other", "condition"),
    [
        (stage("B", q=0.2), "differ in reliability"),
        (stage("B", required=2), "more than one working unit"),
        (stage("B", schemes=[{"type": "cold_standby"}]), "scheme other than active"),
        (stage("B", common_cause=0.001), "common-cause"),
        (stage("B", 2, repeat=2), "more than one subsystem is dearer"),
        (stage("B", min_units=9), 'min_units of "B"'),
    ],
)
def test_it_names_the_condition_that_fails(other, condition):
    document = fewest(2, 0.1)
    document["subsystems"].append(other)
    with pytest.raises(solvers.MethodNotApplicable, match=condition):
        solvers.solve(document, "identical")
    assert condition in solvers.method_obstacle(document, "identical")
    result = solvers.solve(document)
    assert result.method == "lmm-dp"
    assert condition in result.details["why"]


def test_a_huge_system_is_told_what_it_would_need():
    result = solvers.solve(fewest(10**12, 0.1) | {"limits": {"cost": 5e12}})
    assert result.status == "infeasible"
    assert result.details["conflict"]["remedies"] == [{"cost": 13999440712739}]
