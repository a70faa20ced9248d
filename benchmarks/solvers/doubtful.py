"""Doubtful data: a promised part and a proven one, two schemes and up to four units in each."""

from __future__ import annotations

import random

from benchmarks.solvers.instances import Document

# Each row's subsystems, and its measure.
ROWS = {
    "1,000 with doubtful data": (1000, "reliability"),
    "1,000 repairable, with doubtful data": (1000, "availability"),
}


def doubted(row: str, seed: int) -> Document:
    """Cost is limited to 2.5 times the bare system's, and weight to twice."""
    (size, measure), rng = ROWS[row], random.Random(seed)
    subsystems, bare = [], {"cost": 0, "weight": 0}
    for i in range(size):
        mtbf, cost, weight = rng.uniform(5e4, 2e6), rng.randint(10, 200), rng.randint(5, 50)
        failures = rng.randint(0, 20)
        promised = {"name": "A", "mtbf_hours": mtbf, "error_factor": rng.choice([2, 3, 5, 10])}
        proven = {
            "name": "B",
            "field_data": {"failures": failures, "unit_hours": (failures + 1) * 1.5 * mtbf},
        }
        repair = {"mttr_hours": rng.randint(2, 48)} if measure == "availability" else {}
        subsystems.append(
            {
                "name": f"S{i}",
                "max_units": 4,
                "common_cause": 0.02,
                "schemes": [
                    {"type": "active"},
                    {"type": "cold_standby", "switch_reliability": 0.99},
                ],
                "parts": [
                    promised | repair | {"uses": {"cost": cost, "weight": weight}},
                    proven | repair | {"uses": {"cost": cost * 5 // 4, "weight": weight}},
                ],
            }
        )
        bare = {"cost": bare["cost"] + cost, "weight": bare["weight"] + weight}
    limits = {"cost": 2.5 * bare["cost"], "weight": 2 * bare["weight"]}
    return {"measure": measure, "mission_hours": 1000, "limits": limits, "subsystems": subsystems}
