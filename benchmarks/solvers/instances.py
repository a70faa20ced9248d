"""Seeded problems: Leon and Cașcaval's distribution, and families made to be unkind."""

from __future__ import annotations

import json
import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

Document = dict[str, Any]
CASES = Path(__file__).parents[2] / "tests" / "cases"
RESOURCES = ("cost", "volume", "weight", "power", "area", "crew", "heat", "ports")
_WEIGHTS = {
    "active": 15,
    "cold_standby": 15,
    "hot_spare": 15,
    "warm_spare": 15,
    "tmr_spares": 15,
    "majority": 10,
    "tmr_simplex": 15,
}


def _subsystem(rng: random.Random, name: str, resources: int) -> Document:
    kind = rng.choices(list(_WEIGHTS), list(_WEIGHTS.values()))[0]
    scheme: Document = {"type": kind}
    if kind == "warm_spare":
        scheme["dormancy"] = round(rng.uniform(0.05, 0.99), 3)
    elif kind.startswith("tmr"):
        scheme["voter_factor"] = (
            rng.randint(50, 100) if kind == "tmr_spares" else rng.randint(40, 80)
        )
    elif kind == "majority":
        scheme["voter_factor"] = rng.randint(50, 100)
    part = {
        "name": "Part",
        "reliability": round(rng.uniform(0.9 if "voter_factor" in scheme else 0.8, 0.999), 3),
        "uses": {
            r: rng.randint(1, 50 if r == "cost" else 20) for r in RESOURCES[: max(resources, 3)]
        },
        "upgrade": {"max_steps": 10, "cost_factor": round(rng.uniform(0.25, 0.75), 3)},
    }
    return {"name": name, "max_units": 5, "schemes": [scheme], "parts": [part]}


def _with_limits(
    subsystems: list[Document], limits: int, cost: float = 4, other: float = 1.5
) -> Document:
    bare = {r: sum(s["parts"][0]["uses"][r] for s in subsystems) for r in RESOURCES[:limits]}
    allowed = {r: round(total * (cost if r == "cost" else other), 3) for r, total in bare.items()}
    return {"limits": allowed, "subsystems": subsystems}


def hybrid(size: int, limits: int, seed: int, cost: float = 4, other: float = 1.5) -> Document:
    rng = random.Random(f"{size} {limits} {seed}")
    return _with_limits(
        [_subsystem(rng, f"S{i + 1}", limits) for i in range(size)], limits, cost, other
    )


def as_least_cost(document: Document, failure_probability: float) -> Document:
    """The converse problem: the best reliability, rounded to four digits, becomes the target."""
    goal = {"minimize": "cost", "failure_probability": float(f"{failure_probability * 1.001:.4g}")}
    limits = {name: limit for name, limit in document["limits"].items() if name != "cost"}
    return document | {"goal": goal, "limits": limits}


def nearly_alike(size: int, limits: int, seed: int) -> Document:
    """One scheme, one set of uses, and reliabilities within 0.1% of each other."""
    document, rng = hybrid(size, limits, seed), random.Random(seed)
    first = document["subsystems"][0]
    subsystems = [
        first
        | {
            "name": f"S{i + 1}",
            "parts": [first["parts"][0] | {"reliability": round(rng.uniform(0.92, 0.921), 6)}],
        }
        for i in range(size)
    ]
    return _with_limits(subsystems, limits)


def tied_to_cost(size: int, limits: int, seed: int) -> Document:
    """Each part fails in proportion to its cost, so that all spares are about equally good buys."""
    document = hybrid(size, limits, seed)
    for subsystem in document["subsystems"]:
        part = subsystem["parts"][0]
        part["reliability"] = round(1 - 0.002 * part["uses"]["cost"], 3)
        part["upgrade"]["cost_factor"] = 0.5
    return document


def whole_costs(size: int, limits: int, seed: int) -> Document:
    """Least cost with no upgrades, so that very many designs tie in cost."""
    document = hybrid(size, limits, seed, other=3)
    for subsystem in document["subsystems"]:
        del subsystem["parts"][0]["upgrade"]
    return as_least_cost(document, 1 - 0.997**size)


UNKIND: dict[str, tuple[Callable[[int, int, int], Document], int, int]] = {
    "Nearly alike": (nearly_alike, 200, 2),
    "Reliability tied to cost": (tied_to_cost, 200, 2),
    "Whole costs, least cost": (whole_costs, 200, 2),
    "Very tight limits": (partial(hybrid, cost=1.05, other=1.02), 200, 3),
    "Very loose limits": (partial(hybrid, cost=20, other=4.5), 200, 3),
    "Five limits": (hybrid, 50, 5),
    "Eight limits": (hybrid, 50, 8),
}


def published() -> dict[str, Document]:
    """The published cases that need a general method and have fixed reliabilities."""
    listed = json.loads((CASES / "expected.json").read_text("utf-8"))
    return {
        case["id"]: json.loads((CASES / case["file"]).read_text("utf-8")) | case.get("replace", {})
        for case in listed
        if case["id"].startswith(("hybrid", "fyffe", "erlang"))
    }
