"""A problem's figures as arrays, with an entry per *family*: one scheme with one part."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints, run_starts
from solvers.documents.allocation import Allocation
from solvers.documents.problem import VOTING_SCHEMES, Curve, Part, Problem, Scheme, Subsystem
from solvers.evaluation.resources import UPGRADED_RESOURCE
from solvers.reliability import precise
from solvers.reliability.curves import CURVE_FIELDS, UNAFFORDABLE, curve_fields, curve_use
from solvers.reliability.lives import LEAST_LOSS, hazard_range, reliability_of, upgraded
from solvers.reliability.schemes import Schemes, endless_loss, scheme_fields, scheme_loss
from solvers.schemes.ageing_standby import ages, standby_table

# Past this loss, R itself has left the range of a float.
UNDERFLOWING_LOSS = 660.0
_MOST_DECIMALS = 15


class Catalog:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.members: list[tuple[Subsystem, Scheme, Part]] = []
        rows, places = [], []
        hours = problem.mission_hours
        for i, subsystem in enumerate(problem.subsystems):
            parts = [(*hazard_range(part, hours), *_upgrade(part)) for part in subsystem.parts]
            for j, scheme in enumerate(subsystem.schemes):
                fields = scheme_fields(subsystem, scheme)
                kind = scheme.type
                voting, standby = kind in VOTING_SCHEMES, kind == "cold_standby"
                for p, part in enumerate(subsystem.parts):
                    self.members.append((subsystem, scheme, part))
                    places.append((i, j, p, voting, kind == "majority", standby and ages(part)))
                    rows.append(parts[p] + fields)
        whole, real = np.array(places).T.copy(), np.array(rows).T.copy()
        self.subsystem, self.scheme, self.part = whole[:3]
        self.voting, self.majority, self.aged_standby = whole[3:].astype(bool)
        self.best_hazard, self.worst_hazard, steps, self.cost_factor, compound = real[:5]
        self.max_steps, self.compound = steps.astype(np.int64), compound.astype(bool)
        self.schemes = Schemes(*real[5:])
        self.first_family = run_starts(self.subsystem)
        self.copies = np.array([subsystem.repeat for subsystem in problem.subsystems])
        self.resources = problem.resources
        self._read_uses()

    def _read_uses(self) -> None:
        shape = (len(self.resources), len(self.members))
        row = {name: i for i, name in enumerate(self.resources)}
        self.unit_use, self.overhead = np.zeros(shape), np.zeros(shape)
        self.curved: Flags = np.zeros(shape, dtype=bool)
        self._curves: dict[int, Floats] = {}
        # Where a family's unit_factors begin in the flat list; -1 without any.
        self._factor_start = np.full(shape, -1)
        factors: list[float] = []
        for family, (subsystem, scheme, part) in enumerate(self.members):
            for name, use in part.uses.items():
                if type(use) is float or not isinstance(use, Curve):
                    self.unit_use[row[name], family] = use
                    continue
                if row[name] not in self._curves:
                    self._curves[row[name]] = np.zeros((CURVE_FIELDS, shape[1]))
                fields = curve_fields(use, part, self.problem.mission_hours)
                self._curves[row[name]][:, family] = fields
                self.curved[row[name], family] = True
            for name, use in scheme.uses.items():
                self.overhead[row[name], family] = use
            for name, listed in subsystem.unit_factors.items():
                if family and self.members[family - 1][0] is subsystem:
                    start = self._factor_start[row[name], family - 1]
                else:
                    start = len(factors)
                    factors += listed
                self._factor_start[row[name], family] = start
        self._factors = np.array(factors)

    @cached_property
    def has_ranges(self) -> bool:
        return any(part.range for _, _, part in self.members)

    def family_of(self, allocation: Allocation) -> int:
        parts = len(self.problem.subsystems[allocation.subsystem].parts)
        first = int(self.first_family[allocation.subsystem])
        return first + allocation.scheme * parts + allocation.parts[0][0]

    def allocation(self, family: int, units: int, steps: int, hazard: float) -> Allocation:
        span = self.members[family][2].range
        chosen = reliability_of(hazard, span) if span else None
        place = int(self.subsystem[family]), int(self.scheme[family])
        return Allocation(*place, ((int(self.part[family]), units),), steps, chosen)

    def losses(self, family: Ints, units: Floats, steps: Ints, hazard: Floats) -> Floats:
        """-ln R of one copy. The hazard is the unit's, before its upgrade steps."""
        loss = scheme_loss(self.schemes, family, units, upgraded(hazard, steps))
        self._age(loss, family, units, endless=False)
        for i in ((loss > UNDERFLOWING_LOSS) & (units % 1 == 0)).nonzero()[0]:
            built = self.allocation(int(family[i]), int(units[i]), int(steps[i]), hazard[i])
            loss[i] = float(precise.allocation_loss(precise.context(40), self.problem, built))
        return np.where(hazard > 0, loss.clip(LEAST_LOSS, UNAFFORDABLE), 0.0)

    def endless_losses(self, family: Ints, units: Floats, steps: Ints, hazard: Floats) -> Floats:
        """A loss that this many units, or any more, cannot get under."""
        loss = endless_loss(self.schemes, family, upgraded(hazard, steps))
        self._age(loss, family, units, endless=True)
        return np.where(hazard > 0, np.maximum(loss, LEAST_LOSS), 0.0)

    def _age(self, loss: Floats, family: Ints, units: Floats, *, endless: bool) -> None:
        if not self.aged_standby.any():
            return
        aged = (self.aged_standby[family] & (units > 1)).nonzero()[0]
        # Families are worked out together with those that go up to the same number of units.
        counts, most = units[aged].astype(np.int64), np.zeros(len(self.members), dtype=np.int64)
        np.maximum.at(most, family[aged], counts)
        for longest in np.unique(most[most > 0]).tolist():
            alike, at = (most == longest).nonzero()[0], most[family[aged]] == longest
            _, schemes, parts = map(list, zip(*(self.members[f] for f in alike), strict=True))
            table = standby_table(parts, schemes, self.problem.mission_hours or 0.0, longest)
            loss[aged[at]] = table[endless][alike.searchsorted(family[aged[at]]), counts[at] - 1]

    def uses(self, family: Ints, units: Floats, steps: Ints, hazard: Floats) -> Floats:
        """A row per resource. Real counts interpolate `unit_factors` linearly."""
        used = self.unit_use.take(family, axis=1)
        for row, fields in self._curves.items():
            used[row] += curve_use(fields.take(family, axis=1), hazard)
        if UPGRADED_RESOURCE in self.resources and steps.any():
            factor = self.cost_factor[family]
            growth = 1 + steps * factor
            if self.compound.any():
                compound = self.compound[family]
                growth[compound] = np.exp(steps[compound] * np.log1p(factor[compound]))
            used[self.resources.index(UPGRADED_RESOURCE)] *= growth
        multiplier = units
        if self._factors.size:
            start = self._factor_start.take(family, axis=1)
            listed = np.interp(start + units - 1, np.arange(self._factors.size), self._factors)
            multiplier = np.where(start >= 0, listed, units)
        with np.errstate(over="ignore"):
            used *= multiplier
        if self.overhead.any():
            used += self.overhead.take(family, axis=1) * (units > self.schemes.required[family])
        return np.minimum(used, UNAFFORDABLE, out=used)

    @cached_property
    def decimals(self) -> dict[str, int | None]:
        """By resource, the decimals that every amount has at most; None when there is no end."""
        return {name: self._decimals(row, name) for row, name in enumerate(self.resources)}

    def _decimals(self, row: int, name: str) -> int | None:
        places = _decimals(self.unit_use[row])
        if name == UPGRADED_RESOURCE:
            times = self.max_steps[self.compound].max(initial=1)
            places += _decimals(self.cost_factor) * int(times)
        if (self._factor_start[row] >= 0).any():
            listed = [f for s in self.problem.subsystems for f in s.unit_factors.get(name, ())]
            places += _decimals(np.array(listed))
        places = max(places, _decimals(self.overhead[row]))
        return places if places <= _MOST_DECIMALS and row not in self._curves else None


def _upgrade(part: Part) -> tuple[float, float, float]:
    if (upgrade := part.upgrade) is None:
        return 0, 0, 0
    return upgrade.max_steps, upgrade.cost_factor, upgrade.growth == "compound"


def _decimals(values: Floats) -> int:
    for places in range(_MOST_DECIMALS + 1):
        if (np.rint(values * 10.0**places) / 10.0**places == values).all():
            return places
    return _MOST_DECIMALS + 1
