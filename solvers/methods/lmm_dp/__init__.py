"""Lagrange multipliers with DP refinement, as a proof.

A design within G of the dual bound uses only options whose reduced costs add up to at most G.
Those are searched in full, for a small G first and then for wider ones. The first G that holds
a design holds the best one.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from solvers.base.arrays import Flags
from solvers.base.tolerances import TIE_WINDOW
from solvers.methods.branching import Branching
from solvers.methods.core import OBJECTIVE, Core
from solvers.methods.highs import call_highs_twice
from solvers.methods.incumbent import OverBudget, Search
from solvers.methods.lagrange import Dual
from solvers.methods.lmm_dp.integer_bound import Lattice
from solvers.methods.lmm_dp.pair_halves import join
from solvers.methods.lmm_dp.reach import Reach
from solvers.methods.lmm_dp.states import States
from solvers.methods.milp import solve_part

# Numbers in all the states that one half creates, and stages, past which HiGHS takes over.
STATE_BUDGET = 36_000_000
MOST_STAGES = 6_000
_PAIRS_PER_STATE = 10
_FIRST_BUDGET = 15_000
# Past this many states, a search that has only ties left to break leaves them to HiGHS.
_TIE_WORK = 100_000
_COPIES_COUNTED = 600
_LATTICE_FROM = 300
# Branching counts its work in columns priced. It starts once the DP has taken as long as this many
# do, and then gets about as much time as the DP.
_BRANCHING_FROM, _COLUMNS_PER_STATE = 1_500_000, 15
# Whichever of the two has proved more gets this many times the other's share.
_LEAD = 3
_CELLS_PER_STATE = 20


def prove(search: Search, dual: Dual, share: float = 1.0) -> None:
    """Rows without a price seldom bind, and they spoil dominance: add them only when broken.

    HiGHS takes over at this `share` of the state budget.
    """
    rows: Flags = dual.prices > 0
    branching = Branching(search, dual)
    while not _prove_on_rows(search, dual, rows, share, branching):
        pass


def _prove_on_rows(
    search: Search, dual: Dual, rows: Flags, share: float, branching: Branching
) -> bool:
    """Whether the best design for these rows fits the others. If not, marks those it breaks."""
    if rows.all():
        _widen(search, dual, share, branching)
        return True
    table = search.table.with_rows(rows)
    part = Search(table, search.clock)
    part.details, part.bound = search.details, search.bound
    if search.picks is not None:
        part.offer(search.picks)
    try:
        weights = dual.weights[np.append(True, rows)]
        _widen(part, replace(dual, table=table, weights=weights), share, branching)
    finally:
        if part.picks is not None:
            search.offer(part.picks, doubtful=part.close_call)
        search.raise_bound(part.bound)
        search.ties_open = part.ties_open
    if part.picks is None or branching.finished:
        return True
    broken = search.table.totals(part.picks)[1:] > search.table.caps
    rows |= broken
    return not broken.any()


def _widen(search: Search, dual: Dual, share: float, branching: Branching) -> None:
    """Search all designs within a reach of the dual bound, and widen it until it holds the best.

    States multiply quickly with the reach. A round that passes its budget is dropped, and tried
    again with a smaller step. Where that leads nowhere, HiGHS takes over.
    """
    table = search.table
    everything = table.ceiling * (1 + TIE_WINDOW) - dual.bound + dual.error
    most_states = int(share * STATE_BUDGET) // (OBJECTIVE + len(table.columns))
    state_cost = _COLUMNS_PER_STATE * max(len(table.caps), 1) ** 1.5
    reach = Reach(dual, search.bound, everything)
    work = full_budgets_spent = 0
    while True:
        if work * state_cost > _BRANCHING_FROM:
            ahead = branching.bound >= dual.bound + reach.searched
            lead = _LEAD if ahead else 1 / _LEAD if branching.nodes else 1
            if _branch(search, branching, work * state_cost * lead):
                return
        search.report("Searching the core")
        reach.stop_at(min(_reach_of_best(search, dual), everything))
        core, budget = Core(dual, reach.value), min(_FIRST_BUDGET + 5 * work, most_states)
        try:
            states = _search_core(search, core, work, budget)
        except OverBudget:
            work += budget
            full_budgets_spent += budget == most_states
            if work > _TIE_WORK and _only_ties_remain(search):
                search.raise_bound(math.inf)
                search.ties_open = True
                return
            if full_budgets_spent > 1 or _has_too_many_stages(core):
                break
            reach.step_back()
            continue
        if reach.value >= min(_reach_of_best(search, dual), everything):
            search.raise_bound(math.inf)
            return
        work += states
        search.raise_bound(dual.bound + reach.value - 2 * dual.error)
        search.clock.check()
        reach.widen(core, states, trivial=work < _LATTICE_FROM)
    if not _branch(search, branching, most_states * state_cost):
        _hand_over(search, dual, reach.value, everything)


def _branch(search: Search, branching: Branching, work: float) -> bool:
    """Its turn. It searches all the rows, where this search may have only some."""
    search.report("Branching")
    if search.picks is not None:
        branching.search.offer(search.picks)
    try:
        return branching.advance(work)
    finally:
        if branching.search.picks is not None:
            search.offer(branching.search.picks)


def _only_ties_remain(search: Search) -> bool:
    return search.bound + 100 * search.window(search.bound) >= search.value


def _reach_of_best(search: Search, dual: Dual) -> float:
    """The reach that holds the best design so far, and all that tie with it."""
    return search.value + 2 * search.window(search.value) - dual.bound + dual.error


def _has_too_many_stages(core: Core) -> bool:
    """The DP takes copies one by one, where HiGHS needs only a count of them."""
    return len(core.stages) > min(MOST_STAGES, _COPIES_COUNTED + 2 * len(core.options))


def _search_core(search: Search, core: Core, work: int, budget: int) -> int:
    if _has_too_many_stages(core):
        raise OverBudget
    # The lattice is given about as much work as the searches so far have taken.
    moves_a_stage = len(core.options) / max(len(core.first), 1)
    cells = int(_CELLS_PER_STATE * work / max(moves_a_stage / 2, 1)) + len(core.stages) ** 2
    lattice = Lattice.of(core, cells) if work > _LATTICE_FROM else None
    left, right = (States(core, half, lattice, search, budget) for half in (0, 1))
    join(core, left, right, search, _PAIRS_PER_STATE * budget)
    states = left.created + right.created
    search.details.update(
        path="dp",
        core_subsystems=len(core.first),
        core_options=len(core.options) + len(core.first),
        states=work + states,
    )
    return states


def _hand_over(search: Search, dual: Dual, reach: float, everything: float) -> None:
    """HiGHS searches the core. Its answer is the optimum only if it lies within the reach."""
    search.details["path"] = "milp"
    search.ties_open = True
    while True:
        needed = min(_reach_of_best(search, dual), everything)
        reach = needed if 3 * reach >= needed else 2 * reach or needed
        within = (dual.reduced_costs <= reach).nonzero()[0]
        search.details["core_options"] = len(within)
        beyond = math.inf if reach >= needed else dual.bound + reach - 2 * dual.error
        solve_part(search, within, beyond, call_highs_twice)
        if reach >= min(_reach_of_best(search, dual), everything):
            return
