import pytest

import solvers
from tests.solvers.checks import stage

WEIBULL = {"weibull": {"shape": 2, "scale_hours": 10}}


@pytest.mark.parametrize(
    ("subsystem", "message"),
    [
        (
            stage("Pump", part={"reliability": 95}),
            r'subsystems\[0\] "Pump" > parts\[0\] > reliability: .*did you mean 0\.95\?',
        ),
        (stage(part={"mtbf_hour": 9}), 'unknown key; did you mean "mtbf_hours"'),
        (stage(part={"reliability": True}), "must be a number, not true"),
        (stage(part={"reliability": float("nan")}), "finite"),
        (stage(cost=float("inf")), "finite"),
        (stage(cost=-1), "at least 0"),
        (stage(part={"reliability": 0.9, "fit": 1}), "exactly one way to fail"),
        (stage(required=3, max_units=2), "at least the 3 units"),
        (stage(required=2, schemes=[{"type": "majority"}]), "required must be 1"),
        (stage(schemes=[{"type": "cold standby"}]), 'did you mean "cold_standby"'),
        (stage(schemes=[{"type": "warm_spare"}]), "dormancy: is missing"),
        (stage(part=WEIBULL, schemes=[{"type": "hot_spare"}]), "assumes a constant failure rate"),
        (stage(mixing=True, common_cause=0.1), "mixing: cannot be used with common_cause"),
        (stage(cost={"curve": "sinh", "factor": 1, "exponent": 1}), "a curve needs"),
    ],
)
def test_an_error_names_its_place_and_cause(subsystem, message):
    with pytest.raises(solvers.ProblemError, match=message):
        solvers.load_problem({"mission_hours": 1, "subsystems": [subsystem]})


def test_all_errors_are_reported_together():
    document = {"limits": {"cots": 1}, "subsystems": [stage("A", q=2), stage("A", part={"fit": 1})]}
    assert {fault.path for fault in solvers.check_draft(document)} == {
        ("limits", "cots"),
        ("mission_hours",),
        ("subsystems", 0, "parts", 0, "failure_probability"),
        ("subsystems", 1, "name"),
    }


@pytest.mark.parametrize(
    ("method", "time_limit"),
    [("simplex", None), ("auto", -1), ("auto", float("nan")), ("auto", "1")],
)
def test_bad_settings(method, time_limit):
    with pytest.raises(solvers.ProblemError, match=r"^(method|time_limit): "):
        solvers.solve({"subsystems": [stage(max_units=1)]}, method, time_limit)
