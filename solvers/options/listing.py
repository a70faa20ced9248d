"""Every way to build each subsystem, with its loss and its uses."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints, run_starts, spread
from solvers.documents.allocation import Allocation, Design
from solvers.evaluation.candidates import Catalog
from solvers.options.locks import within_locks
from solvers.options.mixes import Mixes, list_mixes
from solvers.options.sieve import Sieve
from solvers.reliability.lives import LEAST_LOSS, reliability_of
from solvers.schemes import KINDS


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

    @classmethod
    def of_single_parts(
        cls, catalog: Catalog, family: Ints, units: Ints, steps: Ints, *, tail: Flags
    ) -> Options:
        """Options with one kind of part, each over its part's whole range."""
        best, worst = catalog.best_hazard[family], catalog.worst_hazard[family]
        unmixed, unknown = np.full(len(family), -1), np.empty(0)
        listed = cls(
            catalog, None, family, units, steps, unmixed, tail, best, worst, unknown, unknown
        )
        return listed.between(best, worst)

    def __len__(self) -> int:
        return len(self.family)

    @property
    def subsystem(self) -> Ints:
        return self.catalog.subsystem[self.family]

    def priced(self, weights: Floats) -> Floats:
        """The weights are those of the loss, and then of each resource."""
        priced: Floats = weights[0] * self.loss + weights[1:] @ self.uses
        return priced

    def take(self, which: Ints) -> Options:
        return replace(self, **{n: getattr(self, n).take(which, axis=-1) for n in _ARRAYS})

    def joined(self, other: Options) -> Options:
        joined = self.followed_by(other)
        return joined.take(joined.subsystem.argsort(kind="stable"))

    def replaced(self, which: Ints, others: Options) -> Options:
        source = np.arange(len(self))
        source[which] = len(self) + np.arange(len(others))
        return self.followed_by(others).take(source)

    def followed_by(self, other: Options) -> Options:
        both: dict[str, Any] = {
            n: np.concatenate([getattr(self, n), getattr(other, n)], axis=-1) for n in _ARRAYS
        }
        return replace(self, mixes=self.mixes or other.mixes, **both)

    def loss_at(self, hazard: Floats) -> Floats:
        """The loss of options of one kind of part, at other hazards."""
        arguments: tuple[Any, ...] = self.family, self.units.astype(float), self.steps, hazard
        if not self.tail.any():
            return self.catalog.losses(*arguments)
        loss = np.empty(len(self))
        loss[~self.tail] = self.catalog.losses(*(a[~self.tail] for a in arguments))
        loss[self.tail] = self.catalog.loss_floors(*(a[self.tail] for a in arguments))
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
        variants = catalog.variant[family].tolist()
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
                reliability if units else None,
                repeat,
                variant,
            )
            for subsystem, scheme, part, units, steps, mix, repeat, reliability, variant in zip(
                *(column.tolist() for column in columns), chosen, variants, strict=True
            )
        ]


_ARRAYS = [field.name for field in fields(Options)][2:-1]


def list_options(
    catalog: Catalog, fewest: Ints, most: Ints, open_ended: Flags, sieve: Sieve | None = None
) -> Options:
    """The options with fewest … most units. Where open-ended, those with the most are tails.

    Each argument has an entry per subsystem.
    """
    mixed = np.array([s.mixing and len(s.parts) > 1 for s in catalog.problem.subsystems])
    options = _single_part_options(catalog, fewest, np.where(mixed, 0, most), open_ended)
    mixed &= most >= fewest
    if mixed.any():
        options = options.joined(_mixed_options(catalog, mixed, fewest, most, open_ended, sieve))
    if len(optional := catalog.first_family[catalog.may_be_left_out]):
        options = options.joined(_left_out(catalog, optional))
    return within_locks(options)


def _left_out(catalog: Catalog, family: Ints) -> Options:
    nothing = np.zeros_like(family)
    options = Options.of_single_parts(catalog, family, nothing, nothing, tail=nothing > 0)
    return replace(options, best_hazard=options.worst_hazard)


def _single_part_options(catalog: Catalog, fewest: Ints, most: Ints, open_ended: Flags) -> Options:
    """Every family, at every count that its scheme takes, with every number of upgrade steps."""
    owner = catalog.subsystem
    family, units = _unit_counts(catalog, *catalog.within_variants(fewest[owner], most[owner]))
    tail = (open_ended[owner] & spares_help(catalog))[family] & (units == most[owner[family]])
    source, steps = spread(0, catalog.max_steps[family] + 1)
    return Options.of_single_parts(catalog, family[source], units[source], steps, tail=tail[source])


def _unit_counts(catalog: Catalog, fewest: Ints, most: Ints) -> tuple[Ints, Ints]:
    """Pairs of a family and a count. The bounds have an entry per family."""
    most = np.minimum(most, _most_units(catalog)).astype(np.int64)
    family, units = spread(fewest, (most - fewest + 1).clip(0))
    taken, kinds = np.ones(len(family), dtype=bool), catalog.kind[family]
    for position, kind in enumerate(KINDS.values()):
        for count in kind.counts.skipped:
            taken &= (kinds != position) | (units != count)
    return family[taken], units[taken]


def _mixed_options(
    catalog: Catalog, mixed: Flags, fewest: Ints, most: Ints, open_ended: Flags, sieve: Sieve | None
) -> Options:
    mixes, mix, loss, uses = list_mixes(catalog, mixed, fewest, most, sieve, open_ended)
    family, units = mixes.family[mix], mixes.units[mix]
    owner, hazard = catalog.subsystem[family], catalog.worst_hazard[family]
    tail = open_ended[owner] & (units == most[owner])
    # Mixes have no common cause, so enough further units leave no loss.
    loss = np.where(tail, np.minimum(loss, LEAST_LOSS), loss)
    no_steps = np.zeros_like(mix)
    return Options(catalog, mixes, family, units, no_steps, mix, tail, hazard, hazard, loss, uses)


def _most_units(catalog: Catalog) -> Floats:
    """Per family, where its scheme's counts end."""
    return np.array([kind.counts.most or np.inf for kind in KINDS.values()])[catalog.kind]


def spares_help(catalog: Catalog) -> Flags:
    """Per family, whether each further unit makes it more reliable, without end."""
    schemes = catalog.schemes
    fails = (catalog.worst_hazard > 0) & (schemes.common_cause < 1)
    return fails & (schemes.switch_failure < 1) & (_most_units(catalog) == np.inf)
