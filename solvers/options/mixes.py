"""Every mix of parts, for the subsystems that allow mixing."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from solvers.base import size_limits
from solvers.base.arrays import Flags, Floats, Ints, spread
from solvers.base.clock import checkpoint
from solvers.base.tolerances import UNDERFLOWING_LOSS
from solvers.documents.allocation import Allocation
from solvers.evaluation.candidates import Catalog
from solvers.options.sieve import Sieve, TooManyMixes
from solvers.reliability import precise
from solvers.reliability.lives import LEAST_LOSS
from solvers.schemes.mixed_parts import mix_loss, no_units, with_unit


@dataclass(frozen=True)
class Mixes:
    """A tree: each mix is its parent with one more unit, of a part listed no earlier."""

    catalog: Catalog
    parent: Ints
    family: Ints
    units: Ints

    def parts(self, mix: int) -> tuple[tuple[int, int], ...]:
        counts: Counter[int] = Counter()
        while mix >= 0:
            counts[int(self.catalog.part[self.family[mix]])] += 1
            mix = self.parent[mix]
        return tuple(sorted(counts.items()))

    def counts(self, mixes: Ints, parts: int) -> Ints:
        """Of mixes of one subsystem: a row per part, and a column per mix."""
        counts, column = np.zeros((parts, len(mixes)), dtype=np.int64), np.arange(len(mixes))
        while len(mixes):
            counts[self.catalog.part[self.family[mixes]], column] += 1
            further = self.parent[mixes] >= 0
            mixes, column = self.parent[mixes[further]], column[further]
        return counts


def list_mixes(
    catalog: Catalog,
    mixed: Flags,
    fewest: Ints,
    most: Ints,
    sieve: Sieve | None = None,
    open_ended: Flags | bool = False,
) -> tuple[Mixes, Ints, Floats, Floats]:
    """The tree, and those of its mixes that have enough units, with their losses and uses.

    A sieve leaves out mixes of several parts. It keeps the tails that might grow to pass it.
    """
    endless = np.where(open_ended, np.inf, most)
    owner, hazard = catalog.subsystem, catalog.worst_hazard
    family_end = np.append(catalog.first_family[1:], len(owner))[owner]
    tree, listed, size = [], [], 0
    for required in np.unique(catalog.schemes.required[mixed[owner]]).astype(int):
        family = (mixed[owner] & (catalog.schemes.required == required)).nonzero()[0]
        parent, units = np.full(len(family), -1), 1
        working, perfect = no_units(required, len(family)), np.zeros(len(family))
        used = np.zeros((len(catalog.resources), len(family)))
        pure = np.ones(len(family), dtype=bool)
        while len(family):
            checkpoint()
            working, used = with_unit(working, hazard[family]), used + catalog.unit_use[:, family]
            perfect = perfect + (hazard[family] == 0)
            if sieve:
                room, short = endless[owner[family]] - units, max(required - 1 - units, 0)
                failure = working[:-1].sum(axis=0)
                kept = pure | sieve.may_grow_to_pass(family, failure, used, short, room)
                parent, family, pure, perfect, working, used = (
                    each[..., kept] for each in (parent, family, pure, perfect, working, used)
                )
            tree.append((parent, family, np.full(len(family), units)))
            at = (fewest[owner[family]] <= units).nonzero()[0]
            loss = np.maximum(mix_loss(working[:, at]), LEAST_LOSS) * (perfect[at] < required)
            grows = most[owner[family]] > units
            if sieve:
                kept = (pure | ~grows)[at] | sieve.passes(family[at], loss, used[:, at])
                at, loss = at[kept], loss[kept]
            overhead = catalog.overhead[:, family[at]] * (units > required)
            listed.append((size + at, loss, used[:, at] + overhead))
            children = (family_end[family] - family) * grows
            if sieve and size + children.sum() > size_limits.MAX_OPTIONS:
                raise TooManyMixes
            source, grown = spread(family, children)
            pure = pure[source] & (grown == family[source])
            parent, size, family, units = size + source, size + len(family), grown, units + 1
            working, used, perfect = working[:, source], used[:, source], perfect[source]
    mixes = Mixes(catalog, *(np.concatenate(column) for column in zip(*tree, strict=True)))
    mix, loss, uses = (np.concatenate(column, axis=-1) for column in zip(*listed, strict=True))
    for i in np.unique(owner[catalog.doubtful & mixed[owner]]).tolist():
        checkpoint()
        at = (owner[mixes.family[mix]] == i).nonzero()[0]
        parts = len(catalog.problem.subsystems[i].parts)
        loss[at] = catalog.mean_mix_losses(i, mixes.counts(mix[at], parts))
    for i in (loss > UNDERFLOWING_LOSS).nonzero()[0]:
        checkpoint()
        built = Allocation(int(owner[mixes.family[mix[i]]]), 0, mixes.parts(mix[i]))
        loss[i] = float(catalog.measure.precise_loss(precise.context(40), catalog.problem, built))
    return mixes, mix, loss, uses
