"""Twelve seeded families shaped like real plant, which one set of prices handles badly."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.solvers.instances import RESOURCES, Document

YEAR = 8760


class Plant:
    """Draws subsystems whose parts do one job at several grades, the dearer failing less."""

    def __init__(
        self, seed: int, resources: int, prices: tuple[float, float] = (100, 2000)
    ) -> None:
        self.random = np.random.default_rng(seed)
        self.resources, self._prices = RESOURCES[:resources], prices

    def around(self, middle: float, share: float, digits: int) -> float:
        return round(middle * self.random.uniform(1 - share, 1 + share), digits)

    def whole(self, least: int, most: int) -> int:
        return int(self.random.integers(least, most, endpoint=True))

    def parts(self, count: int = 3) -> list[Document]:
        ends = np.log([self._prices, (0.01, 0.15), (1, 30)])
        price, failure, size = np.exp(self.random.uniform(*ends.T)).tolist()
        return [
            part(
                self.around(failure, 0.3, 9) / grade**2,
                cost=round(price * grade, 2),
                **{name: self.around(size, 0.6, 1) for name in self.resources[1:]},
            )
            for grade in self.random.uniform(0.7, 1.6, count).tolist()
        ]


def part(failure: float, **uses: Any) -> Document:
    return {"failure_probability": float(f"{failure:.2e}"), "uses": uses}


def system(subsystems: list[Document], **keys: Any) -> Document:
    named = [
        s | {"name": f"S{i}", "parts": [p | {"name": f"P{j}"} for j, p in enumerate(s["parts"], 1)]}
        for i, s in enumerate(subsystems, 1)
    ]
    return {"subsystems": named, **keys}


def budgeted(subsystems: list[Document], times_bare: float) -> Document:
    """The bare system has the fewest units of an average part."""
    units = [s.get("repeat", 1) * s.get("required", 1) for s in subsystems]
    limits = {
        name: np.dot(units, [np.mean([p["uses"][name] for p in s["parts"]]) for s in subsystems])
        for name in subsystems[0]["parts"][0]["uses"]
    }
    return system(subsystems, limits={n: round(times_bare * v) for n, v in limits.items()})


def cheapest(document: Document, failure: float) -> Document:
    limits = {name: limit for name, limit in document["limits"].items() if name != "cost"}
    goal = {"minimize": "cost", "failure_probability": float(f"{failure:.2e}")}
    return document | {"limits": limits, "goal": goal}


def fleet(seed: int) -> Document:
    plant = Plant(seed, 3)
    kinds = [
        {"parts": plant.parts(), "max_units": 5, "repeat": plant.whole(20, 200)} for _ in range(30)
    ]
    return budgeted(kinds, 2.6)


def nearly_alike(seed: int) -> Document:
    """Five kinds at twelve sites each, whose duty and prices differ by a few percent."""
    plant, sites = Plant(seed, 2), []
    for kind in [plant.parts() for _ in range(5)] * 12:
        duty, markup = plant.around(1, 0.03, 9), plant.around(1, 0.02, 9)
        prices = [{"cost": round(markup * p["uses"]["cost"], 2)} for p in kind]
        parts = [
            part(duty * p["failure_probability"], **p["uses"] | price)
            for p, price in zip(kind, prices, strict=True)
        ]
        sites.append({"parts": parts, "max_units": 5})
    return budgeted(sites, 2.6)


def catalogue(seed: int) -> Document:
    """Prices span six decades."""
    plant = Plant(seed, 2, prices=(0.05, 50_000))
    return budgeted([{"parts": plant.parts(), "max_units": 6} for _ in range(100)], 2.4)


def many_limits(seed: int, limits: int, size: int, times_bare: float) -> Document:
    plant = Plant(seed, limits)
    return budgeted([{"parts": plant.parts(4), "max_units": 5} for _ in range(size)], times_bare)


def correlated(seed: int) -> Document:
    """All three uses are within 5% of a multiple of the part's nines."""
    plant, per_nine = Plant(seed, 3), {"cost": 400, "weight": 12, "power": 90}

    def graded(nines: float) -> Document:
        return part(
            0.1**nines, **{n: plant.around(v * nines, 0.05, 1) for n, v in per_nine.items()}
        )

    grades = plant.random.uniform(0.8, 2, (40, 4)).tolist()
    return budgeted([{"parts": list(map(graded, row)), "max_units": 5} for row in grades], 2.5)


