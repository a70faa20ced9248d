"""Every way to build each subsystem, with its loss and its uses."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints, run_starts, spread
from solvers.documents.allocation import Allocation, Design
from solvers.evaluation.candidates import Catalog
from solvers.options.mixes import Mixes, list_mixes
from solvers.reliability.lives import LEAST_LOSS, reliability_of


@dataclass(frozen=True)
class Options:
    """An entry per option, in the order of the subsystems.

    Two kinds of option are optimistic, so that a search over them gives a true bound. A *cell*
    of a reliability range has the loss of its best hazard and the uses of its worst. A *tail*
    stands for its number of units or any more, with a loss that none of them gets under.
    """

    catalog: Catalog
    mixes: Mixes | None
    family: Ints
    units: Ints
    steps: Ints
    mix: Ints  # -1 with one kind of part
    tail: Flags
    best_hazard: Floats
    worst_hazard: Floats
    loss: Floats
    uses: Floats  # A row per resource
    # Each option's group and each group's copies, where copies of one subsystem differ in choice.
    groups: tuple[Ints, Ints] | None = None

    def __len__(self) -> int:
        return len(self.family)

    @property
    def subsystem(self) -> Ints:
        return self.catalog.subsystem[self.family]

    def take(self, which: Ints) -> Options:
        return replace(self, **{n: getattr(self, n).take(which, axis=-1) for n in _ARRAYS})

    def joined(self, other: Options) -> Options:
        both: dict[str, Any] = {
            n: np.concatenate([getattr(self, n), getattr(other, n)], axis=-1) for n in _ARRAYS
        }
        joined = replace(self, mixes=self.mixes or other.mixes, **both)
        return joined.take(joined.subsystem.argsort(kind="stable"))

    def loss_at(self, hazard: Floats) -> Floats:
        """The loss of options of one kind of part, at other hazards."""
        arguments: tuple[Any, ...] = self.family, self.units.astype(float), self.steps, hazard
        if not self.tail.any():
            return self.catalog.losses(*arguments)
        loss = np.empty(len(self))
        loss[~self.tail] = self.catalog.losses(*(a[~self.tail] for a in arguments))
        loss[self.tail] = self.catalog.endless_losses(*(a[self.tail] for a in arguments))
        return loss

    def uses_at(self, hazard: Floats) -> Floats:
        return self.catalog.uses(self.family, self.units.astype(float), self.steps, hazard)

    def between(self, best: Floats, worst: Floats) -> Options:
        """These options as cells with other ends."""
        loss, uses = self.loss_at(best), self.uses_at(worst)
        return replace(self, best_hazard=best, worst_hazard=worst, loss=loss, uses=uses)

    def design(self, picks: Ints) -> Design:
        """The design with an option per copy. A cell is taken at its worst hazard."""
        picks = np.sort(picks)
        starts = run_starts(picks)
        return self.allocations(picks[starts], np.diff(starts, append=len(picks)))

    def allocations(self, which: Ints, repeats: Ints) -> Design:
        catalog, family = self.catalog, self.family[which]
        places = catalog.subsystem[family], catalog.scheme[family], catalog.part[family]
        columns = *places, self.units[which], self.steps[which], self.mix[which], repeats
        chosen: list[float | None] = [None] * len(which)
        if catalog.has_ranges:
            spans = (catalog.members[f][2].range for f in family)
            hazards = zip(self.worst_hazard[which].tolist(), spans, strict=True)
            chosen = [reliability_of(hazard, span) if span else None for hazard, span in hazards]
        return [
            Allocation(
                subsystem,
                scheme,
                self.mixes.parts(mix) if self.mixes and mix >= 0 else ((part, units),),
                steps,
                reliability,
                repeat,
            )
            for subsystem, scheme, part, units, steps, mix, repeat, reliability in zip(
                *(column.tolist() for column in columns), chosen, strict=True
            )
        ]


_ARRAYS = [field.name for field in fields(Options)][2:-1]


def list_options(catalog: Catalog, fewest: Ints, most: Ints, open_ended: Flags) -> Options:
    """The options with fewest … most units. Where open-ended, those with the most are tails."""
    mixed = np.array([s.mixing and len(s.parts) > 1 for s in catalog.problem.subsystems])
    owner = catalog.subsystem
    highest = np.where(catalog.majority, np.minimum(most[owner], 5), most[owner])
    counts = np.where(mixed[owner], 0, highest - fewest[owner] + 1).clip(0)
    family, units = spread(fewest[owner], counts)
    offered = ~(catalog.voting[family] & (units == 2) | catalog.majority[family] & (units == 4))
    family, units = family[offered], units[offered]
    tail = (open_ended & ~mixed)[owner[family]] & (units == most[owner[family]])
    tail &= spares_help(catalog)[family]
    pair, steps = spread(np.zeros_like(family), catalog.max_steps[family] + 1)
    family, units, tail = family[pair], units[pair], tail[pair]
    best, worst = catalog.best_hazard[family], catalog.worst_hazard[family]
    unmixed = np.full(len(family), -1)
    options = Options(catalog, None, family, units, steps, unmixed, tail, best, worst, best, best)
    options = options.between(best, worst)
    mixed &= most >= fewest
    if not mixed.any():
        return options
    mixes, mix, loss, uses = list_mixes(catalog, mixed, fewest, most)
    family, units = mixes.family[mix], mixes.units[mix]
    tail = open_ended[owner[family]] & (units == most[owner[family]])
    hazard, loss = catalog.worst_hazard[family], np.where(tail, np.minimum(loss, LEAST_LOSS), loss)
    steps = np.zeros_like(mix)
    return options.joined(
        Options(catalog, mixes, family, units, steps, mix, tail, hazard, hazard, loss, uses)
    )


def spares_help(catalog: Catalog) -> Flags:
    """Per family, whether each further unit makes it more reliable, without end."""
    schemes = catalog.schemes
    fails = (catalog.worst_hazard > 0) & (schemes.common_cause < 1)
    return fails & (schemes.switch_failure < 1) & ~catalog.majority
