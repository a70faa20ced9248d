"""The figures of given designs, against dense matrices, a simulation and published values."""

import math
import random

import pytest

import solvers
from solvers.analysis import analyse, review
from solvers.documents.allocation import Allocation
from solvers.measures import measure_of
from solvers.reliability import precise
from tests.solvers.repair import reference
from tests.solvers.repair.plants import SCHEMES, loop, pumps, random_subsystem


def close(value, rel=1e-9):
    return pytest.approx(float(value), rel=rel, abs=0)


def figures(document, **row):
    return solvers.evaluate(document, [{"subsystem": document["subsystems"][0]["name"], **row}])


def precise_failure(document, units, variant=0):
    problem, ctx = solvers.load_problem(document), precise.context(60)
    built = Allocation(0, 0, ((0, units),), variant=variant)
    return -ctx.expm1(-measure_of(problem).precise_loss(ctx, problem, built))


@pytest.mark.parametrize("kind", SCHEMES)
def test_availability_matches_the_whole_chain(kind):
    rng = random.Random(kind)
    for units in (3, 5 if kind == "majority" else 4, 3):
        subsystem = random_subsystem(rng, kind, most=5)
        scheme, part = subsystem["schemes"][0], subsystem["parts"][0]
        stock = rng.randint(0, 1) if "lead_time_hours" in part else 0
        down, repairs = reference.long_run(subsystem, scheme, part, units, stock, 0)
        document = {"measure": "availability", "subsystems": [subsystem]}
        found = figures(document, units=units, shelf_spares=stock)
        assert found.unavailability == close(down)
        running = units * part["yearly_cost"] + 8760 * repairs * part["repair_cost"]
        assert found.totals["running_cost_per_year"] == close(running)
        assert abs(precise_failure(document, units, stock) - down) < 1e-45


def test_a_simulated_station_has_the_same_downtime_outages_and_causes():
    """Two of three pumps, one crew, one spare on the shelf. Every order has its own clock."""
    rng, now, down, starved, outages = random.Random(1), 0.0, 0.0, 0.0, 0
    fails_at, arrivals, shelf = [rng.expovariate(1 / 100) for _ in range(3)], [], 1
    without_spare, supplied, mended_at = 0, 0, math.inf
    while now < 2e6:
        then, was_up = min([mended_at, *fails_at, *arrivals]), len(fails_at) >= 2
        down, starved = (
            down + (then - now) * (not was_up),
            starved + (then - now) * (without_spare > 1),
        )
        now = then
        if now == mended_at:
            supplied, mended_at = supplied - 1, math.inf
            fails_at.append(now + rng.expovariate(1 / 100))
        elif now in arrivals:
            arrivals.remove(now)
            shelf += 1
        else:
            fails_at.remove(now)
            arrivals.append(now + rng.expovariate(1 / 60))
            without_spare, outages = without_spare + 1, outages + (len(fails_at) == 1)
        if shelf and without_spare:
            shelf, without_spare, supplied = shelf - 1, without_spare - 1, supplied + 1
        if supplied and mended_at == math.inf:
            mended_at = now + rng.expovariate(1 / 10)
    part = {"mtbf_hours": 100, "mttr_hours": 10, "lead_time_hours": 60}
    document = pumps(part, {"required": 2, "repair_crews": 1})
    found = figures(document, units=3, shelf_spares=1)
    assert found.unavailability == close(down / now, 0.03)
    assert found.outages_per_year == close(8760 * outages / now, 0.03)
    causes = {row["cause"]: row["share"] for row in review(document, found)["downtime_causes"]}
    assert causes == {
        "waiting": close(starved / down, 0.04),
        "repair": close(1 - starved / down, 0.04),
    }


def test_two_processors_with_coverage_match_heimann_mittal_and_trivedi():
    scheme = {"type": "active", "switch_reliability": 0.9, "failover_seconds": 30}
    subsystem = {"repair_crews": 1, "schemes": [scheme | {"recovery_hours": 1 / 6}]}
    found = figures(pumps({"mtbf_hours": 5000, "mttr_hours": 4}, subsystem), units=2)
    assert found.unavailability == close(1.0929e-5, 1e-4)


def test_instant_fitting_gives_erlangs_loss_formula():
    part = {"mtbf_hours": 50, "mttr_hours": 1e-12, "lead_time_hours": 100}
    assert figures(pumps(part), units=1, shelf_spares=4).unavailability == close(4 / 109)


@pytest.mark.parametrize("lead", [None, 1e-14])
def test_two_hundred_nines_keep_their_digits(lead):
    part = {"mtbf_hours": 1e10, "mttr_hours": 1, "lead_time_hours": lead}
    found = figures(pumps(part, {"max_units": 20}), units=20)
    assert found.unavailability == close(1e-200 / (1 + 1e-10) ** 20)


