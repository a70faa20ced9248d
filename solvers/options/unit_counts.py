"""How many units each subsystem is offered, where `max_units` is absent."""

from __future__ import annotations

import math

import numpy as np

from solvers.base import size_limits
from solvers.base.arrays import Floats, Ints
from solvers.base.errors import ProblemError, subsystem_fault
from solvers.base.tolerances import SUM_ERROR
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.requirements import Requirements
from solvers.options.listing import Options, list_options, spares_help
from solvers.validation.search_size import option_faults

_FIRST_SPARES = 7
_FIRST_SPARES_MIXED = 3


class UnitCounts:
    """Starts with a few spares and a tail for all the rest, and lists more while a tail wins."""

    def __init__(self, catalog: Catalog, aim: Requirements) -> None:
        self._catalog = catalog
        subsystems = catalog.problem.subsystems
        self._fewest: Ints = np.array([s.fewest_units for s in subsystems])
        stated = np.array([s.most_units or 0 for s in subsystems])
        self._most: Ints = stated
        self._bound: Floats = stated.astype(float)
        self._derived = not stated.all()
        if self._derived:
            self._bound = np.where(stated > 0, stated, self._affordable(aim))
            spares = [_FIRST_SPARES_MIXED if s.mixing else _FIRST_SPARES for s in subsystems]
            first = np.minimum(self._fewest + np.array(spares), size_limits.MAX_UNITS + 1)
            self._most = np.where(stated > 0, stated, np.minimum(first, self._bound)).astype(int)
            self._refuse_unbounded(aim)

    def options(self) -> Options:
        open_ended = (self._most < self._bound) | (self._most > size_limits.MAX_UNITS)
        if self._derived and (
            faults := list(option_faults(self._catalog.problem, self._most.tolist()))
        ):
            raise ProblemError(faults)
        return list_options(self._catalog, self._fewest, self._most, open_ended)

    def extend(self, subsystems: list[int]) -> None:
        self._refuse([i for i in subsystems if self._most[i] > size_limits.MAX_UNITS])
        doubled = 2 * self._most[subsystems] - self._fewest[subsystems] + 1
        most = np.minimum(doubled, self._bound[subsystems])
        self._most[subsystems] = np.minimum(most, size_limits.MAX_UNITS + 1)

    def _least_unit_use(self) -> Floats:
        """Per resource and family. Curves rise with reliability, so this is at the worst hazard."""
        catalog = self._catalog
        family = np.arange(len(catalog.members))
        ones = np.ones(len(family))
        return catalog.uses(family, ones, np.zeros_like(family), catalog.worst_hazard)

    def _affordable(self, aim: Requirements) -> Floats:
        """No design within the limits has more units than this."""
        catalog = self._catalog
        bound = np.full(len(self._fewest), math.inf)
        unit = np.minimum.reduceat(self._least_unit_use(), catalog.first_family, axis=1)
        unit *= [not s.unit_factors for s in catalog.problem.subsystems]
        for name, limit in aim.limits.items():
            use = unit[catalog.resources.index(name)]
            spare = float(limit) * (1 + SUM_ERROR) - use * self._fewest @ catalog.copies
            with np.errstate(over="ignore"):
                more = np.floor(max(spare, 0) / use[use > 0])
            bound[use > 0] = np.minimum(bound[use > 0], self._fewest[use > 0] + more)
        return bound

    def _refuse_unbounded(self, aim: Requirements) -> None:
        """A unit that helps and uses nothing that counts would be added for ever."""
        catalog = self._catalog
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
        named = self._catalog.problem.subsystems
        if subsystems:
            shown = subsystems[: size_limits.MAX_FAULTS]
            raise ProblemError([subsystem_fault(i, named[i].name, message) for i in shown])
