"""A local solver for real unit counts and real reliabilities.

The Lagrangian conditions are solved on a grid round the current point, and the grid is shrunk
round the answer. Subsystems are linked only by the prices, so the work is linear in their number.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.clock import Clock
from solvers.base.tolerances import FINE_DUAL_GAP, RANGE_END, SHORT_SUM_ERROR
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.requirements import Requirements
from solvers.methods.lagrange import maximise_dual
from solvers.options.table import LOSS, table_of

# A reliability has 15 digits, so a smaller hazard is a reliability of 1.
_LEAST_HAZARD = 4e-16
_FINAL_HALF_WIDTH = 2e-3
_MOST_ROUNDS = 40


def coordinate_of(hazard: Floats) -> Floats:
    return np.log(np.maximum(hazard, _LEAST_HAZARD))


@dataclass
class GridDescent:
    """A point has a row of unit counts and a row of log hazards, with a column per allocation."""

    catalog: Catalog
    aim: Requirements
    family: Ints
    steps: Ints
    copies: Ints
    low: Floats
    high: Floats
    point: Floats
    # The loss, then the uses, of everything else in the design.
    fixed: Floats
    decimals: dict[str, int | None]

    def __post_init__(self) -> None:
        self._half_width = self.high - self.low
        self.prices: dict[str, float] = {}
        self.value = np.inf

    def hazards(self, family: Ints, coordinate: Floats) -> Floats:
        best, worst = self.catalog.best_hazard[family], self.catalog.worst_hazard[family]
        hazard = np.where(coordinate <= coordinate_of(best) + RANGE_END, best, np.exp(coordinate))
        return np.where(coordinate >= coordinate_of(worst) - RANGE_END, worst, hazard)

    def converge(self, clock: Clock, worth: float = np.inf) -> bool:
        """False if nothing near fits, or nothing near can get under `worth`."""
        for _ in range(_MOST_ROUNDS):
            clock.check()
            before = self.value
            if not self.step(0.0):
                return bool(np.isfinite(self.value))
            if np.isfinite(before) and self.value - 3 * abs(before - self.value) > worth * 1.02:
                return False
            if self._half_width.max() < _FINAL_HALF_WIDTH:
                break
        return True

    def step(self, margin: float) -> bool:
        low = np.maximum(self.point - self._half_width, self.low)
        high = np.minimum(self.point + self._half_width, self.high)
        varies = np.logical_or.reduce(high > low, axis=1)
        ticks, shrink = (9, 0.4) if varies.all() else (17, 0.2)
        axes = np.meshgrid(*(np.linspace(0, 1, ticks if v else 1) for v in varies))
        grid = low[:, :, None] + (high - low)[:, :, None] * np.reshape(axes, (2, 1, -1))
        grid = np.concatenate([grid, self.point[:, :, None]], axis=2)
        count, each = grid.shape[1:]
        member, (units, coordinate) = np.arange(count).repeat(each), grid.reshape(2, -1)
        family = self.family[member]
        arguments = family, units, self.steps[member], self.hazards(family, coordinate)
        figures = np.vstack([self.catalog.losses(*arguments), self.catalog.uses(*arguments)])
        figures = np.hstack([figures, self.fixed[:, None]])
        amounts = dict(zip([LOSS, *self.catalog.resources], figures, strict=True))
        groups = np.append(member, count), np.append(self.copies, 1)
        table = table_of(
            amounts, *groups, self.aim, self.decimals, margin or SHORT_SUM_ERROR, reduce=False
        )
        dual = maximise_dual(table, FINE_DUAL_GAP) if table else None
        if table is None or dual is None:
            return False
        share = dual.shares()[:-1].reshape(count, each)
        self.point = ((grid * share).sum(axis=2) / share.sum(axis=1)).clip(low, high)
        self.prices, self.value = dual.named_prices(), dual.bound * float(table.scales[0])
        # A point at the edge of its box may want to go further, so that box keeps its size.
        edge = (self.point <= low) & (low > self.low) | (self.point >= high) & (high < self.high)
        if not margin:
            self._half_width = np.where(
                edge, self._half_width, np.minimum(self._half_width, high - low) * shrink
            )
        return True
