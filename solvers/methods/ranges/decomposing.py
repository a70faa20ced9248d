"""Many ranges at once, by generalised Benders decomposition.

At any prices λ on the amounts that vary with reliability, each option has one least priced value.
A design under the cutoff has Σ values ≤ cutoff + λ·limits, which is a limit like any other: a
*cut*. The discrete search finds a design within the cuts so far, and the prices at which it is
polished give the cut that rules it out. When no design is left, the best one is proved.
"""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.clock import Clock
from solvers.base.tolerances import LOSS_ERROR, RANGE_GAP, ROUGH_DUAL_GAP, SUM_ERROR
from solvers.evaluation.requirements import Requirements
from solvers.methods import lmm_dp
from solvers.methods.lagrange import maximise_dual
from solvers.methods.outcome import Outcome
from solvers.methods.ranges.cells import cut, optimism, splittable
from solvers.methods.ranges.polish import polish
from solvers.methods.ranges.relaxation import Relaxation, cutoff
from solvers.methods.table_search import search_table
from solvers.options.listing import Options
from solvers.options.table import LOSS, Table, table_of
from solvers.reliability.curves import UNAFFORDABLE

_MOST_CUTS, _MOST_SPLITS, _PIECES = 20, 20, 5
# The share of the allowed gap that the width of the cells may use up, or of a far wider gap.
_FLATTERY, _SHARE_OF_GAP = 0.5, 0.005


class _Cut(NamedTuple):
    values: Floats  # Per option
    allowance: float  # λ·limits


class Decomposition:
    def __init__(self, options: Options, aim: Requirements, outcome: Outcome, clock: Clock) -> None:
        self._options, self._aim, self._outcome, self._clock = options, aim, outcome, clock
        catalog = options.catalog
        self._varying = {LOSS, *np.compress(catalog.curved.any(axis=1), catalog.resources).tolist()}
        self._cuts: list[_Cut] = []

    def search(self, cells: Options) -> bool:
        """Whether it proved the optimum. It cannot where a trade-off is not convex."""
        aim, outcome, clock = self._aim, self._outcome, self._clock
        if (start := Relaxation.of(cells, aim, np.inf)) is None:
            return False
        outcome.bound = max(outcome.bound, start.bound)
        prices = polish(start.cells, start.rounded(repair=True), aim, outcome, clock)
        tried = set[bytes]()
        while prices and outcome.best and len(self._cuts) < _MOST_CUTS:
            outcome.report(clock, aim, "Narrowing the ranges")
            flattery = max(_FLATTERY * RANGE_GAP, _SHARE_OF_GAP * outcome.gap(aim))
            self._cuts.append(self._cut_at(prices, flattery))
            outcome.details["cuts"] = len(self._cuts)
            picks = self._design_within_cuts()
            if outcome.bound >= cutoff(outcome, aim):
                return True
            clock.check()
            if picks is None or picks.tobytes() in tried or self._options.tail[picks].any():
                break
            if flattery <= _FLATTERY * RANGE_GAP:
                tried.add(picks.tobytes())
            prices = polish(self._options, picks, aim, outcome, clock)
        return False

    def _design_within_cuts(self) -> Ints | None:
        outcome, newest = self._outcome, self._cuts[-1]
        worth, bound, picks = cutoff(outcome, self._aim), np.inf, None
        if table := self._table(newest, self._cuts[:-1]):
            search = search_table(table, lmm_dp.prove, self._clock.aside())[0]
            bound = table.objective(search.bound) * (1 - SUM_ERROR) - newest.allowance
            picks = None if search.picks is None else table.origin[search.picks]
        outcome.bound = max(outcome.bound, min(bound, worth))
        return picks

    def _table(self, objective: _Cut, others: list[_Cut]) -> Table | None:
        options, aim, worth = self._options, self._aim, cutoff(self._outcome, self._aim)
        catalog = options.catalog
        amounts = dict(zip(catalog.resources, options.uses, strict=True)) | {LOSS: options.loss}
        # No resource has a blank name.
        amounts |= {" " * i: each.values for i, each in enumerate([objective, *others], 1)}
        caps = {" " * i: Decimal(worth + each.allowance) for i, each in enumerate(others, 2)}
        within = replace(aim, minimize=" ", limits=aim.limits | caps)
        groups = options.subsystem, catalog.copies
        return table_of(amounts, *groups, within, catalog.decimals, LOSS_ERROR)

    def _cut_at(self, prices: dict[str, float], flattery: float) -> _Cut:
        """Split each option's range until no cell that matters flatters it by this share."""
        aim, cells = self._aim, self._options
        varying = {name: price for name, price in prices.items() if name in self._varying}
        weights, allowance = aim.weights(varying, cells.catalog.resources)
        worth = cutoff(self._outcome, aim)
        tolerance = flattery * worth / cells.catalog.copies.sum()
        owner = np.arange(len(cells))
        settled, reached = np.full((2, len(cells)), UNAFFORDABLE)
        for _ in range(_MOST_SPLITS):
            self._clock.check()
            priced = cells.priced(weights)
            found = _Cut(settled.copy(), allowance)
            np.minimum.at(found.values, owner, priced)
            np.minimum.at(reached, owner, priced + weights[0] * optimism(cells))
            matters = priced <= self._most_hopeful(found, worth)[owner]
            coarse = matters & (priced < reached[owner] - tolerance) & splittable(cells)
            if not coarse.any():
                break
            np.minimum.at(settled, owner[~coarse], priced[~coarse])
            parent, cells = cut(cells.take(coarse.nonzero()[0]), _PIECES)
            owner = owner[coarse][parent]
        return found

    def _most_hopeful(self, rough: _Cut, worth: float) -> Floats:
        """Per option, the greatest value at which it could be in a design under the cutoff."""
        most = np.full(len(self._options), -np.inf)
        table = self._table(rough, self._cuts)
        if table and (dual := maximise_dual(table, ROUGH_DUAL_GAP)):
            reach = worth + rough.allowance - dual.bound
            most[table.origin] = rough.values[table.origin] + reach - dual.reduced_costs
        return most
