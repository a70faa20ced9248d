"""Zero-one programming over cells: solve, polish what was picked, cut finer there, and repeat."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from solvers.aim import Aim
from solvers.clock import Clock
from solvers.methods import milp
from solvers.methods.discrete import search_table
from solvers.methods.outcome import Outcome
from solvers.methods.ranges.cells import configuration, sharpened, split, splittable
from solvers.methods.ranges.polish import polish
from solvers.methods.ranges.relaxation import RANGE_GAP, Relaxation, cutoff
from solvers.options import Options
from solvers.table import LOSS, tabulate

_FIRST_ROUNDS = 6


def refine(cells: Options, aim: Aim, outcome: Outcome, clock: Clock) -> None:
    outcome.details["path"] = "milp"
    rounds = 0
    while narrowed := _narrowed(cells, aim, outcome, clock, _FIRST_ROUNDS if not rounds else 1):
        cells, rounds = narrowed, rounds + 1
        outcome.details |= {"rounds": rounds, "cells": len(cells)}
        outcome.report(clock, aim, "Branching in HiGHS")
        worth, table = cutoff(outcome, aim), tabulate(cells, aim)
        if table is None:
            outcome.bound = worth
            return
        # Coarse cells cannot give a fine bound, so no time is spent on one.
        gap = min(max(0.05 * outcome.gap(aim), 0.2 * RANGE_GAP), 1e-2)
        search, _ = search_table(table, partial(milp.prove, gap=gap), clock.aside())
        outcome.bound = max(outcome.bound, min(search.bound * float(table.scales[0]), worth))
        if search.picks is None or outcome.bound >= worth:
            return
        picks = table.origin[search.picks]
        prices = polish(cells, picks, aim, outcome, clock)
        clock.check()
        if outcome.bound >= cutoff(outcome, aim):
            return
        if cells.tail[picks].any():
            outcome.wants_more = np.unique(cells.subsystem[picks[cells.tail[picks]]]).tolist()
            return
        picked = np.isin(np.arange(len(cells)), picks) & splittable(cells)
        if not picked.any() and gap <= 0.2 * RANGE_GAP:
            return
        kinds, cells = configuration(cells)[picks], split(cells, picked, 4)
        if prices is not None and outcome.best is not None:
            value = outcome.best.value(aim)
            allowed = max(0.3 * RANGE_GAP, 0.02 * outcome.gap(aim)) * value / len(picks)
            weights = dict(prices)
            weights[aim.minimize or LOSS] = 1 + prices.get(aim.minimize or LOSS, 0.0)
            cells = sharpened(cells, kinds, weights, allowed)


def _narrowed(
    cells: Options, aim: Aim, outcome: Outcome, clock: Clock, rounds: int
) -> Options | None:
    """Drop the cells that the dual bound rules out, and cut the widest of the others."""
    for turn in range(rounds):
        node = Relaxation.of(cells, aim, cutoff(outcome, aim))
        if node is not None and node.bound < cutoff(outcome, aim) and rounds > 1 and turn % 2:
            polish(node.cells, node.rounded(), aim, outcome, clock)
        worth = cutoff(outcome, aim)
        outcome.bound = max(outcome.bound, min(math.inf if node is None else node.bound, worth))
        if node is None or outcome.bound >= worth:
            return None
        if turn or rounds == 1:
            clock.check()
        hopeful = node.hopeful(worth)
        missing = min(worth - outcome.bound, 0.1 * outcome.bound)
        coarse = node.flattering() & (node.flattery > 0.2 * missing)
        if outcome.best is not None and len(node.cells) < 20_000:
            coarse |= node.optimism > worth - node.bound
        cells = split(node.cells.take(hopeful.nonzero()[0]), coarse[hopeful], 4)
    return cells
