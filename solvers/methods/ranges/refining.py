"""Zero-one programming over cells: solve, polish what was picked, cut finer there, and repeat.

The cells of one configuration may be blended, so HiGHS branches on parts, schemes and counts
alone. That is exact where the curves are convex. Where a blend of distant cells shows that they
are not, the range is cut there into pieces that may not be blended.
"""

from __future__ import annotations

import math

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.clock import Clock
from solvers.base.tolerances import HIGHS_COUNT_NOISE, RANGE_GAP, SUM_ERROR
from solvers.evaluation.requirements import Requirements
from solvers.methods.highs import call_highs
from solvers.methods.outcome import Outcome
from solvers.methods.ranges.cells import configuration, sharpened, split, splittable
from solvers.methods.ranges.polish import polish
from solvers.methods.ranges.relaxation import Relaxation, cutoff
from solvers.options.listing import Options
from solvers.options.table import LOSS, tabulate

_FIRST_ROUNDS = 14
_MOST_NEW_CELLS = 1500
_FIRST_GAP = 1e-2
_FINEST_GAP = 0.2 * RANGE_GAP
# (configuration, hazard)
Cuts = list[tuple[int, float]]


def refine(cells: Options, aim: Requirements, outcome: Outcome, clock: Clock) -> None:
    outcome.details["path"] = "milp"
    rounds, gap = 0, _FIRST_GAP
    cuts: Cuts = []
    while narrowed := _narrowed(cells, aim, outcome, clock, 1 if rounds else _FIRST_ROUNDS):
        rounds += 1
        outcome.details |= {"rounds": rounds, "cells": len(narrowed)}
        outcome.report(clock, aim, "Branching in HiGHS")
        worth, table = cutoff(outcome, aim), tabulate(narrowed, aim)
        if table is None:
            outcome.bound = worth
            return
        cells, scale = narrowed.take(table.origin), float(table.scales[0])
        # Coarse cells cannot give a fine bound, so no time is spent on one.
        gap = max(min(0.05 * outcome.gap(aim), 0.7 * gap), _FINEST_GAP)
        blocks, size = _blocks(cells, cuts), min(worth / scale, table.ceiling)
        answer = call_highs(table, size, clock.remaining, gap, blocks)
        outcome.bound = max(outcome.bound, min((answer.bound - SUM_ERROR * size) * scale, worth))
        if answer.counts is None or outcome.bound >= worth:
            return
        picks, box, new_cuts = _read_blend(cells, blocks, answer.counts)
        prices = polish(cells, picks, aim, outcome, clock, box)
        if outcome.bound >= cutoff(outcome, aim):
            return
        clock.check()
        if cells.tail[picks].any():
            outcome.wants_more = np.unique(cells.subsystem[picks[cells.tail[picks]]]).tolist()
            return
        used = (answer.counts > HIGHS_COUNT_NOISE) & splittable(cells)
        if not (used.any() or new_cuts) and gap == _FINEST_GAP:
            return
        cuts += new_cuts
        kinds, cells = configuration(cells)[picks], split(cells, used, 4)
        if prices is not None and outcome.best is not None:
            allowed = max(0.3 * RANGE_GAP, 0.02 * outcome.gap(aim)) * outcome.best.value(aim)
            weights = dict(prices)
            weights[aim.minimize or LOSS] = 1 + prices.get(aim.minimize or LOSS, 0.0)
            cells = sharpened(cells, kinds, weights, allowed / len(picks))


def _blocks(cells: Options, cuts: Cuts) -> Ints:
    kinds = configuration(cells)
    piece = np.zeros(len(cells), dtype=np.int64)
    for kind, hazard in cuts:
        piece += (kinds == kind) & (cells.worst_hazard > hazard)
    return np.unique(kinds, return_inverse=True)[1] * (len(cuts) + 1) + piece


def _read_blend(cells: Options, blocks: Ints, counts: Floats) -> tuple[Ints, Floats, Cuts]:
    """A cell per copy, the hazards that its block spans, and cuts through doubtful blends."""
    picks: list[int] = []
    spans: list[tuple[float, float]] = []
    cuts: Cuts = []
    kinds, best, worst = configuration(cells), cells.best_hazard, cells.worst_hazard
    for block in np.unique(blocks[counts > HIGHS_COUNT_NOISE]):
        members = (blocks == block).nonzero()[0]
        used, copies = members[counts[members] > HIGHS_COUNT_NOISE], round(counts[members].sum())
        picks += [used[counts[used].argmax()]] * copies
        spans += [(best[members].min(), worst[members].max())] * copies
        if best[used].max() > worst[used].min():
            cuts.append((kinds[used[0]], math.sqrt(best[used].max() * worst[used].min())))
    return np.array(picks), np.array(spans).T, cuts


def _narrowed(
    cells: Options, aim: Requirements, outcome: Outcome, clock: Clock, rounds: int
) -> Options | None:
    """Drop the cells that the dual bound rules out, and cut the widest of the others."""
    for turn in range(rounds):
        node = Relaxation.of(cells, aim, cutoff(outcome, aim))
        if node is not None and node.bound < cutoff(outcome, aim) and rounds > 1 and turn % 2:
            polish(node.cells, node.rounded(repair=True), aim, outcome, clock)
        worth = cutoff(outcome, aim)
        outcome.bound = max(outcome.bound, min(math.inf if node is None else node.bound, worth))
        if node is None or outcome.bound >= worth:
            return None
        if turn or rounds == 1:
            clock.check()
        hopeful = node.hopeful(worth)
        missing = min(worth - outcome.bound, 0.1 * outcome.bound)
        coarse = node.flattering() & (node.flattery > 0.2 * missing)
        if not coarse.any() and turn:
            return node.cells.take(hopeful.nonzero()[0])
        if 4 * (wide := hopeful & (node.optimism > worth - node.bound)).sum() < _MOST_NEW_CELLS:
            coarse |= wide
        cells = split(node.cells.take(hopeful.nonzero()[0]), coarse[hopeful], 4)
    return cells
