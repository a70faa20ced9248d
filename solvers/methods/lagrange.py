"""The Lagrangian dual: prices for the rows, and the bound that they prove.

For any prices λ ≥ 0, no design that fits is better than

    B = Σ over copies of min(objective + λ·rows) - λ·caps.

The best prices are found by column generation. Whatever rounding does to that search, the bound
is computed from the prices alone, and so holds.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.tolerances import DUAL_GAP, PIVOT_NOISE, SHORT_SUM_ERROR
from solvers.options.table import Table

_ROUNDING = 1e-14
# The master's caps are this much wider, so that it is never feasible only on a knife's edge.
_MASTER_ROOM = 1e-10


@dataclass(frozen=True)
class Dual:
    table: Table
    weights: Floats  # 1 for the objective, then λ
    base: Ints  # Per group, the option that is cheapest at these prices
    # The linear relaxation's solution: a blend of designs, each with an option per group.
    blend: list[tuple[float, Ints]]

    @property
    def prices(self) -> Floats:
        return self.weights[1:]

    @cached_property
    def base_totals(self) -> Floats:
        return self.table.columns.take(self.base, axis=1) @ self.table.copies

    @cached_property
    def error(self) -> float:
        """More than rounding can have put into the bound and the reduced costs together."""
        return _ROUNDING * float(self.weights @ self.base_totals + self.prices @ self.table.caps)

    @cached_property
    def bound(self) -> float:
        totals = self.base_totals
        return float(totals[0] + self.prices @ (totals[1:] - self.table.caps)) - self.error

    @cached_property
    def reduced_costs(self) -> Floats:
        """Any design that fits has objective = B + Σ reduced costs + λ·slack."""
        priced = self.weights @ self.table.columns
        return np.maximum(priced - priced[self.base].repeat(self.table.sizes), 0)

    def named_prices(self) -> dict[str, float]:
        """λ in the problem's own units."""
        scales = self.table.scales
        return dict(
            zip(self.table.names[1:], (self.prices * scales[0] / scales[1:]).tolist(), strict=True)
        )

    def shares(self) -> Floats:
        """Per option, the share of its group's copies that take it in the linear relaxation."""
        shares = np.zeros(len(self.table))
        for weight, picks in self.blend:
            shares[picks] += weight
        return shares


def maximise_dual(
    table: Table,
    tolerance: float = DUAL_GAP,
    watch: Callable[[Ints, bool, float], object] | None = None,
    cutoff: float = np.inf,
) -> Dual | None:
    """The best prices, or None when prices prove that nothing fits.

    `watch` sees each design that is tried, whether it fits, and the bound so far. The search
    stops early once the bound passes `cutoff`.
    """
    master, copies = _Master(table.caps), table.copies.astype(float)
    weights = np.zeros(len(table.caps) + 1)
    weights[0] = 1
    best = None
    best_bound = -np.inf
    for _ in range(100 + 150 * len(table.caps)):
        picks = table.cheapest(weights @ table.columns)
        totals = table.columns.take(picks, axis=1) @ copies
        excess = totals[1:] - table.caps
        bound = weights[0] * totals[0] + weights[1:] @ excess
        if not np.isfinite(bound):
            break
        if not weights[0] and bound > _ROUNDING * (weights[1:] @ table.caps):
            return None
        if weights[0] and (best is None or bound > best_bound):
            best, best_bound = (weights, picks), bound
        if watch:
            watch(picks, excess.max(initial=0) <= 0, best_bound)
        if best_bound > cutoff or best_bound >= master.value * (1 - tolerance):
            break
        if not master.add(picks, totals[0], excess):
            break
        weights = master.weights()
    assert best is not None
    return Dual(table, *best, master.blend() or [(1.0, best[1])])


class _Master:
    """The cheapest blend of the designs so far that fits, by the revised simplex method.

    Its columns are a slack per row, a stand-in design that fits, then the designs. Until the
    stand-in has left the blend, only it has a cost.
    """

    def __init__(self, caps: Floats) -> None:
        self._rows = rows = len(caps)
        self._scale = 1 / np.where(caps > 0, caps, 1)
        self._matrix = np.zeros((rows + 1, rows + 102 + 150 * rows))
        self._matrix[:rows, :rows] = np.eye(rows)
        self._matrix[:, rows] = np.append(-np.ones(rows), 1)
        self._objective = np.zeros(self._matrix.shape[1])
        self._cost = np.zeros(self._matrix.shape[1])
        self._cost[rows] = 1
        self._basis = np.arange(rows + 1)
        self._inverse = np.linalg.inv(self._matrix[:, : rows + 1])
        self._duals = self._cost[self._basis] @ self._inverse
        self._designs: list[Ints] = []
        self._fits = False
        self.value = np.inf

    def add(self, picks: Ints, objective: float, excess: Floats) -> bool:
        """Whether this design changes the blend."""
        self._designs.append(picks)
        at = self._rows + len(self._designs)
        self._matrix[:-1, at] = excess * self._scale - _MASTER_ROOM
        self._matrix[-1, at] = 1
        self._objective[at] = objective
        if not self._pivot_to_optimum(at + 1):
            return False
        if not self._fits and self._rows not in self._basis:
            self._fits, self._cost = True, self._objective
            self._cost[self._rows] = np.inf
            self._duals = self._cost[self._basis] @ self._inverse
            self._pivot_to_optimum(at + 1)
        if self._fits:
            self.value = self._duals[-1]
        return True

    def _pivot_to_optimum(self, count: int) -> bool:
        matrix, cost, basis = self._matrix[:, :count], self._cost[:count], self._basis
        for pivots in range(20 + 10 * self._rows):
            reduced = cost - self._duals @ matrix
            reduced[basis] = 0
            entering = reduced.argmin()
            if reduced[entering] >= -SHORT_SUM_ERROR * abs(self._duals[-1]):
                return pivots > 0
            direction = self._inverse @ matrix[:, entering]
            steps, levels = direction.tolist(), self._inverse[:, -1].tolist()
            least = PIVOT_NOISE * max(map(abs, steps))
            ratios = [(max(levels[i], 0) / s, -s, i) for i, s in enumerate(steps) if s > least]
            if not ratios:
                return pivots > 0
            leaving = min(ratios)[2]
            basis[leaving] = entering
            row = self._inverse[leaving] / steps[leaving]
            self._inverse -= direction[:, None] * row
            self._inverse[leaving] = row
            self._duals = cost[basis] @ self._inverse
        return True

    def weights(self) -> Floats:
        weights = np.empty(self._rows + 1)
        weights[0] = self._fits
        weights[1:] = np.maximum(-self._duals[:-1], 0) * self._scale
        weights[1:][self._basis[self._basis < self._rows]] = 0
        return weights

    def blend(self) -> list[tuple[float, Ints]]:
        if not self._fits:
            return []
        levels = zip(self._inverse[:, -1].tolist(), self._basis - self._rows - 1, strict=True)
        return [
            (level, self._designs[at]) for level, at in levels if at >= 0 and level > PIVOT_NOISE
        ]
