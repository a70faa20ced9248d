"""Problem documents for tests of runs."""

import json
import random
from pathlib import Path

CASES = Path(__file__).resolve().parents[1] / "cases"
HYBRID_50_RELIABILITY = 0.9863119455


def case(name):
    return json.loads((CASES / f"{name}.json").read_text("utf-8"))


def endless():
    """Twelve tight limits on uses that rise with reliability: HiGHS branches for hours."""
    draw = random.Random(1)
    resources = [f"r{number}" for number in range(12)]
    subsystems = []
    for number in range(150):
        uses = {name: draw.randint(1, 1000) for name in resources}
        part = {"name": "P", "failure_probability": sum(uses.values()) / 10**6, "uses": uses}
        subsystems.append({"name": f"S{number}", "max_units": 2, "parts": [part]})
    limits = {
        name: sum(subsystem["parts"][0]["uses"][name] for subsystem in subsystems) * 3 // 2
        for name in resources
    }
    return {"name": "Endless", "limits": limits, "subsystems": subsystems}


def hungry():
    """Close to the most options that a problem may have, each with twelve uses."""
    draw = random.Random(1)
    resources = [f"r{number}" for number in range(12)]
    subsystems = [
        {
            "name": f"S{number}",
            "max_units": 1000,
            "parts": [
                {
                    "name": "P",
                    "reliability": round(draw.uniform(0.002, 0.01), 6),
                    "uses": {name: draw.randint(1, 1000) for name in resources},
                }
            ],
        }
        for number in range(1900)
    ]
    limits = dict.fromkeys(resources, 1900 * 500 * 600)
    return {"name": "Hungry", "limits": limits, "subsystems": subsystems}
