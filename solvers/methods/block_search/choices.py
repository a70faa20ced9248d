"""Lists of the ways to build a module, without those that another way beats outright."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.tolerances import LOSS_ERROR

_FIRST_BLOCK, _LARGEST_BLOCK = 256, 16_384
_MOST_COMPARED = 2_000_000


@dataclass(frozen=True, eq=False)
class Choices:
    loss: Floats
    uses: Floats  # A row per limit, above the least that is possible
    # It may have displaced an entry that floats cannot tell from it.
    doubtful: Flags
    # What each entry is made of: a variable's option, or an entry of each of other lists.
    sources: tuple[int | Choices, ...]
    entries: Ints  # A row per source

    def __len__(self) -> int:
        return len(self.loss)

    def take(self, which: Ints) -> Choices:
        return replace(
            self,
            loss=self.loss[which],
            uses=self.uses[:, which],
            doubtful=self.doubtful[which],
            entries=self.entries[:, which],
        )

    def unfold(self, entry: int, picks: Ints) -> None:
        """Write this entry's option for each of its variables into `picks`."""
        stack: list[tuple[int | Choices, int]] = [(self, entry)]
        while stack:
            source, entry = stack.pop()
            if isinstance(source, Choices):
                stack += zip(source.sources, source.entries[:, entry].tolist(), strict=True)
            else:
                picks[source] = entry


def combined(
    lists: Sequence[Choices], entries: Ints, loss_of: Callable[[Floats], Floats], room: Floats
) -> Choices:
    """The combinations in `entries` that fit. `loss_of` takes a row of losses per list."""
    uses = sum(one.uses[:, row] for one, row in zip(lists, entries, strict=True))
    fits = np.flatnonzero(np.all(uses <= room[:, None], axis=0))
    pairs = list(zip(lists, entries[:, fits], strict=True))
    loss = loss_of(np.array([one.loss[row] for one, row in pairs])) if len(fits) else np.empty(0)
    doubtful = np.logical_or.reduce([one.doubtful[row] for one, row in pairs])
    return Choices(loss, np.take(uses, fits, axis=1), doubtful, tuple(lists), entries[:, fits])


def undominated(choices: Choices, *, keep_near_ties: bool = False) -> Choices:
    """In order of loss. An entry goes if another has no more loss and uses no more of anything."""
    order = choices.loss.argsort()
    loss = choices.loss[order]
    near = (loss[1:] <= loss[:-1] * (1 + LOSS_ERROR)) & (loss[1:] > 0)
    if (loss[1:] == loss[:-1]).any():
        # Of equal losses, those that use less must come first.
        order = order[np.lexsort((choices.uses.sum(axis=0)[order], loss))]
    uses = choices.uses[:, order]
    beaten = _beaten_by_earlier(uses)
    if keep_near_ties:
        # An entry in a run of near ties goes only for one from before that run.
        run = np.append(0, (~near).cumsum())[: len(loss)]
        for at in (beaten & np.append(False, near)).nonzero()[0]:
            beaten[at] = (uses[:, ~beaten & (run < run[at])] <= uses[:, [at]]).all(axis=0).any()
        return choices.take(order[~beaten])
    kept = choices.take(order[~beaten])
    return replace(kept, doubtful=kept.doubtful | np.append(near, False)[: len(loss)][~beaten])


def _beaten_by_earlier(uses: Floats) -> Flags:
    """Which columns have an earlier one that is nowhere greater."""
    beaten = np.zeros(uses.shape[1], dtype=bool)
    if len(uses) == 1:
        beaten[1:] = uses[0, 1:] >= np.minimum.accumulate(uses[0])[:-1]
        return beaten
    # `front` holds the earlier columns that none covers. Most of a block falls to them.
    front, start, size = uses[:, :0], 0, _FIRST_BLOCK
    while start < len(beaten):
        covered = _covered(uses[:, start : start + size], front)
        left = (~covered).nonzero()[0]
        if len(left) > _FIRST_BLOCK:
            size, left = left[_FIRST_BLOCK], left[:_FIRST_BLOCK]
        beaten[start : start + size] = covered[:size]
        block = uses[:, start + left]
        beaten[start + left] = np.triu(_nowhere_greater(block, block), 1).any(axis=0)
        front = _joined_front(front, block[:, ~beaten[start + left]])
        start, size = start + size, min(2 * size, _LARGEST_BLOCK)
    return beaten


def _nowhere_greater(these: Floats, those: Floats) -> Flags:
    table = these[0, :, None] <= those[0]
    for row, other in zip(these[1:], those[1:], strict=True):
        table &= row[:, None] <= other
    return table


def _covered(points: Floats, front: Floats) -> Flags:
    if len(points) == 2:
        # With two limits the front is a staircase, sorted by the first.
        return np.append(np.inf, front[1])[front[0].searchsorted(points[0], "right")] <= points[1]
    step = max(_MOST_COMPARED // max(front.shape[1], 1), 1)
    blocks = (points[:, at : at + step] for at in range(0, points.shape[1], step))
    return np.concatenate([_nowhere_greater(front, block).any(axis=0) for block in blocks])


def _joined_front(front: Floats, new: Floats) -> Floats:
    if len(front) > 2:
        return np.hstack([front[:, ~_nowhere_greater(new, front).any(axis=0)], new])
    both = np.hstack([front, new])
    both = both[:, np.lexsort(both[::-1])]
    return both[:, ~_beaten_by_earlier(both[1:])]
