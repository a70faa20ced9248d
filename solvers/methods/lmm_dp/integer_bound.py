"""A bound from the rows that take few whole values.

Where one unit of slack in such a row costs about as much as the whole reach, a design must hit its
cap almost exactly, and most states never can. A backward DP over those rows alone gives, for each
of their values, the least that the remaining stages and the final slack must still add.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from solvers.base.arrays import Flags, Floats, spread
from solvers.methods.core import COST, FIRST_ROW, Core

Grid = NDArray[np.float32]
_MOST_CELLS_HELD = 40_000_000
# Grids hold shares of the reach in single precision, and this covers their rounding.
_WITHIN_REACH = 1.001


class Lattice:
    def __init__(self, core: Core, rows: list[int], low: list[int], shape: list[int]) -> None:
        self._core, self._rows, self._low, self._shape = core, rows, low, shape
        self._steps = core.moves[FIRST_ROW:][rows].T.astype(np.int64).tolist()
        self._costs = (core.moves[COST] / core.reach).tolist()

    @classmethod
    def of(cls, core: Core, most_cells: int) -> Lattice | None:
        """Over as many coarse rows as fit in that many cells, if any does."""
        if not len(core.stages) or not 0 < core.reach < math.inf:
            return None
        first = core.first[core.stages]
        moves = core.moves[:, spread(first, core.end[core.stages] - first)[1]]
        most_cells = min(most_cells, _MOST_CELLS_HELD // len(core.stages))
        extents = []
        for row in (core.table.whole[1:] & (core.dual.prices > 0)).nonzero()[0].tolist():
            down, up = (
                _furthest(moves[COST], sign * moves[FIRST_ROW + row], core.reach)
                for sign in (-1, 1)
            )
            extents.append((down + up + 1, row, -down))
        rows, low, shape = [], [], list[int]()
        for size, row, start in sorted(extents):
            if math.prod(shape) * size <= most_cells:
                rows.append(row)
                low.append(start)
                shape.append(size)
        return cls(core, rows, low, shape) if rows else None

    def grids(self, own: range, other: range) -> dict[int, Grid]:
        """For each of a half's positions that changes the bound, the bound once it is added."""
        core = self._core
        slack = np.zeros(self._shape)
        for axis, (row, low) in enumerate(zip(self._rows, self._low, strict=True)):
            unused = core.room[row] - low - np.arange(self._shape[axis])
            value = np.where(
                unused < 0, 2, np.minimum(unused * core.dual.prices[row] / core.reach, 2)
            )
            slack += value.reshape([-1 if a == axis else 1 for a in range(len(self._rows))])
        grid, grids = slack.astype(np.float32), {}
        for position in other:
            grid = self._before(grid, position)
        for position in reversed(own):
            grids[position], grid = grid, self._before(grid, position)
        return grids

    def _before(self, after: Grid, position: int) -> Grid:
        before = after
        for move in range(*self._core.spans[position]):
            step = self._steps[move]
            if any(step) and all(abs(s) < size for s, size in zip(step, self._shape, strict=True)):
                before = after.copy() if before is after else before
                here = before[tuple(slice(max(-s, 0), -s if s > 0 else None) for s in step)]
                there = after[tuple(slice(max(s, 0), s if s < 0 else None) for s in step)]
                np.minimum(here, there + self._costs[move], out=here)
        return before

    def within_reach(self, states: Floats, grid: Grid) -> Flags:
        cell: Floats | int = 0
        for row, low, size in zip(self._rows, self._low, self._shape, strict=True):
            cell = cell * size + (states[FIRST_ROW + row] - low)
        still = grid.take(np.asarray(cell, dtype=np.int64))
        return states[COST] / self._core.reach + still <= _WITHIN_REACH


def _furthest(costs: Floats, steps: Floats, reach: float) -> int:
    """No moves that cost at most the reach together go further: a fractional knapsack."""
    costs, steps = costs[steps > 0], steps[steps > 0]
    order = (costs / steps).argsort()
    spent = costs[order].cumsum()
    return int(steps[order[: spent.searchsorted(reach * _WITHIN_REACH, "right") + 1]].sum())
