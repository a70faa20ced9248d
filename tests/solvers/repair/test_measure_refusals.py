"""What each measure cannot take is refused at its place."""

import pytest

import solvers
from solvers.analysis import analyse
from tests.solvers.repair.plants import loop, pumps

WEIBULL = {"mtbf_hours": None, "weibull": {"shape": 2, "scale_hours": 900}}
MISSION = {"measure": "reliability_with_repair", "mission_hours": 100}
PAIR = [loop()["subsystems"][0], {"name": "Twin", "same_as": "Sensors"}]


def scheme(**keys):
    return {"schemes": [keys]}


@pytest.mark.parametrize(
    ("document", "key", "words"),
    [
        (pumps(goal={"maximize": "reliability"}), "maximize", 'must be "availability"'),
        (pumps(goal={"minimize": "cost", "sil": 2}), "sil", "no target under"),
        (pumps(goal={"minimize": "life_cycle_cost"}), "minimize", 'needs a "life_cycle"'),
        (pumps(limits={"life_cycle_cost": 5}), "life_cycle_cost", "cannot be limited"),
        (pumps(life_cycle={"years": 2, "cost_per_trip": 1}), "cost_per_trip", "goes with pfd"),
        (pumps(life_cycle={"years": 2}, **MISSION), "life_cycle", "goes with availability"),
        (pumps({"uses": {"running_cost_per_year": 1}}), "running_cost_per_year", "worked out"),
        (pumps({"mttr_hours": None}), "mttr_hours", "is needed"),
        (pumps({"mttr_hours": 0}), "mttr_hours", "above 0"),
        (pumps({"mtbf_hours": 1e-300}), 0, "in one repair time"),
        (pumps({"mtbf_hours": None, "reliability": 0.9}), "reliability", "no way to fail"),
        (pumps({"mtbf_hours": None, "fit_du": 9}), "fit_du", 'needs the measure "pfd"'),
        (pumps({"spare_uses": {"cost": 1}}), "spare_uses", "needs lead_time_hours"),
        (pumps(WEIBULL, {"common_cause": 0.1}), 0, "Weibull"),
        (pumps({"lead_time_hours": 9}, {"max_units": 100}), "max_units", "limit is 5,000"),
        (pumps(subsystem={"max_units": None}), "max_units", "is needed"),
        (pumps(subsystem={"voting": ["1oo2"]}), "voting", "goes with the measure pfd"),
        (pumps(subsystem={"mixing": True, "repair_crews": 1}), "mixing", "repair_crews"),
        (pumps(subsystem=scheme(type="tmr_simplex")), "type", "no long-run availability"),
        (
            pumps(subsystem=scheme(type="majority", failover_seconds=1)),
            "failover_seconds",
            "not go",
        ),
        (
            pumps(subsystem=scheme(type="cold_standby", switch_mode="shared")),
            "switch_mode",
            "shared",
        ),
        (loop(subsystem={"voting": ["3oo2"]}), 0, "k at most n"),
        (loop(subsystem={"voting": ["1oo2", "1oo2"]}), "voting", "twice"),
        (loop(subsystem={"max_units": 2}), "voting", "max_units"),
        (loop(subsystem={"test_intervals_hours": None}), "test_intervals_hours", "is needed"),
        (loop(subsystem=scheme(type="cold_standby")), "type", 'must be "active"'),
        (loop({"test_coverage": 0.9}), "test_coverage", "needs mission_hours"),
        (loop(subsystems=PAIR, structure={"parallel": ["Sensors", "Twin"]}), "structure", "series"),
        (pumps({"lead_time_hours": 9}, **MISSION), "lead_time_hours", "mission with repair"),
        (pumps(WEIBULL, **MISSION), "mttr_hours", "Weibull"),
        (pumps(subsystem={"max_units": 200}, **MISSION), "max_units", "limit is 100 spares"),
        (
            pumps({"mttr_hours": None}, scheme(type="active", switch_reliability=0.9), **MISSION),
            "switch_reliability",
            "does not go with",
        ),
    ],
)
def test_a_problem_is_refused(document, key, words):
    (fault,) = solvers.check_draft(document)
    assert fault.path[-1] == key
    assert words in fault.message


@pytest.mark.parametrize(
    ("document", "row", "words"),
    [
        (pumps(), {"units": 1, "shelf_spares": 1}, "no lead time"),
        (pumps({"lead_time_hours": 9}), {"units": 1, "shelf_spares": 11}, "max_shelf_spares of 10"),
        (loop(), {"units": 2, "voting": "1oo1"}, "have the row's 2 units"),
        (loop(), {"voting": "1oo1", "test_interval_hours": 5}, "must be one of 8760"),
    ],
)
def test_a_design_is_refused(document, row, words):
    with pytest.raises(solvers.ProblemError, match=words):
        solvers.evaluate(document, [{"subsystem": document["subsystems"][0]["name"], **row}])


@pytest.mark.parametrize(
    ("keys", "measure"),
    [
        ({"mission_hours": 5}, "reliability"),
        ({"life_cycle": {"years": 1}}, "availability"),
        ({"goal": {"minimize": "cost", "downtime_minutes_per_year": 9000}}, "availability"),
    ],
)
def test_the_measure_follows_from_the_goal_or_the_life_cycle(keys, measure):
    problem = solvers.load_problem({"subsystems": pumps()["subsystems"], **keys})
    assert solvers.solve(problem.to_dict()).measure == solvers.solve(problem).measure == measure


def test_what_needs_a_mission_says_so():
    with pytest.raises(solvers.ProblemError, match="not offered under availability"):
        analyse("life", pumps(mission_hours=5), {"design": [{"subsystem": "Pumps", "units": 1}]})
    with pytest.raises(solvers.MethodNotApplicable, match="mission without repair"):
        solvers.solve(pumps(), "identical")
