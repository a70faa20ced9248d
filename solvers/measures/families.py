"""How a problem's parts fail, as arrays with an entry per *family*.

A family is one scheme with one part, in one of the subsystem's variants.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints, run_starts
from solvers.documents.allocation import Allocation
from solvers.documents.locked import lock_of
from solvers.documents.parts import Part
from solvers.documents.problem import Problem, Scheme, Subsystem, vote_of
from solvers.documents.variants import Variant, variants_of
from solvers.reliability.doubts import doubt_of
from solvers.reliability.lives import hazard_of_reliability, reliability_of
from solvers.schemes import KINDS
from solvers.schemes.ageing_standby import ages
from solvers.schemes.formulas import Schemes

Hazards = Callable[[Problem, Part, Variant], tuple[float, float]]


class Families:
    def __init__(self, problem: Problem, hazards: Hazards) -> None:
        self.problem = problem
        self.members: list[tuple[Subsystem, Scheme, Part]] = []
        self.variants: list[Variant] = []
        rows, places = [], []
        measure, position = problem.measure_key, {key: at for at, key in enumerate(KINDS)}
        for i, subsystem in enumerate(problem.subsystems):
            for v, variant in enumerate(variants_of(subsystem, measure)):
                parts = [(*hazards(problem, p, variant), *_upgrade(p)) for p in subsystem.parts]
                if (build := lock_of(subsystem)) and build.reliability is not None:
                    chosen, hazard = build.parts[0][0], hazard_of_reliability(build.reliability)
                    parts[chosen] = (hazard, hazard, *parts[chosen][2:])
                for j, scheme in enumerate(subsystem.schemes):
                    fields = scheme_fields(subsystem, scheme, variant.required(subsystem))
                    kind, renewed = position[scheme.type], KINDS[scheme.type].lives == "renewed"
                    for p, part in enumerate(subsystem.parts):
                        self.members.append((subsystem, scheme, part))
                        self.variants.append(variant)
                        places.append((i, j, p, kind, renewed and ages(part), v))
                        rows.append(parts[p] + fields)
        whole, real = np.array(places).T.copy(), np.array(rows).T.copy()
        # Positions in the problem's lists, and the scheme's in `KINDS`.
        self.subsystem, self.scheme, self.part, self.kind = whole[:4]
        self.aged_standby, self.variant = whole[4].astype(bool), whole[5]
        self.best_hazard, self.worst_hazard, steps, self.cost_factor, compound = real[:5]
        self.max_steps, self.compound = steps.astype(np.int64), compound.astype(bool)
        self.schemes = Schemes(*real[5:])
        self.first_family = run_starts(self.subsystem)

    @cached_property
    def doubts(self) -> Floats:
        """A row for each field of `Doubt`."""
        return np.array([doubt_of(part) for _, _, part in self.members]).T

    @cached_property
    def doubtful(self) -> Flags:
        if not self.problem.states_doubt:
            return np.zeros(len(self.members), dtype=bool)
        return self.doubts.any(axis=0) & (self.worst_hazard > 0)

    @cached_property
    def stock(self) -> Ints:
        return np.array([variant.shelf_spares or 0 for variant in self.variants])

    @cached_property
    def mixing(self) -> Flags:
        return np.array([s.mixing for s in self.problem.subsystems])[self.subsystem]

    @cached_property
    def chain_shape(self) -> Ints:
        """The same number for families whose states and their rates are alike at every count."""
        shapes: dict[object, int] = {}
        keys = (
            (s.required, c.type, *(getattr(c, key) for key in KINDS[c.type].parameters))
            for s, c, _ in self.members
        )
        return np.array([shapes.setdefault(key, len(shapes)) for key in keys])

    def within_variants(self, fewest: Ints, most: Ints) -> tuple[Ints, Ints]:
        """Per family, these bounds on the count, narrowed to what its variant allows."""
        if self.variants[0] == Variant():
            return fewest, most
        voted = np.array([vote_of(v.voting)[1] if v.voting else 0 for v in self.variants])
        stocked = np.array([part.lead_time_hours is not None for _, _, part in self.members])
        most = np.where(voted > 0, np.minimum(most, voted), most)
        return np.maximum(fewest, voted), np.where((self.stock > 0) & ~stocked, 0, most)

    def family_of(self, allocation: Allocation) -> int:
        subsystem = self.problem.subsystems[allocation.subsystem]
        scheme = allocation.variant * len(subsystem.schemes) + allocation.scheme
        first = int(self.first_family[allocation.subsystem])
        return first + scheme * len(subsystem.parts) + allocation.parts[0][0]

    def allocation(self, family: int, units: int, steps: int, hazard: float) -> Allocation:
        span = self.members[family][2].range
        chosen = reliability_of(hazard, span) if span else None
        place = int(self.subsystem[family]), int(self.scheme[family])
        parts = ((int(self.part[family]), units),)
        return Allocation(*place, parts, steps, chosen, variant=int(self.variant[family]))


def scheme_fields(
    subsystem: Subsystem, scheme: Scheme, required: int | None = None
) -> tuple[float, ...]:
    """One scheme's entries in `Schemes`."""
    required = required or subsystem.required
    return KINDS[scheme.type].terms(scheme, required).fields(required, subsystem.common_cause)


def _upgrade(part: Part) -> tuple[float, float, float]:
    if (upgrade := part.upgrade) is None:
        return 0, 0, 0
    return upgrade.max_steps, upgrade.cost_factor, upgrade.growth == "compound"
