"""A mission with repair: the system is never down, though failed units are mended on the way."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.base.arrays import Flags, Floats, Ints
from solvers.base.clock import checkpoint
from solvers.documents.allocation import Allocation
from solvers.documents.problem import Problem
from solvers.measures.chains.first_failure import failed_and_lasting
from solvers.measures.chains.stages import precise_voter_share, stages_of
from solvers.measures.families import Families
from solvers.measures.mission import Mission, precise_hazards
from solvers.reliability.curves import UNAFFORDABLE
from solvers.reliability.lives import LEAST_LOSS, loss_of
from solvers.reliability.precise import Context, Number, number

_MOST_ENTRIES = 1_000_000


class RepairedMission(Mission):
    """A subsystem whose parts have no repair time is as in any mission."""

    key = "reliability_with_repair"

    def repaired(self, families: Families) -> Flags:
        return np.array([part.mttr_hours is not None for _, _, part in families.members])

    def losses(
        self, families: Families, family: Ints, units: Floats, steps: Ints, hazard: Floats
    ) -> Floats:
        loss, mended = np.empty(len(family)), self.repaired(families)[family]
        if (rest := ~mended).any():
            loss[rest] = super().losses(
                families, family[rest], units[rest], steps[rest], hazard[rest]
            )
        now = self.upgraded(hazard[mended], steps[mended])
        found = self.repaired_losses(families, family[mended], units[mended], now, now * 0 + 1)
        loss[mended] = np.where(now > 0, found.clip(LEAST_LOSS, UNAFFORDABLE), 0.0)
        self.redo_underflows(loss, families, family, units, steps, hazard, among=mended)
        return loss

    def repaired_losses(
        self, families: Families, family: Ints, units: Floats, hazard: Floats, span: Floats
    ) -> Floats:
        schemes, hours = families.schemes, families.problem.mission_hours or 0.0
        own = hazard * (1 - schemes.common_cause[family])
        voter = schemes.voter_share_at(family, units) * (units > schemes.required[family])
        loss = hazard * schemes.common_cause[family] + voter * own
        alike = families.chain_shape[family] * (int(units.max(initial=0)) + 1) + units
        for key in np.unique(alike):
            same = (alike == key).nonzero()[0]
            subsystem, scheme, _ = families.members[family[same[0]]]
            count = int(units[same[0]])
            rates, serving = np.array(stages_of(scheme, subsystem.required, count))[..., None]
            for at in np.array_split(same, len(same) * len(rates) ** 2 // _MOST_ENTRIES + 1):
                checkpoint()
                members = [families.members[f] for f in family[at].tolist()]
                crews, repair, works, fails = np.array(
                    [
                        (s.repair_crews or count, p.mttr_hours, *c.switch_chances)
                        for s, c, p in members
                    ]
                ).T
                mending = np.minimum(np.arange(len(rates))[:, None], crews) * hours / repair
                chances = _chances(rates, serving, own[at], works, fails, mending * span[at])
                loss[at] += loss_of(*chances)
        return loss

    def precise_loss(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        subsystem, units = problem.subsystems[allocation.subsystem], allocation.units
        scheme, part = subsystem.schemes[allocation.scheme], subsystem.parts[allocation.parts[0][0]]
        if part.mttr_hours is None:
            return super().precise_loss(ctx, problem, allocation)
        common, own = precise_hazards(ctx, problem, allocation)
        rates, serving = (
            np.array([[number(ctx, float(value))] for value in values], dtype=object)
            for values in stages_of(scheme, subsystem.required, units)
        )
        repairs = number(ctx, problem.mission_hours) / number(ctx, part.mttr_hours)
        crews = subsystem.repair_crews or units
        mending = np.array([[min(j, crews) * repairs] for j in range(len(rates))], dtype=object)
        works = number(ctx, scheme.switch_reliability, 1)
        _, lasting = _chances(rates, serving, own, works, 1 - works, mending, ctx.dps)
        voter = precise_voter_share(ctx, scheme, subsystem.required, units)
        return common + voter * own - ctx.log(lasting[0])

    def precise_floor(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        subsystem = problem.subsystems[allocation.subsystem]
        if subsystem.parts[0].mttr_hours is None:
            return super().precise_floor(ctx, problem, allocation)
        common, own = precise_hazards(ctx, problem, allocation)
        scheme = subsystem.schemes[allocation.scheme]
        voter = precise_voter_share(ctx, scheme, subsystem.required, allocation.units)
        return common + voter * own if own else None

    def repair_assumptions(self, problem: Problem) -> Iterator[str]:
        yield (
            f"Every unit works at the start. The system must never be down in the mission of "
            f"{problem.mission_hours:,.12g} hours, and a failed unit with a repair time is mended."
        )
        yield (
            "Repair times are exponential, failures are found at once, spares are at hand, and a "
            "switchover that works takes no time. The last three flatter a design."
        )
        yield "Each copy of a subsystem has its own crews, which flatters a site that shares them."


REPAIRED_MISSION = RepairedMission()


def _chances(
    rates: Floats,
    serving: Floats,
    own: Floats,
    works: Floats,
    fails: Floats,
    mending: Floats,
    digits: int = 17,
) -> tuple[Floats, Floats]:
    onward, fatal = (rates - serving + serving * works) * own, serving * fails * own
    fatal[-1] = onward[-1]
    onward[-1] = 0
    return failed_and_lasting(onward, mending, fatal, digits)
