"""From cells to a true design: keep its parts, schemes and counts, and tune the reliabilities."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.tolerances import TINY
from solvers.methods.block_search.goals import CAN_WORK, Goal, LeastSpend
from solvers.methods.block_search.variables import SPEND
from solvers.methods.continuous import coordinate_of
from solvers.options.listing import Options
from solvers.reliability.lives import hazard_of_reliability, reliability_of

if TYPE_CHECKING:
    from solvers.methods.block_search.ranged import Cells

# The local solver's work grows with the cube of this.
_MOST_TUNED = 150
# In the logarithm of a hazard, for a derivative; and of a limit, to stay clear of it.
_STEP, _MARGIN = 1e-6, 1e-8
# Limits and a target may leave a single point, which no margin fits in. It is a round one.
_DIGITS = (15, 9, 6, 4, 3, 2, 1)


def tuned_cells(block: Cells, design: Ints, goal: Goal) -> Iterator[Options]:
    """Designs to try, each as one point per variable."""
    cells, variables = block.cells(design), block.variables
    catalog = cells.catalog
    best, worst = catalog.best_hazard[cells.family], catalog.worst_hazard[cells.family]
    free = ((best < worst) & (block.loss[design] > 0) & (cells.units > 0)).nonzero()[0]
    if not 0 < len(free) <= _MOST_TUNED:
        return
    tuned, room = cells.take(free), variables.room + variables.least

    @lru_cache(maxsize=2)
    def logs_and_slopes(point: tuple[float, ...]) -> tuple[Floats, Floats]:
        """Of the loss and then of each total."""
        here, moved = (tuned.between(h, h) for h in np.exp(np.add.outer([0, _STEP], point)))
        losses = block.built_loss[design, None].repeat(len(free) + 1, axis=1)
        losses[free] = here.loss[:, None]
        losses[free, np.arange(1, len(free) + 1)] = moved.loss
        uses = block.uses[:, design]
        uses[:, free], later = (variables.uses_of(c, block.own[free]) for c in (here, moved))
        totals = (uses.sum(axis=1) + variables.least)[:, None]
        totals = np.hstack([totals, totals + later - uses[:, free]])
        logs = np.log(np.vstack([block.loss_of(losses), totals]).clip(TINY, CAN_WORK))
        return logs[:, 0], (logs[:, 1:] - logs[:, :1]) / _STEP

    objective = 1 + SPEND if isinstance(goal, LeastSpend) else 0
    ceilings = np.log(np.append(goal.limit if objective else CAN_WORK, room).clip(TINY)) - _MARGIN
    rows = (np.append(True, ~variables.whole) & (ceilings < math.log(CAN_WORK) - 1)).nonzero()[0]
    # The import takes half a second, which most solves never need to spend.
    from scipy import optimize

    point = optimize.minimize(
        lambda x: logs_and_slopes(tuple(x))[0][objective],
        coordinate_of(tuned.worst_hazard),
        jac=lambda x: logs_and_slopes(tuple(x))[1][objective].copy(),
        bounds=list(zip(coordinate_of(best[free]), coordinate_of(worst[free]), strict=True)),
        constraints={
            "type": "ineq",
            "fun": lambda x: (ceilings - logs_and_slopes(tuple(x))[0])[rows],
            "jac": lambda x: -logs_and_slopes(tuple(x))[1][rows],
        },
        method="SLSQP",
        options={"maxiter": 60, "ftol": _MARGIN / 100},
    ).x
    spans = [catalog.members[family][2].range for family in tuned.family]
    for digits in _DIGITS if goal.best is None else _DIGITS[:1]:
        hazards = -np.log(np.exp(-np.exp(point)).round(digits).clip(TINY))
        pairs = zip(hazards.tolist(), spans, strict=True)
        hazards = np.array([hazard_of_reliability(reliability_of(h, s)) for h, s in pairs if s])
        yield cells.replaced(free, tuned.between(hazards, hazards))
