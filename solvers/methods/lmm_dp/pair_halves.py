"""Meeting in the middle: pair the states of the two halves into whole designs.

A design within reach leaves at most reach / λ of slack in a row. So a state's partners lie in a
small box, which a grid over the other half finds without looking at the rest.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from solvers.base.arrays import Floats, Ints, spread
from solvers.base.tolerances import ADDITION_ERROR, LEAST_SHARE_OF_BASE, TIE_WINDOW
from solvers.methods.core import COST, FIRST_ROW, OBJECTIVE, TIE, Core
from solvers.methods.incumbent import OverBudget, Search
from solvers.methods.lmm_dp.states import States

_PAIRS_AT_ONCE = 100_000
_FEW_PAIRS = 50_000
# A design a little out of reach proves nothing yet, but tells how far the next search must go.
_LOOK_BEYOND = 1.4
_MOST_GRID_ROWS = 6


Offer = Callable[[int, int, bool], None]


def join(core: Core, one: States, other: States, search: Search, budget: int) -> None:
    """Offer the best pair within reach, if there is one."""
    partners, seekers = sorted((one, other), key=len)

    def offer(seeker: int, partner: int, doubtful: bool) -> None:
        (moves, doubt), (more, more_doubt) = seekers.moves(seeker), partners.moves(partner)
        search.offer(core.picks(moves + more), doubtful=doubtful or doubt or more_doubt)

    a, b = seekers.sums, partners.sums
    if len(seekers) * len(partners) > _FEW_PAIRS:
        _Grid(core, b).meet(a, search, offer, budget)
        return
    fits = np.ones((len(seekers), len(partners)), dtype=bool)
    for row, room in enumerate(core.room.tolist(), FIRST_ROW):
        fits &= b[row] <= (room - a[row])[:, None]
    i, j = fits.nonzero()
    _offer_best(core, a, b, i, j, search, offer)


def _offer_best(
    core: Core,
    a: Floats,
    b: Floats,
    i: Ints,
    j: Ints,
    search: Search,
    offer: Offer,
) -> None:
    """Of pairs that fit, offer the best, and any that floats cannot tell from it."""
    if not len(i):
        return
    value = a[OBJECTIVE, i] + b[OBJECTIVE, j]
    least, base = value.min(), core.dual.base_totals[0]
    window = search.window(max(base + least, LEAST_SHARE_OF_BASE * base))
    if base + least > search.value + window:
        return
    level = (value <= least + window).nonzero()[0]
    doubtful = len(level) > 1 and window > TIE_WINDOW * (base + least)
    if len(level) > 1:
        tie = a[TIE, i[level]] + b[TIE, j[level]]
        # Copies give one design many times, so the far end is offered too.
        level = level[list(dict.fromkeys([*tie.argsort(kind="stable")[:2], tie.argmax()]))]
    for pair in level:
        offer(int(i[pair]), int(j[pair]), doubtful)


class _Grid:
    def __init__(self, core: Core, sums: Floats) -> None:
        self._core, self._sums = core, sums
        prices, values = core.dual.prices, sums[FIRST_ROW:]
        self._low = values.min(axis=1)
        spans = values.max(axis=1) - self._low
        self._spans = spans
        telling = (spans * prices > 0).nonzero()[0]
        telling = telling[(-spans * prices)[telling].argsort(kind="stable")][:_MOST_GRID_ROWS]
        # The last row's cells are adjacent in the key, so it can be cut finely at no cost.
        self._rows = sorted(telling.tolist(), key=lambda row: row == core.finest_row)
        self._cells: list[tuple[float, int]] = []
        keys = np.zeros(sums.shape[1], dtype=np.int64)
        for row in self._rows:
            width = core.reach / prices[row] / (256 if row == self._rows[-1] else 2)
            width = max(width, spans[row] / 2 ** min(60 // len(self._rows) - 1, 40))
            width = float(np.ceil(width)) if core.table.whole[row + 1] else width
            self._cells.append((width, int(spans[row] / width) + 1))
            keys *= self._cells[-1][1]
            keys += ((values[row] - self._low[row]) / width).astype(np.int64)
        self._members = keys.argsort()
        self._keys = keys[self._members]

    def meet(
        self,
        sums: Floats,
        search: Search,
        offer: Offer,
        budget: int,
    ) -> None:
        core, tried, seekers = self._core, 0, np.arange(sums.shape[1])
        batches = [seekers[at : at + 32768] for at in range(0, len(seekers), 32768)]
        while batches:
            search.clock.check()
            batch = batches.pop()
            reach = min(
                _LOOK_BEYOND * core.reach,
                search.value + search.window(search.value) - core.dual.bound,
            )
            seeker, first, counts = self._boxes(sums, batch, reach + core.dual.error)
            if counts.sum() > _PAIRS_AT_ONCE and len(batch) > 1:
                batches += np.array_split(batch, min(len(batch), 8))
                continue
            box, place = spread(first, counts)
            tried += len(box)
            if tried > budget:
                raise OverBudget
            i, j = seeker[box], self._members[place]
            for row, room in enumerate(core.room.tolist(), FIRST_ROW):
                fits = (sums[row, i] + self._sums[row, j] <= room).nonzero()[0]
                i, j = i[fits], j[fits]
            _offer_best(core, sums, self._sums, i, j, search, offer)

    def _boxes(self, sums: Floats, seeker: Ints, reach: float) -> tuple[Ints, Ints, Ints]:
        """Runs of members that may suit a seeker: whose they are, their starts and lengths.

        A seeker's box is walked one row at a time, with an entry for each cell so far. The slack
        that a cell must leave uses up some of the reach, so the box narrows in the later rows.
        """
        left = reach - sums[COST, seeker]
        seeker, left = seeker[left >= 0], left[left >= 0]
        first_key = last_key = np.zeros(len(seeker), dtype=np.int64)
        for row, (width, cells) in zip(self._rows, self._cells, strict=True):
            low, high, room = self._cell_range(
                row, width, cells, sums[FIRST_ROW + row, seeker], left
            )
            at = (high >= low).nonzero()[0]
            prefix = first_key[at] * cells
            first, last = low[at].astype(np.int64), high[at].astype(np.int64)
            if row == self._rows[-1]:
                # These cells are adjacent in the key, so together they are one run.
                seeker, first_key, last_key = seeker[at], prefix + first, prefix + last
                break
            source, cell = spread(first, last - first + 1)
            at = at[source]
            top_of_cell = (cell + 1) * width - self._core.table.whole[row + 1]
            slack_cost = self._core.dual.prices[row] * (room[at] - top_of_cell).clip(0)
            seeker, first_key, left = seeker[at], prefix[source] + cell, left[at] - slack_cost
        start = self._keys.searchsorted(first_key)
        hit = (self._keys.take(start, mode="clip") <= last_key).nonzero()[0]
        start = start[hit]
        return seeker[hit], start, self._keys.searchsorted(last_key[hit], "right") - start

    def _cell_range(
        self, row: int, width: float, cells: int, used: Floats, left: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """In one row: a partner's first and last cell, and the room that it surely has.

        A partner must fit in the room that the seeker leaves. It must also fill that room to
        within `left` / price, or the slack would put the design out of reach.
        """
        core, whole = self._core, self._core.table.whole[row + 1]
        room = core.room[row] - self._low[row] - used
        size = 0 if whole else abs(core.room[row]) + self._spans[row] + np.abs(room)
        error = ADDITION_ERROR * size
        least = room - error - left / core.dual.prices[row]
        first = np.floor((np.ceil(least) if whole else least) / width).clip(0, cells)
        last = np.floor((room + error) / width).clip(-1, cells - 1)
        return first, last, room - error
