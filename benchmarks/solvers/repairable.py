"""Repairable plant: two parts, two schemes and up to four units in each subsystem."""

from __future__ import annotations

import random

from benchmarks.solvers.instances import Document

# Each row's subsystems, whether they have shelves, and whether the goal is the life-cycle cost.
ROWS = {
    "1,000 repairable": (1000, False, False),
    "200 with shelf spares": (200, True, False),
    "200 with shelf spares, least life-cycle cost": (200, True, True),
}


def plant(row: str, seed: int) -> Document:
    """Cost is limited to 2.5 times the bare system's, and weight to twice."""
    (size, shelves, to_own), rng = ROWS[row], random.Random(seed)
    subsystems, bare = [], {"cost": 0, "weight": 0}
    for i in range(size):
        mtbf, cost, weight = rng.uniform(5e3, 2e5), rng.randint(10, 200), rng.randint(5, 50)
        shared = {"mttr_hours": rng.randint(2, 48), "repair_cost": cost / 5}
        shared |= {"lead_time_hours": rng.randint(100, 3000)} if shelves else {}
        parts = [
            {"name": "A", "mtbf_hours": mtbf, "uses": {"cost": cost, "weight": weight}},
            {
                "name": "B",
                "mtbf_hours": 2 * mtbf,
                "uses": {"cost": cost * 3 // 2, "weight": weight},
            },
        ]
        standby = {"type": "cold_standby", "switch_reliability": 0.99, "failover_seconds": 30}
        subsystems.append(
            {
                "name": f"S{i}",
                "max_units": 4,
                "repair_crews": 1,
                "common_cause": 0.02,
                "schemes": [{"type": "active"}, standby],
                "parts": [part | shared for part in parts],
            }
        )
        bare = {"cost": bare["cost"] + cost, "weight": bare["weight"] + weight}
    limits = {"cost": 2.5 * bare["cost"], "weight": 2 * bare["weight"]}
    document = {"measure": "availability", "limits": limits, "subsystems": subsystems}
    if to_own:
        document["goal"] = {"minimize": "life_cycle_cost"}
        document["life_cycle"] = {"years": 20, "discount_rate": 0.05, "downtime_cost_per_hour": 2}
    return document
