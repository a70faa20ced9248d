"""Where a design's downtime comes from, and where its money goes."""

from __future__ import annotations

from typing import Any

import numpy as np

from solvers.documents.goals import MINUTES_PER_YEAR, RUNNING_COST, SPURIOUS_TRIPS
from solvers.evaluation.evaluator import Evaluation
from solvers.evaluation.life_cycle import present_values
from solvers.evaluation.resources import shelf_uses
from solvers.measures import AVAILABILITY
from solvers.measures.steady_state import DOWNTIME_CAUSES
from solvers.structures.structure import Importance

Rows = list[dict[str, Any]]


def downtime_causes(built: Evaluation, importance: list[Importance]) -> Rows | None:
    """Each row's share of the risk, split as its own downtime is. The largest cause first."""
    if built.catalog.measure is not AVAILABILITY:
        return None
    risk = np.array([row.risk_share for row in importance])
    by_row = AVAILABILITY.downtime_shares(built.catalog, built.design)
    weights = {cause: float(shares @ risk) for cause, shares in by_row.items()}
    minutes = MINUTES_PER_YEAR * built.failure_probability
    return [
        {
            "cause": c,
            "label": DOWNTIME_CAUSES[c],
            "share": share,
            "minutes_per_year": share * minutes,
        }
        for c, share in _shares(weights)
    ]


def money(built: Evaluation) -> Rows | None:
    """Present values that add up to the life-cycle cost. The largest first."""
    catalog = built.catalog
    if catalog.problem.life_cycle is None:
        return None
    shelves = 0.0
    for allocation in built.design:
        family = catalog.family_of(allocation)
        used = shelf_uses(catalog.members[family][2], int(catalog.stock[family]), allocation.steps)
        shelves += allocation.repeat * float(used.get("cost", 0))
    prices = present_values(catalog.problem.life_cycle)
    spent = {name: price * float(built.totals.get(name, 0)) for name, price in prices.items()}
    items = {
        "equipment": ("Equipment", spent["cost"] - shelves),
        "shelf_spares": ("Shelf spares", shelves),
        "running": ("Running costs", spent[RUNNING_COST]),
        "trips": ("Spurious trips", spent[SPURIOUS_TRIPS]),
        "downtime": ("Downtime", built.life_cycle_figures()["downtime_cost"]),
    }
    return [
        {"item": item, "label": items[item][0], "share": share, "present_value": items[item][1]}
        for item, share in _shares({item: value for item, (_, value) in items.items()})
    ]


def _shares(amounts: dict[str, float]) -> list[tuple[str, float]]:
    total = sum(amounts.values())
    ranked = sorted(amounts.items(), key=lambda entry: -entry[1])
    return [(name, amount / total) for name, amount in ranked if amount > 0]
