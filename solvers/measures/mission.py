"""Mission reliability: the system lasts the mission, and nothing is repaired. The loss is -ln R."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.documents.allocation import Allocation
from solvers.documents.parts import RATE_KEYS, Part
from solvers.documents.problem import Problem, Scheme
from solvers.measures.families import Families
from solvers.measures.measure import Measure
from solvers.reliability.curves import UNAFFORDABLE
from solvers.reliability.lives import LEAST_LOSS, upgraded
from solvers.reliability.precise import Context, Number, number, unit_survival
from solvers.schemes import KINDS
from solvers.schemes.ageing_standby import ages, precise_standby_loss, standby_table
from solvers.schemes.formulas import loss_floor, scheme_loss
from solvers.schemes.mixed_parts import precise_mix_loss


class Mission(Measure):
    key, figure, loss_name = "reliability", "Reliability", "-ln R"

    def losses(
        self, families: Families, family: Ints, units: Floats, steps: Ints, hazard: Floats
    ) -> Floats:
        loss = scheme_loss(families.schemes, family, units, upgraded(hazard, steps))
        _renew_ageing_parts(families, loss, family, units, floors=False)
        self.redo_underflows(loss, families, family, units, steps, hazard)
        return np.where(hazard > 0, loss.clip(LEAST_LOSS, UNAFFORDABLE), 0.0)

    def loss_floors(
        self, families: Families, family: Ints, units: Floats, steps: Ints, hazard: Floats
    ) -> Floats:
        loss = loss_floor(families.schemes, family, upgraded(hazard, steps))
        _renew_ageing_parts(families, loss, family, units, floors=True)
        return np.where(hazard > 0, np.maximum(loss, LEAST_LOSS), 0.0)

    def precise_loss(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        subsystem, hours = problem.subsystems[allocation.subsystem], problem.mission_hours
        required, units = subsystem.required, allocation.units
        if len(allocation.parts) > 1:
            mix = [(unit_survival(ctx, subsystem.parts[p], hours), n) for p, n in allocation.parts]
            return precise_mix_loss(ctx, required, mix)
        scheme, part = subsystem.schemes[allocation.scheme], subsystem.parts[allocation.parts[0][0]]
        # Behind a dead switch only the first unit counts, whatever its law of life.
        if units > 1 and _is_renewed(scheme, part) and scheme.switch_reliability != 0:
            return precise_standby_loss(ctx, part, scheme, hours or 0.0, units)
        common, own = precise_hazards(ctx, problem, allocation)
        if units == required:
            return common + units * own
        return common + KINDS[scheme.type].precise_loss(ctx, scheme, required, units, own)

    def precise_floor(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        subsystem = problem.subsystems[allocation.subsystem]
        scheme, part = subsystem.schemes[allocation.scheme], subsystem.parts[allocation.parts[0][0]]
        required, units = subsystem.required, allocation.units
        if len(allocation.parts) > 1 or units == required or _is_renewed(scheme, part):
            return None
        common, own = precise_hazards(ctx, problem, allocation)
        floor = KINDS[scheme.type].precise_floor(ctx, scheme, required, units, own) if own else None
        return None if floor is None else common + floor

    def repair_assumptions(self, problem: Problem) -> Iterator[str]:
        hours = f" of {problem.mission_hours:,.12g} hours" if problem.mission_hours else ""
        yield f"Every unit works at the start, and nothing is repaired during the mission{hours}."

    def assumptions(self, problem: Problem) -> Iterator[str]:
        parts = [part for subsystem in problem.subsystems for part in subsystem.parts]
        offered = {scheme.type for subsystem in problem.subsystems for scheme in subsystem.schemes}
        yield from self.repair_assumptions(problem)
        if any(subsystem.common_cause for subsystem in problem.subsystems):
            yield (
                "Units fail independently, but for the stated common-cause share (β) in a "
                "subsystem."
            )
        else:
            yield "Units fail independently. No common cause is modelled."
        yield "The parts' figures are taken as stated. No uncertainty in them is modelled."
        if any(getattr(part, key) is not None for part in parts for key in RATE_KEYS):
            yield "A part given by an MTBF or a failure rate fails at a constant rate."
        yield from dict.fromkeys(
            sentence for key in KINDS if key in offered for sentence in KINDS[key].assumptions
        )
        if any(part.upgrade and part.upgrade.max_steps for part in parts):
            yield "Each upgrade step halves a unit's failure probability, and raises only its cost."
        if problem.has_ranges:
            yield (
                "Any reliability in a part's range can be bought, at the use that its curves give."
            )


MISSION = Mission()


def precise_hazards(
    ctx: Context, problem: Problem, allocation: Allocation
) -> tuple[Number, Number]:
    """The share of a unit's hazard that strikes all units, and the rest."""
    subsystem, chosen = problem.subsystems[allocation.subsystem], allocation.reliability
    part, hours = subsystem.parts[allocation.parts[0][0]], problem.mission_hours
    survival = unit_survival(ctx, part, hours) if chosen is None else number(ctx, chosen)
    if allocation.steps:
        survival = 1 - ctx.ldexp(1 - survival, -allocation.steps)
    hazard = -ctx.log(survival)
    common = hazard * number(ctx, subsystem.common_cause)
    return common, hazard - common


def _is_renewed(scheme: Scheme, part: Part) -> bool:
    return KINDS[scheme.type].lives == "renewed" and ages(part)


def _renew_ageing_parts(
    families: Families, loss: Floats, family: Ints, units: Floats, *, floors: bool
) -> None:
    """Replace the losses that assumed a constant rate, where the part ages in cold standby."""
    if not families.aged_standby.any():
        return
    aged = (families.aged_standby[family] & (units > 1)).nonzero()[0]
    # Families are worked out together with those that go up to the same number of units.
    counts, most = units[aged].astype(np.int64), np.zeros(len(families.members), dtype=np.int64)
    np.maximum.at(most, family[aged], counts)
    for longest in np.unique(most[most > 0]).tolist():
        alike, at = (most == longest).nonzero()[0], most[family[aged]] == longest
        _, schemes, parts = map(list, zip(*(families.members[f] for f in alike), strict=True))
        table = standby_table(parts, schemes, families.problem.mission_hours or 0.0, longest)
        loss[aged[at]] = table[floors][alike.searchsorted(family[aged[at]]), counts[at] - 1]
