"""A part made of components behaves as the one part that has their sums."""

import math

import pytest

import solvers
from solvers.analysis import analyse
from solvers.exports import export_result, export_system
from solvers.exports.result_tables import components_table, materials_table

COMPONENTS = [
    {"name": "Chip", "quantity": 2, "fit": 4000, "uses": {"cost": 0.1}},
    {"name": "Relay", "reliability": 0.98, "uses": {"cost": 0.2, "weight": 1}},
    {
        "name": "Supply",
        "quantity": 3,
        "uses": {"cost": 1},
        "components": [
            {
                "name": "Cap",
                "quantity": 4,
                "mtbf_hours": 2e6,
                "duty_cycle": 0.5,
                "uses": {"cost": 0.05},
            }
        ],
    },
]
HAZARDS = {"Chip": 2 * 4e-6 * 8760, "Relay": -math.log(0.98), "Supply › Cap": 12 * 4380 / 2e6}
HAZARD = sum(HAZARDS.values())
BOARD = {"name": "Board", "components": COMPONENTS, "uses": {"cost": 2}}
PLAIN = {"name": "Board", "reliability": math.exp(-HAZARD), "uses": {"cost": 6, "weight": 1}}


def system(part, head=None, **subsystem):
    fan = {"name": "Fan", "parts": [{"name": "F", "reliability": 0.9, "uses": {"cost": 4}}]}
    subsystems = [{"name": "Control", "parts": [part], **subsystem}, fan]
    return {"mission_hours": 8760, **(head or {"limits": {"cost": 40}}), "subsystems": subsystems}


@pytest.mark.parametrize("method", ["lmm-dp", "milp"])
@pytest.mark.parametrize(
    ("extra", "subsystem"),
    [
        ({}, {}),
        ({}, {"required": 2, "common_cause": 0.05}),
        ({}, {"schemes": [{"type": "cold_standby"}, {"type": "majority"}]}),
        ({"upgrade": {"max_steps": 2, "cost_factor": 0.2}}, {}),
    ],
)
def test_an_assembly_solves_as_its_sums(method, extra, subsystem):
    found, plain = (solvers.solve(system(p | extra, **subsystem), method) for p in (BOARD, PLAIN))
    assert (found.status, found.totals) == ("optimal", plain.totals)
    assert found.failure_probability == pytest.approx(plain.failure_probability, rel=1e-12)


def test_identical_assemblies_meet_a_target_exactly():
    pair = {
        "name": "Pair",
        "components": [{"name": "C", "quantity": 2, "reliability": 0.9, "uses": {"cost": 1}}],
    }
    goal = {"minimize": "cost", "reliability": 0.9639}  # 1 - (1 - 0.81)²
    problem = {"goal": goal, "subsystems": [{"name": "A", "parts": [pair]}]}
    for method in ("identical", "lmm-dp"):
        assert solvers.solve(problem, method).totals == {"cost": 4}


def test_the_result_names_the_components_that_carry_the_risk():
    result = solvers.solve(system(BOARD)).to_dict()
    carriers = result["design"][0]["parts"][0]["components"]
    assert [(c["component"], c["quantity"]) for c in carriers] == [
        ("Chip", 2),
        ("Supply › Cap", 12),
        ("Relay", 1),
    ]
    for carrier in carriers:
        assert carrier["risk_share"] == pytest.approx(HAZARDS[carrier["component"]] / HAZARD)
    assert solvers.evaluate(system(BOARD), result["design"]).totals == result["totals"]
    assert "components" not in result["design"][1]["parts"][0]
    assert components_table(result)[1][:4] == ["Control", "Board", "Chip", 2]


def test_a_mixed_assembly_is_priced_with_its_components():
    problem = system(BOARD, mixing=True)
    problem["subsystems"][0]["parts"].append(PLAIN | {"name": "Other"})
    parts = [{"part": "Board", "units": 1}, {"part": "Other", "units": 1}]
    design = [
        {"subsystem": "Control", "units": 2, "parts": parts},
        {"subsystem": "Fan", "units": 1},
    ]
    result = solvers.evaluate(problem, design).to_dict()
    assert materials_table(problem, result)[1][:5] == ["Control", "Board", 1, 6, 6]


@pytest.mark.parametrize("kind", ["frontier", "sensitivity", "next_best", "levers"])
def test_the_analyses_take_assemblies(kind):
    assert analyse(kind, solvers.load_problem(system(BOARD)), {})["finished"]


def nested(depth):
    part = {"name": "Leaf", "fit": 1, "uses": {"cost": 1}}
    for _ in range(depth):
        part = {"name": "Box", "components": [part]}
    return part


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (nested(11), "limit is 10 levels"),
        (nested(400), "limit is 10 levels"),
        (BOARD | {"fit": 3}, "exactly one way to fail"),
        (BOARD | {"duty_cycle": 0.5}, "goes only with"),
        ({"name": "B", "components": []}, "at least one entry"),
        ({"name": "B", "components": [{"name": "C"}]}, "components[0]: needs a way to fail"),
        ({"name": "B", "components": [{"name": "C", "fit": 1, "quantity": 0}]}, "at least 1"),
        ({"name": "B", "components": [{"name": "C", "fit": 1, "qty": 2}]}, "unknown key"),
        ({"name": "B", "components": [{"name": "C", "fit": 1e300, "quantity": 10**9}]}, "1e-300"),
        ({"name": "B", "components": [{"name": "C", "fit": 1}] * 20_001}, "20,000 components"),
    ],
    ids=range(10),
)
def test_a_bad_assembly_is_refused(part, message):
    assert message in str(solvers.check_draft(system(part))[0])


def test_ten_levels_are_taken_and_a_rate_among_them_needs_a_mission():
    problem = system(nested(10))
    assert solvers.check_draft(problem) == []
    del problem["mission_hours"]
    assert solvers.check_draft(problem)[0].path == ("mission_hours",)


def test_units_label_the_result_and_its_exports():
    head = {"limits": {"cost": 40}, "resource_units": {"cost": "EUR"}}
    problem = system(BOARD, head)
    result = solvers.solve(problem).to_dict()
    assert result["resource_units"] == {"cost": "EUR"}
    assert result["totals"] == solvers.solve(system(BOARD)).totals
    assert b"Total cost (EUR)" in export_result(problem, result, "csv")
    assert b"cost (EUR)" in export_system(problem, "lp")
    misspelt = system(BOARD, head | {"resource_units": {"cots": "EUR"}})
    assert 'did you mean "cost"' in str(solvers.check_draft(misspelt)[0])
