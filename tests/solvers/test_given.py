import pytest

import solvers
from tests.solvers.checks import case, close, stage


def test_a_given_design_lists_all_that_it_breaks():
    design = [{"subsystem": "S2", "units": 4}, {"subsystem": "S1", "units": 1}]
    result = solvers.evaluate(case("edge-unreachable"), design)
    assert (result.status, result.method, result.totals) == ("infeasible", "evaluate", {"cost": 14})
    assert result.reliability == close(0.9 * (1 - 0.2**4))
    assert [(v.kind, v.name) for v in result.violations] == [
        ("limit", "cost"),
        ("target", "reliability"),
        ("units", "S2"),
    ]


def test_decimals_add_as_written():
    document = {"limits": {"cost": 0.3}, "subsystems": [stage("A", 0.1), stage("B", 0.2)]}
    result = solvers.evaluate(document, solvers.bare_design(document))
    assert (result.status, result.totals) == ("feasible", {"cost": 0.3})


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"subsystem": "Pomp", "units": 1}, 'did you mean "Pump"'),
        ({"subsystem": "Pump", "units": 2}, "1, 3 or 5 units"),
        ({"subsystem": "Pump", "units": 0}, "at least the 1 required"),
        ({"subsystem": "Pump", "units": True}, "units: must be a whole number"),
        ({"subsystem": "Pump", "units": 1, "scheme": "active"}, 'no scheme "active"'),
        ({"subsystem": "Pump", "units": 1, "repeat": 1}, "come to 1 copies, not 2"),
        (
            {"subsystem": "Pump", "parts": [{"units": 1, "upgrade_steps": 1}]},
            "upgrade_steps: must be at most 0",
        ),
        ({"subsystem": "Pump"}, 'needs "parts"'),
        ("Pump", "must be an object"),
    ],
)
def test_a_design_that_cannot_be_built_is_refused(row, message):
    document = {"subsystems": [stage("Pump", repeat=2, schemes=[{"type": "majority"}])]}
    with pytest.raises(solvers.ProblemError, match=message):
        solvers.evaluate(document, [row])
