"""What a search of one table has found and proved so far."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.base.arrays import Ints
from solvers.base.clock import Clock
from solvers.base.tolerances import TIE_WINDOW
from solvers.options.table import LOSS, Table


class OverBudget(Exception):
    """A search would need more states than it may have."""


class Search:
    def __init__(self, table: Table, clock: Clock) -> None:
        self.table, self.clock = table, clock
        self.picks: Ints | None = None  # An option per copy
        self.value = self.tie = math.inf
        # A design that lost on the tie rule may have had a slightly smaller value.
        self._least = math.inf
        self.bound = 0.0
        # Floats could not tell two designs apart, so exact arithmetic should look again.
        self.close_call = False
        self.ties_open = False
        self.details: dict[str, Any] = {}

    @property
    def proved(self) -> bool:
        return self.bound >= self.value

    def window(self, value: float) -> float:
        return 0.0 if self.table.whole[0] else TIE_WINDOW * value

    def offer(self, picks: Ints, *, doubtful: bool = False) -> None:
        """Keep these picks if they fit and are the best so far."""
        totals = self.table.totals(picks)
        value = float(totals[0])
        window = self.window(value)
        if value > self.value + window or (totals[1:] > self.table.caps).any():
            return
        picks, tie = np.sort(picks), float(self.table.tie[picks].sum())
        least, self._least = self._least, min(self._least, value)
        if self.picks is None or value < self.value - window:
            self.close_call = doubtful or value >= least - window
        else:
            alike = not self.table.whole[0] or abs(tie - self.tie) <= TIE_WINDOW * tie
            self.close_call |= doubtful or (alike and not np.array_equal(picks, self.picks))
            if tie >= self.tie:
                return
        self.picks, self.value, self.tie = picks, value, tie

    def raise_bound(self, bound: float) -> None:
        if self.table.whole[0] and math.isfinite(bound):
            bound = math.ceil(bound)
        self.bound = min(max(self.bound, bound), self.value)

    def report(self, phase: str) -> None:
        if self.picks is None:
            self.clock.report(phase)
            return
        best = self.table.objective(self.value)
        gap = max(1 - self.table.objective(self.bound) / best, 0.0) if best else 0.0
        shown = self.table.failure_of(best) if self.table.names[0] == LOSS else best
        self.clock.report(phase, shown, gap)
