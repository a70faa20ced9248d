"""Mission reliability: the system lasts the mission, and nothing is repaired. The loss is -ln R."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from solvers.base.arrays import Floats, Ints
from solvers.base.tolerances import UNDERFLOWING_LOSS
from solvers.documents.allocation import Allocation
from solvers.documents.parts import RATE_KEYS, Part
from solvers.documents.problem import Problem, Scheme
from solvers.measures.families import Families
from solvers.measures.mean_mixes import precise_mean_mix_loss
from solvers.measures.means import integrand_of, mean_losses, precise_draws_of, precise_mean_loss
from solvers.measures.measure import Measure
from solvers.measures.remembering import remembered_if_doubtful
from solvers.reliability.curves import UNAFFORDABLE
from solvers.reliability.doubts import doubt_of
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
        if len(at := families.doubtful[family].nonzero()[0]):
            loss[at] = mean_mission_losses(families, family[at], units[at], steps[at], hazard[at])
        self.redo_underflows(loss, families, family, units, steps, hazard)
        return np.where(hazard > 0, loss.clip(LEAST_LOSS, UNAFFORDABLE), 0.0)

    def loss_floors(
        self, families: Families, family: Ints, units: Floats, steps: Ints, hazard: Floats
    ) -> Floats:
        loss = loss_floor(families.schemes, family, upgraded(hazard, steps))
        _renew_ageing_parts(families, loss, family, units, floors=True)
        if len(at := families.doubtful[family].nonzero()[0]):
            loss[at] = _mean_floors(families, family[at], steps[at], hazard[at])
        return np.where(hazard > 0, np.maximum(loss, LEAST_LOSS), 0.0)

    @remembered_if_doubtful
    def precise_loss(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        subsystem, hours = problem.subsystems[allocation.subsystem], problem.mission_hours
        required, units = subsystem.required, allocation.units
        if len(allocation.parts) > 1:
            mix = [
                (p, n, unit_survival(ctx, subsystem.parts[p], hours)) for p, n in allocation.parts
            ]
            if not any(subsystem.parts[p].states_doubt for p, _, _ in mix):
                return precise_mix_loss(ctx, required, [(r, n) for _, n, r in mix])
            hazards = [(p, n, -ctx.log(r)) for p, n, r in mix]
            return precise_mean_mix_loss(ctx, subsystem, hazards, lambda x: ctx.exp(-x))
        scheme, part = subsystem.schemes[allocation.scheme], subsystem.parts[allocation.parts[0][0]]
        # Behind a dead switch only the first unit counts, whatever its law of life.
        if units > 1 and _is_renewed(scheme, part) and scheme.switch_reliability != 0:
            return precise_standby_loss(ctx, part, scheme, hours or 0.0, units)

        def own_loss(own: Number) -> Number:
            if units == required:
                return units * own
            return KINDS[scheme.type].precise_loss(ctx, scheme, required, units, own)

        return _precise_mean(ctx, problem, allocation, own_loss)

    @remembered_if_doubtful
    def precise_floor(self, ctx: Context, problem: Problem, allocation: Allocation) -> Number:
        subsystem = problem.subsystems[allocation.subsystem]
        scheme, part = subsystem.schemes[allocation.scheme], subsystem.parts[allocation.parts[0][0]]
        required, units = subsystem.required, allocation.units
        if len(allocation.parts) > 1 or units == required or _is_renewed(scheme, part):
            return None
        own_floor = partial(KINDS[scheme.type].precise_floor, ctx, scheme, required, units)
        _, own = precise_hazards(ctx, problem, allocation)
        if not own or (floor := own_floor(own)) is None:
            return None
        if not floor and not subsystem.common_cause:
            return ctx.zero
        return _precise_mean(ctx, problem, allocation, own_floor)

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
        yield from self.data_assumptions(problem)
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


def mean_mission_losses(
    families: Families,
    family: Ints,
    units: Floats,
    steps: Ints,
    hazard: Floats,
    span: Floats | None = None,
) -> Floats:
    """Of parts with doubtful data, over `span` times the mission. The hazard is before upgrades."""
    schemes, spans = families.schemes, np.ones(len(family)) if span is None else span

    def losses(which: Ints, draw: Floats) -> Floats:
        now = upgraded(hazard[which] * draw, steps[which]) * spans[which]
        # One large hazard in a batch would send all of it the slow way through a stage chain.
        small, loss = now * (schemes.required[family[which]] + 2) <= 1, np.empty(len(now))
        for side in (small, ~small):
            loss[side] = scheme_loss(schemes, family[which[side]], units[which[side]], now[side])
        return loss

    return mean_losses(integrand_of(families, family, units, hazard * spans), losses)


def _mean_floors(families: Families, family: Ints, steps: Ints, hazard: Floats) -> Floats:
    """A floor holds at every draw, and so in the mean. It grows like the loss of a lone unit."""

    def floors(which: Ints, draw: Floats) -> Floats:
        now = upgraded(hazard[which] * draw, steps[which])
        return loss_floor(families.schemes, family[which], now)

    unspared = families.schemes.required[family]
    found = mean_losses(integrand_of(families, family, unspared, hazard), floors)
    return np.minimum(found, UNDERFLOWING_LOSS)


def _precise_mean(
    ctx: Context, problem: Problem, allocation: Allocation, own_loss: Callable[[Number], Number]
) -> Number:
    """The common cause, and what `own_loss` makes of the rest of a unit's hazard."""
    subsystem = problem.subsystems[allocation.subsystem]
    scheme, part = subsystem.schemes[allocation.scheme], subsystem.parts[allocation.parts[0][0]]
    if not any(doubt_of(part)):
        common, own = precise_hazards(ctx, problem, allocation)
        return common + own_loss(own)
    stated = -ctx.log(unit_survival(ctx, part, problem.mission_hours))
    if not stated:
        return ctx.zero
    share, losses = number(ctx, subsystem.common_cause), []
    for draw, weight in precise_draws_of(ctx, (subsystem, scheme, part), allocation.units, stated):
        hazard = stated * draw
        if allocation.steps:
            hazard = -ctx.log1p(ctx.ldexp(ctx.expm1(-hazard), -allocation.steps))
        losses.append((hazard * share + own_loss(hazard * (1 - share)), weight))
    return precise_mean_loss(ctx, losses)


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
