"""The form that the general methods solve: one option per copy, least objective, rows capped."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints, run_starts
from solvers.base.decimals import EXACT
from solvers.base.tolerances import LOSS_ERROR, UNDERFLOW_ROOM
from solvers.evaluation.requirements import LOSS, Requirements
from solvers.measures import MISSION
from solvers.options.listing import Options

# Whole amounts below this are restored from their floats by rounding, and add up exactly.
_LARGEST_WHOLE = 2.0**47


@dataclass(frozen=True)
class Table:
    """Column 0 is the objective, and each further one has a cap.

    Decimal amounts are scaled to whole numbers, which floats add and compare exactly. Any other
    cap is a hair generous, so that no design that truly fits is lost; the evaluator has the last
    word.
    """

    columns: Floats
    caps: Floats
    tie: Floats  # Decides between designs with one objective
    group: Ints
    copies: Ints  # Per group
    origin: Ints  # Each option's place in what the table was made from
    names: tuple[str, ...]
    scales: Floats  # What 1 in each column stands for
    whole: Flags
    offset: float = 0.0  # Taken out of every design's objective
    failure_of: Callable[[float], float] = MISSION.failure_of  # Of a loss, for progress reports

    def __len__(self) -> int:
        return len(self.group)

    @cached_property
    def starts(self) -> Ints:
        return run_starts(self.group)

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.starts, append=len(self))

    @cached_property
    def ceiling(self) -> float:
        """No design has a greater objective."""
        return float(np.maximum.reduceat(self.columns[0], self.starts) @ self.copies)

    def take(self, which: Ints) -> Table:
        return replace(
            self,
            columns=self.columns.take(which, axis=1),
            tie=self.tie[which],
            group=self.group[which],
            origin=self.origin[which],
        )

    def with_rows(self, kept: Flags) -> Table:
        if kept.all():
            return self
        at = np.append(True, kept)
        return replace(
            self,
            columns=self.columns[at],
            caps=self.caps[kept],
            names=tuple(name for name, keep in zip(self.names, at, strict=True) if keep),
            scales=self.scales[at],
            whole=self.whole[at],
        )

    def cheapest(self, priced: Floats) -> Ints:
        """In each group, the first option with the least value."""
        least = np.minimum.reduceat(priced, self.starts)
        hits = (priced == least.repeat(self.sizes)).nonzero()[0]
        return hits if len(hits) == len(least) else hits[hits.searchsorted(self.starts)]

    def totals(self, picks: Ints) -> Floats:
        totals: Floats = self.columns.take(picks, axis=1).sum(axis=1)
        return totals

    def objective(self, value: float) -> float:
        """A value of column 0 in the problem's own terms."""
        return value * float(self.scales[0]) + self.offset

    def levelled(self) -> Table:
        """Without the loss that every design has, beside which small gains would look like ties.

        A group with another loss close to its least is left, as the difference would be noise.
        """
        if self.names[0] != LOSS:
            return self
        loss = self.columns[0]
        least = np.minimum.reduceat(loss, self.starts)
        spread = least.repeat(self.sizes)
        least[self.group[(loss > spread) & (loss < 2 * spread)]] = 0
        columns = self.columns.copy()
        columns[0] -= least.repeat(self.sizes)
        return replace(self, columns=columns, offset=float(least @ self.copies))

    def reduced(self) -> Table | None:
        """Without options that cannot fit or rows that cannot bind. None if nothing fits."""
        if len(self.starts) < len(self.copies):
            return None
        least = np.minimum.reduceat(self.columns[1:], self.starts, axis=1)
        caps = self.caps - least @ self.copies
        if (caps < 0).any():
            return None
        columns = self.columns.copy()
        columns[1:] -= least.repeat(self.sizes, axis=1)
        table = replace(self, columns=columns, caps=caps)
        fits = np.logical_and.reduce(columns[1:] <= caps[:, None])
        if not fits.all():
            return table.take(fits.nonzero()[0]).reduced()
        most = np.maximum.reduceat(columns[1:], self.starts, axis=1) @ self.copies
        return table.with_rows(most > caps)


def tabulate(
    options: Options, aim: Requirements, margin: float = LOSS_ERROR, *, reduce: bool = True
) -> Table | None:
    """The reduced table. A negative margin keeps designs clear of the caps by that share."""
    catalog = options.catalog
    amounts = dict(zip(catalog.resources, options.uses, strict=True)) | {LOSS: options.loss}
    group, copies = options.groups or (options.subsystem, catalog.copies)
    return table_of(amounts, group, copies, aim, catalog.decimals, margin, reduce=reduce)


def table_of(
    amounts: dict[str, Floats],
    group: Ints,
    copies: Ints,
    aim: Requirements,
    decimals: dict[str, int | None],
    margin: float,
    *,
    reduce: bool = True,
) -> Table | None:
    limits = aim.limits | ({} if aim.target is None else {LOSS: Decimal(aim.target_loss)})
    names = (aim.minimize or LOSS, *limits)
    columns = np.empty((len(names), len(group)))
    scales, caps, whole = [], [], []
    for column, name in zip(columns, names, strict=True):
        column[:] = amounts[name]
        step = _make_whole(column, decimals.get(name), group, copies)
        scales.append(float(step or 1))
        whole.append(step is not None)
        limit = limits.get(name, Decimal(0))
        if step is None:
            caps.append(
                float(limit) * (1 + margin) + (UNDERFLOW_ROOM if name == LOSS and limit else 0)
            )
        else:
            steps = min(float(EXACT.divide_int(limit, step)), 2.0**60)
            caps.append(steps - math.floor(steps * max(-margin, 0)))
    tie = amounts[LOSS] if aim.minimize else amounts[aim.tie] if aim.tie else np.zeros(len(group))
    everything = np.arange(len(group))
    table = Table(
        columns,
        np.array(caps[1:]),
        tie,
        group,
        copies,
        everything,
        names,
        np.array(scales),
        np.array(whole),
        failure_of=aim.measure.failure_of,
    )
    return table.reduced() if reduce else table


def _make_whole(column: Floats, decimals: int | None, group: Ints, copies: Ints) -> Decimal | None:
    """Scale the column to the least whole numbers, if they are exact. Gives what 1 stands for."""
    if decimals is None or not len(group):
        return None
    scale = 10.0**decimals
    if column.max() * scale * copies.sum() > _LARGEST_WHOLE:
        starts = run_starts(group)
        if np.maximum.reduceat(column, starts) @ copies[group[starts]] * scale > _LARGEST_WHOLE:
            return None
    np.rint(column * scale, out=column)
    divisor = int(np.gcd.reduce(column[:: len(column) // 64 + 1].astype(np.int64)))
    if divisor != 1:
        divisor = int(np.gcd.reduce(column.astype(np.int64))) or 1
        column /= divisor
    return Decimal(divisor).scaleb(-decimals)
