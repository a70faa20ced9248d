"""Each scheme played out as events: units fail, spares switch in. No formula is shared."""

import math
import random

import pytest

import solvers

MISSIONS = 12_000
# The mission lasts 1 hour, and a running unit fails at this rate.
RATE = 0.9


def survives(rng, scheme, units, required, draw_life):
    """Every unit has a life of running time, which it uses up at its present pace."""
    kind, dormancy = scheme["type"], scheme.get("dormancy", 1)
    lives, time = [draw_life(unit) for unit in range(units)], 0.0
    if kind in ("tmr_spares", "tmr_simplex", "majority"):
        required = units // 2 + 1 if kind == "majority" else 2
    shared_switch_works = rng.random() < scheme.get("switch_reliability", 1)
    while True:
        if kind == "tmr_simplex" and len(lives) == 2:
            lives, required = lives[:1], 1
        spares = len(lives) - required
        idle = {
            "cold_standby": [0] * spares,
            "warm_standby": [dormancy] * spares,
            "active": [1] * spares,
            "majority": [1] * spares,
        }.get(kind, [dormancy] + [0] * spares)
        paces = ([1] * required + idle)[: len(lives)]
        wait, failed = min(
            (life / pace, at)
            for at, (life, pace) in enumerate(zip(lives, paces, strict=True))
            if pace
        )
        time += wait
        if time >= 1:
            return True
        lives = [life - wait * pace for life, pace in zip(lives, paces, strict=True)]
        del lives[failed]
        switched = rng.random() < scheme.get("switch_reliability", 1)
        if len(lives) < required or not (
            shared_switch_works if scheme.get("switch_mode") == "shared" else switched
        ):
            return False


def assert_agrees(subsystem, design_parts, mission):
    rng = random.Random(7)
    design = [{"subsystem": "S", "parts": design_parts}]
    expected = solvers.evaluate({"mission_hours": 1, "subsystems": [subsystem]}, design).reliability
    observed = sum(mission(rng) for _ in range(MISSIONS)) / MISSIONS
    assert 0.03 < expected < 0.97
    assert abs(observed - expected) < 4 * math.sqrt(expected * (1 - expected) / MISSIONS)


@pytest.mark.parametrize(
    ("scheme", "units", "required", "common_cause"),
    [
        ({"type": "active"}, 4, 2, 0),
        ({"type": "active"}, 3, 1, 0.3),
        ({"type": "cold_standby"}, 4, 2, 0),
        ({"type": "cold_standby", "switch_reliability": 0.7}, 4, 2, 0),
        ({"type": "cold_standby", "switch_reliability": 0.7, "switch_mode": "shared"}, 4, 2, 0),
        ({"type": "warm_standby", "dormancy": 0.4}, 5, 2, 0),
        ({"type": "hot_spare"}, 4, 2, 0),
        ({"type": "warm_spare", "dormancy": 0.4}, 4, 2, 0.1),
        ({"type": "tmr_spares", "voter_factor": 5}, 5, 1, 0),
        ({"type": "tmr_simplex"}, 4, 1, 0),
        ({"type": "majority", "voter_factor": 4}, 3, 1, 0),
        ({"type": "majority"}, 5, 1, 0),
    ],
)
def test_constant_rate(scheme, units, required, common_cause):
    own = RATE * (1 - common_cause)

    def mission(rng):
        shocked = common_cause and rng.expovariate(RATE * common_cause) < 1
        outvoted = "voter_factor" in scheme and rng.expovariate(own / scheme["voter_factor"]) < 1
        return not (shocked or outvoted) and survives(
            rng, scheme, units, required, lambda _: rng.expovariate(own)
        )

    subsystem = {
        "name": "S",
        "required": required,
        "common_cause": common_cause,
        "schemes": [scheme],
    }
    assert_agrees(
        subsystem | {"parts": [{"name": "P", "failure_rate": RATE}]}, [{"units": units}], mission
    )


@pytest.mark.parametrize(
    "scheme", [{"type": "active"}, {"type": "cold_standby", "switch_reliability": 0.9}]
)
@pytest.mark.parametrize(
    ("life", "draw"),
    [
        (
            {"weibull": {"shape": 1.4, "scale_hours": 0.55}},
            lambda rng: rng.weibullvariate(0.55, 1.4),
        ),
        ({"weibull": {"shape": 0.5, "scale_hours": 0.2}}, lambda rng: rng.weibullvariate(0.2, 0.5)),
        ({"erlang": {"shape": 2, "rate": 4}}, lambda rng: rng.expovariate(4) + rng.expovariate(4)),
    ],
)
def test_parts_that_age(scheme, life, draw):
    subsystem = {"name": "S", "schemes": [scheme], "parts": [{"name": "P", **life}]}
    assert_agrees(
        subsystem, [{"units": 3}], lambda rng: survives(rng, scheme, 3, 1, lambda _: draw(rng))
    )


def test_mixed_parts():
    parts = [{"name": "A", "failure_rate": 0.3}, {"name": "B", "failure_rate": 1.5}]
    rates = [0.3, 1.5, 1.5, 1.5]
    assert_agrees(
        {"name": "S", "required": 2, "mixing": True, "parts": parts},
        [{"part": "A", "units": 1}, {"part": "B", "units": 3}],
        lambda rng: survives(
            rng, {"type": "active"}, 4, 2, lambda unit: rng.expovariate(rates[unit])
        ),
    )
