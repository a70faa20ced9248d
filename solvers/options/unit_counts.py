"""How many units each subsystem is offered, where `max_units` is absent."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from solvers.base import size_limits
from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.errors import ProblemError, subsystem_fault
from solvers.base.tolerances import SUM_ERROR
from solvers.documents.locked import lock_of
from solvers.documents.twins import leaders
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.requirements import Requirements
from solvers.options.listing import Options, list_options, spares_help
from solvers.options.sieve import Sieve
from solvers.structures import BlockDiagram
from solvers.validation.search_size import option_count, option_faults

_FIRST_SPARES = 7
_FIRST_SPARES_MIXED = 3
_FEW_UNITS, _FEW_OPTIONS, _FEW_MIXES, _MANY_MIXES = 60, 100_000, 2000, 60_000


class UnitCounts:
    """Starts with a few spares and a tail for all the rest, and lists more while a tail wins."""

    def __init__(self, catalog: Catalog, aim: Requirements) -> None:
        self.catalog = catalog
        self.sieve: Sieve | None = None
        subsystems = catalog.problem.subsystems
        self._fewest: Ints = np.array([s.fewest_units for s in subsystems])
        stated = np.array([s.most_units or 0 for s in subsystems])
        self._most: Ints = stated
        self._bound: Floats = stated.astype(float)
        self._derived = not stated.all()
        if self._derived:
            self._bound = np.where(stated > 0, stated, self._affordable(aim))
            if isinstance(catalog.structure, BlockDiagram):
                self._spare_the_idle(catalog.structure, stated)
            spares = [_FIRST_SPARES_MIXED if s.mixing else _FIRST_SPARES for s in subsystems]
            first = np.minimum(self._fewest + np.array(spares), size_limits.MAX_UNITS + 1)
            self._most = np.where(stated > 0, stated, np.minimum(first, self._bound)).astype(int)
            self._refuse_unbounded(aim)
            if not catalog.is_additive:
                self._list_all_if_few()

    def _spare_the_idle(self, diagram: BlockDiagram, stated: Ints) -> None:
        """What cannot matter needs only the first count that its scheme takes."""
        leader = np.array(leaders(self.catalog.problem))
        idle = ~np.isin(leader, np.delete(leader, diagram.idle)) & (stated == 0)
        self._bound[idle] = np.minimum(self._bound, self._fewest + 1)[idle]

    def _list_all_if_few(self) -> None:
        """In a block diagram a tail nearly always wins, so a round with tails is mostly wasted."""
        subsystems = self.catalog.problem.subsystems
        for most in (self._bound, np.minimum(self._bound, self._most + _FIRST_SPARES)):
            if (
                most.max() <= _FEW_UNITS
                and sum(map(option_count, subsystems, most.astype(int).tolist())) <= _FEW_OPTIONS
            ):
                self._most = most.astype(int)
                return

    @cached_property
    def sievable(self) -> Flags:
        """Per subsystem. A sieve's bound needs units that fail independently."""
        catalog = self.catalog
        free = [
            s.mixing and len(s.parts) > 1 and not lock_of(s) for s in catalog.problem.subsystems
        ]
        return np.array(free) & ~np.logical_or.reduceat(catalog.doubtful, catalog.first_family)

    @property
    def has_many_mixes(self) -> bool:
        subsystems, mixed = self.catalog.problem.subsystems, np.flatnonzero(self.sievable)
        return sum(option_count(subsystems[i], int(self._most[i])) for i in mixed) > _MANY_MIXES

    def _counted(self, most: Ints) -> list[int]:
        """The counts that decide the size of the list. A sieve has its own check."""
        counted: list[int] = (np.where(self.sievable, 0, most) if self.sieve else most).tolist()
        return counted

    def options(self) -> Options:
        open_ended = (self._most < self._bound) | (self._most > size_limits.MAX_UNITS)
        if self._derived and (
            faults := list(option_faults(self.catalog.problem, self._counted(self._most)))
        ):
            raise ProblemError(faults)
        return list_options(self.catalog, self._fewest, self._most, open_ended, self.sieve)

    def few_options(self, spares: int) -> Options:
        """Quick to list, and good for a design but for no proof."""
        most = np.minimum(self._most, self._fewest + spares)
        pure = (
            Sieve.against_mixes(self.catalog, self.sievable) if self.catalog.is_additive else None
        )
        return list_options(self.catalog, self._fewest, most, np.zeros(len(most), bool), pure)

    def extend(self, subsystems: list[int]) -> None:
        self._refuse([i for i in subsystems if self._most[i] > size_limits.MAX_UNITS])
        self._most = self._extended(subsystems)

    def extend_if_cheap(self, subsystems: list[int]) -> bool:
        """On a guess, which must never lead to a refusal."""
        most, listed = self._extended(subsystems), self.catalog.problem.subsystems
        if not subsystems or most.max() > size_limits.MAX_UNITS:
            return False
        if sum(map(option_count, listed, self._counted(most))) > _FEW_OPTIONS:
            return False
        self._most = most
        return True

    def _extended(self, subsystems: list[int]) -> Ints:
        """Twice the counts. Mixes multiply so fast that they get only twice the options."""
        most = self._most.copy()
        for i in subsystems:
            subsystem, now = self.catalog.problem.subsystems[i], int(most[i])
            wanted = 2 * now - int(self._fewest[i]) + 1
            enough = max(2 * option_count(subsystem, now), _FEW_MIXES)
            listed_in_full = subsystem.mixing and not (self.sieve and self.sievable[i])
            while listed_in_full and wanted > now + 1 and option_count(subsystem, wanted) > enough:
                wanted -= 1
            most[i] = min(wanted, self._bound[i], size_limits.MAX_UNITS + 1)
        return most

    def _least_unit_use(self) -> Floats:
        """Per resource and family. Curves rise with reliability, so this is at the worst hazard."""
        catalog = self.catalog
        family = np.arange(len(catalog.members))
        ones = np.ones(len(family))
        return catalog.uses(family, ones, np.zeros_like(family), catalog.worst_hazard)

    def _affordable(self, aim: Requirements) -> Floats:
        """No design within the limits has more units than this."""
        catalog = self.catalog
        bound = np.full(len(self._fewest), math.inf)
        unit = np.minimum.reduceat(self._least_unit_use(), catalog.first_family, axis=1)
        unit *= [not s.unit_factors for s in catalog.problem.subsystems]
        surely = np.where(catalog.may_be_left_out, 0, self._fewest)
        for name, limit in aim.limits.items():
            use = unit[catalog.resources.index(name)]
            spare = float(limit) * (1 + SUM_ERROR) - use * surely @ catalog.copies
            with np.errstate(over="ignore"):
                more = np.floor(max(spare, 0) / use[use > 0])
            bound[use > 0] = np.minimum(bound[use > 0], surely[use > 0] + more)
        return np.maximum(bound, self._fewest)

    def _refuse_unbounded(self, aim: Requirements) -> None:
        """A unit that helps and uses nothing that counts would be added for ever."""
        catalog = self.catalog
        if aim.minimize and (aim.target is None or not aim.breaks_ties):
            return
        counted = [catalog.resources.index(n) for n in {*aim.limits, aim.minimize} if n]
        free = (self._least_unit_use()[counted] == 0).all(axis=0)
        improves = np.logical_or.reduceat(free & spares_help(catalog), catalog.first_family)
        perfect = np.logical_or.reduceat(free & (catalog.best_hazard == 0), catalog.first_family)
        unbounded = (improves & ~perfect & (self._bound == math.inf)).nonzero()[0].tolist()
        self._refuse(unbounded, "" if counted else ", or set a limit or a target")

    def _refuse(self, subsystems: list[int], other_way: str = "") -> None:
        message = (
            f"nothing keeps it within the limit of {size_limits.MAX_UNITS:,} units a subsystem; "
            f"give it max_units{other_way}"
        )
        named = self.catalog.problem.subsystems
        if subsystems:
            shown = subsystems[: size_limits.MAX_FAULTS]
            raise ProblemError([subsystem_fault(i, named[i].name, message) for i in shown])