def mixing(seed: int, size: int = 8, times_bare: float = 3) -> Document:
    plant = Plant(seed, 2)
    mixed = [{"parts": plant.parts(plant.whole(6, 10)), "mixing": True} for _ in range(size)]
    return budgeted(mixed, times_bare)


def k_of_n(seed: int) -> Document:
    """Arrays in which hundreds of units must work."""
    plant = Plant(seed, 3, prices=(5, 300))
    arrays = [{"parts": plant.parts(), "required": plant.whole(100, 500)} for _ in range(40)]
    return budgeted(arrays, 1)


def weibull_standby(seed: int) -> Document:
    plant = Plant(seed, 2)
    schemes = [{"type": "active"}, {"type": "cold_standby", "switch_reliability": 0.995}]

    def ageing(steady: Document) -> Document:
        shape = plant.whole(8, 35) / 10
        scale = YEAR * (3 * steady["failure_probability"]) ** (-1 / shape)
        return {"weibull": {"shape": shape, "scale_hours": round(scale)}, "uses": steady["uses"]}

    subsystems = [
        {"parts": list(map(ageing, plant.parts())), "schemes": schemes, "max_units": 6}
        for _ in range(100)
    ]
    return budgeted(subsystems, 2.6) | {"mission_hours": YEAR}


def ranges(seed: int, size: int = 100) -> Document:
    """Each unit's reliability is chosen, and its price rises with its mean life."""
    plant, subsystems = Plant(seed, 3), []
    for _ in range(size):
        price = {"curve": "mttf", "factor": plant.whole(50, 800) / 1e7, "exponent": 1.5}
        uses = {"cost": price, "weight": plant.whole(4, 10), "volume": plant.whole(1, 5)}
        chosen = {"reliability": {"min": 0.5, "max": 0.9999}, "uses": uses}
        subsystems.append({"parts": [chosen], "max_units": 8})
    limits = {"cost": 100 * size, "weight": 24 * size, "volume": 10 * size}
    return system(subsystems, mission_hours=1000, limits=limits)


def tight_target(seed: int) -> Document:
    """The target's loss is 1.3 times what common cause alone leaves."""
    plant, beta = Plant(seed, 3), 0.02
    choices = [plant.parts() for _ in range(200)]
    floor = beta * sum(min(p["failure_probability"] for p in parts) for parts in choices)
    subsystems = [{"parts": parts, "max_units": 6, "common_cause": beta} for parts in choices]
    return cheapest(budgeted(subsystems, 2.35), -math.expm1(-1.3 * floor))


Family = Callable[[int], Document]
FAMILIES: dict[str, Family] = {
    "fleet": fleet,
    "nearly_alike": nearly_alike,
    "catalogue": catalogue,
    "four_limits": partial(many_limits, limits=4, size=60, times_bare=2.4),
    "eight_limits": partial(many_limits, limits=8, size=40, times_bare=2.2),
    "correlated": correlated,
    "mixing": mixing,
    "k_of_n": k_of_n,
    "k_of_n_target": lambda seed: cheapest(k_of_n(seed), 1e-4),
    "weibull_standby": weibull_standby,
    "tight_target": tight_target,
}
# No zero-one model holds these: a range has no list of options, and the mixes are too many.
BEYOND_HIGHS: dict[str, Family] = {
    "`ranges`, 100 subsystems": ranges,
    "`ranges`, 300 subsystems": partial(ranges, size=300),
    "`mixing`, 20 subsystems and 4 times the bare system": partial(mixing, size=20, times_bare=4),
}
