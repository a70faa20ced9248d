"""One node of the branch and bound: bounds on each option's count, and prices for its rows.

The prices come from a dual simplex with one row per limit. Each group has a *key* option that takes
the copies which the others leave. Whatever rounding does to the simplex, the bound is computed from
the prices alone, and so holds.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.tolerances import COUNT_NOISE, PIVOT_NOISE, SHORT_SUM_ERROR

_MOST_PIVOTS = 200
# Dropping columns costs about as much as a pivot, so it waits until this share is left.
_WORTH_DROPPING = 0.7


class Priced(NamedTuple):
    bound: float
    prices: Floats
    costs: Floats  # Of each column, above its group's key
    counts: Floats  # The relaxation's solution


@dataclass
class Node:
    """Group 0 is no subsystem: its columns leave slack in a row, or overrun it at a steep price."""

    columns: Floats  # The objective, then each row as a share of its cap
    group: Ints
    origin: Ints  # In the table; -1 in group 0
    copies: Floats
    low: Floats
    high: Floats
    at_high: Flags
    key: Ints  # Per group
    basis: Ints  # Per row
    pivots: int = 0

    def child(self) -> Node:
        own = {name: getattr(self, name).copy() for name in _CHANGED_IN_PLACE}
        return replace(self, pivots=0, **own)

    def price(self, cutoff: float) -> Priced | None:
        """None if no design is left, or none at or under the cutoff."""
        group, low, high, key, basis = self.group, self.low, self.high, self.key, self.basis
        if (np.bincount(group, high) < self.copies).any():
            return None
        if (np.bincount(group, low) > self.copies).any() or (low > high).any():
            return None
        # A count cannot pass its group's copies unless another is negative, which is mended.
        ceiling = np.where(high < self.copies[group], high, np.inf)
        ceiling[group == 0], free = np.inf, high > low
        while True:
            keys = self.columns.take(key, axis=1)
            swaps, totals = self.columns - keys.take(group, axis=1), keys @ self.copies
            inverse = np.linalg.inv(swaps[1:].take(basis, axis=1)).astype(float, copy=False)
            prices = np.maximum(-swaps[0, basis] @ inverse, 0)
            costs = swaps[0] + prices @ swaps[1:]
            spent, worth = totals[0] + prices @ totals[1:], prices.sum()
            least = costs * np.where(costs > 0, low, high)
            error = SHORT_SUM_ERROR * (spent + worth + np.abs(least).sum())
            bound = float(spent - worth + least.sum() - error)
            if bound > cutoff:
                return None
            counts = np.where(self.at_high, high, low)
            counts[basis] = counts[key] = 0
            counts[basis] = inverse @ (1 - totals[1:] - swaps[1:] @ counts)
            counts[key] = self.copies - np.bincount(group, counts)
            counts[0] = 0
            broken = np.maximum(low - counts, counts - ceiling)
            leaving = int(broken.argmax())
            self.pivots += 1
            done = broken[leaving] <= COUNT_NOISE or self.pivots > _MOST_PIVOTS
            arguments = counts, costs, inverse, swaps[1:], free
            if done or not self._pivot(leaving, broken[leaving], *arguments):
                return Priced(bound, prices, costs, counts)

    def _pivot(
        self,
        leaving: int,
        broken: float,
        counts: Floats,
        costs: Floats,
        inverse: Floats,
        swaps: Floats,
        free: Flags,
    ) -> bool:
        own, too_high = self.group[leaving], counts[leaving] > self.low[leaving]
        is_key = self.key[own] == leaving
        rows = self.group[self.basis] == own if is_key else self.basis == leaving
        # How much the leaving count rises with each other count.
        rise = (rows @ inverse) @ swaps
        rise = rise - (self.group == own) if is_key else -rise
        sign = np.where(self.at_high == too_high, 1.0, -1.0) * free
        sign[self.basis] = 0
        entering = self._long_step(own, broken, counts, costs, rise, sign)
        if entering is None:
            return False
        if is_key and self.group[entering] == own:
            self.key[own] = entering
        else:
            row = rows.argmax()
            if is_key:
                self.key[own] = self.basis[row]
            self.basis[row] = entering
        self.at_high[leaving], self.at_high[entering] = too_high, False
        return True

    def _long_step(
        self, own: int, broken: float, counts: Floats, costs: Floats, rise: Floats, sign: Floats
    ) -> int | None:
        """The column that enters. Those before it that mend too little become their group's key.

        An array of hundreds of units would otherwise take a pivot for each unit that it sheds.
        """
        busy = {0, own, *self.group[self.basis].tolist()}
        helps = rise * sign
        helps[self.key] = 0
        ratios = np.where(helps > PIVOT_NOISE, np.abs(costs) / helps, np.inf)
        entering, costs = int(ratios.argmin()), costs.copy()
        while ratios[entering] < np.inf:
            group = self.group.item(entering)
            key = self.key.item(group)
            moved = counts.item(key) - self.low.item(key)
            broken -= rise.item(entering) * sign.item(entering) * moved
            if broken <= COUNT_NOISE or group in busy or moved < 0 or self.at_high[entering]:
                return entering
            span = slice(*self.group.searchsorted((group, group + 1)).tolist())
            costs[span] -= costs[entering]
            rise[span] -= rise[entering]
            helps = rise[span] * sign[span]
            ratios[span] = np.where(helps > PIVOT_NOISE, np.abs(costs[span]) / helps, np.inf)
            following = int(ratios.argmin())
            if ratios[following] == np.inf:
                return entering
            counts[entering] += moved
            self.key[group], entering = entering, following
        return None

    def tighten(self, priced: Priced, reach: float) -> None:
        """No count moves further from its cheaper end than the reach pays for."""
        steps = np.floor(reach / np.abs(priced.costs))
        steps[self.group == 0] = np.inf
        dear = priced.costs > 0
        self.high, self.low = (
            np.where(dear, np.fmin(self.high, self.low + steps), self.high),
            np.where(dear, self.low, np.fmax(self.low, self.high - steps)),
        )

    def without_dead_columns(self) -> Node:
        kept = self.high > 0
        kept[self.basis] = kept[self.key] = True
        if kept.sum() > _WORTH_DROPPING * len(kept):
            return self
        place = kept.cumsum() - 1
        arrays = {name: getattr(self, name)[..., kept] for name in _PER_COLUMN}
        return replace(self, key=place[self.key], basis=place[self.basis], **arrays)


_CHANGED_IN_PLACE = ("low", "high", "at_high", "key", "basis")
_PER_COLUMN = ("columns", "group", "origin", "low", "high", "at_high")
