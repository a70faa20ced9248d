"""Any structure of series, parallel, voted and networked blocks, with shared hardware."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from solvers.base.arrays import Floats
from solvers.base.tolerances import FAILED_LOSS, TINY
from solvers.documents.allocation import Design
from solvers.reliability import lives
from solvers.reliability.precise import Context, Number
from solvers.structures import modules
from solvers.structures.cut_sets import GaveUp, cut_sets
from solvers.structures.modules import Module, Node
from solvers.structures.structure import CutSets, FailureOf, Importance, Structure

# Enough for a product of two probabilities of 1e-300, which no float tells from 0.
_MOST_HIDDEN_DIGITS = 600
_CHANGES_AT_ONCE = 200


class BlockDiagram(Structure):
    """A leaf is a subsystem, which stands for all its copies in series."""

    assumption = (
        "The system works while its block diagram does. Subsystems fail independently of each "
        "other, and one that appears more than once is the same hardware. A cause that strikes "
        "several paths counts only if it is entered as a subsystem that they share."
    )

    def __init__(self, stated: Node, named: set[int], count: int) -> None:
        self._count = count
        # Those that the document does not place, and those that cannot matter.
        self.unnamed = sorted(set(range(count)) - named)
        self.idle = sorted(named - set(modules.leaves_of(stated)))
        self.root = Module("series", (*modules.members("series", stated), *self.unnamed))

    @property
    def is_series(self) -> bool:
        return not self.idle and all(isinstance(child, int) for child in self.root.children)

    def _by_subsystem(self, design: Design, losses: Floats) -> Floats:
        totals = np.zeros((self._count, *losses.shape[1:]))
        repeats = np.array([float(allocation.repeat) for allocation in design])
        np.add.at(totals, [allocation.subsystem for allocation in design], (losses.T * repeats).T)
        return totals

    def _loss(self, by_subsystem: Floats) -> Floats:
        if not self.root.children:
            return np.zeros(by_subsystem.shape[1])
        return np.minimum(modules.loss_of_node(self.root, by_subsystem), FAILED_LOSS)

    def loss(self, design: Design, losses: Floats) -> float:
        return float(self.loss_by_column(design, losses[:, None])[0])

    def loss_by_column(self, design: Design, losses: Floats) -> Floats:
        return self._loss(self._by_subsystem(design, losses))

    def loss_after_each(
        self, design: Design, losses: Floats, changes: Sequence[Mapping[int, float]]
    ) -> list[float]:
        found: list[float] = []
        for first in range(0, len(changes), _CHANGES_AT_ONCE):
            some = changes[first : first + _CHANGES_AT_ONCE]
            columns = losses[:, None].repeat(len(some), axis=1)
            for column, change in enumerate(some):
                columns[list(change), column] = list(change.values())
            found += self.loss_by_column(design, columns).tolist()
        return found

    def precise_loss(self, ctx: Context, design: Design, losses: Sequence[Number]) -> Number:
        totals = [ctx.zero] * self._count
        for allocation, loss in zip(design, losses, strict=True):
            totals[allocation.subsystem] += allocation.repeat * loss
        return -ctx.log(modules.chance_of_working(self.root, [ctx.exp(-t) for t in totals]))

    def hidden_digits(self, design: Design, losses: Floats) -> int:
        totals = self._by_subsystem(design, losses)
        open_ = (totals > 0) & (totals < FAILED_LOSS)
        digits = np.where(open_, np.abs(np.log10(totals.clip(TINY))) + totals / math.log(10), 0)
        most = max((digits[modules.leaves_of(c)].sum() for c in self.root.children), default=0)
        return math.ceil(min(most, _MOST_HIDDEN_DIGITS))

    def _birnbaum_losses(self, by_subsystem: Floats) -> Floats:
        found = np.full(self._count, np.inf)
        if self.root.children:
            for leaf, loss in modules.birnbaum_losses(self.root, by_subsystem):
                found[leaf] = loss
        return found

    def importance(self, design: Design, losses: Floats) -> list[Importance]:
        """A row's share of the risk is in proportion to loss × ∂(system's loss) / ∂(loss).

        In a series that is its share of the loss.
        """
        totals, owner = self._by_subsystem(design, losses), [a.subsystem for a in design]
        outside = self._birnbaum_losses(totals)[owner]
        absent = totals >= FAILED_LOSS
        critical = self._birnbaum_losses(np.where(absent, np.inf, 0.0)) == 0
        rows = losses * [allocation.repeat for allocation in design]
        with np.errstate(divide="ignore"):
            logs = np.log(rows) - outside - np.where(absent, np.inf, totals)[owner]
        weights = np.exp(logs - logs.max()) if logs.max() > -np.inf else np.zeros(len(logs))
        shares = (weights / (weights.sum() or 1)).tolist()
        other_copies = (totals[owner] - losses).clip(0)
        return [
            Importance(loss, share, bool(critical[i] and not absent[i]))
            for loss, share, i in zip((outside + other_copies).tolist(), shares, owner, strict=True)
        ]

    def cut_sets(
        self, design: Design, losses: Floats, most: int, failure_of: FailureOf = lives.failure_of
    ) -> CutSets:
        totals, complete = self._by_subsystem(design, losses), True

        def found_in(child: Node) -> Iterator[tuple[float, list[int]]]:
            nonlocal complete
            try:
                yield from cut_sets(child, totals)
            except GaveUp:
                complete = False

        found = list(islice(heapq.merge(*map(found_in, self.root.children)), most + 1))
        sets = [(leaves, math.exp(-cost)) for cost, leaves in found[:most]]
        return CutSets(sets, complete and len(found) <= most)
