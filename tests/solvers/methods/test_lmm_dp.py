"""Problems too large to enumerate, against a plain DP over whole amounts and against HiGHS."""

import math
import random

import numpy as np
import pytest

import solvers
from benchmarks.solvers import instances
from solvers.methods import lmm_dp
from solvers.methods.lmm_dp import pair_halves, states
from tests.solvers import oracle
from tests.solvers.checks import assert_is_optimum, case, close, stage
from tests.solvers.generators import random_problems


@pytest.fixture
def every_device(monkeypatch):
    """Thinning, the lattice and the grid join, even where the lists are too short to need them."""
    monkeypatch.setattr(states, "_THIN_FROM", 1)
    monkeypatch.setattr(pair_halves, "_FEW_PAIRS", 0)
    monkeypatch.setattr(lmm_dp, "_LATTICE_FROM", -1)
    monkeypatch.setattr(lmm_dp, "_CELLS_PER_STATE", 10_000)
    monkeypatch.setattr(lmm_dp, "_FIRST_BUDGET", 20)


@pytest.mark.usefixtures("every_device")
@pytest.mark.parametrize("seed", range(100, 160))
def test_every_device_against_enumeration(seed):
    for document, designs in random_problems(seed):
        assert_is_optimum(
            solvers.solve(document, "lmm-dp"), document, oracle.optimum(document, designs)
        )


def whole_amounts(seed):
    rng = random.Random(seed)
    subsystems = [
        stage(f"S{i}", q=rng.randint(20, 300) / 1000, max_units=4, repeat=rng.choice([1, 1, 3]))
        for i in range(40)
    ]
    for subsystem in subsystems:
        subsystem["parts"][0]["uses"] = {"cost": rng.randint(1, 9), "weight": rng.randint(1, 9)}
    bare = solvers.evaluate(
        {"subsystems": subsystems}, solvers.bare_design({"subsystems": subsystems})
    ).totals
    return {
        "limits": {name: 2 * total + 11 for name, total in bare.items()},
        "subsystems": subsystems,
    }


def least_loss_by_table(document):
    """The least loss within every pair of a cost and a weight."""
    loss = np.zeros([limit + 1 for limit in document["limits"].values()])
    for subsystem in document["subsystems"]:
        part = subsystem["parts"][0]
        for _ in range(subsystem["repeat"]):
            before, loss = loss, np.full(loss.shape, np.inf)
            for n in range(1, 5):
                c, w = n * part["uses"]["cost"], n * part["uses"]["weight"]
                np.minimum(
                    loss[c:, w:],
                    before[:-c, :-w] - math.log1p(-(part["failure_probability"] ** n)),
                    out=loss[c:, w:],
                )
    return loss


@pytest.mark.parametrize("seed", range(6))
def test_both_goals_against_a_full_table(seed):
    document = whole_amounts(seed)
    loss = least_loss_by_table(document)
    assert solvers.solve(document).reliability == close(math.exp(-loss[-1, -1]), 1e-12)
    target = round(math.exp(-1.2 * loss[-1, -1]), 6)
    result = solvers.solve(document | {"goal": {"minimize": "cost", "reliability": target}})
    cost = int((loss[:, -1] <= -math.log(target)).argmax())
    assert (result.totals["cost"], result.reliability) == (
        cost,
        close(math.exp(-loss[cost, -1]), 1e-12),
    )


@pytest.mark.parametrize(("size", "limits"), [(20, 1), (25, 2), (30, 3), (15, 5)])
@pytest.mark.parametrize("seed", range(3))
def test_hybrid_systems_against_highs(size, limits, seed):
    document = instances.hybrid(size, limits, seed)
    ours = solvers.solve(document, "lmm-dp")
    assert ours.details["path"] == "dp"
    assert ours.failure_probability == close(solvers.solve(document, "milp").failure_probability)
    converse = instances.as_least_cost(document, ours.failure_probability)
    assert solvers.solve(converse, "lmm-dp").totals == solvers.solve(converse, "milp").totals


@pytest.mark.parametrize("seed", range(4))
def test_past_the_state_budget_highs_gives_the_same_proof(monkeypatch, seed):
    document = instances.hybrid(30, 2, seed)
    expected = solvers.solve(document)
    monkeypatch.setattr(lmm_dp, "STATE_BUDGET", 40)
    result = solvers.solve(document)
    assert (result.status, result.details["path"], result.design) == (
        "optimal",
        "milp",
        expected.design,
    )
    assert "HiGHS" in result.details["proof"]


def test_thousands_of_copies_agree_with_the_identical_method():
    document = {"limits": {"cost": 70_001}, "subsystems": [stage(repeat=20_000)]}
    assert solvers.solve(document, "lmm-dp").failure_probability == close(
        solvers.solve(document).failure_probability
    )


@pytest.mark.parametrize("method", ["lmm-dp", "milp"])
@pytest.mark.parametrize("name", ["hybrid-50", "five-stage"])
def test_with_no_time_there_is_still_a_design_with_a_true_gap(method, name):
    best = solvers.solve(case(name)).details["objective"]["value"]
    result = solvers.solve(case(name), method, time_limit=0)
    found = result.details["objective"]["value"]
    assert result.status == "feasible"
    assert found * (1 - result.gap) <= best <= found * (1 + 1e-6)
    assert solvers.evaluate(case(name), result).status == "feasible"


def test_progress_is_reported_with_the_best_so_far():
    reports = []
    result = solvers.solve(case("hybrid-50"), progress=reports.append)
    assert reports[0].phase == "Listing the options"
    assert reports[-1].best >= result.failure_probability
    assert 0 <= reports[-1].gap <= 1


@pytest.mark.parametrize("method", ["lmm-dp", "milp"])
def test_the_same_input_gives_the_same_design(method):
    document = {
        "limits": {"cost": 31},
        "subsystems": [stage(f"S{i}", max_units=4) for i in range(12)],
    }
    assert solvers.solve(document, method).design == solvers.solve(document, method).design


def test_multipliers_say_what_one_more_unit_buys():
    document = instances.hybrid(300, 1, 0)
    result = solvers.solve(document)
    more = solvers.solve(document | {"limits": {"cost": document["limits"]["cost"] + 50}})
    gain = math.log(more.reliability / result.reliability) / 50
    assert result.details["multipliers"][0]["value"] == close(gain, 0.02)


def test_a_target_that_rules_out_the_cheap_options_still_has_a_price():
    result = solvers.solve(case("pump-station", goal={"minimize": "cost", "reliability": 0.99}))
    assert {row["resource"]: row["value"] > 0 for row in result.details["multipliers"]} == {
        "weight": False,
        None: True,
    }


@pytest.mark.parametrize("path", ["branching", "milp"])
def test_many_copies_of_few_subsystems_are_counted(monkeypatch, path):
    if path == "milp":
        monkeypatch.setattr("solvers.methods.lmm_dp._COLUMNS_PER_STATE", 0)
    subsystems = [stage("A", 24, q=0.064, repeat=5000), stage("B", 10, q=0.074, repeat=5000)]
    result = solvers.solve({"limits": {"cost": 400_005}, "subsystems": subsystems})
    assert (result.status, result.details["path"]) == ("optimal", path)

    def loss(units, q):
        each, more = divmod(units, 5000)
        return -more * math.log1p(-(q ** (each + 1))) - (5000 - more) * math.log1p(-(q**each))

    best = min(loss(a, 0.064) + loss((400_005 - 24 * a) // 10, 0.074) for a in range(5000, 14_500))
    assert result.details["objective"]["value"] == pytest.approx(best, rel=1e-9)
