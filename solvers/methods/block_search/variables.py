"""What the search decides. A *variable* is one copy of a subsystem, with that of each twin."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.tolerances import LOSS_ERROR
from solvers.documents.allocation import Design
from solvers.documents.twins import leaders, with_twins
from solvers.evaluation.requirements import Requirements
from solvers.methods.block_search.choices import Choices
from solvers.options.listing import Options
from solvers.options.table import LOSS, table_of
from solvers.structures import diagram_of

# Row 0 of all uses: the minimised resource, or the one that breaks ties.
SPEND = 0
_NO_LIMIT = Decimal("1e290")


class Variables:
    """Uses are scaled as in a `Table`, and counted above the least that each variable can use."""

    def __init__(self, options: Options, aim: Requirements) -> None:
        catalog = options.catalog
        self.options, self.diagram = options, diagram_of(catalog.problem)
        self.leader = leaders(catalog.problem)
        self._twins = np.bincount(self.leader, minlength=len(self.leader))
        group, copies = options.groups or (options.subsystem, catalog.copies)
        # The variables of each subsystem that has its own, and the options of each variable.
        self.of_subsystem: dict[int, list[int]] = defaultdict(list)
        self.open_to: list[Ints] = []
        starts = group.searchsorted(np.arange(len(copies) + 1))
        for at, count in enumerate(copies.tolist()):
            own = np.arange(starts[at], starts[at + 1])
            if len(own) and self._twins[subsystem := int(options.subsystem[own[0]])]:
                self.of_subsystem[subsystem] += range(len(self), len(self) + count)
                self.open_to += [own] * count
        self._scale(aim, group, copies)

    def __len__(self) -> int:
        return len(self.open_to)

    def _scale(self, aim: Requirements, group: Ints, copies: Ints) -> None:
        options, catalog = self.options, self.options.catalog
        spent = aim.minimize or aim.tie or ""
        limits = {spent: _NO_LIMIT} | aim.limits
        self._names = list(limits)
        amounts = {LOSS: options.loss} | dict(zip(self._names, self._amounts(options), strict=True))
        sizes = replace(aim, limits=limits, minimize=spent, target=None)
        table = table_of(amounts, group, copies, sizes, catalog.decimals, LOSS_ERROR, reduce=False)
        assert table is not None
        uses, self.whole, self._scales = table.columns[1:], table.whole[1:], table.scales[1:]
        self._least = np.array([uses[:, own].min(axis=1) for own in self.open_to]).T
        most = sum(uses[:, own].max(axis=1) for own in self.open_to)
        # A limit that no design can pass is no limit. Finer cells of a range use more, though.
        self._rows = (most > table.caps) | (catalog.has_ranges & ~self.whole)
        self._rows[SPEND] = True
        self._uses, self._scales = uses[self._rows], self._scales[self._rows]
        self.whole = self.whole[self._rows]
        self._least = self._least[self._rows]
        self.least = self._least.sum(axis=1)
        self.room = table.caps[self._rows] - self.least

    def _amounts(self, options: Options) -> Floats:
        rows = dict(zip(options.catalog.resources, options.uses, strict=True))
        amounts = np.array([rows.get(name, np.zeros(len(options))) for name in self._names])
        return amounts * self._twins[options.subsystem]

    def uses_of(self, options: Options, variable: Ints) -> Floats:
        """Of options that were not listed at first."""
        uses = self._amounts(options)[self._rows] / self._scales[:, None]
        return np.where(self.whole[:, None], np.rint(uses), uses) - self._least[:, variable]

    def choices(self, variable: int, *, matters: bool) -> Choices:
        """Its options that fit. One that cannot matter has no loss."""
        own = self.open_to[variable]
        uses = self._uses[:, own] - self._least[:, [variable]]
        loss = self.options.loss[own] * matters
        listed = Choices(loss, uses, np.zeros(len(own), dtype=bool), (variable,), own[None])
        return listed.take((uses <= self.room[:, None]).all(axis=0).nonzero()[0])

    def drawn_in(self, room: Floats, share: float) -> Floats:
        """Clear of every limit that floats do not hold exactly."""
        return np.where(self.whole, room, room - share * (room + self.least))

    def just_under(self, spend: float, share: float) -> float:
        """The most that counts as less than this spend."""
        if spend == math.inf:
            return spend
        step = share * (spend + self.least[SPEND])
        return spend - max(math.floor(step), 1) if self.whole[SPEND] else spend - (step or 1)

    def spend_of(self, picks: Ints) -> float:
        return float(self._uses[SPEND, picks].sum() - self.least[SPEND])

    def total_spend(self, spend: float) -> float:
        """In the problem's own terms."""
        return float((spend + self.least[SPEND]) * self._scales[SPEND])

    def design(self, picks: Ints) -> Design:
        return with_twins(self.options.catalog.problem, self.options.design(picks))
