"""The life-cycle cost: what adds up over subsystems, and the price of the system's downtime."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from solvers.documents.goals import HOURS_PER_YEAR, RUNNING_COST, SPURIOUS_TRIPS
from solvers.documents.problem import LifeCycle


def present_values(life_cycle: LifeCycle) -> dict[str, float]:
    """Of one unit of each resource that costs money."""
    annuity, trip = life_cycle.annuity, life_cycle.cost_per_trip or 0.0
    return {"cost": 1.0, RUNNING_COST: annuity, SPURIOUS_TRIPS: annuity * trip}


def cost_to_own(prices: Mapping[str, float], uses: Mapping[str, Any]) -> float:
    return sum(price * float(uses.get(name, 0)) for name, price in prices.items())


def cost_of_never_working(life_cycle: LifeCycle) -> float:
    """Downtime costs this times the unavailability."""
    return HOURS_PER_YEAR * life_cycle.annuity * (life_cycle.downtime_cost_per_hour or 0.0)
