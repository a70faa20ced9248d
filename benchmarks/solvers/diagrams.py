"""Block diagrams: fixed cases with known optima, and random shapes that show the reach."""

from __future__ import annotations

import json
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.solvers.instances import Document
from solvers.documents.blocks import names_in
from solvers.structures import BLOCK

CASES = Path(__file__).resolve().parents[2] / "tests/cases/structures"
KNOWN = (
    *("large-dual-feed", "large-grid", "large-200-bridges"),
    *("bridge-ranges", "series-parallel-ranges"),
)


def known(name: str) -> Document:
    document: Document = json.loads((CASES / f"{name}.json").read_text("utf-8"))
    return document


def published(path: Path) -> list[Document]:
    """Feng, Chen, Che and Chu's cases, each with `name`, `problem` and `failure_probability`."""
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


def _grid(rows: int, columns: int, prefix: str = "") -> Any:
    links = [
        {
            "from": f"{r},{c}",
            "to": f"{r + down},{c + 1 - down}",
            "through": f"{prefix}{r}.{c}.{down}",
        }
        for r in range(rows)
        for c in range(columns)
        for down in (0, 1)
        if r + down < rows and c + 1 - down < columns
    ]
    return {"network": {"from": "0,0", "to": f"{rows - 1},{columns - 1}", "links": links}}


def _tree(rng: random.Random, names: list[str], joint: str) -> Any:
    if len(names) == 1:
        return names[0]
    count = min(rng.randint(2, 5 if joint == "series" else 3), len(names))
    other = "parallel" if joint == "series" else "series"
    return {joint: [_tree(rng, names[at::count], other) for at in range(count)]}


def _names(count: int) -> list[str]:
    return [f"S{i}" for i in range(count)]


SHAPES: dict[str, Callable[[random.Random], Any]] = {
    "Grid of 4 × 4": lambda _: _grid(4, 4),
    "17 out of 20": lambda _: {"at_least": 17, "of": _names(20)},
    "20 grids of 3 × 3 in series": lambda _: {"series": [_grid(3, 3, f"{i}:") for i in range(20)]},
    "A grid of 3 × 4 and 100 in series": lambda _: {"series": [_grid(3, 4), *_names(100)]},
    "Tree of 100, series at the top": lambda rng: _tree(rng, _names(100), "series"),
    "Tree of 100, parallel at the top": lambda rng: _tree(rng, _names(100), "parallel"),
    "27 out of 30": lambda _: {"at_least": 27, "of": _names(30)},
}


def shaped(shape: str, seed: int) -> Document:
    """Two parts and up to four units everywhere, with twice the bare cost and weight allowed."""
    rng = random.Random(seed)
    structure, subsystems = SHAPES[shape](rng), []
    for name in names_in(BLOCK.validate_python(structure)):
        q, cost, weight = rng.uniform(0.02, 0.12), rng.randint(3, 10), rng.randint(3, 10)
        better = {"cost": cost + rng.randint(1, 4), "weight": weight + rng.randint(-1, 2)}
        parts = [
            {
                "name": "A",
                "failure_probability": round(q, 4),
                "uses": {"cost": cost, "weight": weight},
            },
            {"name": "B", "failure_probability": round(0.6 * q, 4), "uses": better},
        ]
        subsystems.append({"name": name, "max_units": 4, "parts": parts})
    limits = dict.fromkeys(("cost", "weight"), 13 * len(subsystems))
    return {"limits": limits, "subsystems": subsystems, "structure": structure}
