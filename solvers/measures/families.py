"""How a problem's parts fail, as arrays with an entry per *family*: one scheme with one part."""

from __future__ import annotations

import numpy as np

from solvers.base.arrays import run_starts
from solvers.documents.allocation import Allocation
from solvers.documents.locked import lock_of
from solvers.documents.problem import Part, Problem, Scheme, Subsystem
from solvers.reliability.lives import hazard_of_reliability, hazard_range, reliability_of
from solvers.schemes import KINDS
from solvers.schemes.ageing_standby import ages
from solvers.schemes.formulas import Schemes


class Families:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.members: list[tuple[Subsystem, Scheme, Part]] = []
        rows, places = [], []
        hours, position = problem.mission_hours, {key: at for at, key in enumerate(KINDS)}
        for i, subsystem in enumerate(problem.subsystems):
            parts = [(*hazard_range(part, hours), *_upgrade(part)) for part in subsystem.parts]
            if (build := lock_of(subsystem)) and build.reliability is not None:
                chosen, hazard = build.parts[0][0], hazard_of_reliability(build.reliability)
                parts[chosen] = (hazard, hazard, *parts[chosen][2:])
            for j, scheme in enumerate(subsystem.schemes):
                fields = scheme_fields(subsystem, scheme)
                kind, renewed = position[scheme.type], KINDS[scheme.type].lives == "renewed"
                for p, part in enumerate(subsystem.parts):
                    self.members.append((subsystem, scheme, part))
                    places.append((i, j, p, kind, renewed and ages(part)))
                    rows.append(parts[p] + fields)
        whole, real = np.array(places).T.copy(), np.array(rows).T.copy()
        # Positions in the problem's lists, and the scheme's in `KINDS`.
        self.subsystem, self.scheme, self.part, self.kind = whole[:4]
        self.aged_standby = whole[4].astype(bool)
        self.best_hazard, self.worst_hazard, steps, self.cost_factor, compound = real[:5]
        self.max_steps, self.compound = steps.astype(np.int64), compound.astype(bool)
        self.schemes = Schemes(*real[5:])
        self.first_family = run_starts(self.subsystem)

    def family_of(self, allocation: Allocation) -> int:
        parts = len(self.problem.subsystems[allocation.subsystem].parts)
        first = int(self.first_family[allocation.subsystem])
        return first + allocation.scheme * parts + allocation.parts[0][0]

    def allocation(self, family: int, units: int, steps: int, hazard: float) -> Allocation:
        span = self.members[family][2].range
        chosen = reliability_of(hazard, span) if span else None
        place = int(self.subsystem[family]), int(self.scheme[family])
        return Allocation(*place, ((int(self.part[family]), units),), steps, chosen)


def scheme_fields(subsystem: Subsystem, scheme: Scheme) -> tuple[float, ...]:
    """One scheme's entries in `Schemes`."""
    terms = KINDS[scheme.type].terms(scheme, subsystem.required)
    return terms.fields(subsystem.required, subsystem.common_cause)


def _upgrade(part: Part) -> tuple[float, float, float]:
    if (upgrade := part.upgrade) is None:
        return 0, 0, 0
    return upgrade.max_steps, upgrade.cost_factor, upgrade.growth == "compound"
