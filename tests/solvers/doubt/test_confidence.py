"""Confidence against the known law of a lone part, and against sampling written out here."""

import math

import numpy as np
import pytest

import solvers
from solvers.analysis import analyse
from tests.solvers.checks import close, stage
from tests.solvers.doubt.reference import alone, rate_law, sigma_of

PROMISED = {"failure_rate": 0.01, "error_factor": 5, "uses": {"cost": 1}}
PROVEN = {"field_data": {"failures": 0, "unit_hours": 50}, "uses": {"cost": 1}}
FEW = {"samples": 20_000}


@pytest.mark.parametrize("part", [PROMISED, PROVEN], ids=["promised", "proven"])
@pytest.mark.parametrize("measure", ["reliability", "availability"])
def test_the_percentiles_of_a_pair_are_those_of_its_rate(measure, part):
    def failure(rate):
        return (-math.expm1(-rate) if measure == "reliability" else rate / (1 + rate)) ** 2

    key = "failure_probability" if measure == "reliability" else "unavailability"
    head = {"measure": measure, "goal": {"minimize": "cost", key: failure(0.03)}}
    found = analyse("confidence", alone(part | {"mttr_hours": 1}, 2, head), FEW)
    law, errors = rate_law(part), found["sampling_error"]
    for percent, value in found["percentiles"].items():
        error = errors["percentiles"][percent]
        assert abs(value - failure(law.ppf(int(percent) / 100))) < 4 * error < 0.7 * value
    error = errors["chance_of_meeting_target"]
    assert abs(found["chance_of_meeting_target"] - law.cdf(0.03)) < 4 * error < 0.01
    assert found["parts"] == [{"subsystem": "S", "part": "P", "share": 1}]


def test_a_diagram_with_copies_and_a_mix():
    mix = {"name": "M", "mixing": True, "max_units": 3}
    mix["parts"] = [{"name": "X", **PROMISED}, {"name": "Y", **PROVEN}]
    subsystems = [
        stage("A", part=PROMISED, repeat=3, max_units=1),
        mix,
        stage("C", q=1e-9, max_units=1),
    ]
    document = {"mission_hours": 1, "subsystems": subsystems, "structure": {"parallel": ["A", "M"]}}
    design = [{"subsystem": name, "units": 1} for name in "AC"]
    design.append(
        {"subsystem": "M", "parts": [{"part": "X", "units": 2}, {"part": "Y", "units": 1}]}
    )
    found = analyse("confidence", document, FEW | {"design": design})
    rng = np.random.default_rng(1)
    a, x, y = (
        rate_law(p).rvs((3, 100_000), random_state=rng) for p in (PROMISED, PROMISED, PROVEN)
    )
    paths = np.expm1(-a.sum(axis=0)) * np.expm1(-x[0]) ** 2 * np.expm1(-y[0])
    for percent, value in found["percentiles"].items():
        assert value == close(np.percentile(paths + 1e-9, int(percent)), 0.1)
    assert [(p["subsystem"], p["part"]) for p in found["parts"]][-1] == ("A", "P")
    assert "chance_of_meeting_target" not in found


def test_in_parallel_the_shares_are_those_of_the_variances():
    factors = {"A": 2, "B": 10, "C": 4}
    subsystems = [
        stage(name, part={"failure_probability": 1e-6, "error_factor": factor}, max_units=1)
        for name, factor in factors.items()
    ]
    found = analyse(
        "confidence", {"subsystems": subsystems, "structure": {"parallel": list(factors)}}, FEW
    )
    whole = sum(sigma_of(factor) ** 2 for factor in factors.values())
    assert [(p["subsystem"], p["share"]) for p in found["parts"]] == [
        (name, close(sigma_of(factors[name]) ** 2 / whole, 0.05)) for name in "BCA"
    ]


def test_a_tried_factor_goes_on_the_parts_that_have_none_and_a_seed_repeats():
    def system(**doubt):
        ageing = {"weibull": {"shape": 2, "scale_hours": 90}}
        parts = {"A": PROMISED, "B": {"reliability": 0.99, **doubt}, "C": ageing}
        return {
            "mission_hours": 1,
            "subsystems": [stage(n, part=p, max_units=2) for n, p in parts.items()],
        }

    tried = analyse("confidence", system(), {"samples": 500, "error_factor": 3})
    stated = analyse("confidence", system(error_factor=3), {"samples": 500})
    other = analyse("confidence", system(error_factor=3), {"samples": 500, "seed": 1})
    assert tried["percentiles"] == stated["percentiles"] != other["percentiles"]
    assert tried["failure_probability"] == solvers.solve(system(error_factor=3)).failure_probability


def test_without_doubt_without_a_design_and_without_time():
    goal = {"goal": {"minimize": "cost", "reliability": 0.99}}
    exact = analyse("confidence", goal | {"subsystems": [stage()]})
    assert (exact["samples"], exact["parts"], exact["chance_of_meeting_target"]) == (0, [], 1)
    assert exact["percentiles"]["95"] == close(0.01)
    none = analyse("confidence", goal | {"subsystems": [stage(max_units=1)]})
    assert (none["design_status"], none["percentiles"]) == ("infeasible", None)
    params = {"samples": 10**6, "design": [{"subsystem": "S", "units": 1}]}
    stopped = analyse("confidence", alone(PROMISED), params, time_limit=0)
    assert not stopped["finished"]
    assert 0 < stopped["samples"] < 10**6
