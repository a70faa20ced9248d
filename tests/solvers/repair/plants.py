"""Seeded repairable subsystems, and small ones written out."""

SCHEMES = {
    "active": {},
    "cold_standby": {},
    "warm_standby": {"dormancy": 0.3},
    "hot_spare": {},
    "warm_spare": {"dormancy": 0.1},
    "tmr_spares": {"voter_factor": 40},
    "majority": {"voter_factor": 25},
}


def random_subsystem(rng, kind=None, name="S", most=3, shelf=1):
    kind = kind or rng.choice(list(SCHEMES))
    scheme, votes = {"type": kind, **SCHEMES[kind]}, "voter_factor" in SCHEMES[kind]
    if not votes and rng.random() < 0.7:
        scheme |= {"switch_reliability": rng.choice([0.9, 0.99]), "recovery_hours": 2}
        scheme["failover_seconds"] = rng.choice([0, 900])
    part = {
        "name": "P",
        "mtbf_hours": rng.choice([60, 300, 2000]),
        "mttr_hours": rng.randint(5, 40),
        "yearly_cost": rng.randint(0, 9),
        "repair_cost": rng.choice([0, 0.5]),
        "uses": {"cost": rng.randint(10, 60)},
    }
    if rng.random() < 0.6:
        part |= {"lead_time_hours": rng.randint(10, 90), "spare_uses": {"cost": rng.randint(2, 30)}}
    if rng.random() < 0.3:
        part["upgrade"] = {"max_steps": 1, "cost_factor": 0.5}
    return {
        "name": name,
        "required": 1 if votes else rng.choice([1, 1, 2]),
        "max_units": most,
        "max_shelf_spares": shelf,
        "repair_crews": rng.choice([1, 2, 5]),
        "common_cause": rng.choice([0, 0.05]),
        "schemes": [scheme],
        "parts": [part],
    }


def pumps(part=None, subsystem=None, **problem):
    pump = {"name": "P", "mtbf_hours": 900, "mttr_hours": 100, "uses": {"cost": 1}} | (part or {})
    pump = {key: value for key, value in pump.items() if value is not None}
    station = {"name": "Pumps", "max_units": 3, "parts": [pump]} | (subsystem or {})
    return {"measure": "availability", "subsystems": [station]} | problem


def loop(part=None, subsystem=None, **problem):
    sensor = {"name": "T", "fit_du": 500, "mttr_hours": 8, "uses": {"cost": 1}} | (part or {})
    voted = {"name": "Sensors", "voting": ["1oo1", "1oo2"], "test_intervals_hours": [8760]}
    return {
        "measure": "pfd",
        "subsystems": [voted | {"parts": [sensor]} | (subsystem or {})],
    } | problem
