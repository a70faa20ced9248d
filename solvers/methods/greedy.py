"""A good design, quickly and with no proof: round the relaxation, repair it, use up the slack."""

from __future__ import annotations

import numpy as np

from solvers.base.arrays import Floats, Ints, spread
from solvers.base.clock import Clock
from solvers.base.tolerances import SHARE_NOISE
from solvers.methods.incumbent import Search
from solvers.methods.lagrange import Dual

_CANDIDATES = 3000
_MOST_MOVES = 300
# Even past the time limit it gets this long, since the run may have no good design yet.
_GRACE_SECONDS = 0.2


def offer_rounded(search: Search, dual: Dual) -> None:
    table, costs = dual.table, dual.reduced_costs
    counts = np.floor(dual.shares() * table.copies[table.group] + SHARE_NOISE).astype(np.int64)
    counts[dual.base] += table.copies - np.add.reduceat(counts, table.starts)
    last = min(len(table.starts) + _CANDIDATES, len(table)) - 1
    near = counts > 0
    near[costs.argpartition(last)[: last + 1]] = True
    choices = np.add.reduceat(near, table.starts, dtype=np.int64)
    free = (near & (choices > 1)[table.group]).nonzero()[0]
    first = table.group[free].searchsorted(table.group[free])

    rounding = Clock(max(search.clock.remaining, _GRACE_SECONDS))
    for _ in range(_MOST_MOVES):
        totals = table.columns @ counts
        if (totals[1:] <= table.caps).all():
            search.offer(np.arange(len(table)).repeat(counts))
        if rounding.remaining <= 0:
            return
        used = counts[free].nonzero()[0]
        source, target = spread(first[used], choices[table.group[free[used]]])
        source, target = free[used[source]], free[target]
        move = _best_move(dual, totals, source, target)
        if move is None:
            return
        counts[source[move]] -= 1
        counts[target[move]] += 1


def _best_move(dual: Dual, totals: Floats, source: Ints, target: Ints) -> int | None:
    table = dual.table
    if not len(source):
        return None
    change = table.columns[:, target] - table.columns[:, source]
    weight, excess = 1 / table.caps, totals[1:] - table.caps
    after = weight @ np.maximum(excess[:, None] + change[1:], 0)
    if (before := weight @ np.maximum(excess, 0)) > 0:
        relief = before - after
        # The reduced cost, and the value of the slack that the move leaves unused.
        harm = dual.reduced_costs[target] + dual.prices @ np.maximum(
            -excess[:, None] - change[1:], 0
        )
        helps = relief > SHARE_NOISE * before
        scores = np.where(helps, harm / np.where(helps, relief, 1), np.inf)
    else:
        scores = np.where((after == 0) & (change[0] < 0), change[0], np.inf)
    move = int(scores.argmin())
    return move if scores[move] < np.inf else None
