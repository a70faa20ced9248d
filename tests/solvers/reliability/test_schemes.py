import pytest

import solvers
from tests.solvers import oracle
from tests.solvers.checks import close, stage
from tests.solvers.oracle import mp, real

FAILURES = [0.5, 0.2, 1e-2, 1e-4, 1e-7, 1e-12]
SCHEMES = [
    {"type": "active"},
    {"type": "cold_standby"},
    {"type": "cold_standby", "switch_reliability": 0.999999},
    {"type": "cold_standby", "switch_reliability": 0.9, "switch_mode": "shared"},
    {"type": "warm_standby", "dormancy": 0.3},
    {"type": "warm_standby", "dormancy": 1e-9},
    {"type": "warm_standby", "dormancy": 1e-30},
    {"type": "hot_spare"},
    {"type": "warm_spare", "dormancy": 0.001},
    {"type": "tmr_spares", "voter_factor": 60},
    {"type": "tmr_simplex"},
    {"type": "majority", "voter_factor": 60},
]


def evaluated(subsystem, units, hours=1):
    document = {"mission_hours": hours, "subsystems": [subsystem]}
    return solvers.evaluate(document, [{"subsystem": "S", "units": units}])


# Textbook closed forms. They cancel badly in floats, but not in 170 digits.
CLOSED_FORMS = [
    ({"type": "active"}, 3, lambda r: 1 - (1 - r) ** 3),
    ({"type": "cold_standby"}, 3, lambda r: r * (1 - mp.log(r) + mp.log(r) ** 2 / 2)),
    ({"type": "hot_spare"}, 3, lambda r: 4 * r - 3 * r**2 + 2 * r**2 * mp.log(r)),
    ({"type": "warm_spare", "dormancy": 0.25}, 2, lambda r: r + 4 * r * (1 - r ** real(0.25))),
    ({"type": "warm_standby", "dormancy": 0.25}, 2, lambda r: r + 4 * r * (1 - r ** real(0.25))),
    ({"type": "tmr_spares"}, 4, lambda r: 9 * r**2 - 8 * r**3 + 6 * r**3 * mp.log(r)),
    ({"type": "tmr_simplex"}, 3, lambda r: (3 * r - r**3) / 2),
    (
        {"type": "majority", "voter_factor": 50},
        3,
        lambda r: (3 * r**2 - 2 * r**3) * r ** real(0.02),
    ),
    ({"type": "majority"}, 5, lambda r: 10 * r**3 - 15 * r**4 + 6 * r**5),
]


@pytest.mark.parametrize(("scheme", "units", "formula"), CLOSED_FORMS)
@pytest.mark.parametrize("q", FAILURES)
def test_closed_forms(scheme, units, formula, q):
    result = evaluated(stage(q=q, schemes=[scheme]), units)
    assert result.failure_probability == close(float(1 - formula(1 - real(q))), 1e-12)


@pytest.mark.parametrize("scheme", SCHEMES, ids=lambda scheme: "-".join(map(str, scheme.values())))
@pytest.mark.parametrize("q", [0.999, 0.9, *FAILURES])
def test_stage_chains(scheme, q):
    voting = scheme["type"] in oracle.VOTING
    for required, units, common in [(1, 3, 0), (1, 5, 0.02), (1, 9, 0), (3, 3, 0), (4, 8, 0)]:
        if (voting and required > 1) or (scheme["type"] == "majority" and units > 5):
            continue
        subsystem = stage(q=q, schemes=[scheme], required=required, common_cause=common)
        expected = oracle.scheme_reliability(subsystem, scheme, subsystem["parts"][0], units)
        result = evaluated(subsystem, units)
        assert result.failure_probability == close(float(1 - expected), 1e-12)
        assert result.reliability == close(float(expected), 1e-12)


def test_failure_probabilities_down_to_1e_200():
    assert evaluated(stage(q=1e-20), 10).failure_probability == close(1e-200, 1e-12)
    cold = evaluated(stage(q=1e-19, schemes=[{"type": "cold_standby"}]), 10)
    assert cold.failure_probability == close(1e-190 / 3628800, 1e-12)


def test_what_can_fail_never_shows_a_failure_probability_of_zero():
    assert 0 < evaluated(stage(q=1e-20), 50).failure_probability <= 1e-300


def test_a_thousand_units():
    expected = mp.betainc(101, 900, 0, real(0.05), regularized=True)
    assert evaluated(stage(q=0.05, required=900), 1000).failure_probability == close(
        float(expected), 1e-11
    )


def test_the_best_of_designs_whose_reliability_underflows():
    hopeless = [
        stage(name, q=q, required=400, max_units=410) for name, q in (("A", 0.99), ("B", 0.9))
    ]
    result = solvers.solve({"limits": {"cost": 804}, "subsystems": hopeless})

    def reliability(n, q):
        return mp.betainc(400, n - 399, 0, 1 - real(q), regularized=True)

    best = max(reliability(a, 0.99) * reliability(804 - a, 0.9) for a in range(400, 405))
    assert result.details["objective"]["value"] == close(float(-mp.log(best)))


@pytest.mark.parametrize("shape", [0.3, 0.8, 1.5, 3.44, 12])
@pytest.mark.parametrize("hazard", [1e-9, 0.05, 1, 3])
def test_weibull_standby_against_its_power_series(shape, hazard):
    life = {"weibull": {"shape": shape, "scale_hours": float(f"{100 / hazard ** (1 / shape):.6g}")}}
    for units in (2, 3, 6):
        result = evaluated(stage(part=life, schemes=[{"type": "cold_standby"}]), units, 100)
        assert result.failure_probability == close(
            float(oracle.sum_of_lives_fails(life, 100, units)), 1e-10
        )
