"""From cells to a true design: keep its parts, schemes and counts, and tune the reliabilities."""

from __future__ import annotations

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.clock import Clock
from solvers.documents.allocation import Design
from solvers.evaluation.evaluator import evaluate_design
from solvers.evaluation.requirements import Requirements
from solvers.methods.continuous import GridDescent, coordinate_of
from solvers.methods.outcome import Outcome
from solvers.options.listing import Options

_MARGINS = (-2e-10, -4e-9, -1e-7, -3e-6)
_NARROW = 1e-5
_DIGITS = (1, 2, 3, 4, 6, 9, 15)


def polish(
    cells: Options,
    picks: Ints,
    aim: Requirements,
    outcome: Outcome,
    clock: Clock,
    box: Floats | None = None,
) -> dict[str, float] | None:
    """Offer the picks as they are, and polished. Gives the prices at the polished design.

    `box` bounds each pick's hazard, best then worst; without it the whole range is open.
    """
    catalog = cells.catalog
    which, first, repeats = np.unique(picks, return_index=True, return_counts=True)
    start = evaluate_design(catalog, cells.allocations(which, repeats))
    outcome.offer(start, aim)
    chosen = cells.take(which)
    ends = np.array([catalog.best_hazard[chosen.family], catalog.worst_hazard[chosen.family]])
    free = (ends[0] < ends[1]) & (chosen.mix < 0)
    if not free.any():
        return None
    narrow = chosen.worst_hazard - chosen.best_hazard < _NARROW * chosen.worst_hazard
    if outcome.best is None or narrow.all():
        _offer_round_values(chosen, start.design, aim, outcome)
    low, high = coordinate_of(ends if box is None else box[:, first])[:, free]
    units = chosen.units[free].astype(float)
    fixed = np.vstack([start.losses, chosen.uses])[:, ~free] @ repeats[~free]
    descent = GridDescent(
        catalog,
        aim,
        chosen.family[free],
        chosen.steps[free],
        repeats[free],
        low=np.array([units, low]),
        high=np.array([units, high]),
        point=np.array([units, coordinate_of(chosen.worst_hazard[free]).clip(low, high)]),
        fixed=fixed,
        decimals=catalog.decimals,
    )
    if not descent.converge(clock, outcome.best.value(aim) if outcome.best else np.inf):
        return descent.prices or None
    # The point is a blend of grid points, and may pass a limit by the square of their spacing.
    for margin in _MARGINS:
        if not descent.step(margin):
            break
        design = list(start.design)
        for at, hazard in zip(
            free.nonzero()[0], descent.hazards(descent.family, descent.point[1]), strict=True
        ):
            tuned = catalog.allocation(chosen.family[at], 1, 0, hazard).reliability
            design[at] = design[at]._replace(reliability=tuned)
        evaluation = evaluate_design(catalog, design)
        if evaluation.meets(aim):
            if outcome.offer(evaluation, aim):
                outcome.prices = descent.prices
            break
    return descent.prices


def _offer_round_values(
    cells: Options, design: Design, aim: Requirements, outcome: Outcome
) -> None:
    """Limits and a target may leave a single point, which no margin fits in. It is a round one."""
    catalog, tops = cells.catalog, np.exp(-cells.best_hazard)
    spans = [catalog.members[family][2].range for family in cells.family]
    for values in dict.fromkeys(tuple(tops.round(digits).tolist()) for digits in _DIGITS):
        rounded = [
            allocation._replace(reliability=min(max(r, span.min), span.max)) if span else allocation
            for allocation, r, span in zip(design, values, spans, strict=True)
        ]
        evaluation = evaluate_design(catalog, rounded)
        if outcome.best is None or evaluation.value(aim) < outcome.best.value(aim):
            outcome.offer(evaluation, aim)
