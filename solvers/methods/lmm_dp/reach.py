"""How far from the dual bound each round searches. This affects only the speed of a proof."""

from __future__ import annotations

import math

import numpy as np

from solvers.methods.core import Core
from solvers.methods.lagrange import Dual

_LEAST_GROWTH = 1.02
# Once a round has this many states and they are rising fast, the steps become small.
_MANY_STATES, _CAREFUL_GROWTH = 2000, 1.35


class Reach:
    def __init__(self, dual: Dual, known_bound: float, everything: float) -> None:
        """`everything` is a reach that holds every design."""
        table, self._costs, self._everything = dual.table, dual.reduced_costs, everything
        # The first round has each group's base option, and a few more for each limit.
        last = min(len(table.starts) + 4 + 7 * len(table.caps), len(table) - 1)
        first = float(np.partition(self._costs, last)[last])
        self.value = max(first, known_bound - dual.bound, 4 * dual.error)
        self._movable = int((table.sizes > 1).sum())
        self._growth = 2.0
        # Of the last round that finished.
        self.searched, self._states = 0.0, 0

    def stop_at(self, needed: float) -> None:
        """Go no further than the proof needs, and go all the way if that is nearly reached."""
        if self.value * min(self._growth, 2) ** 0.3 >= needed:
            self.value = needed

    def step_back(self) -> None:
        """After a round over its budget: halfway to the last that finished, on a log scale."""
        if self.searched:
            self._growth = max(math.sqrt(self.value / self.searched), _LEAST_GROWTH)
            self.value = self.searched * self._growth
        else:
            self._growth = 2.0
            self.value /= 2

    def widen(self, core: Core, states: int, *, trivial: bool) -> None:
        """After a round that finished: a bolder step if the states rose little, else a smaller."""
        # With no subsystem left to join the core, the states grow only as a low power.
        mild_rise, most_growth = (2.5, 4.0) if len(core.first) == self._movable else (2.0, 1.5)
        if states < mild_rise * self._states:
            self._growth = min(self._growth**2, 1e6 if trivial else most_growth)
        elif states > _MANY_STATES:
            self._growth = min(self._growth, _CAREFUL_GROWTH)
        self.searched, self._states = self.value, states
        # A reach of 0 cannot be multiplied, so it goes to the cheapest move.
        self.value = self.value * self._growth or float(
            self._costs[self._costs > 0].min(initial=self._everything)
        )