def test_a_thousand_units_behind_one_crew_do_not_overflow():
    found = figures(pumps({"mtbf_hours": 300}, {"max_units": 1000, "repair_crews": 1}), units=1000)
    assert found.unavailability == close(math.exp(-3))


def test_mixed_parts_fail_each_on_their_own():
    parts = [
        {"name": "A", "availability": 0.9, "mttr_hours": 10, "repair_cost": 1},
        {"name": "B", "weibull": {"shape": 0.5, "scale_hours": 10}, "mttr_hours": 5},
    ]
    document = pumps(subsystem={"mixing": True, "parts": parts})
    found = figures(document, parts=[{"part": "A", "units": 2}, {"part": "B", "units": 1}])
    assert found.unavailability == close(0.1 * 0.1 * 0.2)
    assert found.outages_per_year == close(8760 * 0.002 * (2 / 10 + 1 / 5))
    assert found.totals == {"running_cost_per_year": close(2 * 8760 * 0.01)}


def test_outages_of_a_parallel_pair_need_both_down():
    pair = [pumps()["subsystems"][0], {"name": "Twin", "same_as": "Pumps"}]
    document = pumps(subsystems=pair, structure={"parallel": ["Pumps", "Twin"]})
    found = figures(document, units=1)
    assert (found.unavailability, found.mean_outage_hours) == (close(0.01), close(50))


@pytest.mark.parametrize("kind", SCHEMES)
@pytest.mark.parametrize("hours", [500, 10**10])
def test_a_mission_with_repair_matches_the_matrix_exponential(kind, hours):
    subsystem = random_subsystem(random.Random(kind), kind, most=5)
    part = {"name": "P", "mtbf_hours": 5 * hours, "mttr_hours": 10}
    document = {"measure": "reliability_with_repair", "mission_hours": hours}
    document["subsystems"] = [subsystem | {"parts": [part]}]
    failure = reference.mission_failure(subsystem, subsystem["schemes"][0], part, 5, hours)
    assert figures(document, units=5).failure_probability == close(failure)
    assert abs(precise_failure(document, 5) - failure) < 1e-45


@pytest.mark.parametrize("kind", [*SCHEMES, "tmr_simplex"])
def test_endless_repairs_leave_the_figure_without_repair(kind):
    schemes = [{"type": kind, **SCHEMES.get(kind, {})}]
    document = pumps({"mttr_hours": 1e17}, {"schemes": schemes}, mission_hours=400)
    with_repair, without = (
        figures(document | {"measure": measure}, units=3).failure_probability
        for measure in ("reliability_with_repair", "reliability")
    )
    assert with_repair == close(without)


def test_the_mean_life_of_a_repaired_pair_is_the_textbooks():
    document = pumps(measure="reliability_with_repair", mission_hours=1000)
    rate, repair = 1 / 900, 1 / 100
    found = review(document, figures(document, units=2))
    assert found["mttf_hours"] == close((3 * rate + repair) / (2 * rate**2), 1e-6)


@pytest.mark.parametrize(
    ("part", "voting", "beta", "table"),
    [
        ({"fit_du": 50, "fit_dd": 450}, "1oo1", 0, "2.2e-04"),
        ({"fit_du": 500}, "1oo1", 0, "2.2e-03"),
        ({"fit_du": 5000, "test_coverage": 0.9}, "1oo2", 0.1, "6.0e-03"),
    ],
)
def test_pfd_matches_the_tables_of_iec_61508(part, voting, beta, table):
    document = loop(part, {"voting": [voting], "common_cause": beta}, mission_hours=87600)
    assert f"{figures(document).pfd:.1e}" == table


@pytest.mark.parametrize(
    ("voting", "per_hour"), [("1oo2", 2e-6), ("2oo2", 16e-12 + 1e-7), ("2oo3", 48e-12 + 1e-7)]
)
def test_safe_failures_trip_when_they_win_the_vote(voting, per_hour):
    document = loop({"fit_safe": 1000}, {"voting": [voting], "common_cause": 0.1})
    assert figures(document).totals["spurious_trips_per_year"] == close(8760 * per_hour)


@pytest.mark.parametrize(
    ("build", "stated", "doubled"),
    [(pumps, {"mtbf_hours": 900}, {"mtbf_hours": 450}), (loop, {"fit_du": 5}, {"fit_du": 10})],
)
def test_sensitivity_doubles_the_failure_rates(build, stated, doubled):
    design = figures(build(stated), units=2).to_dict()["design"]
    stress = analyse("sensitivity", build(stated), {"design": design})["stress"]
    worse = figures(build(doubled), units=2).failure_probability
    assert stress["all_parts"]["failure_probability"] == close(worse)
