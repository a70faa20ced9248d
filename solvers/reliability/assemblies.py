"""A unit whose components must all work: its hazard is the sum of theirs."""

from __future__ import annotations

import math
from typing import Any

from solvers.documents.parts import Part
from solvers.reliability.lives import unit_hazard

MOST_LISTED = 20
PATH_SEPARATOR = " › "


def risk_carriers(part: Part, hours: float | None) -> list[dict[str, Any]] | None:
    """The components with the largest shares of a unit's hazard, the riskiest first.

    Upgrades and common cause act on the unit as a whole, and so leave the shares as they are.
    """
    if not part.components:
        return None
    hazards = [leaf.pieces * unit_hazard(leaf.component, hours) for leaf in part.leaves]
    whole = math.fsum(hazards)
    ranked = sorted(zip(hazards, part.leaves, strict=True), key=lambda pair: -pair[0])
    return [
        {
            "component": PATH_SEPARATOR.join(leaf.path),
            "quantity": leaf.pieces,
            "risk_share": hazard / whole if whole else 0.0,
        }
        for hazard, leaf in ranked[:MOST_LISTED]
    ]
