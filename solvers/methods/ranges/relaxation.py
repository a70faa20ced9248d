"""The dual bound over a set of cells."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.clock import Clock
from solvers.base.tolerances import RANGE_GAP, ROUGH_DUAL_GAP, SHARE_NOISE
from solvers.evaluation.requirements import Requirements
from solvers.methods.greedy import offer_rounded
from solvers.methods.incumbent import Search
from solvers.methods.lagrange import Dual, maximise_dual
from solvers.methods.outcome import Outcome
from solvers.methods.ranges.cells import optimism
from solvers.options.listing import Options
from solvers.options.table import LOSS, tabulate


def cutoff(outcome: Outcome, aim: Requirements) -> float:
    """Cells that cannot get under this need no further look."""
    return outcome.best.value(aim) * (1 - 0.9 * RANGE_GAP) if outcome.best else math.inf


@dataclass(frozen=True)
class Relaxation:
    cells: Options  # One for each option of the dual's table
    dual: Dual
    aim: Requirements

    @classmethod
    def of(cls, cells: Options, aim: Requirements, worth: float) -> Relaxation | None:
        table = tabulate(cells, aim)
        dual = (
            maximise_dual(table, ROUGH_DUAL_GAP, cutoff=worth / table.scales[0]) if table else None
        )
        return cls(cells.take(table.origin), dual, aim) if table and dual else None

    @property
    def scale(self) -> float:
        return float(self.dual.table.scales[0])

    @property
    def bound(self) -> float:
        return max(self.dual.bound * self.scale, 0.0)

    def hopeful(self, worth: float) -> Flags:
        return (
            self.dual.reduced_costs * self.scale
            <= worth - self.bound + self.dual.error * self.scale
        )

    @cached_property
    def shares(self) -> Floats:
        return self.dual.shares()

    def rounded(self, *, repair: bool) -> Ints:
        """Each copy's cell with the largest share, or others nearby if only they fit."""
        table = self.dual.table
        if repair:
            search = Search(table, Clock())
            offer_rounded(search, self.dual)
            if search.picks is not None:
                return search.picks
        return table.cheapest(-self.shares).repeat(table.copies)

    @cached_property
    def optimism(self) -> Floats:
        """Per cell, what its width takes off the objective."""
        weight = self.dual.named_prices().get(LOSS, 0.0) if self.aim.minimize else 1.0
        return weight * optimism(self.cells)

    @cached_property
    def flattery(self) -> float:
        """What the bound gains from the width of the cells that it uses."""
        table = self.dual.table
        return float((self.shares * self.optimism) @ table.copies[table.group])

    def flattering(self) -> Flags:
        """The wide cells that the relaxation uses, or would use next."""
        table, costs = self.dual.table, self.dual.reduced_costs * self.scale
        wide = self.optimism >= 0.2 * self.flattery / table.copies.sum()
        used = self.shares > SHARE_NOISE
        return wide & (used | (costs <= 0.5 * self.optimism) & (self.optimism > 0))
