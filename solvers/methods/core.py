"""The core: the few options that a design within a given reach of the bound can use."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints, run_starts
from solvers.base.tolerances import SHORT_SUM_ERROR
from solvers.methods.lagrange import Dual

# A move or a state is a column of changes from the base design. These are its rows.
COST, TIE, OBJECTIVE, FIRST_ROW = range(4)
_PROBE_FACTORS = (0.0, 0.6, 0.9, 1.1, 1.6)


class Core:
    """A *stage* is one copy that may leave its base option by one of its group's *moves*."""

    def __init__(self, dual: Dual, reach: float) -> None:
        table = dual.table
        self.dual, self.table = dual, table
        # The objective may be at most bound + reach. The bound is low by its error, which
        # therefore leaves room for the rounding of the reduced costs.
        self.reach = reach
        within = dual.reduced_costs <= reach
        within[dual.base] = False
        options = within.nonzero()[0]
        self.options = options[np.lexsort((dual.reduced_costs[options], table.group[options]))]
        group = table.group[self.options]
        base = dual.base[group]
        self.moves = np.empty((OBJECTIVE + len(table.columns), len(options)))
        self.moves[COST] = dual.reduced_costs[self.options]
        self.moves[TIE] = table.tie[self.options] - table.tie[base]
        self.moves[OBJECTIVE:] = table.columns[:, self.options] - table.columns[:, base]
        self.room = table.caps - dual.base_totals[1:]

        self.first = run_starts(group)
        self.end = np.append(self.first[1:], len(options))
        least = self.moves[COST, self.first]
        copies = table.copies[group[self.first]]
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            movable = np.fmin(copies, np.floor(reach / least) + 1).astype(np.int64)
        # Dear moves come first: they combine with little, so the early lists stay short.
        order = (-least).argsort(kind="stable")
        self.stages: Ints = order.repeat(movable[order])
        # Where each stage's moves begin and end.
        self.spans = list(
            zip(self.first[self.stages].tolist(), self.end[self.stages].tolist(), strict=True)
        )

    @cached_property
    def _probes(self) -> tuple[Floats, Floats, Floats]:
        """Other prices give other bounds: weights, their ceilings, and each group's best move."""
        dual, width = self.dual, len(self.dual.weights)
        weights = list(np.eye(width))
        for row in dual.prices.nonzero()[0] + 1:
            for factor in _PROBE_FACTORS:
                weights.append(dual.weights * np.where(np.arange(width) == row, factor, 1))
        if width > 2:
            weights += [np.append(1, dual.prices * factor) for factor in _PROBE_FACTORS[1:]]
        matrix = np.array(weights)
        most = dual.bound + self.reach
        allowed = np.append(most - dual.base_totals[0], self.room)
        allowed += SHORT_SUM_ERROR * (np.append(abs(most), self.table.caps) + dual.base_totals)
        best = np.minimum.reduceat(matrix @ self.moves[OBJECTIVE:], self.first, axis=1)
        return matrix, matrix @ allowed, np.minimum(best, 0)

    def promising(self, states: Floats, remaining: Ints) -> Flags:
        """Which states the remaining stages might still complete to a design within reach."""
        weights, ceilings, best = self._probes
        rest = best[:, remaining].sum(axis=1)
        ceilings = ceilings - rest * (1 + SHORT_SUM_ERROR)
        kept = np.empty(states.shape[1], dtype=bool)
        for start in range(0, len(kept), 8192):
            block = weights @ states[OBJECTIVE:, start : start + 8192]
            kept[start : start + 8192] = (block <= ceilings[:, None]).all(axis=0)
        return kept

    def picks(self, moves: list[int]) -> Ints:
        """The base design with these moves made."""
        table = self.table
        picks = self.dual.base.repeat(table.copies)
        next_copy = table.copies.cumsum() - table.copies
        for option in self.options[moves]:
            picks[next_copy[table.group[option]]] = option
            next_copy[table.group[option]] += 1
        return picks

    @cached_property
    def finest_row(self) -> int:
        """The row with the most distinct values. Sweeps run along it."""
        spans = np.abs(self.moves[FIRST_ROW:]).sum(axis=1)
        return int(np.where(self.table.whole[1:] | (spans == 0), spans, np.inf).argmax())
