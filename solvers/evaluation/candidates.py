"""A problem's candidates as arrays: what each family loses and uses, at any count."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.tolerances import FAILED_LOSS
from solvers.documents.problem import Curve, Problem
from solvers.evaluation.resources import UPGRADED_RESOURCE
from solvers.measures import measure_of
from solvers.measures.families import Families
from solvers.reliability.curves import CURVE_FIELDS, UNAFFORDABLE, curve_fields, curve_use
from solvers.structures import SERIES, is_plain_series, structure_of

_MOST_DECIMALS = 15


class Catalog(Families):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.measure, self.structure = measure_of(problem), structure_of(problem)
        # Whether losses add up and each subsystem is chosen on its own.
        self.is_additive = is_plain_series(problem)
        # In a series, nothing can be spared.
        optional = (s.optional and self.structure is not SERIES for s in problem.subsystems)
        self.may_be_left_out = np.fromiter(optional, dtype=bool)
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
            for name, use in part.unit_uses.items():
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

    def losses(self, family: Ints, units: Floats, steps: Ints, hazard: Floats) -> Floats:
        """The loss of one copy. The hazard is the unit's, before its upgrade steps."""
        if (built := units > 0).all():
            return self.measure.losses(self, family, units, steps, hazard)
        losses = np.full(len(units), FAILED_LOSS)
        losses[built] = self.losses(family[built], units[built], steps[built], hazard[built])
        return losses

    def loss_floors(self, family: Ints, units: Floats, steps: Ints, hazard: Floats) -> Floats:
        """A loss that this many units, or any more, cannot get under."""
        return self.measure.loss_floors(self, family, units, steps, hazard)

    endless_losses = loss_floors  # Its released name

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
            multiplier = np.where((start >= 0) & (units > 0), listed, units)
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


def _decimals(values: Floats) -> int:
    for places in range(_MOST_DECIMALS + 1):
        if (np.rint(values * 10.0**places) / 10.0**places == values).all():
            return places
    return _MOST_DECIMALS + 1
