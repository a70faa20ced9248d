"""From a list of options to a checked design, by either general method."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from solvers.base.arrays import Ints
from solvers.base.clock import Clock, OutOfTime
from solvers.base.tolerances import LOSS_ERROR, ROUGH_DUAL_GAP, SUM_ERROR
from solvers.evaluation.evaluator import evaluate_design
from solvers.evaluation.requirements import Requirements
from solvers.methods import cross_check, lmm_dp, milp
from solvers.methods.core import Core
from solvers.methods.exact_search import search_exactly
from solvers.methods.greedy import offer_rounded
from solvers.methods.highs import SolverFault
from solvers.methods.incumbent import OverBudget, Search
from solvers.methods.lagrange import Dual, maximise_dual
from solvers.methods.outcome import Outcome
from solvers.options.listing import Options
from solvers.options.table import Table, tabulate

Prover = Callable[[Search, Dual], None]
PROVERS: dict[str, Prover] = {"lmm-dp": lmm_dp.prove, "milp": cross_check.prove}
# Exact states for telling near ties apart, and for a design on the very edge of a limit.
_TIE_BUDGET = 40_000
_SMALL_SYSTEM = 20
_EDGE_BUDGET = 3_000_000
_CLEAR_OF_THE_EDGE = -1e-8


def search_table(table: Table, prover: Prover, clock: Clock) -> tuple[Search, Dual | None]:
    """Run until the proof, the time limit, or a design that floats cannot judge."""
    search, dual = Search(table, clock), None
    tried = 0

    def watch(picks: Ints, fits: bool, bound: float) -> None:
        nonlocal tried
        tried += 1
        if fits:
            search.offer(picks.repeat(table.copies))
        if clock.remaining <= 0 and (search.picks is not None or tried > 40):
            search.raise_bound(bound * (1 - SUM_ERROR))
            raise OutOfTime

    try:
        search.report("Pricing the limits")
        dual = maximise_dual(table, watch=watch)
        search.close_call = False
        search.raise_bound(math.inf if dual is None else dual.bound)
        if dual is not None:
            prover(search, dual)
    except OutOfTime:
        if dual is not None:
            offer_rounded(search, dual)
        search.close_call, search.ties_open = False, True
    except milp.OnTheEdge:
        search.details["edge"] = True
    return search, dual


def solve_options(options: Options, aim: Requirements, method: str, clock: Clock) -> Outcome:
    table = tabulate(options, aim)
    if table is None:
        return Outcome(bound=math.inf, details={"path": "bound", "options": len(options)})
    table = table.levelled()
    search, dual = search_table(table, PROVERS[method], clock)
    outcome = Outcome(bound=table.objective(search.bound))
    outcome.details = {"path": "bound", "options": len(options)} | search.details
    on_the_edge = outcome.details.pop("edge", False)
    if dual is not None:
        outcome.details["options_that_fit"] = len(table)
        outcome.prices = dual.named_prices()
        outcome.details["dual_bound"] = table.objective(max(dual.bound, 0))

    def take(picks: Ints, source: Table = table) -> bool:
        chosen = source.origin[picks]
        tails = chosen[options.tail[chosen]]
        outcome.wants_more = np.unique(options.catalog.subsystem[options.family[tails]]).tolist()
        kept = outcome.offer(evaluate_design(options.catalog, options.design(chosen)), aim)
        if kept:
            outcome.picks = chosen
        return kept or bool(outcome.wants_more)

    if search.picks is not None and not take(search.picks):
        on_the_edge = True
    if dual is None or (outcome.wants_more and not on_the_edge):
        return outcome
    with suppress(OutOfTime, OverBudget):
        if on_the_edge:
            _leave_the_edge(options, aim, method, clock, dual, outcome, take)
        elif search.picks is not None and search.proved:
            outcome.bound = math.inf
            # Where the objective is not whole, a seeming tie may hide the better design.
            matters = aim.breaks_ties or not table.whole[0]
            if matters and (search.close_call or search.ties_open):
                # It stays so if time runs out on the way.
                outcome.ties_open = True
                clock.check()
                outcome.ties_open = not _break_ties(options, aim, search, dual, take)
    if outcome.wants_more:
        outcome.bound = min(outcome.bound, table.objective(search.bound) * (1 - LOSS_ERROR))
    return outcome


def tails_in_demand(options: Options, aim: Requirements) -> list[int]:
    """The subsystems whose tail the linear relaxation takes."""
    table = tabulate(options, aim)
    with np.errstate(all="ignore"):
        dual = maximise_dual(table, ROUGH_DUAL_GAP) if table else None
    if dual is None:
        return []
    taken = dual.table.origin[dual.shares() > 0]
    subsystems: list[int] = np.unique(options.subsystem[taken[options.tail[taken]]]).tolist()
    return subsystems


def marginal_prices(options: Options, aim: Requirements) -> dict[str, float]:
    """The multipliers with every option open. Those of a proof leave out what cannot fit alone,
    which is just what a little more of a resource would buy."""
    if aim.minimize and aim.minimize not in options.catalog.resources:
        return {}
    table = tabulate(options, aim, reduce=False)
    with np.errstate(all="ignore"):
        dual = maximise_dual(table) if table else None
        prices = {} if dual is None else dual.named_prices()
    return {name: price for name, price in prices.items() if math.isfinite(price)}


def _reach(dual: Dual, value: float) -> float:
    return min(value, dual.table.ceiling) * (1 + LOSS_ERROR) - dual.bound + dual.error


def _break_ties(
    options: Options, aim: Requirements, search: Search, dual: Dual, take: Callable[[Ints], bool]
) -> bool:
    """Whether the tie rule was applied in full."""
    # In a large system, ties within the window of a float are left to the tie rule.
    budget = _TIE_BUDGET * _SMALL_SYSTEM // max(len(dual.base), _SMALL_SYSTEM)
    settled = True
    try:
        core = Core(dual, _reach(dual, search.value))
        picks = search_exactly(core, options, aim, search.clock, budget)
        if picks is None:
            raise SolverFault("The exact search lost a design that is known to fit.")
    except OverBudget:
        if not search.ties_open:
            return True
        settled = milp.solve_converse(search, dual)
        picks = search.picks
    assert picks is not None
    take(picks)
    return settled


def _leave_the_edge(
    options: Options,
    aim: Requirements,
    method: str,
    clock: Clock,
    dual: Dual,
    outcome: Outcome,
    take: Callable[..., bool],
) -> None:
    """Find a design that is clearly inside the caps, then search exactly for any better one."""
    clock.report("Checking a limit exactly")
    if inside := tabulate(options, aim, _CLEAR_OF_THE_EDGE):
        picks = search_table(inside, PROVERS[method], clock)[0].picks
        if picks is not None:
            take(picks, inside)
    table, known = dual.table, math.inf
    if outcome.best and outcome.picks is not None:
        known = float(table.totals(table.origin.searchsorted(outcome.picks))[0])
    picks = search_exactly(Core(dual, _reach(dual, known)), options, aim, clock, _EDGE_BUDGET)
    if picks is None:
        outcome.wants_more = []
    if not (outcome.best is None if picks is None else take(picks)):
        raise SolverFault("The exact search and the evaluator disagree.")
    outcome.bound = math.inf
    outcome.details["path"] = "exact"
