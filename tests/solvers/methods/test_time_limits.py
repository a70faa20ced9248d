"""What a run gives when its time ends. The clock is moved by hand, so nothing here is timed."""

import pytest

import solvers
from solvers.base import clock
from solvers.methods.identical.target import Target
from solvers.options.unit_counts import UnitCounts
from tests.solvers.checks import stage

WEIBULL = {"weibull": {"shape": 1.7, "scale_hours": 3}}
SLOW_TO_LIST = {
    "weibull": {
        "subsystems": [stage(part=WEIBULL, schemes=[{"type": "cold_standby"}], max_units=999)]
    },
    "mixes": {
        "subsystems": [
            {
                "name": "S",
                "mixing": True,
                "max_units": 30,
                "parts": [{"name": n, "reliability": 0.9, "uses": {"cost": 1}} for n in "AB"],
            }
        ]
    },
    "shelf": {
        "measure": "availability",
        "subsystems": [
            stage(part={"mtbf_hours": 900, "mttr_hours": 4, "lead_time_hours": 99}, max_units=30)
        ],
    },
    "repair": {
        "measure": "reliability_with_repair",
        "subsystems": [stage(part={"mtbf_hours": 900, "mttr_hours": 4}, max_units=30)],
    },
}


@pytest.fixture
def time_ends_in_the_listing(monkeypatch):
    now, options = [0.0], UnitCounts.options

    def late(counts):
        now[0] += 100
        return options(counts)

    monkeypatch.setattr(clock, "time", type("Time", (), {"monotonic": lambda: now[0]}))
    monkeypatch.setattr(UnitCounts, "options", late)


@pytest.mark.usefixtures("time_ends_in_the_listing")
@pytest.mark.parametrize("name", SLOW_TO_LIST)
def test_a_listing_cut_short_gives_a_design_and_claims_no_proof(name):
    document = SLOW_TO_LIST[name] | {"mission_hours": 2, "limits": {"cost": 20}}
    found = solvers.solve(document, "lmm-dp", time_limit=10)
    assert (found.status, found.gap) == ("feasible", 1)
    assert 1 <= found.design[0].units <= 5


@pytest.mark.usefixtures("time_ends_in_the_listing")
def test_a_target_beyond_the_short_list_is_not_called_infeasible():
    goal = {"minimize": "cost", "failure_probability": 1e-20}
    assert solvers.solve(SLOW_TO_LIST["mixes"] | {"goal": goal}, time_limit=10).status == "unknown"


def test_counts_of_two_hundred_digits_are_not_searched_for(monkeypatch):
    margin, asked = Target.margin, []
    monkeypatch.setattr(Target, "margin", lambda *given: asked.append(1) or margin(*given))
    subsystems = [stage(part={"reliability": 1e-200}, repeat=5)]
    found = solvers.solve(
        {"goal": {"minimize": "cost", "reliability": 0.9}, "subsystems": subsystems}
    )
    assert found.status == "optimal"
    assert len(asked) < 12


def test_a_unit_that_all_but_never_fails_is_enough():
    subsystems = [stage(part={"erlang": {"shape": 30, "rate": 1e-6}}, repeat=3)]
    goal = {"minimize": "cost", "reliability": 0.999}
    found = solvers.solve({"mission_hours": 1000, "goal": goal, "subsystems": subsystems})
    assert (found.status, found.method, found.totals) == ("optimal", "identical", {"cost": 3})


def test_totals_past_the_range_of_a_float_are_refused():
    subsystems = [stage(part={"reliability": 1e-299}, repeat=10**15)]
    with pytest.raises(solvers.ProblemError, match="more than 1e308"):
        solvers.solve({"goal": {"minimize": "cost", "reliability": 0.9}, "subsystems": subsystems})
