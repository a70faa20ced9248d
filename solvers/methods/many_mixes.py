"""Mixes too many to list: only those that the Lagrangian bound leaves are generated.

At any prices, a design's objective is at least the bound B plus the reduced cost of each of its
options. So the best design of a list that holds every mix within G of the cheapest is the optimum,
if it lies within G of B. The first round lists no true mix, and gives the first prices.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints, run_starts
from solvers.base.clock import Clock
from solvers.base.tolerances import LOSS_ERROR, OPTIMAL_GAP
from solvers.evaluation.requirements import Requirements
from solvers.methods.outcome import Outcome
from solvers.methods.table_search import marginal_prices
from solvers.options.listing import Options
from solvers.options.sieve import Sieve, TooManyMixes
from solvers.options.unit_counts import UnitCounts

# Each round's G, as a share of what a proof seems to need. Better designs shrink that need.
_SHARES = (0.0, 0.25, 1.05, 1.05, 2.0)
_ROUNDS_PRICED_AGAIN = 3


def solve_with_sieves(
    counts: UnitCounts,
    aim: Requirements,
    search: Callable[[], tuple[Outcome, Options | None]],
    clock: Clock,
) -> Outcome:
    """`search` solves what `counts` lists. A gap is left where the sieve can do no more."""
    catalog, sieved = counts.catalog, counts.sievable
    counts.sieve = Sieve.against_mixes(catalog, sieved)
    outcome = Outcome(details={"path": "bound"})
    with suppress(TooManyMixes):
        outcome, options = search()
        outcome.bound = 0.0
        for turn, share in enumerate(_SHARES):
            if options is None or outcome.best is None or clock.remaining <= 0:
                break
            if turn < _ROUNDS_PRICED_AGAIN:
                weights, allowance = aim.weights(marginal_prices(options, aim), catalog.resources)
            needed = outcome.best.value(aim) * (1 + 2 * LOSS_ERROR)
            needed -= _bound(_least_priced(options, weights), catalog.copies, allowance)
            least = _least_priced(options, weights, ~options.tail)
            ceilings = np.where(sieved, least + share * max(needed, 0), np.inf)
            counts.sieve = Sieve(catalog, weights, ceilings)
            earlier, (outcome, options) = outcome, search()
            unlisted = 0.0  # No design with a mix that was left out is this good
            if options is not None:
                floors = _least_priced(options, weights)
                unlisted = _bound(floors, catalog.copies, allowance)
                unlisted += float((ceilings - floors).min())
            value = outcome.best.value(aim) if outcome.best else np.inf
            if value * (1 + LOSS_ERROR) <= unlisted and outcome.gap(aim) <= OPTIMAL_GAP:
                return outcome
            outcome.bound = min(outcome.bound, unlisted)
            outcome.merged(earlier, aim)
    outcome.ties_open = True
    return outcome


def _bound(floors: Floats, copies: Ints, allowance: float) -> float:
    return float(floors @ copies * (1 - LOSS_ERROR) - allowance)


def _least_priced(options: Options, weights: Floats, among: Flags | bool = True) -> Floats:
    priced = np.where(among, options.priced(weights), np.inf)
    return np.minimum.reduceat(priced, run_starts(options.subsystem))
