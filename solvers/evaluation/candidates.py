"""A problem's candidates as arrays: what each family loses and uses, at any count."""

from __future__ import annotations

import copy
from functools import cached_property

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.collector import collector_paused
from solvers.base.tolerances import FAILED_LOSS
from solvers.documents.goals import GOAL_WORDS, LIFE_CYCLE_COST
from solvers.documents.parts import Curve
from solvers.documents.problem import Problem
from solvers.evaluation.resources import UPGRADED_RESOURCE
from solvers.measures import measure_of
from solvers.measures.families import Families
from solvers.measures.mean_mixes import mean_mix_losses
from solvers.reliability.curves import CURVE_FIELDS, UNAFFORDABLE, curve_fields, curve_use
from solvers.reliability.doubts import at_point_figures
from solvers.reliability.lives import LEAST_LOSS
from solvers.structures import SERIES, is_plain_series, structure_of

_MOST_DECIMALS = 15
_DERIVED_DIGITS = 12
# So that 0.3, worked out as 0.29999999999999993, is not cut to less.
_NUDGE = 1 + 1e-14


class Catalog(Families):
    @collector_paused()
    def __init__(self, problem: Problem) -> None:
        self.measure, self.structure = measure_of(problem), structure_of(problem)
        super().__init__(problem, self.measure.hazards)
        # Whether losses add up and each subsystem is chosen on its own.
        self.is_additive = is_plain_series(problem)
        # In a series, nothing can be spared.
        optional = (s.optional and self.structure is not SERIES for s in problem.subsystems)
        self.may_be_left_out = np.fromiter(optional, dtype=bool)
        self.copies = np.array([subsystem.repeat for subsystem in problem.subsystems])
        self.resources = problem.resources
        self.derived = GOAL_WORDS[self.measure.key].derived
        self._derived_rows = np.array([self.resources.index(n) for n in self.derived], dtype=int)
        self.loss_price: float | None = None
        self._read_uses()
        self._read_shelves()

    @cached_property
    def at_point_figures(self) -> Catalog:
        """With every hazard known to be its mean."""
        return Catalog(at_point_figures(self.problem))

    def mean_mix_losses(self, subsystem: int, counts: Ints) -> Floats:
        """For a subsystem with doubtful data. `counts` has a row per part, and a column per mix."""
        first = self.first_family[subsystem]
        perfect = (self.worst_hazard[first : first + len(counts)] == 0) @ counts
        loss = mean_mix_losses(self.measure, self, subsystem, counts)
        return np.maximum(loss, LEAST_LOSS) * (perfect < self.schemes.required[first])

    def pricing_loss(self, price: float) -> Catalog:
        """With one more resource: the life-cycle cost but for downtime, plus price times loss."""
        priced = copy.copy(self)
        priced.loss_price, priced.resources = price, [*self.resources, LIFE_CYCLE_COST]
        priced.decimals = self.decimals | {LIFE_CYCLE_COST: None}
        return priced

    def _read_shelves(self) -> None:
        self.shelf_use = np.zeros((len(self.resources), 0))
        if not self.derived:
            return
        self.shelf_use = np.zeros_like(self.unit_use)
        for family in self.stock.nonzero()[0].tolist():
            for name, use in self.members[family][2].shelf_uses.items():
                self.shelf_use[self.resources.index(name), family] = use
        # In a mix each unit stands alone, so what is derived is a use like any other.
        mixed = self.mixing.nonzero()[0]
        one, hazard = np.ones(len(mixed)), self.worst_hazard[mixed]
        lone = self.measure.derived_uses(self, mixed, one, hazard)
        self.unit_use[np.ix_(self._derived_rows, mixed)] = _cut(lone)

    def derived_uses(self, family: Ints, units: Floats, steps: Ints) -> Floats:
        """A row for each derived resource, beside what `unit_use` holds of it."""
        used = np.zeros((len(self.derived), len(family)))
        at = ((units > 0) & ~self.mixing[family]).nonzero()[0]
        hazard = self.measure.upgraded(self.worst_hazard[family[at]], steps[at])
        used[:, at] = _cut(self.measure.derived_uses(self, family[at], units[at], hazard))
        return used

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
        shelved = self.shelf_use[:, family] * self.stock[family] if self.derived else None
        if UPGRADED_RESOURCE in self.resources and steps.any():
            factor = self.cost_factor[family]
            growth = 1 + steps * factor
            if self.compound.any():
                compound = self.compound[family]
                growth[compound] = np.exp(steps[compound] * np.log1p(factor[compound]))
            used[self.resources.index(UPGRADED_RESOURCE)] *= growth
            if shelved is not None:
                shelved[self.resources.index(UPGRADED_RESOURCE)] *= growth
        multiplier = units
        if self._factors.size:
            start = self._factor_start.take(family, axis=1)
            listed = np.interp(start + units - 1, np.arange(self._factors.size), self._factors)
            multiplier = np.where((start >= 0) & (units > 0), listed, units)
        with np.errstate(over="ignore"):
            used *= multiplier
        if self.overhead.any():
            used += self.overhead.take(family, axis=1) * (units > self.schemes.required[family])
        if shelved is not None:
            used += shelved
            used[self._derived_rows] += self.derived_uses(family, units, steps)
        return np.minimum(used, UNAFFORDABLE, out=used)

    @cached_property
    def decimals(self) -> dict[str, int | None]:
        """By resource, the decimals that every amount has at most; None when there is no end."""
        return {name: self._decimals(row, name) for row, name in enumerate(self.resources)}

    def _decimals(self, row: int, name: str) -> int | None:
        if name in self.derived:
            return None
        places = max(_decimals(self.unit_use[row]), _decimals(self.shelf_use[row]))
        if name == UPGRADED_RESOURCE:
            times = self.max_steps[self.compound].max(initial=1)
            places += _decimals(self.cost_factor) * int(times)
        if (self._factor_start[row] >= 0).any():
            listed = [f for s in self.problem.subsystems for f in s.unit_factors.get(name, ())]
            places += _decimals(np.array(listed))
        places = max(places, _decimals(self.overhead[row]))
        return places if places <= _MOST_DECIMALS and row not in self._curves else None


def _cut(amounts: Floats) -> Floats:
    """Rounded down to twelve digits, so that a design exactly on a limit is within it."""
    cut = amounts.clip(0, UNAFFORDABLE)
    given = cut > 0
    exponents = np.floor(np.log10(cut[given] * _NUDGE)) - _DERIVED_DIGITS + 1
    digits = np.floor(cut[given] * _NUDGE / 10.0 ** exponents.clip(-300))
    written = zip(digits.tolist(), exponents.clip(-300).tolist(), strict=True)
    cut[given] = [float(f"{whole:.0f}e{exponent:.0f}") for whole, exponent in written]
    return cut


def _decimals(values: Floats) -> int:
    for places in range(_MOST_DECIMALS + 1):
        if (np.rint(values * 10.0**places) / 10.0**places == values).all():
            return places
    return _MOST_DECIMALS + 1
