"""Zero-one programming: a variable per option, one option per subsystem, linear rows."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvers.base.arrays import Ints
from solvers.base.clock import OutOfTime
from solvers.base.tolerances import OPTIMAL_GAP, TIE_WINDOW
from solvers.methods.greedy import offer_rounded
from solvers.methods.highs import Answer, SolverFault, call_highs
from solvers.methods.incumbent import Search
from solvers.methods.lagrange import Dual
from solvers.options.table import Table

# HiGHS gets the whole table up to this size, so that its proof owes nothing to the multipliers.
_MOST_OPTIONS_UNREDUCED = 10_000
# A design this much better than the scale was set for is looked at again, at its own scale.
_RESCALE_BELOW = 1e-2
# The optimum is proved by then, so a hard choice among its equals must not hold it up for long.
TIE_SECONDS = 10.0


class OnTheEdge(Exception):
    """The best design in floats passes a cap by less than floats can decide."""


def prove(search: Search, dual: Dual) -> None:
    offer_rounded(search, dual)
    search.details["path"] = "milp"
    search.ties_open = True
    within = np.arange(len(search.table))
    if len(within) > _MOST_OPTIONS_UNREDUCED:
        within = _within_reach(search, dual)
    solve_part(search, within, math.inf, call_highs)


def _within_reach(search: Search, dual: Dual) -> Ints:
    reach = search.value * (1 + 2 * TIE_WINDOW) - dual.bound + dual.error
    return (dual.reduced_costs <= reach).nonzero()[0]


def solve_part(
    search: Search, within: Ints, beyond: float, call: Callable[[Table, float, float], Answer]
) -> None:
    """Search these options. A design that uses any other is known to be at least `beyond`."""
    table = search.table
    while True:
        search.report("Branching in HiGHS")
        search.clock.check()
        part = table.take(within)
        size = min(search.value, part.ceiling)
        least = np.minimum.reduceat(part.columns[0], part.starts)
        # An option that is worse than a whole known design would only spoil the scale.
        spare = max(size * (1 + 2 * TIE_WINDOW) - least @ part.copies, 0)
        within = within[part.columns[0] - least[part.group] <= spare]
        answer = call(table.take(within), size, search.clock.remaining)
        # A known design among these options is a check on what HiGHS claims.
        known = search.picks is not None and bool(np.isin(search.picks, within).all())
        if answer.picks is None:
            if answer.finished and known:
                raise SolverFault("HiGHS called a problem infeasible that has a design.")
            search.raise_bound(min(answer.bound - TIE_WINDOW * size, beyond))
            break
        picks = within[answer.picks]
        totals = table.totals(picks)
        search.offer(picks)
        search.raise_bound(min(answer.bound - TIE_WINDOW * size, beyond))
        if not answer.finished:
            break
        if (totals[1:] > table.caps).any():
            raise OnTheEdge
        if known and totals[0] > search.value * (1 + OPTIMAL_GAP):
            raise SolverFault("HiGHS called a design optimal that a known one beats.")
        if search.value >= _RESCALE_BELOW * size or not search.value:
            break
    if search.bound >= search.value * (1 - OPTIMAL_GAP / 10):
        search.raise_bound(math.inf)
    if not answer.finished:
        raise OutOfTime


def solve_converse(search: Search, dual: Dual) -> bool:
    """Make the tie column least, with the objective held at the value found. False if cut short."""
    if not search.tie:
        return True
    search.report("Breaking ties")
    within = _within_reach(search, dual)
    part = search.table.take(within)
    hopeful = part.tie <= search.tie * (1 + TIE_WINDOW)
    within, part = within[hopeful], part.take(hopeful.nonzero()[0])
    # Finding the known design again can be far harder than showing that none beats it.
    better = search.tie * (1 - 100 * TIE_WINDOW)
    converse = replace(
        part,
        columns=np.vstack([part.tie, part.tie, part.columns]),
        caps=np.append([better, search.value + search.window(search.value)], part.caps),
        whole=np.append([False, False], part.whole),
    )
    try:
        answer = call_highs(converse, search.tie, min(search.clock.remaining, TIE_SECONDS))
    except SolverFault:
        return False
    if answer.picks is not None:
        search.offer(within[answer.picks])
    return answer.finished
